"""Evolving a few good plans that differ, by annealing mixtures of two of them briefly.

One cooling settles early which orders are to be late, and cannot undo that. Mixing plans can.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.plant.team import Team, Worker
from solvers.engines.pacing import Cooling
from solvers.engines.pool import DiversePool
from solvers.shop.compiled import CompiledShop, Placing
from solvers.shop.kernel import Ints
from solvers.shop.plan import Plan, copy_committed, copy_of, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import NONE, Shop

# A new member's moves for each op grow with the ops, from the first of these to the last.
OPS = (200, 1000)
MOVES_AN_OP = (35, 50)
# The members grow with the number of coolings that the budget pays for.
COOLINGS = (500, 6000)
MEMBERS = (10, 22)
FOUNDING_SHARE = 0.55
SPACING = 0.6
# The other new members come from one alone, in which an order jumps.
SHARE_MIXED = 0.8

Founder = Callable[[Worker, Walker], Plan | None]


class Member(NamedTuple):
    placing: Placing
    starts: Ints

    def distance(self, other: "Member") -> float:
        return float(np.abs(self.starts - other.starts).mean())


def evolve(
    team: Team, plan: Plan, until: float, cooling: Cooling, founder: Founder, relaxed: CompiledShop | None = None
) -> Plan:
    """The population is founded on this plan and on others from `founder`.

    With `relaxed`, the plans are of that shop, and are not offered.
    """
    goal = team.goal
    shop = (relaxed or team.compiled).shop
    began = team.share_used
    moves_an_op = float(np.interp(len(shop.ops), OPS, MOVES_AN_OP))
    moves = round(moves_an_op * len(shop.ops))
    members = round(np.interp(team.room() / moves_an_op, COOLINGS, MEMBERS))
    pool = DiversePool(Member.distance, members, FOUNDING_SHARE, SPACING)
    pool.add(_member(shop, plan), goal.cost(plan), 0.0)

    def work(worker: Worker) -> Plan:
        random = worker.random
        walker = Walker(relaxed, worker.new_random()) if relaxed else worker.walker
        best, mixture = copy_of(shop, plan), new_plan(shop)
        while worker.goes_on(until):
            if parents := pool.parents(random):
                is_mixed = random.random() < SHARE_MIXED and rebuild(shop, mixture, _mixed(shop, *parents, random))
                start = mixture if is_mixed or rebuild(shop, mixture, parents[0].placing, keeps_list=True) else None
            else:
                start = founder(worker, walker)
                is_mixed = start is not None
            walker.start(start or best, goal, is_sorted=bool(parents) and is_mixed)
            if not is_mixed:
                walker.jump(int(random.integers(1, 3)))
            heat = 2 ** random.uniform(-0.7, 0.8)
            worker.cool(walker, cooling._replace(hot=cooling.hot * heat), moves, until)
            child = walker.best()
            cost = goal.cost(child)
            pool.add(_member(shop, child), cost, worker.pace.progress(began, until))
            if cost < goal.cost(best):
                copy_committed(child, best)
            if not relaxed:
                team.offer_in_passing(worker, lambda: best, goal)
        return best

    return min(team.each(work), key=goal.cost)


def _member(shop: Shop, plan: Plan) -> Member:
    placing = placing_of(shop, plan)
    return Member(placing, np.where(placing.modes == NONE, 0, placing.starts))


def _mixed(shop: Shop, first: Member, second: Member, random: np.random.Generator) -> Placing:
    """It may deadlock, or break a rule."""
    main, other = first.placing, second.placing
    share = random.uniform(0.2, 0.5)
    if random.random() < 0.5:
        is_from_other = (random.random(len(shop.orders)) < share)[shop.ops["order"]]
        return Placing(*(np.where(is_from_other, *columns) for columns in zip(other, main, strict=True)))
    shifts = np.where(other.modes == NONE, 0, share * (other.starts - main.starts))
    return main._replace(starts=main.starts + shifts.astype(np.int64))
