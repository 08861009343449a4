"""The frozen window: published operations that are about to start stay where they are.

The published schedule is replayed in firing order. An operation is kept only if everything that it waits for has
been kept too and it still fits, so what is frozen is itself a schedule that can be carried out.
"""

import math
from collections.abc import Iterable

from scheduler.translation.notices import listed
from scheduler.translation.to_problem.pins import LotKey, PinnedWork, steps_waited_for
from solvers.model.work import Path, Task
from solvers.problem import Pin
from solvers.result import Operation


def freeze_window(pinned: PinnedWork, planned: Iterable[Operation], until: int) -> list[str]:
    """Pin the planned operations that start before tick `until`. Returns a notice if some no longer fit."""
    released = [pinned.label(op.order, op.lot, op.route, op.step) for op in _Replay(pinned).freeze(planned, until)]
    return [f"These no longer fit their place in the frozen window: {listed(released)}."] if released else []


class _Replay:
    """How far each lot has got while the plan is replayed."""

    def __init__(self, pinned: PinnedWork) -> None:
        self.pinned = pinned
        self.placed: dict[LotKey, list[int]] = {key: [] for key in pinned.work}
        self.complete: dict[LotKey, int] = {}
        self.blocking: dict[LotKey, tuple[str, int]] = {}  # The unit that a lot holds until its next step starts.
        self.passed_over: set[tuple[str, int]] = set()  # Units with an earlier operation that was not kept.
        for key, entry in pinned.work.items():
            for task in entry.paths[0].tasks:
                if task.running:
                    self._advance(key, entry.paths[0], task, task.choices[0].machine, task.unit or 0)

    def freeze(self, operations: Iterable[Operation], until: int) -> list[Operation]:
        """Pin what starts before `until`. Returns the operations that had to be released."""
        released = []
        for op in operations:
            if op.step in self.placed[op.order, op.lot] or (0 <= op.start < until and self._keep(op)):
                continue
            self.passed_over.add((op.machine, op.unit))
            if 0 <= op.start < until:
                released.append(op)
        return released

    def _keep(self, op: Operation) -> bool:
        pinned = self.pinned
        key = op.order, op.lot
        entry = pinned.work[key]
        path = next((path for path in entry.paths if path.route == op.route), None)
        if path is None:
            return False
        left = [task for task in path.tasks if task.step not in self.placed[key]]
        task = next((task for task in left if task.step == op.step), None)
        if not (task and self._is_allowed(op, task) and self._follows_its_steps(op, path, task)):
            return False
        if not (self._is_ready(op) and self._is_in_turn(op)):
            return False
        end = pinned.reservations.end_of(task, op.machine, op.start)
        later_pins = [
            other.start
            for other in left
            if other.start is not None and other is not task
            if path.any_order or op.step in steps_waited_for(path, other.step)
        ]
        if end is None or end + task.wait > min(later_pins, default=math.inf):
            return False
        if (key, op.step) not in pinned.reserved:
            reservation = pinned.reservation(entry.lot, path, task, op.start, end, op.unit)
            if pinned.reservations.objection(task, op.machine, reservation):
                return False
            pinned.reserve(task, op.machine, reservation)
        pinned.fixed.append(Pin(**{name: getattr(op, name) for name in Pin.model_fields}))
        self._advance(key, path, task, op.machine, op.unit)
        return True

    def _is_allowed(self, op: Operation, task: Task) -> bool:
        """By its route as it now is, and by the planner's own pin."""
        return (
            task.choice_on(op.machine) is not None
            and op.unit < self.pinned.problem.machine_named[op.machine].capacity
            and task.unit in (None, op.unit)
            and task.start in (None, op.start)
            and task.earliest <= op.start
            and (task.latest is None or op.start <= task.latest)
        )

    def _follows_its_steps(self, op: Operation, path: Path, task: Task) -> bool:
        """Whether the steps that it waits for have been kept, and it starts within their least and longest waits."""
        key = op.order, op.lot
        waited_for = self.placed[key] if path.any_order else task.after
        for before in (before for before in path.tasks if before.step in waited_for):
            if before.step not in self.placed[key]:
                return False
            waited = op.start - self.pinned.reserved[key, before.step].end
            if waited < before.wait or (before.max_wait is not None and waited > before.max_wait):
                return False
        return True

    def _is_ready(self, op: Operation) -> bool:
        key = op.order, op.lot
        earlier = [lot for name in self.pinned.work[key].after for lot in self.pinned.lots_of[name]]
        return (
            self.pinned.work[key].ready <= op.start
            and all(self.complete.get(lot, math.inf) <= op.start for lot in earlier)
            and not any(unit == (op.machine, op.unit) and lot != key for lot, unit in self.blocking.items())
        )

    def _is_in_turn(self, op: Operation) -> bool:
        """Overtaking could deadlock blocking machines, or break the one sequence of a flow line."""
        problem = self.pinned.problem
        strict = problem.permutation or problem.machine_named[op.machine].blocking
        return not (strict and (op.machine, op.unit) in self.passed_over)

    def _advance(self, key: LotKey, path: Path, task: Task, machine: str, unit: int) -> None:
        reservation = self.pinned.reserved[key, task.step]
        if self.blocking.pop(key, None):
            self.pinned.reserved[key, self.placed[key][-1]].end = reservation.start
        self.placed[key].append(task.step)
        if len(self.placed[key]) == len(path.tasks):
            self.complete[key] = max(self.pinned.reserved[key, step].end for step in self.placed[key])
        elif self.pinned.problem.machine_named[machine].blocking:
            self.blocking[key] = machine, unit
