"""A schedule as the rows that a replay walks."""

import zlib
from collections.abc import Callable, Sequence
from typing import Any, cast

import numpy as np

from solvers.collector import collector_paused
from solvers.problem import Problem
from solvers.replay import waits
from solvers.replay.arcs import Arcs
from solvers.replay.holds import Holds
from solvers.replay.nodes import Calendars, Columns, Ints, Nodes, ints
from solvers.replay.rows import NEVER, NONE, Lists, Node, Times, Why, as_list, as_lists
from solvers.result import Operation


class ListedSchedule:
    """The rows for a schedule in firing order. Only the order of its times matters, so they may be a stand-in's.

    With `as_planned`, what the plan holds back on purpose starts no sooner than planned: a step before a longest wait,
    a step that is handed over without a pause, and an order that costs when it is early.
    """

    @collector_paused()
    def __init__(self, problem: Problem, operations: Sequence[Operation], *, as_planned: bool = False) -> None:
        self.columns = columns = Columns(problem, operations)
        self.nodes = nodes = Nodes(columns)
        calendars = Calendars(problem)
        of_machine = ints(map(calendars.of, columns.machines))[columns.machine]
        hands_over = ints(map(len, columns.planned.stints)) > 1
        may_pause = columns.asked["pausable"].astype(np.int64)
        np.minimum.at(may_pause, columns.leader, may_pause.copy())
        held_until = _held_until(columns, hands_over & (may_pause == 0), as_planned)
        arcs = Arcs(columns, nodes, of_machine, held_until)
        arc_table, arcs_from = arcs.table()

        at = nodes.operation
        pausable = ((may_pause[columns.leader] > 0) | hands_over)[at] | nodes.is_changeover
        attended = np.clip(columns.asked["attended"][at] - nodes.worked_before, 0, nodes.work)
        self.holds = holds = Holds(columns, nodes, calendars, of_machine[at], attended * ~nodes.is_changeover, pausable)
        order_luck = columns.of_order(zlib.crc32(name.encode()) << 30 for name in columns.orders)
        node_table = Node.table(
            len(at),
            operation=at,
            order=np.where(nodes.is_changeover, NONE, columns.order[at]),
            planned_start=nodes.start,
            planned_end=nodes.end,
            work=nodes.work,
            attended=attended * ~nodes.is_changeover,
            ahead=arcs.ahead,
            calendar=holds.calendar,
            attended_calendar=holds.attended_calendar,
            pausable=pausable,
            is_running=columns.is_running[at] & (nodes.worked_before == 0),
            is_held=(columns.asked["has_latest"] | (held_until != NONE))[at],
            lag=columns.lag[at],
            leader=np.where(columns.leader[at] == at, NONE, nodes.first[columns.leader[at]]),
            arcs_from=arcs_from[:-1],
            arcs_to=arcs_from[1:],
            holds_from=holds.firsts[:-1],
            crews_to=holds.firsts[:-1] + holds.crew_counts,
            holds_to=holds.firsts[1:],
            sigma=np.sqrt(np.log1p(columns.asked["spread"] ** 2))[at] * ~nodes.is_changeover,
            luck=(order_luck ^ (columns.lot << 12) ^ columns.step)[at],
        )
        pools = holds.pools()
        shifts, firsts = calendars.tables()
        self.lists = Lists(
            nodes=node_table,
            arcs=arc_table,
            holds=holds.table,
            pools=pools,
            able=cast(Any, ints(holds.able)),
            shifts=shifts,
            calendars=firsts,
        )
        chunks = int(pools["chunks_to"].max(initial=0))
        self._times = Times(
            **_zeros(len(at), "start", "end", "first_load"),
            **_zeros(len(columns.orders), "release", "begin", "finish", "complete", "last_node"),
            **_zeros(len(pools), "chunks"),
            **_zeros(chunks, "free", "holder"),
            **_zeros(len(holds.table), "chosen"),
            share=cast(Any, np.zeros(chunks)),
        )

    def load_kernels(self, tell_of_compiling: Callable[[], None]) -> None:
        _kernels().load(self.lists, self._times, tell_of_compiling)

    def compiled_whys(self) -> Any:
        """As `whys` with `keep`, by numba."""
        whys = Why.table(len(self.lists.nodes))
        _kernels().explain_all(self.lists, self._times, whys)
        return whys

    def whys(self, *, keep: bool, until: int = NEVER) -> list[Why]:
        """What each node waits for, with all before it as planned if `keep`, and else as soon as they can be.

        Nodes that are planned to start after the tick `until` are left out.
        """
        nodes: Any = self.lists.nodes[: int(np.searchsorted(self.nodes.start, until, side="right"))]
        lists = self.lists._replace(nodes=nodes, arcs=self.lists.arcs[: nodes["arcs_to"].max(initial=0)])
        whys, times = as_list(Why.table(len(nodes))), as_lists(self._times)
        waits.explain_all(as_lists(lists), times, whys, keep)
        self._times.start[:], self._times.end[:] = times.start, times.end
        return whys

    def play(
        self, releases: Sequence[int], plays: int, seed: int | None, goals: Ints | None = None
    ) -> tuple[Ints, Ints, Ints]:
        """The begins, finishes and latest releases of `compiled.play`."""
        self._times.release[:] = releases
        outcomes: tuple[Ints, Ints, Ints] = _kernels().play(self.lists, self._times, plays, seed, goals)
        return outcomes

    @collector_paused()
    def last_walked(self) -> list[Operation]:
        """The operations with the times of the last walk, and without stints."""
        columns, planned = self.columns, self.columns.planned
        starts, ends = np.take(self._times.start, self.nodes.first), np.take(self._times.end, self.nodes.last)
        blocks = (columns.of_machine("blocking") > 0) & (columns.next_of_lot != NONE)
        leaves = np.where(blocks, starts[columns.next_of_lot], ends)
        return list(map(Operation, *planned[:6], starts.tolist(), ends.tolist(), leaves.tolist()))


def _kernels() -> Any:
    """The one place at which a replay loads numba."""
    from solvers.replay import compiled

    return compiled


def _zeros(length: int, *names: str) -> dict[str, Any]:
    return {name: np.zeros(length, np.int64) for name in names}


def _held_until(columns: Columns, must_hand_over: Any, as_planned: bool) -> Ints:
    """For each operation, a start that binds it, or NONE."""
    problem = columns.problem
    held = np.full(len(columns.operations), NONE)
    if pins := {(pin.order, pin.lot, pin.step): pin.start for pin in problem.fixed if pin.start is not None}:
        orders = {order for order, _, _ in pins}
        for position in np.flatnonzero(columns.of_order(name in orders for name in columns.orders)).tolist():
            operation = columns.operations[position]
            held[position] = pins.get((operation.order, operation.lot, operation.step), NONE)
    if not as_planned:
        return held
    costs_when_early = columns.of_order(problem.order_named[name].early_weight > 0 for name in columns.orders) > 0
    return np.where(columns.asked["has_longest_wait"] | costs_when_early | must_hand_over, columns.start, held)
