"""Planning with no plan to stay near: which search gets how much of the time.

That depends on the room: how many moves for each op the budget would pay for. With little room, tuning the
simulation gains most. With much, a population does. One long cooling serves in between.
"""

import math

import numpy as np

from solvers.engines.general.lot_order.sequence import suits
from solvers.engines.general.plant.team import Team
from solvers.engines.pacing import Cooling
from solvers.shop.goals import for_tie_break
from solvers.shop.plan import Plan

# At these rooms, tuning gets these shares of the time, and a long cooling these shares of its full heat.
ROOMS = (1000, 3000, 25_000, 100_000)
SHARES_FOR_TUNING = (0.45, 0.35, 0.1, 0.03)
HEATS = (0.012, 0.3, 1.0, 1.0)
# For lateness. One long cooling does better on the makespan, up to ten times this.
ROOM_FOR_POPULATION = 15_000

SHARE_FOR_A_TRIAL = 0.02
SHARE_FOR_LOTS = 0.85
SHARE_FOR_POPULATION = 0.96
SHARE_FOR_TIE_BREAK = 0.04
FOR_LATENESS = Cooling(2.2, 0.22)
FOR_MAKESPAN = Cooling(0.45, 0.07)
FOR_TIE_BREAK = Cooling(0.3, 0.03)


def plan_afresh(team: Team, plan: Plan, until: float) -> Plan:
    """The best plan by the time that this share of the budget is used."""
    goal = team.goal
    with team.until_the_bound():
        plan = _improved(team, plan, until * (1 - SHARE_FOR_TIE_BREAK) if goal.lateness else until)
    if goal.lateness:
        end = min(until, team.share_used + until * SHARE_FOR_TIE_BREAK * 1.5)
        plan = team.anneal(plan, for_tie_break(team.compiled, goal), end, FOR_TIE_BREAK)
    team.offer(plan, goal)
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

    plan = better(plan, team.tune(SHARE_FOR_A_TRIAL * end))
    if suits(team.compiled.shop):
        ordered = team.order_lots(plan, team.share_used + SHARE_FOR_A_TRIAL * end)
        plan = team.anneal(plan, goal, team.share_used + SHARE_FOR_A_TRIAL * end, last_cooling)
        if better(plan, ordered) is ordered:
            plan = better(ordered, team.order_lots(plan, SHARE_FOR_LOTS * end))
            return team.anneal(plan, goal, end, last_cooling)

    plan = better(plan, team.tune(by_room(SHARES_FOR_TUNING) * end))
    if room >= (ROOM_FOR_POPULATION if goal.lateness else ROOM_FOR_POPULATION * 10):
        plan = team.evolve(plan, SHARE_FOR_POPULATION * end, cooling)
        return team.anneal(plan, goal, end, last_cooling)
    heat = by_room(HEATS)
    return team.anneal(plan, goal, end, Cooling(cooling.hot * heat, cooling.cold * heat))
