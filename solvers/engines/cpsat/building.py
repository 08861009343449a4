"""The whole model of a problem, from its families of constraints."""

from collections.abc import Sequence
from typing import NamedTuple

from solvers.engines.cpsat.activities import add_activities
from solvers.engines.cpsat.batches import add_batches
from solvers.engines.cpsat.changeovers import add_changeovers
from solvers.engines.cpsat.lots import add_after, add_finishes, add_routes, break_symmetry
from solvers.engines.cpsat.machines import add_capacities, add_crews, add_permutation
from solvers.engines.cpsat.model import MAX_VALUE, Abandoned, Model
from solvers.engines.cpsat.objectives import Total, add_date_costs, add_makespan, add_tie_break
from solvers.engines.cpsat.stock import add_stock
from solvers.model.features import Feature, features_of
from solvers.model.work import LotWork, Task, work_left
from solvers.problem import Problem
from solvers.search.catalog import CPSAT
from solvers.search.state import Search

# With any of these, it matters in which order steps of zero ticks are taken within their tick.
ORDER_MATTERS = {
    Feature.CAPACITY,
    Feature.SETUPS,
    Feature.WAIT,
    Feature.PERMUTATION,
    Feature.STARTED,
    Feature.BATCHES,
    Feature.SEND_AHEAD,
}


class Formulation(NamedTuple):
    model: Model
    objective: Total
    tie_break: Total | None


def formulate(problem: Problem, search: Search) -> Formulation:
    """Its solutions are all valid schedules, and include an optimal one. Raises Abandoned."""
    if unmodelled := features_of(problem) - CPSAT.features:
        raise Abandoned(f"CP-SAT does not model {' or '.join(sorted(unmodelled))}.")
    work = search.once(work_left)
    tasks = [task for entry in work for path in entry.paths for task in path.tasks]
    model = Model(problem, search, _horizon(problem, search, work, tasks), _turns(problem, tasks))
    if model.horizon * max(1, model.turns) > MAX_VALUE:
        raise Abandoned("The times are too large for CP-SAT. Use a longer tick.")
    add_activities(model, work)
    add_routes(model)
    add_capacities(model)
    add_batches(model)
    add_crews(model)
    add_stock(model)
    changeovers = add_changeovers(model)
    if problem.permutation:
        add_permutation(model)
    finishes = add_finishes(model)
    add_after(model, finishes)
    break_symmetry(model)
    makespan = add_makespan(model, finishes)
    if not problem.counts_due_dates:
        return Formulation(model, Total(makespan), None)
    return Formulation(model, add_date_costs(model, finishes), add_tie_break(model, makespan, changeovers))


def _horizon(problem: Problem, search: Search, work: Sequence[LotWork], tasks: Sequence[Task]) -> int:
    """Some optimal schedule ends by then: once nothing is tied to the calendar, it never has the whole shop idle."""
    best_makespan = max((operation.end for operation in search.best or ()), default=0)
    if problem.minimises_makespan and search.best is not None:
        return best_makespan
    dates = [entry.ready for entry in work]
    dates += [max(task.start or 0, task.earliest) for task in tasks]
    dates += [end for machine in problem.machines for _, end in machine.downtime]
    dates += [order.due or 0 for order in problem.orders if order.early_weight]
    dates += [delivery.at for item in problem.items for delivery in item.deliveries]
    changeover = max((machine.longest_changeover for machine in problem.machines), default=0)
    # Two batches on a unit cannot share a tick, even if they take no time.
    gap = max(changeover, 1) if problem.batch_machines else changeover
    one_at_a_time = sum(max(choice.ticks for choice in task.choices) + task.wait + task.lag + gap for task in tasks)
    return max(max([0, *dates]) + one_at_a_time, best_makespan)


def _turns(problem: Problem, tasks: Sequence[Task]) -> int:
    """Enough for every task to have its own within one tick, after the turn of those under way."""
    features = features_of(problem)
    has_instants = any(not task.shortest for task in tasks)
    return len(tasks) + 1 if Feature.BLOCKING in features or (has_instants and features & ORDER_MATTERS) else 0
