"""When the whole shop is closed, so that a chart can fold that time away."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median_low

from solvers.charts.sheet import Resource
from solvers.model.clock import Clock, Span

SHORTEST_FOLD_SECONDS = 3 * 3_600  # A lunch break stays as it is.
DAY_SECONDS = 86_400
MOST_ROUND_THE_CLOCK = 1 / 3


def all_closed(resources: Iterable[Resource], span: Span) -> list[Span]:
    """The times from the start of `span` on when every one of these is closed."""
    clocks = [Clock(closed) for closed in {tuple(resource.closed) for resource in resources}]
    if not clocks:
        return []
    start = min(clock.downtime[0][0] if clock.downtime else span[0] for clock in clocks)
    end = max(clock.downtime[-1][1] if clock.downtime else span[0] for clock in clocks)
    working = Clock(part for clock in clocks for part in clock.working_spans(start, end))
    return working.working_spans(start, end)  # With the working spans as its downtime, a clock gives what is left.


def folds(resources: Sequence[Resource], span: Span) -> list[Span]:
    """The nights, weekends and holidays of a schedule in real time.

    A furnace that runs round the clock does not keep the night open for ten machines on shifts. Its work there is
    drawn narrow. Where many machines run round the clock, only the time when they too stand still is folded.
    """
    machines = [resource for resource in resources if not resource.is_person]
    on_shifts = [machine for machine in machines if _closes_daily(machine)]
    keeps_hours = len(machines) - len(on_shifts) <= MOST_ROUND_THE_CLOCK * len(machines)
    closed = all_closed(on_shifts if keeps_hours else machines, span)
    return [(start, end) for start, end in closed if end - start >= SHORTEST_FOLD_SECONDS]


def _closes_daily(machine: Resource) -> bool:
    open_for = [start - end for (_, end), (start, _) in pairwise(machine.closed)]
    return bool(open_for) and median_low(open_for) < DAY_SECONDS
