"""Downtime: where a step may start and how long it then takes, and working time as a variable."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator

from ortools.sat.python.cp_model import LinearExprT

from solvers.engines.cpsat.model import Model
from solvers.model.clock import Clock
from solvers.model.work import Task


def starts_by_span(clock: Clock, task: Task, ticks: int, earliest: int, latest: int) -> dict[int, list[list[int]]]:
    """For each elapsed time that the task can take, the closed ranges of starts that give it."""
    if task.running:
        return {clock.finish(0, ticks): [[0, 0]]}
    if not ticks or not clock.downtime:
        return {ticks: [[earliest, latest]]}
    spans = defaultdict(list)
    start, end = clock.fit(earliest, ticks, task.pausable)
    while end <= latest:
        # Both can slide on together until one of them meets downtime.
        slack = min(_next_closing(clock, start, latest) - start - 1, _next_closing(clock, end - 1, latest) - end)
        spans[end - start].append([start, start + slack])
        start, end = clock.fit(start + slack + 1, ticks, task.pausable)
    return spans


def _next_closing(clock: Clock, time: int, otherwise: int) -> int:
    index = bisect_right(clock.downtime, time, key=lambda span: span[0])
    return clock.downtime[index][0] if index < len(clock.downtime) else otherwise


def worked_at_most(model: Model, clock: Clock, time: LinearExprT, latest: int) -> LinearExprT:
    """A variable that cannot exceed the working ticks before `time`."""
    if not clock.downtime:
        return time
    cp = model.cp
    worked = cp.new_int_var(0, latest, "")
    cp.add(worked <= time)
    for worked_before, _, lost_after in _stoppages(clock, latest):
        is_past = cp.new_bool_var("")
        cp.add(worked <= worked_before).only_enforce_if(~is_past)
        cp.add(worked > worked_before).only_enforce_if(is_past)
        cp.add(worked <= time - lost_after).only_enforce_if(is_past)
    return worked


def worked_at_least(model: Model, clock: Clock, time: LinearExprT, latest: int) -> LinearExprT:
    """A variable that cannot fall short of the working ticks before `time`."""
    if not clock.downtime:
        return time
    cp, lost = model.cp, 0
    worked = cp.new_int_var(0, latest, "")
    for worked_before, lost_before, lost_after in _stoppages(clock, latest):
        is_short = cp.new_bool_var("")
        cp.add(worked >= worked_before).only_enforce_if(~is_short)
        cp.add(worked < worked_before).only_enforce_if(is_short)
        cp.add(worked >= time - lost_before).only_enforce_if(is_short)
        lost = lost_after
    cp.add(worked >= time - lost)
    return worked


def _stoppages(clock: Clock, latest: int) -> Iterator[tuple[int, int, int]]:
    """For each span of downtime up to `latest`: the ticks worked before it, and those lost before and after it."""
    lost = 0
    for start, end in clock.downtime:
        if start >= latest:
            return
        yield start - lost, lost, lost + end - start
        lost += end - start
