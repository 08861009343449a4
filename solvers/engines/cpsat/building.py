"""The whole model of a problem, from its families of constraints."""

from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import IntVar

from solvers.engines.cpsat.activities import add_activities
from solvers.engines.cpsat.lots import add_after, add_finishes, add_routes, break_symmetry
from solvers.engines.cpsat.machines import add_capacities, add_needs, add_permutation
from solvers.engines.cpsat.model import MAX_VALUE, Abandoned, Model
from solvers.engines.cpsat.objectives import Tardiness, add_makespan, add_tardiness
from solvers.engines.cpsat.setups import add_setups
from solvers.model.work import LotWork, Task, work_left
from solvers.problem import Problem
from solvers.search.features import Feature, features_of
from solvers.search.state import Search

# With any of these, it matters in which order steps of zero ticks are taken within their tick.
ORDER_MATTERS = {Feature.CAPACITY, Feature.SETUPS, Feature.WAIT, Feature.PERMUTATION, Feature.STARTED}


class Formulation(NamedTuple):
    model: Model
    makespan: IntVar
    tardiness: Tardiness | None


def formulate(problem: Problem, search: Search) -> Formulation:
    """Its solutions are all valid schedules, and include an optimal one. Raises Abandoned."""
    work = work_left(problem)
    tasks = [task for entry in work for path in entry.paths for task in path.tasks]
    model = Model(problem, search, _horizon(problem, search, work, tasks), _turns(problem, tasks))
    if model.horizon * max(1, model.turns) > MAX_VALUE:
        raise Abandoned("The times are too large for CP-SAT. Use a longer tick.")
    add_activities(model, work)
    add_routes(model)
    add_capacities(model)
    add_needs(model)
    add_setups(model)
    if problem.permutation:
        add_permutation(model)
    finishes = add_finishes(model)
    add_after(model, finishes)
    break_symmetry(model)
    tardiness = add_tardiness(model, finishes) if problem.objective == "weighted_tardiness" else None
    return Formulation(model, add_makespan(model, finishes), tardiness)


def _horizon(problem: Problem, search: Search, work: Sequence[LotWork], tasks: Sequence[Task]) -> int:
    """Some optimal schedule ends by then: once nothing is tied to the calendar, it never has the whole shop idle."""
    if problem.objective == "makespan" and search.best_value is not None:
        return int(search.best_value)
    tied = [entry.ready for entry in work] + [task.start or 0 for task in tasks]
    tied += [end for machine in problem.machines for _, end in machine.downtime]
    setup = max((setup.duration for machine in problem.machines for setup in machine.setups), default=0)
    serial = max(tied, default=0) + sum(
        max(ticks for _, ticks, _ in task.choices) + task.wait + setup for task in tasks
    )
    return max(serial, search.findings.score.makespan if search.findings.score else 0)


def _turns(problem: Problem, tasks: Sequence[Task]) -> int:
    """Enough for every task to have its own within one tick, after the turn of those under way."""
    features = features_of(problem)
    has_instants = any(not task.shortest for task in tasks)
    return len(tasks) + 1 if Feature.BLOCKING in features or (has_instants and features & ORDER_MATTERS) else 0
