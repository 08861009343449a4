"""Which of the planner's pins a replan can keep, and why the others can no longer hold.

Only faults that are certain are named here. Pins that fail in subtler ways leave the run without a schedule.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from zoneinfo import ZoneInfo

from scheduler.instants import TickGrid, show_instant
from scheduler.operation_names import operation_label
from scheduler.translation import snapshot
from scheduler.translation.run_context import Document, RunContext
from scheduler.translation.to_problem.reservations import Reservation, Reservations
from solvers.model.timing import earliest_times
from solvers.model.work import LotWork, Path, Task, pinned_paths, work_left
from solvers.problem import Lot, Pin, Problem

LotKey = tuple[str, int]


class CannotHold(Exception):
    """Why a pin cannot hold."""


def by_operation(pins: list[Document]) -> dict[tuple[str, int, int], Document]:
    """Of two pins on one operation, the later in the list holds."""
    return {(pin["order"], pin["lot"], pin["step"]): pin for pin in pins}


class PinnedWork:
    """The work that a problem has left, narrowed by one pin after another. `fixed` collects the pins that hold."""

    def __init__(self, problem: Problem, context: RunContext, grid: TickGrid, zone: ZoneInfo) -> None:
        self.problem = problem
        self.context = context
        self.grid = grid
        self.zone = zone
        self.work = {(entry.lot.order.name, entry.lot.number): entry for entry in work_left(problem)}
        self.lots_of: dict[str, list[LotKey]] = defaultdict(list)
        self.reservations = Reservations(problem, list(self.work.values()))
        self.reserved: dict[tuple[LotKey, int], Reservation] = {}  # By lot and step.
        self.timed: list[tuple[Task, Reservation]] = []  # Pins with a start, each ending as soon as it can.
        self.fixed: list[Pin] = list(problem.fixed)
        for key, entry in self.work.items():
            self.lots_of[key[0]].append(key)
            path = entry.paths[0]
            for task in path.tasks:
                if task.running:
                    machine = task.choices[0].machine
                    end = self.reservations.end_of(task, machine, 0) or 0
                    self.reserve(task, machine, self.reservation(entry.lot, path, task, 0, end, task.unit))

    def documents(self) -> list[Document]:
        """The problem's `fixed`."""
        return list(by_operation([pin.model_dump() for pin in self.fixed]).values())

    def label(self, order: str, lot: int, route: int, step: int) -> str:
        return operation_label(order, lot, self.step_numbers(order)[route][step])

    def step_numbers(self, order: str) -> list[list[int]]:
        return self.context["step_numbers"][self.problem.order_named[order].job_type]

    def reservation(self, lot: Lot, path: Path, task: Task, start: int, end: int, unit: int | None) -> Reservation:
        label = self.label(lot.order.name, lot.number, path.route, task.step)
        return Reservation(start, end, unit, lot, label, task.running)

    def reserve(self, task: Task, machine: str, reservation: Reservation) -> None:
        self.reservations.add(task, machine, reservation)
        self.reserved[(reservation.lot.order.name, reservation.lot.number), task.step] = reservation

    def add_pins(self, pins: Iterable[snapshot.Pin]) -> dict[int, str]:
        """Returns why each pin that was left out cannot hold, by its id.

        Earlier pins win. Those on orders that are not being scheduled, or on work that has begun, are moot.
        """
        broken = {}
        for pin in sorted(pins, key=lambda pin: (pin.start or self.grid.start, pin.step_number, pin.id)):
            try:
                self.add_pin(pin)
            except CannotHold as reason:
                broken[pin.id] = f"{pin} is pinned{self.place_of(pin)}, but {reason}."
        return broken

    def place_of(self, pin: snapshot.Pin) -> str:
        """For messages: ` to mill at 2027-03-01 08:00`."""
        machine = f" to {pin.machine}" if pin.machine else ""
        time = f" at {show_instant(pin.start, self.zone)}" if pin.start else ""
        return machine + time

    def add_pin(self, stored: snapshot.Pin) -> bool:
        """Returns False if the pin is moot. Raises CannotHold, and then changes nothing."""
        key = stored.order, stored.lot
        if stored.order not in self.problem.order_named:
            return False
        if stored.lot >= self.problem.order_named[stored.order].lot_count:
            raise CannotHold("the order has no such lot")
        step, route = self._place_in_route(stored)
        started = self.problem.started_lots.get(key)
        if key not in self.work or (started and step in started.done) or self.problem.running(*key, step):
            return False
        start = self.grid.ceil(stored.start) if stored.start else None
        if start is not None and start < 0:
            raise CannotHold("that time has passed")
        pin = Pin(
            order=stored.order,
            lot=stored.lot,
            step=step,
            route=route,
            machine=stored.machine,
            unit=stored.unit,
            start=start,
        )
        self.hold(pin)
        return True

    def hold(self, pin: Pin) -> None:
        """Like `add_pin`, for one that is in the problem's terms."""
        key = pin.order, pin.lot
        entry = self.work[key]._replace(paths=pinned_paths(self.problem, self.work[key].paths, [pin]))
        if not entry.paths:
            raise CannotHold("its lot cannot take a route that does the step there")
        if pin.start is not None:
            self._hold_start(entry, pin.step, pin.start)
        self.work[key] = entry
        self.fixed.append(pin)

    def _place_in_route(self, pin: snapshot.Pin) -> tuple[int, int | None]:
        """The step's index, and the route that the pin must name for that index to mean this step."""
        routes = self.step_numbers(pin.order)
        found = {r: numbers.index(pin.step_number) for r, numbers in enumerate(routes) if pin.step_number in numbers}
        route = next(iter(found), None) if pin.route is None else pin.route
        if route is None or route not in found:
            raise CannotHold("its route has no such step")
        step = found[route]
        alike = all(numbers[step] == pin.step_number for numbers in routes if step < len(numbers))
        return step, None if pin.route is None and alike else route

    def _hold_start(self, entry: LotWork, step: int, start: int) -> None:
        waits = [self._soonest(self.work[key], None) for name in entry.after for key in self.lots_of[name]]
        ready = self._soonest(entry._replace(ready=max([entry.ready, *waits])), step)
        if ready > start:
            soonest = self.grid.instant(min(ready, self.grid.last_tick))
            raise CannotHold(f"its lot cannot be ready before {show_instant(soonest, self.zone)}")
        wanted = []
        for path in entry.paths:
            for task in (task for task in path.tasks if task.step == step):
                if task.latest is not None and start > task.latest:
                    latest = show_instant(self.grid.instant(task.latest), self.zone)
                    raise CannotHold(f"its lot may not wait beyond {latest}")
                for machine, _, _ in task.choices:
                    end = self.reservations.end_of(task, machine, start)
                    if end is not None:
                        wanted.append((task, machine, self.reservation(entry.lot, path, task, start, end, task.unit)))
        if not wanted:
            raise CannotHold("the machine or its crew is closed or down then")
        objections = [self.reservations.objection(*way, detours=True) for way in wanted]
        if all(objections):
            raise CannotHold(objections[0])
        task, _, reservation = min(wanted, key=lambda way: way[2].end)
        if rival := next((other for other in self.timed if self._holds_up(entry, task, reservation, *other)), None):
            raise CannotHold(f"it would not be done in time for the pin of {rival[1].label}")
        self.timed.append((task, replace(reservation)))
        if len(wanted) == 1:
            self.reserve(*wanted[0])

    def _holds_up(self, entry: LotWork, task: Task, reservation: Reservation, pinned: Task, place: Reservation) -> bool:
        """Whether an operation that is pinned to `place` would have to wait for this one."""
        if place.lot != reservation.lot:
            return place.start < reservation.end and entry.lot.order.name in self._waited_for(place.lot)
        if any(path.any_order for path in entry.paths):
            return reservation.start < place.end + pinned.wait and place.start < reservation.end + task.wait
        follows = all(task.step in steps_waited_for(path, pinned.step) for path in entry.paths)
        return follows and place.start < reservation.end + task.wait

    def _waited_for(self, lot: Lot) -> set[str]:
        """The orders that must be complete before this lot starts, directly or through others."""
        found: set[str] = set()
        waiting = list(self.work[lot.order.name, lot.number].after)
        while waiting:
            if (name := waiting.pop()) not in found:
                found.add(name)
                waiting += {earlier for key in self.lots_of[name] for earlier in self.work[key].after}
        return found

    def _soonest(self, entry: LotWork, step: int | None) -> int:
        """When a lot could reach `step`, or be complete, if it never had to queue."""
        return min(self._soonest_on(path, entry.ready, step) for path in entry.paths)

    def _soonest_on(self, path: Path, ready: int, step: int | None) -> int:
        complete = ready
        free_from: dict[int, int] = {}  # When each step lets those that wait for it start.
        for task in path.tasks:
            start = max([ready, task.earliest, *(free_from[before] for before in task.after)])
            if task.step == step:
                return start
            start = max(start, task.start or 0)
            end = min(earliest_times(self.problem, task, choice, start).end for choice in task.choices)
            free_from[task.step] = end + task.wait
            complete = max(complete, end)
            if path.any_order and task.running:
                ready = end + task.wait
        return complete


def steps_waited_for(path: Path, step: int) -> set[int]:
    """The steps that this one waits for, directly or through others."""
    waited_for = {step}
    for task in reversed(path.tasks):
        if task.step in waited_for:
            waited_for.update(task.after)
    return waited_for - {step}
