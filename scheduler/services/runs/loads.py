"""A run's load against open hours, by machine and week.

A schedule never loads a machine beyond its hours, so a full week alone does not show that more would help. It does
where late orders are also waiting for that machine.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, time, timedelta

from scheduler.instants import TickGrid, wall_clock
from scheduler.models import Run
from solvers.model.clock import Span
from solvers.problem import Problem
from solvers.result import Result
from solvers.shop.objective import order_finishes
from solvers.shop.timeline import Timing, timings

WEEK = timedelta(days=7)
MOST_WEEKS = 26
NEARLY_FULL = 0.8


@dataclass
class WeekLoad:
    """Of one machine. Times are summed over its units, from the start of the run."""

    monday: date
    open_seconds: float
    closed_seconds: float
    busy_seconds: float = 0  # Work, changeovers and holding finished lots.
    late_orders: set[str] = field(default_factory=set)  # Those that wait for it in this week.

    @property
    def saturday(self) -> date:
        return self.monday + timedelta(days=5)

    @property
    def share(self) -> float | None:
        return self.busy_seconds / self.open_seconds if self.open_seconds else None

    @property
    def overtime_would_help(self) -> bool:
        is_full = self.busy_seconds >= NEARLY_FULL * self.open_seconds
        return is_full and bool(self.late_orders) and self.closed_seconds > 0


def weekly_loads(run: Run, problem: Problem, result: Result) -> dict[str, list[WeekLoad]]:
    """By machine, for the weeks that the schedule touches."""
    weeks = _Weeks(run, problem)
    finishes = order_finishes(result.operations)
    late = set(run.orders.filter(late_seconds__gt=0).values_list("reference", flat=True))
    ready: dict[tuple[str, int], int] = defaultdict(int)
    for timing in timings(problem, result.operations):
        op = timing.operation
        _add_busy_time(weeks, problem, timing)
        if op.order in late:
            arrives = max(ready[op.order, op.lot], _released(problem, op.order, finishes))
            is_paused = op.end - op.start > timing.worked
            for machine in (op.machine, *(crew.machine for crew in timing.crews)):
                for load, _ in weeks.split(machine, [(arrives, op.end if is_paused else op.start)]):
                    load.late_orders.add(op.order)
        ready[op.order, op.lot] = op.end + problem.job_type_of(op.order).routes[op.route].steps[op.step].wait
    return weeks.loads


def _released(problem: Problem, name: str, finishes: dict[str, int]) -> int:
    order = problem.order_named[name]
    return max([order.release, *(finishes.get(earlier, 0) for earlier in order.after)])


def _add_busy_time(weeks: "_Weeks", problem: Problem, timing: Timing) -> None:
    op = timing.operation
    taken = [(crew.machine, float(crew.share), crew.working_spans) for crew in timing.crews]
    if not timing.joins_batch:
        blocked = problem.clock(op.machine).working_spans(op.end, op.leave)
        taken.append((op.machine, 1, [*timing.setup_spans, *timing.working_spans, *blocked]))
    for machine, share, spans in taken:
        for load, seconds in weeks.split(machine, spans):
            load.busy_seconds += share * seconds


class _Weeks:
    """Weeks begin on Monday by the plant's clocks."""

    def __init__(self, run: Run, problem: Problem) -> None:
        grid = TickGrid(run.start, run.tick_seconds)
        first_day = run.start.astimezone(run.zone).date()
        last_day = (run.end or run.start).astimezone(run.zone).date()
        first_monday = first_day - timedelta(days=first_day.weekday())
        count = min((last_day - first_monday) // WEEK + 1, MOST_WEEKS)
        mondays = [first_monday + number * WEEK for number in range(count + 1)]
        self.tick_seconds = run.tick_seconds
        self.edges = [max(0, grid.ceil(wall_clock(monday, time(), run.zone))) for monday in mondays]
        self.loads: dict[str, list[WeekLoad]] = defaultdict(list)
        for machine in problem.machines:
            seconds = machine.capacity * run.tick_seconds
            for monday, start, end in zip(mondays, self.edges, self.edges[1:], strict=False):
                ticks = problem.clock(machine.name).worked(start, end)
                self.loads[machine.name].append(WeekLoad(monday, ticks * seconds, (end - start - ticks) * seconds))

    def split(self, machine: str, spans: Iterable[Span]) -> Iterator[tuple[WeekLoad, int]]:
        """The weeks that these spans reach into, each with the seconds that fall in it."""
        loads = self.loads[machine]
        for start, end in spans:
            week = bisect_right(self.edges, start) - 1
            while week < len(loads) and max(start, self.edges[week]) < end:
                ticks = min(end, self.edges[week + 1]) - max(start, self.edges[week])
                yield loads[week], ticks * self.tick_seconds
                week += 1
