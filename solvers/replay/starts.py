"""Each operation's earliest start, and the one reason why it starts no sooner."""

from collections.abc import Sequence
from typing import NamedTuple

from solvers.collector import collector_paused
from solvers.problem import Problem
from solvers.replay import rows, walk
from solvers.replay.lists import Cause, ListedSchedule
from solvers.replay.rows import NONE, Node, Times
from solvers.result import Operation

__all__ = ["Cause", "Start", "Wait", "explain", "retime"]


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


def explain(problem: Problem, operations: Sequence[Operation]) -> list[Start]:
    """For a verified schedule: how soon each operation could start, with all that is listed before it as planned."""
    return _Replay(ListedSchedule(problem, operations), keep=True).starts


def retime(problem: Problem, operations: Sequence[Operation]) -> list[tuple[Operation, Start]]:
    """The same lists, with each operation as soon as it can be. They may be stale, or a part of a schedule.

    The operations must be in the order of their starts, and be left to do in the problem (else LookupError). A pin is
    only a least start, and a longest wait is not kept, so the caller can see by how much they are missed. The times
    that come back have no stints.
    """
    schedule = ListedSchedule(problem, operations)
    replay = _Replay(schedule, keep=False)
    return list(zip(schedule.timed(replay.times.start, replay.times.end), replay.starts, strict=True))


class _Replay:
    """One walk in plain times. With `keep`, each node is carried out when it was planned."""

    @collector_paused()
    def __init__(self, schedule: ListedSchedule, *, keep: bool) -> None:
        self.schedule = schedule
        self.lists = lists = schedule.lists
        self.times: Times = schedule.new_times()
        self.starts = [_RUNNING] * len(schedule.operations)
        self._pool_names = list(schedule.pool_numbers)
        times = self.times
        walk.clear(lists, times)
        for index, node in enumerate(lists.nodes):
            position = node.operation
            if schedule.first_node[position] == index and not schedule.tasks[position].running:
                self.starts[position] = self._start(node)
            ready = node.planned_start if keep else walk.ready_time(lists, times, node, node.work)
            walk.carry_out(lists, times, index, walk.first_start(lists, times, node, ready), node.work)

    def _start(self, own: Node) -> Start:
        """The operations of a batch all wait for the arcs of its first."""
        node = own if own.leader == NONE else self.lists.nodes[own.leader]
        ready = longest = _NOTHING
        for number in range(node.arcs_from, node.arcs_to):
            until = walk.arc_time(self.lists, self.times, node, self.lists.arcs[number], node.work)
            cause, subject, owner = self.schedule.labels[number]
            is_own = owner == own.operation
            if until > ready.until and is_own and number < node.lot_arcs_to:
                ready = Wait(until, cause, subject, self._culprit(number))
            if until > longest.until or (until == longest.until > 0 and is_own and longest.cause == Cause.BATCH):
                if is_own or (number >= node.lot_arcs_to and cause != Cause.PINNED):
                    longest = Wait(until, cause, subject, self._culprit(number))
                else:
                    longest = Wait(until, Cause.BATCH, self.schedule.operations[owner].machine, owner)
        for number in range(node.holds_from, node.crews_to):
            longest = self._longer(longest, Cause.CREW, self.lists.holds[number].pool, number)
        earliest = walk.first_start(self.lists, self.times, node, longest.until)
        for number in range(node.crews_to, node.holds_to):
            longest = self._longer(longest, Cause.PERSON, self.times.chosen[number], number)
        cause = Cause.CLOSED if earliest and longest is _NOTHING else longest.cause
        return Start(earliest, cause, longest.subject, longest.culprit, longest.until, ready)

    def _longer(self, wait: Wait, cause: Cause, pool: int, hold: int) -> Wait:
        chunk = walk.last_chunk_for(self.lists, self.times, pool, self.lists.holds[hold].share)
        if self.times.free[chunk] <= wait.until:
            return wait
        holder = self.lists.nodes[self.times.holder[chunk]].operation
        return Wait(self.times.free[chunk], cause, self._pool_names[pool], holder)

    def _culprit(self, number: int) -> int | None:
        arc = self.lists.arcs[number]
        if arc.kind in (rows.TICK, rows.RELEASE):
            return None
        culprit = self.lists.nodes[self.times.last_node[arc.source] if arc.kind == rows.ORDER else arc.source].operation
        owner = self.schedule.labels[number].owner
        if culprit != owner:
            return culprit
        # It waits for the people at its own changeover, which waits for the lot ahead.
        ahead = self.schedule.ahead_of[owner]
        return None if ahead == NONE else ahead
