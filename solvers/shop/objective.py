"""The exact value of a schedule."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.nets.cycle_time import cycle_time
from solvers.problem import Problem
from solvers.result import Operation

Value = int | Fraction


class Score(NamedTuple):
    """Schedules compare by objective, and ties go to the shorter makespan."""

    objective: Value
    makespan: int


def score(problem: Problem, operations: Sequence[Operation]) -> Score:
    finishes = order_finishes(operations)
    makespan = max(finishes.values(), default=0)
    if problem.objective == "weighted_tardiness":
        return Score(weighted_tardiness(problem, finishes), makespan)
    if problem.objective == "cycle_time" and operations:
        return Score(_cycle_time(problem, operations), makespan)
    return Score(makespan, makespan)


def order_finishes(operations: Iterable[Operation]) -> dict[str, int]:
    finishes: dict[str, int] = {}
    for operation in operations:
        if operation.end >= finishes.get(operation.order, 0):
            finishes[operation.order] = operation.end
    return finishes


def weighted_tardiness(problem: Problem, finishes: Mapping[str, int]) -> Value:
    """An order that is missing from `finishes` was complete at tick 0."""
    return sum(
        Fraction(order.weight) * late
        for order in problem.orders
        if order.due is not None and (late := finishes.get(order.name, 0) - order.due) > 0
    )


def total_time(problem: Problem, makespan: int) -> int | None:
    return problem.repeat.cycles * (makespan + problem.repeat.setup) if problem.repeat else None


def plain(value: Value) -> float:
    """The value as a JSON number: whole where it can be."""
    return int(value) if value.denominator == 1 else float(value)


def _cycle_time(problem: Problem, operations: Sequence[Operation]) -> Value:
    durations: dict[tuple[str, int], list[int]] = {}
    for operation in operations:
        durations.setdefault((operation.order, operation.lot), []).append(operation.end - operation.start)
    line = [problem.machine_named[step.options[0].machine] for step in problem.job_types[0].routes[0].steps]
    return cycle_time(list(durations.values()), [machine.blocking for machine in line])
