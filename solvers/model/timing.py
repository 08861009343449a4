"""When a task can run on a machine, as far as calendars go."""

from typing import NamedTuple

from solvers.model.clock import Clock
from solvers.model.parts import UncheckedProblem
from solvers.model.work import Choice, Task


class Times(NamedTuple):
    start: int
    attended_until: int
    """When the setup-only crews go."""
    end: int


def clocks_of(problem: UncheckedProblem, task: Task, choice: Choice) -> tuple[Clock, Clock]:
    """The working time of the attended part, and that of the rest."""
    if not task.crews:
        clock = problem.clock(choice.machine)
        return clock, clock
    rest = problem.clock(choice.machine, *(need.machine for need in task.crews if not need.setup_only))
    return problem.clock(choice.machine, *task.crew_names) if choice.attended else rest, rest


def earliest_times(problem: UncheckedProblem, task: Task, choice: Choice, ready: int) -> Times:
    """The task's times if it starts as soon after `ready` as the calendars let it. A running task starts at 0."""
    attended_clock, clock = clocks_of(problem, task, choice)
    if task.running:
        return Times(0, 0, clock.finish(0, choice.ticks))
    if not choice.attended:
        start, end = clock.fit(ready, choice.ticks, task.pausable)
        return Times(start, start, end)
    while True:
        start, attended_until = attended_clock.fit(ready, choice.attended, task.pausable)
        ready, _ = clock.fit(start, choice.ticks, task.pausable)
        if ready == start:
            return Times(start, attended_until, clock.finish(attended_until, choice.ticks - choice.attended))
