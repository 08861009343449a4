"""Replanning near a previous plan.

A first part of the time finds out what planning afresh would reach, which sets the price of a disturbance. The rest
anneals the repaired plan at that price, and lowers it for as long as the plan stays too far from that mark.
"""

from collections.abc import Sequence

import numpy as np

from solvers.engines.general.dispatch.repair import with_disturbance
from solvers.engines.general.plant.afresh import plan_afresh
from solvers.engines.general.plant.team import Team
from solvers.engines.pacing import Cooling
from solvers.search.calm import CalmChoice
from solvers.shop.goals import for_calm, for_repair
from solvers.shop.plan import NOW, Plan
from solvers.shop.schedules import Placing, placing_of
from solvers.shop.tables import NONE

SHARE_AFRESH = 0.4
STAGES_END_AT = (0.65, 0.8, 0.9, 1.0)
# The search aims at this share of the tolerance, as another run afresh may do better than its own.
AIM = 0.5
COOLING = Cooling(0.3, 0.03)


def plan_calmly(team: Team, calm: CalmChoice, plans: Sequence[Plan]) -> None:
    compiled = team.compiled
    plan = with_disturbance(compiled, placing_of(plans[0])) or plans[0]
    if calm.only_repairs:
        if plan.totals[NOW].disturbance or not _is_unchanged(team):
            goal = for_repair(compiled, calm.price(team.goal.objective(plan)))
            team.offer(team.anneal(plan, goal, 1.0, COOLING), goal)
        return

    afresh = plan_afresh(team, min(plans, key=team.goal.cost), SHARE_AFRESH)
    if _is_unchanged(team):
        return
    best = team.goal.objective(afresh)
    price = calm.price(best)
    for until in STAGES_END_AT:
        goal = for_calm(compiled, price)
        if team.search.stopped():
            return
        starts = [plan, with_disturbance(compiled, _spliced(team, plan, afresh))]
        plan = team.anneal(min(filter(None, starts), key=goal.cost), goal, until, COOLING)
        team.offer(plan, goal)
        best = min(best, goal.objective(plan))
        is_near = goal.objective(plan) <= best + AIM * (calm.ceiling(best) - best)
        price = min(2 * price, 2 * calm.price(best)) if is_near else price / 3


def _is_unchanged(team: Team) -> bool:
    chosen = team.search.findings.chosen
    return chosen is not None and chosen.is_unchanged


def _spliced(team: Team, soon: Plan, later: Plan) -> Placing:
    """The one plan up to the horizon, and the other from there on."""
    previous = team.compiled.problem.previous
    horizon = previous.horizon if previous else 0
    first = placing_of(soon)
    second = placing_of(later)
    stays = (first.starts < horizon) | (first.modes == NONE) | (second.modes == NONE)
    second.starts[:] += horizon * (second.starts < horizon)
    return Placing(*(np.where(stays, own, other) for own, other in zip(first, second, strict=True)))
