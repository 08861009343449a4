"""The general engine's entry: from the first plans to planning afresh, or calmly."""

from solvers.engines.general.dispatch.repair import repair
from solvers.engines.general.dispatch.solver import compiled_for, first_plans, load_annealing
from solvers.engines.general.fallback import find_any_schedule
from solvers.engines.general.lot_order.search import load_lot_search
from solvers.engines.general.packing.packer import load_packing
from solvers.engines.general.plant.afresh import plan_afresh
from solvers.engines.general.plant.calmly import plan_calmly
from solvers.engines.general.plant.polishing import polished
from solvers.engines.general.plant.team import Team
from solvers.problem import Problem
from solvers.search.state import Search
from solvers.shop.goals import for_objective
from solvers.shop.plan import NOW
from solvers.shop.schedules import operations_of
from solvers.shop.tables import NONE


def prepare(problem: Problem) -> None:
    load_annealing()
    load_packing()
    load_lot_search(problem.counts_due_dates)


def run(problem: Problem, search: Search) -> None:
    compiled = compiled_for(search)
    if compiled is None:
        search.offer(())
        return
    found_elsewhere = search.best
    plans = list(first_plans(compiled, search))
    if search.best is None:
        find_any_schedule(search)
        found_elsewhere = search.best
    if (
        found_elsewhere
        and (plan := repair(compiled, compiled.read(found_elsewhere).placing))
        and not plan.totals[NOW].excess
    ):
        plans.append(plan)
    ops = compiled.shop.ops
    if not plans or search.stopped() or ops["running"][ops["path"] != NONE].all():
        return

    if search.calm and search.calm.only_repairs:
        price = search.calm.price(for_objective(compiled).objective(plans[0]))
        if not (search.findings.chosen and search.findings.chosen.is_unchanged):
            search.offer(operations_of(compiled, polished(compiled, plans[0], price, 1.0, search)))
        return

    # The last schedule takes a while to write out and verify, which has to fit in the time limit too.
    team = Team(compiled, search.part(seconds=search.remaining() - search.findings.offer_seconds))
    if search.calm:
        plan_calmly(team, search.calm, plans)
    else:
        plan_afresh(team, min(plans, key=team.goal.cost), 1.0)
    search.statistics["moves"] = search.statistics.get("moves", 0) + team.iterations
