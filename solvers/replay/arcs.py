"""What each node of a replay waits for. Each rule adds its arcs, for all operations at once."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np

from solvers.replay import rows
from solvers.replay.causes import CAUSES, Cause
from solvers.replay.nodes import Columns, Ints, Nodes, choice_of, ints, numbered
from solvers.replay.rows import NONE, Arc
from solvers.replay.stock import pegs

_OF_THE_UNIT = (Cause.BUSY, Cause.CHANGEOVER, Cause.PINNED)


class Arcs:
    def __init__(self, columns: Columns, nodes: Nodes, calendar: Ints, held_until: Ints) -> None:
        """For each operation, `calendar` is that of its machine, and `held_until` a least start or NONE."""
        self.columns = columns
        self.nodes = nodes
        self.ahead = np.zeros(len(nodes.operation), np.int64)
        """For each node, the working ticks after which its first pieces go on."""
        self._groups: list[tuple[Ints, Any]] = []
        later, earlier = self._steps_in_turn()
        self._add_steps(later, earlier)
        self._add_first_steps(later)
        earliest = columns.asked["earliest"]
        waiting = np.flatnonzero(earliest)
        self._add(Cause.EARLIEST, rows.TICK, waiting, lag=earliest[waiting])
        self._add_stock()
        held = np.flatnonzero(held_until > 0)
        self._add(Cause.PINNED, rows.TICK, held, lag=held_until[held])
        self._add_units(calendar)

    def table(self) -> tuple[Any, Ints]:
        """The arcs node by node, and where those of each node begin. An arc from a later node is dropped."""
        targets, arcs = map(np.concatenate, zip(*self._groups, strict=True))
        has_no_node = np.isin(arcs["kind"], (rows.TICK, rows.ORDER, rows.RELEASE))
        kept = np.flatnonzero(has_no_node | (arcs["source"] < targets))
        kept = kept[np.argsort(targets[kept], kind="stable")]
        table: Any = Arc.table(len(kept))
        table[:] = arcs.take(kept)
        return table, np.searchsorted(targets[kept], np.arange(len(self.ahead) + 1))

    def _add(self, cause: Cause, kind: int | Ints, owners: Ints, targets: Ints | None = None, **fields: Any) -> None:
        """Unless `targets` names the nodes, an arc holds back the first node of its owner's batch."""
        targets = self.nodes.first[self.columns.leader[owners]] if targets is None else targets
        fields |= {"kind": kind, "owner": owners, "cause": CAUSES.index(cause), "is_of_lot": cause not in _OF_THE_UNIT}
        self._groups.append((targets, Arc.table(len(owners), **fields)))

    def _steps_in_turn(self) -> tuple[Ints, Ints]:
        """Pairs of an operation and one of its lot that it waits for."""
        columns = self.columns
        previous = columns.previous_of_lot
        follows = (previous != NONE) & ~columns.is_running
        is_chained = follows & (columns.asked["only_after"] == columns.step[previous])
        others = [
            (later, earlier)
            for later in np.flatnonzero(follows & ~is_chained).tolist()
            for earlier in self._before(later)
        ]
        later, earlier = np.array(others, np.int64).reshape(-1, 2).T
        return np.concatenate([np.flatnonzero(is_chained), later]), np.concatenate([previous[is_chained], earlier])

    def _before(self, position: int) -> Iterator[int]:
        columns = self.columns
        order, lot, route = columns.operations[position][:3]
        earlier = columns.previous_of_lot[position]
        if columns.problem.routes_of(order, lot)[route].any_order:
            yield earlier
            return
        while earlier != NONE:
            if columns.step[earlier] in columns.tasks[position].after:
                yield earlier
            earlier = columns.previous_of_lot[earlier]

    def _add_steps(self, later: Ints, earlier: Ints) -> None:
        columns, nodes = self.columns, self.nodes
        overlaps = (columns.asked["sends_ahead"] & (columns.ticks > 0))[earlier]
        whole = earlier[~overlaps]
        self._add(Cause.PREVIOUS_STEP, rows.END, later[~overlaps], source=nodes.last[whole], lag=columns.wait[whole])
        later, earlier = later[overlaps], earlier[overlaps]
        found = []
        for receiver, sender in zip(later.tolist(), earlier.tolist(), strict=True):
            task = columns.tasks[sender]
            choice = choice_of(task, columns.operations[sender])
            ahead = max(0, choice.ticks - (task.behind(choice) or 0))
            sending = nodes.holding_tick(sender, ahead - 1)
            self.ahead[sending] = ahead - nodes.worked_before[sending]
            taken = choice_of(columns.tasks[receiver], columns.operations[receiver])
            allowed = taken.ticks - columns.tasks[receiver].last_load(taken, task.send_ahead)
            fed = nodes.holding_tick(receiver, allowed)
            found.append((sending, fed, allowed - nodes.worked_before[fed]))
        senders, receivers, ticks = np.array(found, np.int64).reshape(-1, 3).T
        wait = columns.wait[earlier]
        self._add(Cause.PREVIOUS_STEP, rows.FIRST_LOAD, later, source=senders, lag=wait)
        self._add(
            Cause.PREVIOUS_STEP, rows.LAST_LOAD, later, receivers, source=nodes.last[earlier], lag=wait, ticks=ticks
        )

    def _add_first_steps(self, later: Ints) -> None:
        columns = self.columns
        problem = columns.problem
        is_first = np.ones(len(columns.operations), bool)
        is_first[later] = False
        first = np.flatnonzero(is_first)
        if problem.started:
            first = ints(each for each in first.tolist() if columns.operations[each][:2] not in problem.started_lots)
        orders = [problem.order_named[name] for name in columns.orders]
        self._add(Cause.RELEASE, rows.RELEASE, first, source=columns.order[first])
        self._add(Cause.RELEASE, rows.TICK, first, lag=columns.of_order(order.release for order in orders)[first])
        numbers = {name: number for number, name in enumerate(columns.orders)}
        pairs = [
            (position, numbers[name])
            for position, order in zip(first.tolist(), columns.order[first].tolist(), strict=True)
            for name in orders[order].after
            if name in numbers
        ]
        waiting, awaited = np.array(pairs, np.int64).reshape(-1, 2).T
        self._add(Cause.EARLIER_ORDER, rows.ORDER, waiting, source=awaited)

    def _add_stock(self) -> None:
        columns = self.columns
        numbers = {item.name: number for number, item in enumerate(columns.problem.items)}
        found = defaultdict(list)
        for peg in pegs(columns.problem, columns.operations, columns.tasks):
            if peg.giver is not None:
                found[rows.END].append(
                    (peg.taker, numbers[peg.item], self.nodes.last[peg.giver], columns.lag[peg.giver])
                )
            elif peg.at:
                found[rows.TICK].append((peg.taker, numbers[peg.item], 0, peg.at))
        for kind, arcs in found.items():
            takers, items, sources, lags = np.array(arcs, np.int64).T
            self._add(Cause.STOCK, kind, takers, lacking=items, source=sources, lag=lags)

    def _add_units(self, calendar: Ints) -> None:
        """An operation's first node waits for the lot ahead to leave, and each further node for the one before."""
        columns, nodes = self.columns, self.nodes
        further = np.flatnonzero(nodes.previous != NONE)
        self._add(Cause.CHANGEOVER, rows.END, nodes.operation[further], further, source=nodes.previous[further])
        entry = np.empty(len(columns.operations), np.int64)
        entry[nodes.operation[nodes.previous == NONE]] = np.flatnonzero(nodes.previous == NONE)
        ahead = columns.ahead
        asks = (columns.leader == np.arange(len(entry))) & ~columns.is_running
        ticks = self._changeovers(asks & ~nodes.is_changeover[entry])
        onward = columns.next_of_lot[ahead]
        is_blocked = (columns.of_machine("blocking") > 0) & (onward != NONE) & (nodes.first[onward] < entry)
        kinds = np.where(ahead == NONE, rows.TICK, np.where(is_blocked, rows.START, rows.END))
        sources = np.where(is_blocked, nodes.first[onward], nodes.last[ahead])
        # Two batches of no time at one tick would be one batch.
        takes_no_time = (nodes.work[entry] == 0) & (nodes.work[nodes.last[ahead]] == 0) & (ticks == 0)
        gaps = takes_no_time & (columns.of_machine("batch_size") > 0)
        for cause, chosen in (Cause.BUSY, (ticks == 0) & (ahead != NONE)), (Cause.CHANGEOVER, ticks > 0):
            at = np.flatnonzero(asks & chosen)
            self._add(
                cause,
                kinds[at],
                at,
                entry[at],
                source=sources[at],
                lag=gaps[at],
                ticks=ticks[at],
                calendar=calendar[at],
            )

    def _changeovers(self, asks: Any) -> Ints:
        """The working ticks of changeover before each operation that asks for one."""
        columns = self.columns
        problem, ahead = columns.problem, columns.ahead
        is_same_lot = (ahead != NONE) & (columns.order == columns.order[ahead]) & (columns.lot == columns.lot[ahead])
        follows_itself = is_same_lot & (columns.of_machine("batch_size") == 0)
        at = np.flatnonzero(asks & ~follows_itself & (columns.of_machine("longest_changeover") > 0))
        families, family = numbered([problem.job_type_of(name).setup_family for name in columns.orders])
        machines = [problem.machine_named[name] for name in columns.machines]
        family = family[columns.order]
        before = np.where(ahead[at] == NONE, NONE, family[ahead[at]])

        @cache
        def between(machine: int, last: int, following: int) -> int:
            left = machines[machine].last_family if last == NONE else families[last]
            return machines[machine].setup(left, families[following])

        ticks = np.zeros(len(ahead), np.int64)
        ticks[at] = list(map(between, columns.machine[at].tolist(), before.tolist(), family[at].tolist()))
        return ticks
