"""Downtime: where a step may start and how long it then takes, and working time as a variable."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExprT

from solvers.engines.cpsat.model import Activity, Model
from solvers.model.clock import Clock
from solvers.model.timing import clocks_of, earliest_times
from solvers.model.work import Choice
from solvers.problem import Problem


class Spans(NamedTuple):
    """Elapsed ticks from a task's start until the setup's crews go, until its end, and until each of its marks."""

    attended: int
    whole: int
    marks: tuple[int, ...]


def marked_ticks(activity: Activity, choice: Choice) -> dict[int, int]:
    """The counts of working ticks whose ends matter for overlap, by step.

    Under its own step are those after which its first load goes on. Under a step that sends ahead to it are those up
    to and including the first tick of its last load.
    """
    task = activity.task
    marks = {task.step: max(0, choice.ticks - (task.behind(choice) or 0))} if task.send_ahead else {}
    for sender in activity.path.tasks:
        if sender.send_ahead and sender.step in task.after:
            marks[sender.step] = choice.ticks - task.last_load(choice, sender.send_ahead) + 1
    return marks


def starts_by_spans(problem: Problem, activity: Activity, choice: Choice) -> dict[Spans, list[list[int]]]:
    """For each elapsed time that the task can take on a machine, the closed ranges of starts that give it."""
    task = activity.task
    latest = activity.latest
    attended_clock, clock = clocks_of(problem, task, choice)
    times = earliest_times(problem, task, choice, activity.work.ready)
    marks = tuple(marked_ticks(activity, choice).values())
    if task.running:
        return {Spans(0, times.end, tuple(clock.finish(0, ticks) for ticks in marks)): [[0, 0]]}
    if not choice.ticks or not attended_clock.downtime:
        return {Spans(choice.attended, choice.ticks, marks): [[times.start, latest]]}
    ranges = defaultdict(list)
    while times.end <= latest:
        start, attended_until, end = times
        marked = [
            (attended_clock, attended_clock.finish(start, ticks))
            if ticks <= choice.attended
            else (clock, clock.finish(attended_until, ticks - choice.attended))
            for ticks in marks
        ]
        # They can all slide on together until one of them meets downtime.
        slack = min(
            _next_closing(attended_clock, start, latest) - start - 1,
            _next_closing(attended_clock, max(start, attended_until - 1), latest) - attended_until,
            _next_closing(clock, end - 1, latest) - end,
            *(_next_closing(hours, max(start, time - 1), latest) - time for hours, time in marked),
        )
        ranges[Spans(attended_until - start, end - start, tuple(time - start for _, time in marked))].append(
            [start, start + slack]
        )
        times = earliest_times(problem, task, choice, start + slack + 1)
    return ranges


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
    cp = model.cp
    lost = 0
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
