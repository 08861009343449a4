"""What a schedule means between its starts and ends: changeovers and pauses."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from solvers.model.clock import Span
from solvers.problem import Problem, Step
from solvers.result import Operation


class Timing(NamedTuple):
    operation: Operation
    pieces: int
    previous: Operation | None
    """The operation before it on its unit."""
    setup: int
    """Working ticks of changeover."""
    setup_start: int
    """The changeover is done as late as it can be. Without one, this is the operation's start."""
    setup_spans: list[Span]
    working_spans: list[Span]


def step_of(problem: Problem, operation: Operation) -> Step:
    return problem.job_type_of(operation.order).routes[operation.route].steps[operation.step]


def setup_before(problem: Problem, previous: Operation | None, operation: Operation) -> int:
    """Working ticks of changeover between two operations that follow each other on a unit."""
    machine = problem.machine_named[operation.machine]
    if not machine.setups or problem.running(operation.order, operation.lot, operation.step):
        return 0
    if previous and (previous.order, previous.lot) == (operation.order, operation.lot):
        return 0
    family = problem.job_type_of(previous.order).setup_family if previous else machine.last_family
    return machine.setup(family, problem.job_type_of(operation.order).setup_family)


def timings(problem: Problem, operations: Iterable[Operation]) -> Iterator[Timing]:
    """One timing for each operation of a verified schedule, in its firing order."""
    last: dict[tuple[str, int], Operation] = {}
    for operation in operations:
        previous = last.get((operation.machine, operation.unit))
        last[operation.machine, operation.unit] = operation
        setup = setup_before(problem, previous, operation)
        machine_clock = problem.clock(operation.machine)
        step_clock = problem.clock(operation.machine, *step_of(problem, operation).needs)
        setup_start = machine_clock.latest_start(operation.start, setup)
        yield Timing(
            operation=operation,
            pieces=problem.order_named[operation.order].pieces(operation.lot),
            previous=previous,
            setup=setup,
            setup_start=setup_start,
            setup_spans=machine_clock.working_spans(setup_start, operation.start),
            working_spans=step_clock.working_spans(operation.start, operation.end),
        )
