"""The machine time that running and pinned operations take, to tell whether one more fits."""

from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal

from solvers.model.timing import Times, earliest_times
from solvers.model.work import Task, work_left
from solvers.problem import Lot, Machine, Problem


@dataclass
class Reservation:
    start: int
    end: int
    unit: int | None  # None if any unit will do.
    lot: Lot
    label: str
    pieces: int
    is_running: bool = False
    is_crew: bool = False
    share: Decimal = Decimal(1)  # Of the machine's capacity.


class Reservations:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._by_machine: dict[str, list[Reservation]] = defaultdict(list)

    def end_of(self, task: Task, machine: str, start: int) -> int | None:
        """When the task ends if it starts on this machine at `start`; None if the calendar does not let it."""
        times = self._times(task, machine, start)
        return times.end if times.start == start or task.running else None

    def objection(self, task: Task, machine: str, reservation: Reservation) -> str | None:
        for name, wanted in self._parts(task, machine, reservation):
            if objection := self._overlap(name, wanted) or self._changeover(name, wanted):
                return objection
        return None

    def add(self, task: Task, machine: str, reservation: Reservation) -> None:
        for name, part in self._parts(task, machine, reservation):
            if batch := self._batch_for(name, part):
                part.share = Decimal(0)  # The batch has its unit already.
                end = max(member.end for member in [part, *batch])
                for member in [part, *batch]:
                    member.end = end
            self._by_machine[name].append(part)

    def _times(self, task: Task, machine: str, start: int) -> Times:
        choice = next(choice for choice in task.choices if choice.machine == machine)
        return earliest_times(self.problem, task, choice, start)

    def _parts(self, task: Task, machine: str, reservation: Reservation) -> list[tuple[str, Reservation]]:
        """What the operation takes of its machine, and of each of its crews."""
        if self.problem.machine_named[machine].capacity == 1:
            reservation.unit = 0
        parts = [(machine, reservation)]
        for need in task.crews:
            end = self._times(task, machine, reservation.start).attended_until if need.setup_only else reservation.end
            if end > reservation.start:
                parts.append((need.machine, replace(reservation, end=end, unit=None, is_crew=True, share=need.share)))
        return parts

    def _batch_for(self, machine: str, wanted: Reservation) -> list[Reservation]:
        """The lots of the batch that this one can join, if there is one."""
        size = self.problem.machine_named[machine].batch_size
        if size is None:
            return []
        family = wanted.lot.job_type.setup_family
        batch = [
            other
            for other in self._by_machine[machine]
            if (other.start, other.is_running) == (wanted.start, wanted.is_running)
            and other.lot.job_type.setup_family == family
            and (wanted.unit is None or other.unit in (None, wanted.unit))
        ]
        pieces = {(member.lot.order.name, member.lot.number): member.pieces for member in [wanted, *batch]}
        return batch if sum(pieces.values()) <= size else []

    def _overlap(self, machine: str, wanted: Reservation) -> str | None:
        if self._batch_for(machine, wanted):
            return None
        rivals = [b for b in self._by_machine[machine] if b.start < wanted.end and wanted.start < b.end]
        if wanted.start == wanted.end:
            rivals = [rival for rival in rivals if not rival.is_crew]  # A step of no time waits only for lots.
        on_its_unit = [rival for rival in rivals if wanted.unit is not None and rival.unit == wanted.unit]
        moments = {max(rival.start, wanted.start) for rival in rivals}
        taken = (sum(rival.share for rival in rivals if rival.start <= moment < rival.end) for moment in moments)
        if on_its_unit or max(taken, default=0) + wanted.share > self.problem.machine_named[machine].capacity:
            return f"{machine} is taken then by {(on_its_unit or rivals)[0].label}"
        return None

    def _changeover(self, name: str, wanted: Reservation) -> str | None:
        """A long changeover may be avoided by making other lots in between."""
        machine = self.problem.machine_named[name]
        if not machine.longest_changeover or wanted.unit is None or self._batch_for(name, wanted):
            return None
        others = [reservation for reservation in self._by_machine[name] if reservation.unit == wanted.unit]
        before = max((b for b in others if b.end <= wanted.start), key=lambda b: b.end, default=None)
        after = min((b for b in others if b.start >= wanted.end), key=lambda b: b.start, default=None)
        for first, second in [(before, wanted), (wanted, after)]:
            if second is None or (first and first.lot is second.lot):
                continue
            family = first.lot.job_type.setup_family if first else machine.last_family
            next_family = second.lot.job_type.setup_family
            gap = self.problem.clock(name).worked(first.end if first else 0, second.start)
            if gap >= machine.setup(family, next_family):
                continue
            if not self._has_detour(machine, family, next_family, gap):
                return f"{name} has no time for the changeover {'before' if second is wanted else 'after'} it"
        return None

    def _has_detour(self, machine: Machine, origin: str | None, goal: str, ticks: int) -> bool:
        """Dijkstra's search over families, each of which costs its shortest operation on the machine."""
        shortest: dict[str, int] = {}
        for entry in work_left(self.problem):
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
