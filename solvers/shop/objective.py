"""The exact value of a schedule."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.nets.cycle_time import cycle_time
from solvers.problem import Problem
from solvers.result import Operation
from solvers.shop.timeline import changeovers

Value = int | Fraction


class Score(NamedTuple):
    """Schedules compare by objective, and then by the tie-break: makespan + `setup_weight` x ticks of changeover."""

    objective: Value
    tie_break: Value


def score(problem: Problem, operations: Sequence[Operation]) -> Score:
    finishes = order_finishes(operations)
    makespan = max(finishes.values(), default=0)
    if problem.counts_due_dates:
        ticks = sum(changeovers(problem, operations)) if problem.setup_weight else 0
        return Score(
            weighted_tardiness(problem, finishes), makespan + (ticks and Fraction(problem.setup_weight) * ticks)
        )
    if problem.is_cyclic and operations:
        return Score(_cycle_time(problem, operations), makespan)
    return Score(makespan, makespan)


def order_finishes(operations: Iterable[Operation]) -> dict[str, int]:
    finishes: dict[str, int] = {}
    for operation in operations:
        if operation.end >= finishes.get(operation.order, 0):
            finishes[operation.order] = operation.end
    return finishes


def weighted_tardiness(problem: Problem, finishes: Mapping[str, int]) -> Value:
    """With the cost of earliness. An order missing from `finishes` was complete at tick 0, and costs nothing."""
    total: Value = 0
    for name, finish in finishes.items():
        order = problem.order_named[name]
        if order.due is not None and finish > order.due:
            total += order.cost_of_lateness(finish)
        elif order.due is not None and order.early_weight:
            total += Fraction(order.early_weight) * (order.due - finish)
    return total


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
