"""Replanning near a previous plan.

A first part of the time finds out what planning afresh would reach, which sets the price of a disturbance. The rest
anneals the repaired plan at that price, and lowers it for as long as the plan stays too far from that mark.
"""

import math
from collections.abc import Sequence

import numpy as np

from solvers.engines.general.dispatch.repair import in_old_turns, with_disturbance
from solvers.engines.general.dispatch.solver import compiled_for, prepare, repaired
from solvers.engines.general.plant.afresh import plan_afresh
from solvers.engines.general.plant.cooling import anneal
from solvers.engines.general.plant.team import Team
from solvers.engines.pacing import Cooling
from solvers.problem import Problem
from solvers.search.calm import CalmChoice, Candidate
from solvers.search.state import Search
from solvers.shop.compiled import Placing
from solvers.shop.goals import for_calm
from solvers.shop.objective import score
from solvers.shop.plan import Plan
from solvers.shop.schedules import operations_of, placing_of
from solvers.shop.tables import NONE

SHARE_AFRESH = 0.6
STAGES_END_AT = (0.75, 0.85, 0.93, 1.0)
COOLING = Cooling(0.3, 0.03)


def plan_calmly(team: Team, calm: CalmChoice, plans: Sequence[Plan]) -> None:
    compiled = team.compiled
    afresh = plan_afresh(team, min(plans, key=team.goal.cost), SHARE_AFRESH)
    chosen = team.search.findings.chosen
    if chosen and chosen.is_unchanged:
        return
    plan = with_disturbance(compiled, placing_of(compiled.shop, plans[0])) or plans[0]
    best = team.goal.objective(afresh)
    price = calm.price(best)
    for until in STAGES_END_AT:
        goal = for_calm(compiled, price)
        if team.search.stopped():
            return
        starts = [plan, with_disturbance(compiled, _spliced(team, plan, afresh))]
        plan = anneal(team, min(filter(None, starts), key=goal.cost), goal, until, COOLING)
        team.offer(plan, goal)
        if (held := in_old_turns(compiled, plan)) is not plan:
            team.search.offer(operations_of(compiled, held))
        best = min(best, goal.objective(plan))
        is_near = goal.objective(plan) <= calm.ceiling(best)
        price = min(2 * price, 2 * calm.price(best)) if is_near else price / 3


def has_news(problem: Problem) -> bool:
    """Whether anything has happened that the previous plan should be changed for."""
    prepare(problem)
    search = Search(problem, time_limit=math.inf)
    compiled = compiled_for(search)
    if compiled is None or search.calm is None or (plan := repaired(compiled, search, None)) is None:
        return True
    operations = tuple(operations_of(compiled, in_old_turns(compiled, plan, math.inf)))
    return not search.calm.measured(Candidate(score(problem, operations), operations)).is_unchanged


def _spliced(team: Team, soon: Plan, later: Plan) -> Placing:
    """The one plan up to the horizon, and the other from there on."""
    previous = team.compiled.problem.previous
    horizon = previous.horizon if previous else 0
    first = placing_of(team.compiled.shop, soon)
    second = placing_of(team.compiled.shop, later)
    stays = (first.starts < horizon) | (first.modes == NONE) | (second.modes == NONE)
    second.starts[:] += horizon * (second.starts < horizon)
    return Placing(*(np.where(stays, own, other) for own, other in zip(first, second, strict=True)))
