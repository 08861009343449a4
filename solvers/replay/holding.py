"""Which pins a problem can hold, and why the others cannot.

A refusal is a proof: it assumes the best for every choice that is still open, such as the machines of the steps
before. Pins that fail in subtler ways leave the problem without a schedule.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from solvers.model.parts import exact
from solvers.model.timing import earliest_times
from solvers.model.work import LotWork, Path, Task, pinned_paths, work_left
from solvers.problem import Lot, Pin, Problem
from solvers.replay.reservations import Reservation, Reservations


class Refusal(NamedTuple):
    reason: str
    tick: int | None = None
    """The time with which the reason ends, as in "its lot cannot be ready before"."""

    def words(self, show: Callable[[int], str] = str) -> str:
        return self.reason if self.tick is None else f"{self.reason} {show(self.tick)}"


class _Refused(Exception):
    pass


def hold(problem: Problem, pins: Sequence[Pin]) -> tuple[list[Pin], dict[int, Refusal]]:
    """The pins that can hold beside the problem's own, and why each other cannot, by its index. Earlier ones win."""
    holder = _Holder(problem)
    kept = []
    refused = {}
    for index, pin in enumerate(pins):
        try:
            holder.hold(pin)
            kept.append(pin)
        except _Refused as refusal:
            refused[index] = Refusal(*refusal.args)
    return kept, refused


