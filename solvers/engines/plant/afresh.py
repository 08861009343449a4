"""Planning with no plan to stay near: which search gets how much of the time."""

from solvers.engines.plant import lot_order
from solvers.engines.plant.team import T, Team
from solvers.shop.goals import for_tie_break
from solvers.shop.plan import Plan
import os

SHARE_FOR_TIE_BREAK = 0.06


def plan_afresh(team: Team, plan: Plan, until: float) -> Plan:
    goal = team.goal
    has_tie_break = bool(goal.lateness)
    end = until * (1 - SHARE_FOR_TIE_BREAK) if has_tie_break else until

    def better(*plans: Plan | None) -> Plan:
        return min(filter(None, plans), key=goal.cost)

    with team.until_the_bound():
        plan = better(plan, team.tune(T("ES", 0.3) * end))
        if os.environ.get("V"):
            print(
                "  es",
                goal.cost(plan),
                team.iterations,
                team._tuners[0]._coefficients.round(3).tolist(),
                team._tuners[0]._gains / team._tuners[0]._tries,
            )
        if T("IG", 0) and lot_order.suits(team.compiled.shop):
            plan = better(plan, team.order_lots(plan, T("IG", 0)))
        n = int(T("CY", 1))
        b = team.share_used
        for c in range(n):
            plan = team.anneal(plan, goal, b + (end - b) * (c + 1) / n, T("HOT", 0.3), T("COLD", 0.05))
    if os.environ.get("V"):
        print(team._walkers[0]._shares().round(2))
    if has_tie_break:
        share = min(until, team.share_used + until * SHARE_FOR_TIE_BREAK * 1.5)
        plan = team.anneal(plan, for_tie_break(team.compiled, goal), share, 0.3, 0.03)
    team.offer(plan, goal)
    return plan
