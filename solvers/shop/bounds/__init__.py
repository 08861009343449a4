"""Lower bounds that hold for every problem. Each comes from a relaxation, so none can exceed the optimum.

`lower_bound` is quick enough for every solve. `solvers.shop.bounds.tardiness` has a stronger bound that takes time.
"""

from collections.abc import Sequence

from solvers.model.work import LotWork, work_left
from solvers.problem import Problem
from solvers.shop.bounds.loads import demands_of, makespan_bounds
from solvers.shop.bounds.unqueued import without_queues
from solvers.shop.objective import Score


def lower_bound(problem: Problem, work: Sequence[LotWork] | None = None) -> Score:
    """Bounds on the objective and on the makespan. `work` saves working out `work_left` again."""
    lots, finishes = without_queues(problem, work_left(problem) if work is None else work)
    demands = demands_of(problem, lots)
    longest_order = max(finishes.values(), default=0)
    makespan = max([longest_order, *makespan_bounds(problem, demands)])
    if problem.counts_due_dates:
        costs = (problem.order_named[name].cost_of_lateness(finish) for name, finish in finishes.items())
        return Score(sum(costs), makespan)
    if problem.is_cyclic:
        loads = [sum(demand.load for demand in group) for group in demands.values()]
        return Score(max([longest_order, *loads]), makespan)
    return Score(makespan, makespan)
