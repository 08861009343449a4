"""Each operation's earliest start, and the one reason why it starts no sooner."""

from collections.abc import Sequence
from typing import NamedTuple

from solvers.problem import Problem
from solvers.replay.causes import CAUSES, Cause
from solvers.replay.lists import ListedSchedule
from solvers.replay.rows import NEVER, NONE, Why, row_of
from solvers.result import Operation

__all__ = ["Cause", "Start", "Starts", "Wait", "explain", "retime"]


class Wait(NamedTuple):
    """Something that holds an operation back until a tick."""

    until: int
    cause: Cause
    subject: str = ""
    """The machine, person, item, earlier order or material, if the cause has one."""
    culprit: int | None = None
    """The operation that it waits for, by its place in the list. For stock that is delivered there is none."""


class Start(NamedTuple):
    """`cause`, `subject` and `culprit` are those of its longest wait, which ends at `free`."""

    earliest: int
    """Any time from `free` to this is closed, or too short for a step that may not pause."""
    cause: Cause
    subject: str
    culprit: int | None
    free: int
    ready: Wait
    """The longest wait of its lot, whatever the machines, crews and people do."""


_NOTHING = Wait(0, Cause.NOW)
_RUNNING = Start(0, Cause.RUNNING, "", None, 0, Wait(0, Cause.RUNNING))


class Starts:
    """Indexed like the operations. The schedule is walked once, and a start is put into words when it is asked for."""

    def __init__(self, schedule: ListedSchedule, whys: Sequence[Why]) -> None:
        self._problem = schedule.columns.problem
        self._columns = schedule.columns
        self._arcs = schedule.lists.arcs
        self._pools = list(schedule.holds.pool_numbers)
        self._operation_of = schedule.nodes.operation.tolist()
        self._first_node = schedule.nodes.first.tolist()
        self._whys = whys
        self._known: dict[int, Start] = {}

    def __getitem__(self, position: int) -> Start:
        if position not in self._known:
            self._known[position] = _RUNNING if self._columns.tasks[position].running else self._start(position)
        return self._known[position]

    def _start(self, position: int) -> Start:
        why = row_of(self._whys, self._first_node[position])
        ready = self._wait(position, why.ready, why.lot_arc, why.lot_culprit)
        if why.pool != NONE:
            cause = Cause.PERSON if why.is_person else Cause.CREW
            longest = Wait(why.free, cause, self._pools[why.pool], self._operation_of[why.culprit])
        elif why.arc == why.lot_arc:
            longest = ready
        else:
            longest = self._wait(position, why.free, why.arc, why.culprit)
        cause = Cause.CLOSED if why.earliest and longest is _NOTHING else longest.cause
        return Start(why.earliest, cause, longest.subject, longest.culprit, longest.until, ready)

    def _wait(self, position: int, until: int, number: int, node: int) -> Wait:
        if number == NONE:
            return _NOTHING
        columns, arc = self._columns, row_of(self._arcs, number)
        cause, machine = CAUSES[arc.cause], columns.operations[position].machine
        culprit = None if node == NONE else self._operation_of[node]
        if arc.owner != position and (arc.is_of_lot or cause == Cause.PINNED):
            return Wait(until, Cause.BATCH, machine, arc.owner)
        if culprit == position:
            # It waits for the people at its own changeover, which waits for the lot ahead.
            culprit = None if columns.ahead[position] == NONE else int(columns.ahead[position])
        if cause == Cause.EARLIEST:
            return self._why_earliest(columns.operations[position], until)
        if cause == Cause.STOCK:
            return Wait(until, cause, self._problem.items[arc.lacking].name, culprit)
        if cause == Cause.EARLIER_ORDER:
            return Wait(until, cause, columns.orders[arc.source], culprit)
        return Wait(until, cause, "" if arc.is_of_lot else machine, culprit)

    def _why_earliest(self, operation: Operation, until: int) -> Wait:
        step = self._problem.step_of(*operation[:4])
        if step.earliest == until:
            return Wait(until, Cause.EARLIEST, step.earliest_reason.name if step.earliest_reason else "")
        for material in self._problem.order_named[operation.order].materials:
            if (material.route, material.step, material.at) == (operation.route, operation.step, until):
                return Wait(until, Cause.MATERIAL, material.name)
        return Wait(until, Cause.READY)


def explain(problem: Problem, operations: Sequence[Operation], *, compiled: bool = False, until: int = NEVER) -> Starts:
    """For a verified schedule: how soon each operation could start, with all that is listed before it as planned.

    A worker should ask for the `compiled` walk, which loads numba and is several times quicker on a large schedule.
    The walk in Python ends after the tick `until`.
    """
    schedule = ListedSchedule(problem, operations)
    return Starts(schedule, schedule.compiled_whys() if compiled else schedule.whys(keep=True, until=until))


def retime(problem: Problem, operations: Sequence[Operation]) -> list[tuple[Operation, Start]]:
    """The same lists, with each operation as soon as it can be. They may be stale, or a part of a schedule.

    The operations must be in the order of their starts, and be left to do in the problem (else LookupError). A pin is
    only a least start, and a longest wait is not kept, so the caller can see by how much they are missed. The times
    that come back have no stints.
    """
    schedule = ListedSchedule(problem, operations)
    starts = Starts(schedule, schedule.whys(keep=False))
    return [(operation, starts[position]) for position, operation in enumerate(schedule.last_walked())]
