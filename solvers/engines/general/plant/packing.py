"""Evolving packed schedules: each thread mixes the starts of two, and anneals the list of priorities briefly."""

import math

import numpy as np

from solvers.engines.general.packing.packer import Packer
from solvers.engines.general.plant.team import Team, Worker
from solvers.engines.pacing import Cooling
from solvers.engines.pool import DiversePool
from solvers.shop.kernel import Ints
from solvers.shop.plan import Plan
from solvers.shop.tables import NONE, POOL, Shop

LARGEST_SHOP = 5000
MEMBERS = 40
FOUNDING_SHARE = 0.06
SPACING = 0.4
# A new member gets a trial for each op, within these limits, in so many steps of its cooling.
TRIALS = (100, 1000)
ROUNDS = 10
SHARE_BY_DUE_DATE = 0.7
COOLING = Cooling(0.1, 0.02)


def shares_resources(shop: Shop) -> bool:
    """Whether most ops hold a pool, in a shop that is small enough to be packed again and again."""
    is_pooled = np.append(shop.resources["kind"] == POOL, False)[shop.modes["resource"][shop.ops["modes_from"]]]
    return (
        bool(np.mean(is_pooled | (shop.ops["uses_to"] > shop.ops["uses_from"])) > 0.5) and len(shop.ops) <= LARGEST_SHOP
    )


def pack(team: Team, plan: Plan, until: float) -> Plan | None:
    """The best packed schedule, on the plan's routes."""
    began = team.share_used
    trials = int(np.clip(len(plan.nodes), *TRIALS))
    modes = plan.nodes["mode"].astype(np.int64)
    starts = np.where(modes == NONE, 0, plan.nodes["start"])
    pool = DiversePool(_distance, MEMBERS, FOUNDING_SHARE, SPACING)

    def work(worker: Worker) -> Plan | None:
        packer = Packer(team.compiled, modes, worker.new_random())
        priorities = _by_chance(team, starts, worker.random) if worker.number else starts
        best, least = None, math.inf
        while worker.goes_on(until):
            packer.start(priorities)
            for step in range(ROUNDS if packer.cost < math.inf else 0):
                if worker.goes_on(until):
                    packer.anneal(trials // ROUNDS, team.goal.scale * COOLING.at(step / (ROUNDS - 1)))
                    worker.count_passes(trials // ROUNDS)
            worker.count_passes()
            if packer.cost < math.inf:
                pool.add(packer.starts, packer.cost, worker.pace.progress(began, until))
            if packer.cost < least:
                least = packer.cost
                best = min(filter(None, [best, packer.plan()]), key=team.goal.cost, default=None)
            team.offer_in_passing(worker, lambda: best, team.goal)  # noqa: B023 - it is called at once
            if parents := pool.parents(worker.random):
                priorities = _mixed(*parents, worker.random)
            else:
                priorities = _by_chance(team, starts, worker.random)
        return best

    return min(filter(None, team.each(work)), key=team.goal.cost, default=None)


def _distance(first: Ints, second: Ints) -> float:
    return float(np.abs(first - second).mean())


def _mixed(first: Ints, second: Ints, random: np.random.Generator) -> Ints:
    """The first's starts within a window of time, or else outside it, and the second's for the other ops.

    An op is before, in or after the window no later than any that waits for it, so the arcs hold.
    """
    low, high = np.sort(random.choice(first, 2))
    part = (first >= low).astype(np.int64) + (first > high)
    is_from_first = (part == 1) ^ (random.random() < 0.5)
    return part * (1 + max(first.max(), second.max())) + np.where(is_from_first, first, second)


def _by_chance(team: Team, starts: Ints, random: np.random.Generator) -> Ints:
    """The starts with noise on them, or the due dates less or plus a share of each op's work.

    Each op is then put back as far as the ops that it waits for.
    """
    shop = team.compiled.shop
    if team.goal.lateness and random.random() < SHARE_BY_DUE_DATE:
        dues = np.minimum(shop.orders["due"], starts.max())[shop.ops["order"]]
        priorities = (dues + random.uniform(-1, 1) * shop.modes["ticks"][shop.ops["modes_from"]]).astype(np.int64)
    else:
        priorities = (starts + random.normal(0, 0.3 * random.random() * starts.std(), len(starts))).astype(np.int64)
    later = np.arange(len(starts)).repeat(shop.ops["before_to"] - shop.ops["before_from"])
    earlier = shop.arcs[: len(later)]
    while (priorities[earlier] > priorities[later]).any():
        np.maximum.at(priorities, later, priorities[earlier])
    return priorities
