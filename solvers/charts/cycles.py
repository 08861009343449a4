"""Cyclic and periodic schedules hold one cycle. A chart shows several, so that the rhythm can be seen."""

from collections.abc import Sequence

from solvers.problem import Problem
from solvers.result import Operation, Result

MOST_CYCLES = 4
MOST_OPERATIONS = 8_000


def cycle_ticks(problem: Problem, result: Result) -> float | None:
    """The time from one cycle to the next in the long run, or None for a schedule that does not repeat."""
    if problem.repeat and result.makespan is not None:
        return result.makespan + problem.repeat.setup
    return result.objective if problem.is_cyclic else None


def unroll(problem: Problem, result: Result) -> list[Sequence[Operation]]:
    """The first few cycles, or the whole of a schedule that does not repeat as its only cycle."""
    cycles: list[Sequence[Operation]] = [result.operations]
    period = cycle_ticks(problem, result)
    if not period:
        return cycles
    count = min(MOST_CYCLES, max(2, MOST_OPERATIONS // len(result.operations)))
    for _ in range(1, min(count, problem.repeat.cycles) if problem.repeat else count):
        cycles.append(_shifted(cycles[-1], int(period)) if problem.repeat else _following(problem, cycles[-1]))
    return cycles


def _shifted(cycle: Sequence[Operation], ticks: int) -> list[Operation]:
    return [op._replace(start=op.start + ticks, end=op.end + ticks, leave=op.leave + ticks) for op in cycle]


def _following(problem: Problem, cycle: Sequence[Operation]) -> list[Operation]:
    """The next cycle of a flow shop. Cycles overlap: a lot sets off once its pallet is back and the line has room."""
    lots: dict[tuple[str, int], list[Operation]] = {}
    for op in cycle:
        lots.setdefault((op.order, op.lot), []).append(op)
    free = {op.machine: op.leave for steps in lots.values() for op in steps}
    following: list[Operation] = []
    for steps in lots.values():
        ready = steps[-1].end
        for op in steps:
            start = max(ready, free[op.machine])
            if op is not steps[0] and problem.machine_named[following[-1].machine].blocking:
                following[-1] = following[-1]._replace(leave=start)
                free[following[-1].machine] = start
            ready = free[op.machine] = start + op.end - op.start
            following.append(op._replace(start=start, end=ready, leave=ready))
    return following
