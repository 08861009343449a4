"""One long cooling on all threads.

On a small plan the threads walk side by side, and go on from the best of them now and then. On a large one that wastes
all threads but one. There each gets a window of the list, and the windows are joined again at each meeting.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.plant.team import Team, Worker
from solvers.engines.pacing import Cooling
from solvers.shop.compiled import CompiledShop, Placing
from solvers.shop.goals import Goal
from solvers.shop.kernel import Ints
from solvers.shop.plan import Plan, copy_of, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import Shop

MEETINGS = 8
# A window has at least so many ops. Between meetings, the budget pays for about so many moves for each op.
SMALLEST_WINDOW = 1000
ROOM_A_MEETING = 40
MOST_MEETINGS = 60
# Where windows are joined, a machine waits so many mean ops for a lot that the other window has delayed.
PATIENCE = 0.5


def anneal(
    team: Team, plan: Plan, goal: Goal, until: float, cooling: Cooling, relaxed: CompiledShop | None = None
) -> Plan:
    """The best plan of the cooling. With `relaxed`, the plan is of that shop, and is not offered."""
    began = team.share_used
    if until <= began:
        return plan
    shop = (relaxed or team.compiled).shop
    walkers = [Walker(relaxed, worker.new_random()) if relaxed else worker.walker for worker in team.workers]
    for walker in walkers:
        walker.start(plan, goal)
    has_windows = len(shop.ops) >= SMALLEST_WINDOW * len(walkers) > SMALLEST_WINDOW and not shop.facts.permutation
    room = team.room() * (until - began) / max(1 - began, until - began)
    meetings = int(np.clip(room / ROOM_A_MEETING, MEETINGS, MOST_MEETINGS)) if has_windows else MEETINGS

    def work(meeting: float, worker: Worker) -> None:
        walker = walkers[worker.number]
        while worker.goes_on(meeting):
            moves = worker.pace.allowance(walker.moves_a_round, meeting)
            walker.round(cooling.at(worker.pace.progress(began, until)), moves)
            worker.pace.iterations += moves
            if not relaxed:
                team.offer_in_passing(worker, walker.best, goal)

    for meeting in np.linspace(began, until, meetings + 1)[1:]:
        if not team.workers[0].goes_on(meeting):
            continue
        edges = _share_out(walkers, team.workers[0].random) if has_windows else None
        team.each(partial(work, meeting))
        plans = [walker.plan for walker in walkers]
        if edges is not None and (joined := _joined(shop, plans, edges)):
            plans.append(joined)
        leader = min(plans, key=goal.cost)
        for walker in walkers:
            if walker.plan is not leader:
                walker.go_on_from(leader)
    return copy_of(shop, min((walker.best() for walker in walkers), key=goal.cost))


def _share_out(walkers: Sequence[Walker], random: np.random.Generator) -> Ints:
    """Cut the list into windows with about as many ops that matter, at other places each time."""
    first = walkers[0]
    first.sort()
    plan = first.plan
    matters = np.cumsum(~plan.nodes["has_slack"][plan.order[:]] + 0.05)
    shares = (np.arange(1, len(walkers)) + random.uniform(-0.35, 0.35)) / len(walkers)
    edges = np.concatenate([[0], np.searchsorted(matters, shares * matters[-1]), [len(matters)]])
    for walker, window in zip(walkers, pairwise(edges.tolist()), strict=True):
        if walker is not first:
            walker.go_on_from(plan)
        walker.keep_within(*window)
    return edges


def _joined(shop: Shop, plans: Sequence[Plan], edges: Ints) -> Plan | None:
    """Each window as its own walker left it."""
    owner = np.searchsorted(edges, plans[0].position[:], side="right") - 1
    columns = zip(*(placing_of(shop, plan) for plan in plans), strict=True)
    placing = Placing(*(np.stack(column)[owner, np.arange(len(owner))] for column in columns))
    joined = new_plan(shop)
    return joined if rebuild(shop, joined, placing, patience=int(PATIENCE * shop.facts.mean_ticks)) else None
