"""Planning with no plan to stay near: which search gets how much of the time.

That depends on the room: how many moves for each op the budget would pay for. With little room, tuning the
simulation gains most. With much, a population does. One long cooling serves in between.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.lot_order.sequence import suits
from solvers.engines.general.packing.packer import can_pack
from solvers.engines.general.plant.bottlenecks import bottlenecks_of, carried_over, relaxed, subordinated
from solvers.engines.general.plant.cooling import anneal
from solvers.engines.general.plant.packing import pack, shares_resources
from solvers.engines.general.plant.population import evolve
from solvers.engines.general.plant.team import Team, Worker
from solvers.engines.pacing import Cooling
from solvers.shop.goals import for_loads, for_tidiness, for_tie_break
from solvers.shop.kernel import Flags
from solvers.shop.plan import Plan, copy_of
from solvers.shop.tables import NONE

# At these rooms, tuning gets these shares of the time, and a long cooling these shares of its full heat.
ROOMS = (1000, 3000, 25_000, 100_000)
SHARES_FOR_TUNING = (0.5, 0.3, 0.1, 0.03)
HEATS = (0.1, 0.4, 1.0, 1.0)
# For lateness. One long cooling does better on the makespan, up to ten times this.
ROOM_FOR_POPULATION = 12_000
ROOM_FOR_BOTTLENECKS = 150

SHARE_FOR_A_TRIAL = 0.02
SHARE_FOR_A_WINNER = 0.85
SHARE_FOR_POPULATION = 0.96
SHARE_FOR_TIE_BREAK = 0.02
SHARE_FOR_TIDINESS = 0.02
# The bottlenecks are known by the first of these shares. One cooling has planned them by the second, and a population
# by the third.
BOTTLENECKS_KNOWN_AT = 0.07
BOTTLENECKS_PLANNED_AT = 0.6
BOTTLENECKS_EVOLVED_AT = 0.4
SHARE_FOR_SUBORDINATING = 0.04
# In a first plan, a few machines must cause this share of the queueing for it to be worth looking closer.
HINT_OF_BOTTLENECKS = 0.5
# The share of the queueing that the bottlenecks must cause. A population does best with few of them. One cooling of
# the whole shop cannot make up for one that was left out.
MAIN_QUEUEING = (0.65,)
NEARLY_ALL_QUEUEING = (0.95, 0.9, 0.8)
FOR_LATENESS = Cooling(2.2, 0.22)
FOR_MAKESPAN = Cooling(0.45, 0.07)
FOR_LOADS = Cooling(0.22, 0.09)
FOR_TIE_BREAK = Cooling(0.3, 0.03)
FOR_BOTTLENECKS = Cooling(12.0, 0.3)
AROUND_BOTTLENECKS = Cooling(0.3, 0.1)
FOR_FOUNDERS = Cooling(200.0, 3.0)
AMONG_BOTTLENECKS = Cooling(5.0, 0.4)
AMONG_FOUNDERS = Cooling(0.4, 0.1)
# What an op is expected to queue at a machine that is no bottleneck, in mean ops.
QUEUEING = 0.2
QUEUEING_FOR_A_POPULATION = 0.08
# A founder of a population around the bottlenecks is cooled in so many moves for each op.
MOVES_TO_FOUND = 130


def plan_afresh(team: Team, plan: Plan, until: float) -> Plan:
    """The best plan by the time that this share of the budget is used."""
    goal = team.goal
    tie_break = until * SHARE_FOR_TIE_BREAK * bool(goal.lateness)
    tidiness = until * SHARE_FOR_TIDINESS * (team.compiled.shop.details["twin"] != NONE).any()
    with team.until_the_bound():
        plan = _improved(team, plan, until - tie_break - tidiness)
    if tie_break:
        end = min(until - tidiness, team.share_used + 2 * tie_break)
        plan = anneal(team, plan, for_tie_break(team.compiled, goal), end, FOR_TIE_BREAK)
    if tidiness:
        goal = for_tidiness(goal)
        plan = anneal(team, plan, goal, min(until, team.share_used + tidiness), FOR_TIE_BREAK)
    team.offer(plan, goal, wins_ties=bool(tidiness))
    return plan


def _improved(team: Team, plan: Plan, end: float) -> Plan:
    goal = team.goal
    room = team.room() * end
    cooling = FOR_LATENESS if goal.lateness else FOR_MAKESPAN
    last_cooling = Cooling(cooling.cold, cooling.cold / 10)

    def better(*plans: Plan | None) -> Plan:
        return min(filter(None, plans), key=goal.cost)

    def by_room(values: tuple[float, ...]) -> float:
        return float(np.interp(math.log(max(1.0, room)), np.log(ROOMS), values))

    first = plan
    plan = better(plan, team.tune(SHARE_FOR_A_TRIAL * end))
    if searches := _coarse_searches(team, plan):
        trials = [search(plan, team.share_used + SHARE_FOR_A_TRIAL * end) for search in searches]
        plan = anneal(team, plan, goal, team.share_used + SHARE_FOR_A_TRIAL * end, last_cooling)
        if (winner := better(*trials, plan)) is not plan:
            plan = better(winner, searches[trials.index(winner)](winner, SHARE_FOR_A_WINNER * end))
            return anneal(team, plan, goal, end, last_cooling)

    is_kept = None
    has_population = room >= (ROOM_FOR_POPULATION if goal.lateness else ROOM_FOR_POPULATION * 10)
    if (
        goal.lateness
        and room >= ROOM_FOR_BOTTLENECKS
        and bottlenecks_of(team.compiled, [plan], [HINT_OF_BOTTLENECKS]) is not None
    ):
        plans = [first, plan, better(plan, team.tune(BOTTLENECKS_KNOWN_AT * end))]
        plan = plans[-1]
        is_kept = bottlenecks_of(team.compiled, plans, MAIN_QUEUEING if has_population else NEARLY_ALL_QUEUEING)
    if is_kept is None:
        plan = better(plan, team.tune(by_room(SHARES_FOR_TUNING) * end))
    if has_population:
        until = SHARE_FOR_POPULATION * end
        if is_kept is None:
            plan = evolve(team, plan, until, cooling, lambda worker, _: worker.tuner.variant())
        else:
            plan = _evolved_from_bottlenecks(team, plan, is_kept, until)
        return anneal(team, plan, goal, end, last_cooling)
    heat = by_room(HEATS)
    if is_kept is not None:
        return better(plan, _from_bottlenecks(team, plan, is_kept, end, heat))
    return anneal(team, plan, goal, end, Cooling(cooling.hot * heat, cooling.cold * heat))


def _coarse_searches(team: Team, plan: Plan) -> list[Callable[[Plan, float], Plan | None]]:
    """Those that may beat annealing by far in this shop. Each goes from a plan up to a share of the budget."""
    shop = team.compiled.shop
    searches: list[Callable[[Plan, float], Plan | None]] = []
    loads = for_loads(team.compiled, plan)
    # Where each lot is one op with a choice of machines, that choice is what counts, and the order of lots keeps it.
    if suits(shop) and not (loads and len(shop.ops) == len(shop.lots)):
        searches.append(team.order_lots)
    if can_pack(shop) and shares_resources(shop):
        searches.append(partial(pack, team))
    if loads:
        searches.append(lambda start, until: anneal(team, start, loads, until, FOR_LOADS))
    return searches


def _from_bottlenecks(team: Team, plan: Plan, is_kept: Flags, end: float, heat: float) -> Plan:
    compiled, goal = team.compiled, team.goal
    loose = relaxed(compiled, plan, is_kept, QUEUEING)
    if start := carried_over(loose.shop, plan):
        cooling = FOR_BOTTLENECKS._replace(hot=FOR_BOTTLENECKS.hot * heat)
        guide = anneal(team, start, goal, BOTTLENECKS_PLANNED_AT * end, cooling, loose)
        until = team.share_used + SHARE_FOR_SUBORDINATING * end
        plans = team.each(lambda worker: subordinated(compiled, loose, guide, goal, worker, until))
        plan = min(filter(None, plans), key=goal.cost, default=plan)
    return anneal(team, plan, goal, end, AROUND_BOTTLENECKS)


def _evolved_from_bottlenecks(team: Team, plan: Plan, is_kept: Flags, end: float) -> Plan:
    """One population plans the bottlenecks. Plans of the whole shop around them differ much, and found another."""
    compiled, goal = team.compiled, team.goal
    loose = relaxed(compiled, plan, is_kept, QUEUEING_FOR_A_POPULATION)
    moves = MOVES_TO_FOUND * len(compiled.shop.ops)
    planned_at = BOTTLENECKS_EVOLVED_AT * end
    if (start := carried_over(loose.shop, plan)) is None:
        return plan

    def melted(worker: Worker, walker: Walker) -> Plan:
        walker.start(start, goal)
        worker.cool(walker, FOR_FOUNDERS, moves, planned_at)
        return copy_of(loose.shop, walker.best())

    def around_the_guide(worker: Worker, walker: Walker) -> Plan:
        walker.start(subordinated(compiled, loose, guide, goal, worker, end) or plan, goal)
        worker.cool(walker, AROUND_BOTTLENECKS, moves, end)
        return copy_of(compiled.shop, walker.best())

    guide = evolve(team, start, planned_at, AMONG_BOTTLENECKS, melted, loose)
    return evolve(team, plan, end, AMONG_FOUNDERS, around_the_guide)
