"""A schedule as columns, and the nodes that a replay makes of it: operations, or their stints."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from solvers.model.work import Choice, Task
from solvers.problem import Problem
from solvers.replay.rows import NEVER, NONE, Record, Shift
from solvers.replay.stock import tasks_of
from solvers.result import Operation, Stint

Ints = NDArray[np.int64]


def ints(values: Iterable[Any]) -> Ints:
    return np.fromiter(values, np.int64)


def numbered(keys: Sequence[Any]) -> tuple[list[Any], Ints]:
    """The distinct keys in the order in which they first come, and each key's place among those."""
    places = {key: place for place, key in enumerate(dict.fromkeys(keys))}
    return list(places), ints(map(places.__getitem__, keys))


def previous_alike(*keys: Ints) -> Ints:
    """For each row, the last one before it with the same keys, or NONE."""
    rows = np.lexsort(keys)
    is_same = np.logical_and.reduce([key[rows[1:]] == key[rows[:-1]] for key in keys])
    previous = np.full(len(rows), NONE)
    previous[rows[1:][is_same]] = rows[:-1][is_same]
    return previous


class Asked(Record):
    """What a problem asks of an operation on its machine. The fields are those of its `Task` and its `Choice`."""

    ticks: int
    attended: int
    wait: int
    lag: int
    earliest: int
    only_after: int
    """The step that it waits for, if there is exactly one, or else NONE."""
    spread: float
    running: bool
    pausable: bool
    sends_ahead: bool
    has_latest: bool
    has_longest_wait: bool
    has_needs: bool


def _asked(problem: Problem, operations: Sequence[Operation]) -> tuple[list[Task], Any]:
    """The task and the row of each operation. They are kept, since after a move nearly all are asked for again."""
    numbers, tasks, table = problem.lasting_memo.setdefault(Asked, ({}, [], Asked.table(0)))
    places = [numbers.get(operation[:5], NONE) for operation in operations]
    if new := [operation for operation, place in zip(operations, places, strict=True) if place == NONE]:
        found = tasks_of(problem, new)
        numbers = numbers | {operation[:5]: number for number, operation in enumerate(new, len(tasks))}
        tasks = tasks + found
        table = np.append(table, np.array(list(map(_asked_row, found, new)), table.dtype))
        problem.lasting_memo[Asked] = numbers, tasks, table
        numbering = count(len(tasks) - len(new))
        places = [next(numbering) if place == NONE else place for place in places]
    return [tasks[place] for place in places], table[places]


def _asked_row(task: Task, operation: Operation) -> tuple[float, ...]:
    _, ticks, attended = choice_of(task, operation)
    times = ticks, attended, task.wait, task.lag, task.earliest, task.after[0] if len(task.after) == 1 else NONE
    limits = task.latest is not None, task.max_wait is not None
    return *times, task.spread, task.running, task.pausable, task.send_ahead, *limits, bool(task.crews or task.skills)


class Columns:
    """What the problem asks of each operation, and how the operations follow each other."""

    def __init__(self, problem: Problem, operations: Sequence[Operation]) -> None:
        self.problem = problem
        self.operations = operations
        self.tasks, self.asked = _asked(problem, operations)
        columns: Any = zip(*operations, strict=True) if operations else [()] * len(Operation._fields)
        planned = cast(Any, Operation(*columns))
        self.planned = planned
        """Each of its fields is a column."""
        asked = self.asked
        self.orders, self.order = numbered(planned.order)
        self.machines, self.machine = numbered(planned.machine)
        self.lot, self.step, self.start, self.end = map(ints, (planned.lot, planned.step, planned.start, planned.end))
        self.ticks, self.wait, self.lag, self.is_running = (asked[name] for name in ("ticks", "wait", "lag", "running"))
        self.previous_of_lot = previous_alike(self.order, self.lot)
        self.next_of_lot = np.full(len(operations), NONE)
        has_previous = self.previous_of_lot != NONE
        self.next_of_lot[self.previous_of_lot[has_previous]] = np.flatnonzero(has_previous)

        # A subcontractor has a unit for every lot, so none waits for another.
        visits = np.bincount(self.machine)[self.machine]
        is_plain = (self.of_machine("longest_changeover") == 0) & (self.of_machine("batch_size") == 0)
        is_unlimited = is_plain & (self.of_machine("capacity") >= visits)
        self.ahead = np.where(is_unlimited, NONE, previous_alike(self.machine, ints(planned.unit)))
        """The operation before it on its unit."""
        self.leader = np.arange(len(operations))
        """The first operation of its batch, which may be itself."""
        is_same_span = (
            (self.start == self.start[self.ahead]) & (self.end == self.end[self.ahead]) & (self.ahead != NONE)
        )
        for position in np.flatnonzero(is_same_span & (self.of_machine("batch_size") > 0)):
            self.leader[position] = self.leader[self.ahead[position]]

    def of_machine(self, field: str) -> Ints:
        """A number of each operation's machine. None counts as 0."""
        return ints(getattr(self.problem.machine_named[name], field) or 0 for name in self.machines)[self.machine]

    def of_order(self, values: Iterable[Any]) -> Ints:
        """Given one value for each of `orders`, one for each operation."""
        return ints(values)[self.order]


