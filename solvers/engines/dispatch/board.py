"""All units of the shop: finding a task the best slot among them, and booking it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.engines.dispatch.units import OPEN_ENDED, Booking, Fit, Request, Unit
from solvers.model.work import LotWork, Task, usable_units
from solvers.problem import Problem


class Slot(NamedTuple):
    """A place for a task on a unit, with a unit of each machine that it needs."""

    task: Task
    fit: Fit
    helpers: tuple[Fit, ...]
    blocks: bool
    cost: float

    @property
    def limit(self) -> int:
        """The latest start of the lot's next step."""
        return self.fit.limit if self.blocks else OPEN_ENDED


class Board:
    def __init__(self, problem: Problem, work: Sequence[LotWork], thrift: float, margin: int) -> None:
        """`thrift` is how many ticks later a task may end to save one tick of machine time."""
        self.problem, self.thrift, self.margin = problem, thrift, margin
        self.families = [entry.lot.job_type.setup_family for entry in work]
        self.horizon = 0
        shortest, numbers = _shortest_tasks(work), usable_units(problem, work)
        self.units = {
            name: [Unit(problem.machine_named[name], number, problem.clock(name), ticks) for number in numbers[name]]
            for name, ticks in shortest.items()
        }

    def all_units(self) -> Iterator[Unit]:
        return (unit for units in self.units.values() for unit in units)

    def slots(self, lot: int, task: Task, earliest: int, goes_on: bool, stay: int = 0) -> Iterator[Slot]:
        """The first slot on each unit that could take the task. A lot that blocks must be able to `stay`."""
        margin = self.margin if task.start is None else 0
        for machine, ticks, _ in task.choices:
            clock = self.problem.clock(machine, *task.needs)
            request = Request(lot, self.families[lot], task, ticks, clock, goes_on, margin)
            for unit in self.units[machine]:
                if task.unit in (None, unit.number) and (slot := self._slot(unit, request, earliest, stay)):
                    yield slot
                    if unit.first.next is None and task.start is None:
                        break  # The other empty units are no better.

    def book(self, lot: int, slot: Slot) -> Booking:
        """A lot that blocks holds its unit until `release` is called."""
        _, start, end, _, _ = slot.fit
        for helper in slot.helpers:
            helper.before.unit.insert(helper.before, Booking(helper.before.unit, lot, None, start, end, end))
        unit = slot.fit.before.unit
        booking = Booking(unit, lot, self.families[lot], start, end, end, slot.task, held=slot.blocks)
        unit.insert(slot.fit.before, booking)
        self.horizon = max(self.horizon, end)
        return booking

    def _slot(self, unit: Unit, request: Request, earliest: int, stay: int) -> Slot | None:
        blocks = request.goes_on and unit.machine.blocking
        while fit := unit.first_fit(request, earliest, stay if blocks else 0):
            helpers = self._helpers(request, fit.start)
            if helpers is None:
                return None
            earliest = max((helper.start for helper in helpers), default=fit.start)
            if earliest == fit.start:
                return Slot(request.task, fit, helpers, blocks, fit.end + self.thrift * (request.ticks + fit.setup))
        return None

    def _helpers(self, request: Request, earliest: int) -> tuple[Fit, ...] | None:
        """For each needed machine, the unit that can start first and has been idle least."""
        helpers = []
        for name in request.task.needs if request.ticks else ():
            fits = [fit for unit in self.units[name] if (fit := unit.first_fit(request, earliest, helps=True))]
            if not fits:
                return None
            helpers.append(min(fits, key=lambda fit: (fit.start, -fit.before.leave)))
        return tuple(helpers)


def release(booking: Booking, time: int) -> None:
    """The lot moves on from a unit that it was blocking."""
    if booking.held:
        booking.leave, booking.held = time, False


def _shortest_tasks(work: Sequence[LotWork]) -> dict[str, int]:
    shortest: dict[str, int] = {}
    for paths in {id(entry.paths): entry.paths for entry in work}.values():
        for task in (task for path in paths for task in path.tasks):
            for machine, ticks, _ in task.choices:
                for name in (machine, *task.needs):
                    shortest[name] = min(ticks, shortest.get(name, ticks))
    return shortest
