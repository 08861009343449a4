"""The machine time that running, pinned and frozen operations take, to tell whether one more fits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from solvers.model.work import LotWork, Task
from solvers.problem import Lot, Machine, Problem


@dataclass
class Booking:
    start: int
    end: int
    unit: int | None  # None if any unit will do.
    lot: Lot
    label: str


class Bookings:
    def __init__(self, problem: Problem, work: Sequence[LotWork]) -> None:
        self.problem = problem
        self._work = work
        self._by_machine: dict[str, list[Booking]] = defaultdict(list)

    def end_of(self, task: Task, machine: str, start: int) -> int | None:
        """When the task ends if it starts on this machine at `start`; None if the calendar does not let it."""
        ticks = next(choice.ticks for choice in task.choices if choice.machine == machine)
        earliest, end = self.problem.clock(machine, *task.needs).fit(start, ticks, task.pausable)
        return end if earliest == start or task.running else None

    def objection(self, task: Task, machine: str, booking: Booking, *, detours: bool = False) -> str | None:
        """With `detours`, a changeover may be avoided by making other lots in between."""
        for name, wanted in self._parts(task, machine, booking):
            if objection := self._overlap(name, wanted) or self._changeover(name, wanted, detours):
                return objection
        return None

    def add(self, task: Task, machine: str, booking: Booking) -> None:
        for name, part in self._parts(task, machine, booking):
            self._by_machine[name].append(part)

    def _parts(self, task: Task, machine: str, booking: Booking) -> list[tuple[str, Booking]]:
        if self.problem.machine_named[machine].capacity == 1:
            booking.unit = 0
        needs = task.needs if booking.end > booking.start else ()
        return [
            (machine, booking),
            *((n, Booking(booking.start, booking.end, None, booking.lot, booking.label)) for n in needs),
        ]

    def _overlap(self, machine: str, wanted: Booking) -> str | None:
        rivals = [b for b in self._by_machine[machine] if b.start < wanted.end and wanted.start < b.end]
        on_its_unit = [rival for rival in rivals if wanted.unit is not None and rival.unit == wanted.unit]
        moments = {max(rival.start, wanted.start) for rival in rivals}
        peak = max((sum(rival.start <= moment < rival.end for rival in rivals) for moment in moments), default=0)
        if on_its_unit or peak >= self.problem.machine_named[machine].capacity:
            return f"{machine} is taken then by {(on_its_unit or rivals)[0].label}"
        return None

    def _changeover(self, name: str, wanted: Booking, detours: bool) -> str | None:
        machine = self.problem.machine_named[name]
        if not machine.setups or wanted.unit is None:
            return None
        others = [booking for booking in self._by_machine[name] if booking.unit == wanted.unit]
        before = max((b for b in others if b.end <= wanted.start), key=lambda b: b.end, default=None)
        after = min((b for b in others if b.start >= wanted.end), key=lambda b: b.start, default=None)
        for first, second in [(before, wanted), (wanted, after)]:
            if second is None or (first and first.lot == second.lot):
                continue
            family = first.lot.job_type.setup_family if first else machine.last_family
            next_family = second.lot.job_type.setup_family
            gap = self.problem.clock(name).worked(first.end if first else 0, second.start)
            if gap >= machine.setup(family, next_family):
                continue
            if not (detours and self._has_detour(machine, family, next_family, gap)):
                return f"{name} has no time for the changeover {'before' if second is wanted else 'after'} it"
        return None

    def _has_detour(self, machine: Machine, origin: str | None, goal: str, ticks: int) -> bool:
        """Dijkstra's search over families, each of which costs its shortest operation on the machine."""
        shortest: dict[str, int] = {}
        for entry in self._work:
            family = entry.lot.job_type.setup_family
            for choice in (choice for path in entry.paths for task in path.tasks for choice in task.choices):
                if choice.machine == machine.name:
                    shortest[family] = min(choice.ticks, shortest.get(family, choice.ticks))
        reach = {family: machine.setup(origin, family) + work for family, work in shortest.items()}
        while reach:
            nearest = min(reach, key=reach.__getitem__)
            time = reach.pop(nearest)
            if time + machine.setup(nearest, goal) <= ticks:
                return True
            reach = {f: min(known, time + machine.setup(nearest, f) + shortest[f]) for f, known in reach.items()}
        return False
