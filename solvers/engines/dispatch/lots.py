"""Moving one lot across the board.

A lot is booked onto a blocking machine only together with its way out, as far as the next buffer. So every lot on
the board can finish, and the shop cannot deadlock.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from solvers.engines.dispatch.board import Board, Slot, release
from solvers.engines.dispatch.units import OPEN_ENDED, Booking
from solvers.model.work import LotWork, Task

# After this many dead ends, a lot gives up on the first half of the time that is left on the board.
DEAD_ENDS = 40


@dataclass(eq=False)
class LotPlan:
    index: int
    work: LotWork
    route: int = -1
    tasks: list[Task] = field(default_factory=list)
    """The tasks that are left, once a route is chosen."""
    bookings: list[Booking] = field(default_factory=list)
    anchors: dict[int, Booking] = field(default_factory=dict)
    """Bookings made in advance for steps with a fixed start, until the lot reaches them."""

    @property
    def is_done(self) -> bool:
        return self.route >= 0 and not self.tasks

    @property
    def holding(self) -> Booking | None:
        return self.bookings[-1] if self.bookings and self.bookings[-1].held else None

    def ready(self, first_ready: int) -> int:
        last = self.bookings[-1] if self.bookings else None
        return last.end + last.task.wait if last and last.task else first_ready

    def limit(self, margin: int) -> int:
        """The latest start of its next step."""
        held = self.holding
        return held.unit.limit(self.index, held.family, held.next, margin) if held else OPEN_ENDED

    def enter(self, booking: Booking) -> None:
        if self.bookings:
            release(self.bookings[-1], booking.start)
        if booking.unit.cursor:
            booking.unit.cursor = booking
        self.bookings.append(booking)
        self.tasks.pop(0)


def place_whole(board: Board, lot: LotPlan, ready: int) -> None:
    """Book all that is left of a lot that has no fixed start ahead and blocks nothing."""
    if lot.route < 0:
        paths = lot.work.paths
        path = min(paths, key=lambda path: _end(board, lot, path.tasks, ready)) if len(paths) > 1 else paths[0]
        lot.route, lot.tasks = path.route, list(path.tasks)
    any_order = next(path.any_order for path in lot.work.paths if path.route == lot.route)
    while lot.tasks:
        if any_order:
            lot.tasks.sort(key=lambda task: _start(board, lot, task, lot.ready(ready)))
        if not advance(board, lot, ready):
            raise AssertionError("the end of the board is always free")


def advance(board: Board, lot: LotPlan, first_ready: int) -> bool:
    """Book the lot as far as a buffer or a step with a fixed start. If it cannot get there, change nothing."""
    slots = _chain(board, lot, lot.tasks, lot.ready(first_ready), to_the_end=False)
    if slots is None:
        return False
    for slot in slots:
        lot.enter(board.book(lot.index, slot))
    if (not slots or slots[-1].blocks) and lot.tasks:
        lot.enter(lot.anchors.pop(lot.tasks[0].step))
    return True


def step_aside(board: Board, lot: LotPlan, machine: str) -> bool:
    """Move a blocked lot one step, onto `machine`, although its way out is not clear yet."""
    task = lot.tasks[0]
    task = task._replace(choices=tuple(choice for choice in task.choices if choice.machine == machine))
    limit = lot.limit(board.margin)
    slots = [
        slot
        for stay in (0, OPEN_ENDED)  # Best is a unit where it can stay for as long as the others take.
        for slot in board.slots(lot.index, task, lot.ready(0), True, stay)
        if slot.fit.start <= limit
    ]
    if task.start is not None or not slots:
        return False
    lot.enter(board.book(lot.index, max(slots, key=lambda slot: slot.limit)))
    return True


def _chain(board: Board, lot: LotPlan, tasks: Sequence[Task], ready: int, to_the_end: bool) -> list[Slot] | None:
    """Slots for successive tasks, such that the lot can wait on each blocking unit until the next one is free."""
    slots: list[Slot] = []
    stays, dead_ends = [0] * len(tasks), 0
    while len(slots) < len(tasks) and (to_the_end or not slots or slots[-1].blocks):
        index = len(slots)
        earliest = slots[-1].fit.end + slots[-1].task.wait if slots else ready
        limit = slots[-1].limit if slots else lot.limit(board.margin)
        if anchor := lot.anchors.get(tasks[index].step):
            if earliest > anchor.start or (anchor.unit.cursor and anchor.unit.line()[-1].next is not anchor):
                return None
            if anchor.start <= (limit if slots else lot.limit(margin=0)):
                return slots
            start = anchor.start
        else:
            options = board.slots(lot.index, tasks[index], earliest, index + 1 < len(tasks), stays[index])
            slot = min(options, key=lambda slot: (slot.fit.start > limit, slot.cost), default=None)
            if slot is None:
                return None
            if (start := slot.fit.start) <= limit:
                slots.append(slot)
                continue
        if not slots:
            return None
        slots.pop()
        stays[index - 1], dead_ends = start, dead_ends + 1
        if dead_ends % DEAD_ENDS == 0 and not lot.holding and not lot.anchors:
            slots, ready = [], max(ready, (start + board.horizon) // 2)
    return slots


def _end(board: Board, lot: LotPlan, tasks: Sequence[Task], ready: int) -> float:
    slots = _chain(board, lot, tasks, ready, to_the_end=True)
    return slots[-1].fit.end + board.thrift * sum(task.shortest for task in tasks) if slots else OPEN_ENDED


def _start(board: Board, lot: LotPlan, task: Task, ready: int) -> int:
    return min((slot.fit.start for slot in board.slots(lot.index, task, ready, False)), default=OPEN_ENDED)
