"""What an ERP does: it takes the orders by due date, and puts each step in the free slot that ends first.

It knows what the made-up plants have without their shop rules: shifts, changeovers, one crew a step, waits, releases
and assemblies.
"""

from bisect import bisect_right, insort
from collections import defaultdict
from operator import attrgetter
from typing import NamedTuple

from solvers.problem import Lot, Option, Order, Problem, Step
from solvers.result import Operation


class Booking(NamedTuple):
    start: int
    end: int
    family: str


Unit = tuple[str, int]


class FreeSlot(NamedTuple):
    end: int
    start: int
    units: tuple[Unit, ...]
    """The machine's, and then the crew's."""


def first_fit(problem: Problem) -> list[Operation]:
    """A schedule, in firing order."""
    planner = _Planner(problem)
    for order in sorted(problem.orders, key=attrgetter("due")):
        planner.place(order)
    return sorted(planner.operations, key=attrgetter("start"))


class _Planner:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.operations: list[Operation] = []
        self.bookings: dict[Unit, list[Booking]] = defaultdict(list)
        self.finishes: dict[str, int] = {}

    def place(self, order: Order) -> int:
        """Place the order, after those that it waits for, and return its finish."""
        if order.name not in self.finishes:
            ready = max([order.release, *(self.place(self.problem.order_named[name]) for name in order.after)])
            job_type = self.problem.job_type_of(order.name)
            lots = [Lot(order, number, order.pieces(number), job_type) for number in range(order.lot_count)]
            self.finishes[order.name] = max(self._place_lot(lot, ready) for lot in lots)
        return self.finishes[order.name]

    def _place_lot(self, lot: Lot, ready: int) -> int:
        for number, step in enumerate(lot.job_type.routes[0].steps):
            end, start, units = min(
                self._first_slot(lot, step, option, ready, units)
                for option in step.options
                for units in self._choices_of_units(step, option)
            )
            for unit in units:
                insort(self.bookings[unit], Booking(start, end, lot.job_type.setup_family))
            self.operations.append(Operation(lot.order.name, lot.number, 0, number, *units[0], start, end, end))
            ready = end + step.wait
        return end

    def _choices_of_units(self, step: Step, option: Option) -> list[tuple[Unit, ...]]:
        machine = option.machine, 0
        if not step.crew_names:
            return [(machine,)]
        (crew,) = step.crew_names
        return [(machine, (crew, unit)) for unit in range(self.problem.machine_named[crew].capacity)]

    def _first_slot(self, lot: Lot, step: Step, option: Option, ready: int, units: tuple[Unit, ...]) -> FreeSlot:
        clock = self.problem.clock(option.machine, *step.crew_names)
        ticks = option.ticks(lot.pieces)
        while True:
            start, end = clock.fit(ready, ticks, step.pausable)
            wanted = Booking(start, end, lot.job_type.setup_family)
            ready = max(self._next_chance(unit, wanted, ticks) for unit in units)
            if ready == start:
                return FreeSlot(end, start, units)

    def _next_chance(self, unit: Unit, wanted: Booking, ticks: int) -> int:
        """The wanted start if the unit has room then, changeovers included. Otherwise the next start worth trying."""
        machine = self.problem.machine_named[unit[0]]
        clock = self.problem.clock(machine.name)
        bookings = self.bookings[unit]
        place = bisect_right(bookings, wanted.start, key=attrgetter("start"))
        if place:
            before = bookings[place - 1]
            set_up = clock.finish(before.end, machine.setup(before.family, wanted.family))
            if set_up > wanted.start:
                return set_up
        if place == len(bookings):
            return wanted.start
        after = bookings[place]
        if clock.finish(wanted.end, machine.setup(wanted.family, after.family)) <= after.start:
            return wanted.start
        while place + 1 < len(bookings) and bookings[place + 1].start - bookings[place].end < ticks:
            place += 1
        return bookings[place].end