def choice_of(task: Task, operation: Operation) -> Choice:
    for choice in task.choices:
        if choice.machine == operation.machine:
            return choice
    raise LookupError(f"the step cannot run on this machine: {operation}")


class Nodes:
    """One node for each stint, and for each operation that has none, in the order of their planned starts."""

    def __init__(self, columns: Columns) -> None:
        total = len(columns.operations)
        rows = _stint_rows(columns)
        is_whole = np.ones(total, bool)
        is_whole[[position for position, _, _, is_changeover in rows if not is_changeover]] = False
        whole = np.flatnonzero(is_whole)
        longest = columns.ticks.copy()
        np.maximum.at(longest, columns.leader, columns.ticks)

        def column(of_stints: Iterable[Any], of_whole: Ints) -> Ints:
            return np.concatenate([ints(of_stints), of_whole[whole]])

        operation = column((row[0] for row in rows), np.arange(total))
        start = column((row[1].start for row in rows), columns.start)
        ranks = np.lexsort((operation, start))
        self.operation, self.start = operation[ranks], start[ranks]
        self.end = column((row[1].end for row in rows), columns.end)[ranks]
        self.work = column((row[1].end - row[1].start for row in rows), longest[columns.leader])[ranks]
        self.worked_before = column((row[2] for row in rows), np.zeros(total, np.int64))[ranks]
        self.is_changeover = column((row[3] for row in rows), np.zeros(total, np.int64))[ranks] > 0
        self.stints = {int(node): rows[ranks[node]][1] for node in np.flatnonzero(ranks < len(rows))}

        working = np.flatnonzero(~self.is_changeover)
        self.first = np.full(total, len(ranks))
        """Like `last`, for each operation, a node in which it works."""
        self.last = np.full(total, NONE)
        np.minimum.at(self.first, self.operation[working], working)
        np.maximum.at(self.last, self.operation[working], working)
        self.previous = previous_alike(self.operation)
        """The node before it of the same operation."""

    def holding_tick(self, position: int, ticks: int) -> int:
        """The node in which an operation goes on once it has worked so many ticks, or else its last."""
        node = self.last[position]
        while self.worked_before[node] > ticks and node != self.first[position]:
            node = self.previous[node]
        return int(node)


def _stint_rows(columns: Columns) -> list[tuple[int, Stint, int, bool]]:
    """Each stint with its operation, the ticks worked before it, and whether it is of a changeover.

    Stints count only where they add up to the operation's time, which those of a stale plan may not.
    """
    rows = []
    for position in np.flatnonzero(ints(map(bool, columns.planned.changeover_stints))).tolist():
        rows += [(position, stint, 0, True) for stint in columns.operations[position].changeover_stints]
    for position in np.flatnonzero(ints(map(bool, columns.planned.stints))).tolist():
        worked = 0
        own = []
        for stint in columns.operations[position].stints:
            own.append((position, stint, worked, False))
            worked += stint.end - stint.start
        rows += own if worked == columns.ticks[position] else []
    return rows


class Calendars:
    """The shifts of each group of machines that is asked for. Groups with the same downtime share a number."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._numbers: dict[object, int] = {}
        self._shifts: list[tuple[int, int]] = []
        self._firsts = [0]

    def of(self, *machines: str) -> int:
        if machines not in self._numbers:
            clock = self._problem.clock(*machines)
            if clock not in self._numbers:
                self._numbers[clock] = len(self._firsts) - 1
                self._shifts += clock.working_spans(0, NEVER)
                self._firsts.append(len(self._shifts))
            self._numbers[machines] = self._numbers[clock]
        return self._numbers[machines]

    def tables(self) -> tuple[Any, Any]:
        opens, closes = np.array(self._shifts, np.int64).reshape(-1, 2).T
        return Shift.table(len(opens), opens=opens, closes=closes), ints(self._firsts)