class _Holder:
    """The work that a problem has left, narrowed by one pin after another. A lot is looked at only once it matters."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.reservations = Reservations(problem)
        self.timed: list[tuple[Task, Reservation]] = []  # Pins with a start, each ending as soon as it can.
        tied = {(pin.order, pin.lot): None for pin in problem.fixed if pin.start is not None}
        tied |= {(started.order, started.lot): None for started in problem.started if started.on}
        entries = work_left(problem, [problem.lot_of(*key) for key in tied])
        self._work: dict[tuple[str, int], LotWork | None] = {_key(entry.lot): entry for entry in entries}
        for entry in entries:
            for task in entry.paths[0].tasks if len(entry.paths) == 1 else ():
                if task.start is not None and (ways := list(self._ways(entry, task.step, task.start))):
                    self._reserve(ways)

    def hold(self, pin: Pin) -> None:
        """Raises _Refused, and then changes nothing."""
        entry = self._entry(pin.order, pin.lot)
        if entry is None or self.problem.running(pin.order, pin.lot, pin.step):
            raise _Refused("it has already begun")
        entry = entry._replace(paths=pinned_paths(self.problem, entry.paths, [pin]))
        if not entry.paths:
            raise _Refused("its lot cannot take a route that does the step there")
        if pin.start is not None:
            self._hold_start(entry, pin.step, pin.start)
        self._work[pin.order, pin.lot] = entry

    def _entry(self, order: str, lot: int) -> LotWork | None:
        if (order, lot) not in self._work:
            self._work[order, lot] = next(iter(work_left(self.problem, [self.problem.lot_of(order, lot)])), None)
        return self._work[order, lot]

    def _lots_of(self, orders: Sequence[str]) -> Iterator[LotWork]:
        for name in orders:
            yield from filter(None, (self._entry(name, n) for n in range(self.problem.order_named[name].lot_count)))

    def _hold_start(self, entry: LotWork, step: int, start: int) -> None:
        ready = max([entry.ready, *(self._soonest(earlier, earlier.ready) for earlier in self._lots_of(entry.after))])
        if (soonest := self._soonest(entry, ready, step)) > start:
            raise _Refused("its lot cannot be ready before", soonest)
        tasks = [task for path in entry.paths for task in path.tasks if task.step == step]
        if limits := [task.latest for task in tasks if task.latest is not None and start > task.latest]:
            raise _Refused("its lot may not wait beyond", limits[0])
        ways = list(self._ways(entry, step, start))
        if not ways:
            raise _Refused("the machine or its crew is closed or down then")
        if all(skills := [self._nobody_for(task, start) for task, _, _ in ways]):
            raise _Refused(f"nobody with the skill {skills[0]} is at work then")
        if all(objections := [self.reservations.objection(*way) for way in ways]):
            raise _Refused(objections[0])
        task, _, reservation = min(ways, key=lambda way: way[2].end)
        if rival := next((other for other in self.timed if self._holds_up(entry, task, reservation, *other)), None):
            raise _Refused(f"it would not be done in time for the pin of {rival[1].label}")
        self._reserve(ways)

    def _ways(self, entry: LotWork, step: int, start: int) -> Iterator[tuple[Task, str, Reservation]]:
        """Each route and machine whose calendar lets the step start then."""
        lot = entry.lot
        for path in entry.paths:
            for task in (task for task in path.tasks if task.step == step):
                number = lot.routes[path.route].steps[step].number
                label = f"{lot.order.name}, lot {lot.label + 1}, step {step if number is None else number}"
                for choice in task.choices:
                    if (end := self.reservations.end_of(task, choice.machine, start)) is not None:
                        yield (
                            task,
                            choice.machine,
                            Reservation(start, end, task.unit, lot, label, task.pieces, task.running),
                        )

    def _reserve(self, ways: list[tuple[Task, str, Reservation]]) -> None:
        task, _, reservation = min(ways, key=lambda way: way[2].end)
        if not task.running:
            self.timed.append((task, replace(reservation)))
        if len(ways) == 1:
            self.reservations.add(*ways[0])

    def _nobody_for(self, task: Task, start: int) -> str | None:
        for need in task.skills if task.shortest else ():
            is_needed = not need.setup_only or all(choice.attended for choice in task.choices)
            people = self.problem.people_with[need.skill]
            if is_needed and all(self.problem.clock(person).next_open(start) > start for person in people):
                return need.skill
        return None

    def _holds_up(self, entry: LotWork, task: Task, reservation: Reservation, pinned: Task, place: Reservation) -> bool:
        """Whether an operation that is pinned to `place` would have to wait for this one."""
        if _key(place.lot) != _key(reservation.lot):
            return place.start < reservation.end + task.lag and entry.lot.order.name in self._waited_for(place.lot)
        if any(path.any_order for path in entry.paths):
            return reservation.start < place.end + pinned.wait and place.start < reservation.end + task.wait
        follows = all(task.step in _steps_waited_for(path, pinned.step) for path in entry.paths)
        return follows and place.start < (reservation.start if task.send_ahead else reservation.end) + task.wait

    def _waited_for(self, lot: Lot) -> set[str]:
        """The orders that must be complete before this lot starts, directly or through others."""
        found: set[str] = set()
        waiting = [] if _key(lot) in self.problem.started_lots else list(lot.order.after)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += {earlier for entry in self._lots_of([name]) for earlier in entry.after}
        return found

    def _soonest(self, entry: LotWork, ready: int, step: int | None = None) -> int:
        return min(soonest_start(self.problem, path, ready, step) for path in entry.paths)


def soonest_start(problem: Problem, path: Path, ready: int, step: int | None) -> int:
    """When a lot could reach `step` if it never had to queue. With no step, when orders after it could start."""
    complete = ready
    free_from: dict[int, int] = {}  # When each step lets those that wait for it start.
    for task in path.tasks:
        start = max([ready, task.earliest, _delivered(problem, task), *(free_from[before] for before in task.after)])
        if task.step == step:
            return start
        start = max(start, task.start or 0)
        times = [(choice, earliest_times(problem, task, choice, start)) for choice in task.choices]
        end = min(each.end for _, each in times)
        first_load = min(each.start + max(0, one.ticks - (task.behind(one) or 0)) for one, each in times)
        free_from[task.step] = (first_load if task.send_ahead else end) + task.wait
        complete = max(complete, end + task.lag)
        if path.any_order and task.running:
            ready = end + task.wait
    return complete


def _delivered(problem: Problem, task: Task) -> int:
    """The tick by which stock and deliveries cover what the task takes of the items that no step gives."""
    tick = 0
    for name, amount in task.takes:
        item = problem.item_named[name]
        level = exact(item.stock)
        if level < amount and not _is_given(problem, name):
            for delivery in sorted(item.deliveries, key=lambda delivery: delivery.at):
                if level < amount:
                    level += exact(delivery.quantity)
                    tick = max(tick, delivery.at)
    return tick


def _is_given(problem: Problem, item: str) -> bool:
    steps = (step for routes in problem.route_sets for route in routes for step in route.steps)
    return any(flow.item == item for step in steps for flow in step.gives)


def _steps_waited_for(path: Path, step: int) -> set[int]:
    """The steps that this one waits for, directly or through others."""
    waited_for = {step}
    for task in reversed(path.tasks):
        if task.step in waited_for:
            waited_for.update(task.after)
    return waited_for - {step}


def _key(lot: Lot) -> tuple[str, int]:
    return lot.order.name, lot.number
