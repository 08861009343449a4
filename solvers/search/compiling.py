"""Loading a solver's code and kernels before its clock starts."""

from collections.abc import Callable, Iterator

from solvers.problem import JobType, Machine, Objective, Option, Order, Problem, Route, Step
from solvers.result import Progress
from solvers.search.declaration import Solver


def prepare(solver: Solver, problem: Problem, on_progress: Callable[[Progress], None] | None) -> None:
    """Import the solver and load its kernels. The caller hears of it only if one must be compiled."""
    if solver.has_kernels:
        from solvers.shop.kernel import when_compiling

        with when_compiling(lambda: on_progress(Progress("compiling")) if on_progress else None):
            solver.prepare(problem)


def samples() -> Iterator[Problem]:
    """Tiny problems of every shape that has kernels of its own."""
    yield sample("weighted_tardiness", blocking=False, permutation=False)  # First, as most plants are like this.
    yield sample().replace(machines=(*sample().machines, Machine(name="person", skills=("any",))))
    for blocking in (False, True):
        yield sample("makespan", blocking, permutation=False)
        yield sample("makespan", blocking, permutation=True)
        yield sample("cycle_time", blocking, permutation=True)
    yield sample("makespan", blocking=False, permutation=False, any_order=True)


def sample(
    objective: Objective = "makespan", blocking: bool = False, permutation: bool = False, any_order: bool = False
) -> Problem:
    route = Route(any_order=any_order, steps=tuple(Step(options=(Option(machine=name),)) for name in "AB"))
    return Problem(
        objective=objective,
        permutation=permutation,
        machines=tuple(Machine(name=name, blocking=blocking) for name in "AB"),
        job_types=(JobType(name="part", routes=(route,)),),
        orders=(Order(name="order", job_type="part", quantity=2, lot_size=1),),
    )
