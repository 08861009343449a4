"""Improving a repaired plan on one thread and a budget of work, so that a busy machine gives the same result."""

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.dispatch.repair import in_old_turns
from solvers.engines.pacing import Cooling
from solvers.search.state import Search
from solvers.shop.compiled import CompiledShop
from solvers.shop.goals import for_objective, for_repair
from solvers.shop.kernel import new_random
from solvers.shop.plan import Plan

# An effort of 1 pays for retiming about so many ops, and on a small plan for so many for each op in it.
MOST_WORK = 8_000_000
WORK_AN_OP = 20_000
# Beyond so many ops each retiming is slower, in crowded pools and outside the processor's cache, so there are fewer.
LARGE_PLAN = 1500
CALMLY = Cooling(0.3, 0.03)
FREELY = Cooling(0.8, 0.08)


def polished(compiled: CompiledShop, plan: Plan, price: float | None, effort: float, search: Search) -> Plan:
    """`price` is that of a disturbance. With None, only the objective counts."""
    ops = len(compiled.shop.ops)
    work = effort * min(WORK_AN_OP * ops, MOST_WORK, MOST_WORK * LARGE_PLAN / ops)
    if work:
        walker = Walker(compiled, new_random(search.seed))
        walker.start(plan, for_objective(compiled) if price is None else for_repair(compiled, price))
        cooling = FREELY if price is None else CALMLY
        while (spent := walker.plan.change.effort) < work and not search.stopped():
            walker.round(cooling.at(spent / work), min(walker.moves_a_round, 5 + int(work) // 500))
        plan = walker.best()
    return plan if price is None else in_old_turns(compiled, plan)
