"""One attempt at a schedule: first what is fixed in time, then what is tied to that, then the rest by priority."""

from collections import Counter
from collections.abc import Callable, Sequence
from random import Random

from solvers.engines.dispatch.board import Board, release
from solvers.engines.dispatch.escape import first_move
from solvers.engines.dispatch.lots import LotPlan, advance, place_whole, step_aside
from solvers.engines.dispatch.priorities import respecting_after
from solvers.model.work import LotWork, Task


class Stuck(Exception):
    """This attempt cannot keep a lot's pins, or get it off the machine that it blocks."""

    def __init__(self, lot: LotPlan) -> None:
        super().__init__(f"order {lot.work.lot.order.name!r} lot {lot.work.lot.number}")
        self.lot = lot.index


class Construction:
    def __init__(self, board: Board, work: Sequence[LotWork], shuffle: Random | None) -> None:
        """With `shuffle`, the choices that pins leave open are made at random."""
        self.board, self.shuffle = board, shuffle
        self.lots = [LotPlan(index, entry) for index, entry in enumerate(work)]
        self.unfinished = Counter(entry.lot.order.name for entry in work)
        self.finishes: Counter[str] = Counter()

    def place_fixed(self, promoted: Sequence[int]) -> None:
        """Book pinned and running steps, and all that must go before them. `promoted` lots choose first."""
        anchored = [lot for lot in self.lots if any(t.start is not None for p in lot.work.paths for t in p.tasks)]
        for lot in anchored:
            self._choose_path(lot)
        self._book_anchors(anchored)
        pending = self._urgent(promoted)
        if self.board.problem.permutation:
            for unit in self.board.all_units():
                unit.cursor = unit.first
            for lot in pending:
                if not self._go(lot, lambda lot: not lot.is_done) or not lot.is_done:
                    raise Stuck(lot)
        else:
            self._clear(pending)

    def place(self, index: int) -> None:
        lot = self.lots[index]
        if not lot.is_done:
            place_whole(self.board, lot, self._ready(lot))
            self._note_finish(lot)

    def _choose_path(self, lot: LotPlan) -> None:
        path = self.shuffle.choice(lot.work.paths) if self.shuffle else lot.work.paths[0]
        lot.route, lot.tasks = path.route, list(path.tasks)
        if path.any_order:
            timed = sorted((t for t in path.tasks if t.start is not None), key=_time_order)
            for task in (task for task in path.tasks if task.start is None):
                first = int(bool(timed) and timed[0].running)
                timed.insert(self.shuffle.randint(first, len(timed)) if self.shuffle else len(timed), task)
            lot.tasks = timed

    def _book_anchors(self, lots: Sequence[LotPlan]) -> None:
        """Those with the least choice go first. Until all are booked, none holds the gap behind it."""
        anchors = [
            (task, following, lot)
            for lot in lots
            for task, following in zip(lot.tasks, [*lot.tasks[1:], None], strict=True)
            if task.start is not None
        ]
        anchors.sort(key=lambda a: (a[0].unit is None and self._has_choice(a[0]), *_time_order(a[0])))
        open_ended = []
        for task, following, lot in anchors:
            stay = following.start if following else None
            slots = self.board.slots(lot.index, task, task.start or 0, following is not None, stay or 0)
            on_time = [slot for slot in slots if slot.fit.start == task.start]
            if not on_time:
                raise Stuck(lot)
            slot = self.shuffle.choice(on_time) if self.shuffle else min(on_time, key=lambda slot: slot.cost)
            lot.anchors[task.step] = booking = self.board.book(lot.index, slot)
            release(booking, max(stay or 0, booking.end))
            if slot.blocks and stay is None:
                open_ended.append(booking)
        for booking in open_ended:
            booking.held = True

    def _has_choice(self, task: Task) -> bool:
        return sum(len(self.board.units[choice.machine]) for choice in task.choices) > 1

    def _urgent(self, promoted: Sequence[int]) -> list[LotPlan]:
        """The lots that cannot wait for their turn, soonest deadline first."""
        keys = [self._urgency(lot, promoted) for lot in self.lots]
        order = respecting_after([lot.work for lot in self.lots], keys)
        return [self.lots[index] for index, key in order if key != _NOT_URGENT]

    def _urgency(self, lot: LotPlan, promoted: Sequence[int]) -> tuple[int, ...]:
        problem, progress = self.board.problem, 0
        started = problem.started_lots.get((lot.work.lot.order.name, lot.work.lot.number))
        if started and problem.permutation:  # The lots on the line keep their sequence.
            progress = 2 * len(set(started.done)) + bool(started.on)
        if not lot.anchors and not progress:
            return _NOT_URGENT
        deadline = min((task.start for task in lot.tasks if task.start is not None and not task.running), default=None)
        rank = promoted.index(lot.index) if lot.index in promoted else len(promoted)
        return 0, -progress, rank, deadline is None, deadline or 0

    def _clear(self, pending: list[LotPlan]) -> None:
        awaited = {name for lot in pending for name in lot.work.after}

        def is_pending(lot: LotPlan) -> bool:
            return bool(lot.anchors or lot.holding) or (lot.work.lot.order.name in awaited and not lot.is_done)

        while pending:
            moved = [self._go(lot, is_pending) for lot in pending]
            pending = [lot for lot in pending if is_pending(lot)]
            if not any(moved) and not self._untangle(pending):
                raise Stuck(next((lot for lot in pending if self._may_begin(lot)), pending[0]))

    def _go(self, lot: LotPlan, is_pending: Callable[[LotPlan], bool]) -> bool:
        """Take the lot as far as it has to and can go. True if it moved."""
        if not self._may_begin(lot):
            return False
        if lot.route < 0:
            self._choose_path(lot)
        before = len(lot.bookings)
        while is_pending(lot) and advance(self.board, lot, self._ready(lot)):
            pass
        if lot.is_done:
            self._note_finish(lot)
        return len(lot.bookings) > before

    def _untangle(self, pending: Sequence[LotPlan]) -> bool:
        standing = {lot.index: lot.holding.unit.machine.name for lot in pending if lot.holding}
        move = first_move(standing, {lot.index: lot.tasks for lot in pending}, self.board.problem.machine_named)
        return move is not None and step_aside(self.board, self.lots[move.lot], move.machine)

    def _may_begin(self, lot: LotPlan) -> bool:
        return not any(self.unfinished[name] for name in lot.work.after)

    def _ready(self, lot: LotPlan) -> int:
        return max([lot.work.ready, *(self.finishes[name] for name in lot.work.after)])

    def _note_finish(self, lot: LotPlan) -> None:
        name = lot.work.lot.order.name
        self.unfinished[name] -= 1
        self.finishes[name] = max(self.finishes[name], lot.bookings[-1].end)


_NOT_URGENT = (1,)


def _time_order(task: Task) -> tuple[int, ...]:
    return task.start or 0, not task.running, task.shortest, task.wait
