"""One unit of a machine as a planning board shows it: bookings, and the gaps between them."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from operator import attrgetter
from typing import NamedTuple

from solvers.model.clock import Clock
from solvers.model.work import Task
from solvers.problem import Machine

OPEN_ENDED = 2**62
# A search tries this many gaps from its ready time and as many at the end, which keeps dispatching linear.
GAPS_TRIED = 48

_leave = attrgetter("leave")


@dataclass(slots=True, eq=False)
class Booking:
    unit: "Unit"
    lot: int
    family: str | None
    start: int = 0
    end: int = 0
    leave: int = 0
    task: Task | None = None
    """None where the unit only helps, as one of a step's `needs`."""
    next: "Booking | None" = None
    held: bool = False
    """Its lot blocks the unit and has nowhere to go yet, so the gap behind it is not on offer."""


class Request(NamedTuple):
    """What a task asks of a unit."""

    lot: int
    family: str
    task: Task
    ticks: int
    clock: Clock
    goes_on: bool
    """The lot has a further step, so it would block a blocking machine."""
    margin: int
    """Ticks to keep clear before the next booking where a tie could be a swap."""


class Fit(NamedTuple):
    before: Booking
    start: int
    end: int
    limit: int
    """The latest that the lot may leave."""
    setup: int
    """Changeover time that it adds to the unit."""


class Unit:
    def __init__(self, machine: Machine, number: int, clock: Clock, shortest: int) -> None:
        self.machine, self.number, self.clock, self.shortest = machine, number, clock, shortest
        self.first = Booking(self, -1, machine.last_family)
        self.openings = [self.first]
        """The bookings that have room behind them for the machine's shortest task, in time order."""
        self.cursor: Booking | None = None
        """In a permutation, the booking that the next lot must follow."""

    def first_fit(self, request: Request, earliest: int, stay: int = 0, helps: bool = False) -> Fit | None:
        """The first place from `earliest` on where the task fits and the lot could remain until `stay`."""
        for before in self.line() if self.cursor and not helps else self._openings_from(max(earliest, stay)):
            after = before.next
            if after and after.start - max(earliest, before.leave) < request.ticks:
                continue
            if (fit := self._fit_behind(before, request, earliest)) and fit.limit >= stay:
                return fit
        return None

    def limit(self, lot: int, family: str | None, after: Booking | None, margin: int) -> int:
        """The latest that a lot may leave for `after` to keep its start."""
        if after is None:
            return OPEN_ENDED
        if after.task and after.task.running:
            return -1
        return min(after.start - margin, self.clock.latest_start(after.start, self._setup(lot, family, after)))

    def insert(self, before: Booking, booking: Booking) -> None:
        while before.next and before.next.lot == booking.lot and before.next.end <= booking.start:
            before = before.next  # The lot's earlier steps were planned for the same gap.
        booking.next, before.next = before.next, booking
        index = bisect_left(self.openings, before.leave, key=_leave)
        while index < len(self.openings) and self.openings[index].leave <= before.leave:
            if self.openings[index] is before:
                del self.openings[index]
                break
            index += 1
        self.openings[index:index] = [entry for entry in (before, booking) if self._has_room(entry)]

    def bookings(self) -> Iterator[Booking]:
        booking = self.first.next
        while booking:
            yield booking
            booking = booking.next

    def line(self) -> list[Booking]:
        """The bookings that the next lot of a permutation may follow without overtaking another lot."""
        bookings = [self.cursor or self.first]
        while (following := bookings[-1].next) and not following.task:
            bookings.append(following)
        return bookings

    def _openings_from(self, time: int) -> list[Booking]:
        index = max(0, bisect_left(self.openings, time, key=_leave) - 1)
        if len(self.openings) - index <= 2 * GAPS_TRIED:
            return self.openings[index:]
        return self.openings[index : index + GAPS_TRIED] + self.openings[-GAPS_TRIED:]

    def _fit_behind(self, before: Booking, request: Request, earliest: int) -> Fit | None:
        lot, family, task, ticks, clock, goes_on, margin = request
        if before.held and before.lot != lot:
            return None
        setup = 0 if task.running or before.lot == lot else self.machine.setup(before.family, family)
        ready = max(earliest, self.clock.finish(before.leave, setup))
        start, end = (ready, clock.finish(ready, ticks)) if task.running else clock.fit(ready, ticks, task.pausable)
        after = before.next
        if after is None:
            return Fit(before, start, end, OPEN_ENDED, setup)
        if end > after.start:
            return None
        may_tie = not ticks or (goes_on and self.machine.blocking)
        limit = self.limit(lot, family, after, margin if may_tie else 0)
        setup += self._setup(lot, family, after) - self._setup(before.lot, before.family, after)
        return Fit(before, start, end, limit, setup) if end <= limit else None

    def _setup(self, lot: int, family: str | None, after: Booking) -> int:
        return 0 if after.lot == lot or after.family is None else self.machine.setup(family, after.family)

    def _has_room(self, booking: Booking) -> bool:
        return booking.next is None or self.clock.worked(booking.leave, booking.next.start) >= self.shortest
