"""Compiling a problem to the tables of a `Shop`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from graphlib import TopologicalSorter
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solvers.model.work import LotWork, Task, work_left
from solvers.problem import Planned, Problem
from solvers.result import Operation
from solvers.shop import windows
from solvers.shop.arrays import Record, Table, table_of
from solvers.shop.disturbance import price_of_disturbing
from solvers.shop.kernel import NEVER
from solvers.shop.resources import ModeRow, Resources, demand_of
from solvers.shop.tables import (
    IF_CHOSEN,
    NONE,
    SETUP_ONLY,
    WHOLE_STEP,
    WITH_WAIT,
    Detail,
    Facts,
    Lot,
    Mode,
    Op,
    Order,
    Path,
    Resource,
    Shop,
    Use,
)

Row = TypeVar("Row", bound=Record)
OpKey = tuple[str, int, int, int]
"""Order, lot, route and step."""


class CompiledShop(NamedTuple):
    """The tables, and what their numbers stand for."""

    problem: Problem
    shop: Shop
    keys: list[OpKey | None]
    """For each op; None for a milestone."""
    op_numbers: dict[OpKey, int]
    units: list[int | None]
    """For each op, the unit that it is on, or else was planned for."""

    @property
    def unplanned_ops(self) -> Table[int]:
        """The ops that are free to move, and that the previous plan lacks."""
        ops = self.shop.ops
        is_new = (self.shop.details["price"] == 0) & (ops["earliest"] != ops["latest"]) & (ops["path"] != NONE)
        return table_of(np.flatnonzero(is_new & self.shop.facts.has_previous), int)

    def find(self, operations: Iterable[Operation | Planned]) -> Iterator[tuple[int, int, Operation | Planned]]:
        """Each one's op, if it still exists, with its mode on that unit, or else on that machine, or else NONE."""
        shop = self.shop
        names = [machine.name for machine in self.problem.machines]
        machines = shop.modes["machine"].tolist()
        units = np.append(shop.resources["unit"], NONE)[shop.modes["resource"]].tolist()
        modes = list(map(range, shop.ops["modes_from"].tolist(), shop.ops["modes_to"].tolist()))
        for old in operations:
            op = self.op_numbers.get((old.order, old.lot, old.route, old.step))
            if op is None:
                continue
            found = NONE
            for mode in modes[op]:
                if names[machines[mode]] == old.machine and (found == NONE or units[mode] == old.unit):
                    found = mode
            yield op, found, old


class _OpRow(NamedTuple):
    order: int
    path: int = NONE
    lot: int = NONE
    modes_from: int = 0
    modes_to: int = 1
    uses_from: int = 0
    uses_to: int = 0
    wait: int = 0
    max_wait: int = NEVER
    earliest: int = 0
    latest: int = NEVER
    pausable: bool = True
    running: bool = False
    any_order: bool = False


class _UseRow(NamedTuple):
    op: int
    pool: int
    span: int
    share: int
    wait: int = 0


class _PathRow(NamedTuple):
    ops_from: int
    ops_to: int
    route: int
    next_by: int


class _LotRow(NamedTuple):
    paths_from: int
    paths_to: int


class _OrderRow(NamedTuple):
    ops_from: int
    ops_to: int
    closing_op: int
    due: int
    weight: float
    early_weight: float


def compile_shop(problem: Problem, work: Sequence[LotWork] | None = None) -> CompiledShop | None:
    """None if no lot has a step left. `work` saves working out `work_left` again."""
    work = work_left(problem) if work is None else work
    if not work:
        return None
    compiler = _Compiler(problem, work)
    for lots in _orders_in_sequence(work):
        compiler.add_order(lots)
    keys = compiler.keys
    op_numbers = {key: op for op, key in enumerate(keys) if key}
    compiled = CompiledShop(problem, compiler.tables(), keys, op_numbers, compiler.units)
    _note_previous_plan(compiled)
    return compiled


def _orders_in_sequence(work: Sequence[LotWork]) -> Iterable[list[LotWork]]:
    """The lots of each order, and each order after those that it waits for."""
    lots = {name: list(entries) for name, entries in groupby(work, lambda entry: entry.lot.order.name)}
    if not any(entry.after for entry in work):
        return lots.values()
    earlier = {name: [other for entry in entries for other in entry.after] for name, entries in lots.items()}
    return [lots[name] for name in TopologicalSorter(earlier).static_order() if name in lots]


class _Compiler:
    def __init__(self, problem: Problem, work: Sequence[LotWork]) -> None:
        self.problem = problem
        self.keys: list[OpKey | None] = []
        self.units: list[int | None] = []
        self._ops: list[_OpRow] = []
        self._arcs: list[tuple[int, int]] = []
        self._modes = [ModeRow()]  # The first is the milestones'.
        self._uses: list[_UseRow] = []
        self._paths: list[_PathRow] = []
        self._lots: list[_LotRow] = []
        self._orders: list[_OrderRow] = []
        self._closing_ops: dict[str, int] = {}
        self._families: list[int] = []
        self._pieces: list[int] = []
        self._progress: list[int] = []
        self._family_numbers: dict[str, int] = defaultdict(lambda: len(self._family_numbers))

        # Lots that are alike share their tasks, and so their modes.
        copies = Counter(id(entry.paths) for entry in work)
        distinct = {id(entry.paths): entry for entry in work}.values()
        tasks = [
            (task, entry.lot.job_type.setup_family, copies[id(entry.paths)])
            for entry in distinct
            for path in entry.paths
            for task in path.tasks
        ]
        self._resources = Resources(problem, demand_of(tasks))
        self._mode_ranges: dict[int, tuple[int, int]] = {}
        for task, family, _ in tasks:
            first = len(self._modes)
            self._modes += self._resources.modes_of(task, family)
            self._mode_ranges[id(task)] = first, len(self._modes)
        self._crews_with_units = self._resources.pools.keys() & self._resources.units.keys()

    def add_order(self, lots: Sequence[LotWork]) -> None:
        first_op = len(self._ops)
        last_ops = []
        for entry in lots:
            first_path = len(self._paths)
            for number in range(len(entry.paths)):
                last_ops += self._add_path(entry, number)
            self._lots.append(_LotRow(first_path, len(self._paths)))
        closing_op = last_ops[0] if len(last_ops) == 1 else self._add_milestone(last_ops)

        order = lots[0].lot.order
        self._closing_ops[order.name] = closing_op
        due = order.due if order.due is not None and self.problem.counts_due_dates else NEVER
        weights = float(order.weight), float(order.early_weight)
        self._orders.append(_OrderRow(first_op, len(self._ops), closing_op, due, *weights))

    def _add_milestone(self, last_ops: Iterable[int]) -> int:
        milestone = len(self._ops)
        self._ops.append(_OpRow(len(self._orders)))
        self._arcs += [(op, milestone) for op in last_ops]
        self.keys.append(None)
        self.units.append(None)
        self._families.append(NONE)
        self._pieces.append(0)
        self._progress.append(0)
        return milestone

    def _add_path(self, entry: LotWork, number: int) -> list[int]:
        """Returns the ops that none of the path waits for."""
        path = entry.paths[number]
        lot = entry.lot
        first_op = len(self._ops)
        op_of = {task.step: op for op, task in enumerate(path.tasks, first_op)}
        awaited = {step for task in path.tasks for step in task.after}
        earlier_orders = [self._closing_ops[name] for name in entry.after if name in self._closing_ops]
        lot_pool = self._resources.add_lot() if path.any_order else NONE

        for op, task in enumerate(path.tasks, first_op):
            for earlier in [op_of[step] for step in task.after] or earlier_orders:
                self._arcs.append((earlier, op))
            first_use = len(self._uses)
            if path.any_order:
                self._uses.append(_UseRow(op, lot_pool, WITH_WAIT, 1, task.wait))
            if task.crews or self._crews_with_units:
                self._add_crews(op, task)
            is_awaited = task.step in awaited
            row = _OpRow(
                len(self._orders),
                len(self._paths),
                len(self._lots),
                *self._mode_ranges[id(task)],
                first_use,
                len(self._uses),
                task.wait if is_awaited else 0,
                task.max_wait if is_awaited and task.max_wait is not None else NEVER,
                *_window(task, entry.ready),
                task.pausable,
                task.running,
                path.any_order,
            )
            self._ops.append(row)
            self.keys.append((lot.order.name, lot.number, path.route, task.step))
            self.units.append(task.unit)

        self._families += [self._family_numbers[lot.job_type.setup_family]] * len(path.tasks)
        self._pieces += [task.pieces for task in path.tasks]
        started = self.problem.started_lots.get((lot.order.name, lot.number))
        self._progress += [2 * len(set(started.done)) + len(started.on) if started else 0] * len(path.tasks)
        next_by = NEVER if path.next_by is None else path.next_by
        self._paths.append(_PathRow(first_op, len(self._ops), path.route, next_by))
        return [op for step, op in op_of.items() if step not in awaited]

    def _add_crews(self, op: int, task: Task) -> None:
        resources = self._resources
        wanted = [(need.machine, SETUP_ONLY if need.setup_only else WHOLE_STEP, need.share) for need in task.crews]
        own = [choice.machine for choice in task.choices if choice.machine in self._crews_with_units]
        wanted += [(name, IF_CHOSEN, Decimal(1)) for name in own]
        for name, span, share in wanted:
            if name in resources.pools:
                pool = resources.pools[name]
                self._uses.append(_UseRow(op, pool, span, resources.share_of(pool, share)))

    def tables(self) -> Shop:
        ops = _table(Op, self._ops)
        orders = _table(Order, self._orders)
        modes = _table(Mode, self._modes)
        uses = _table(Use, self._uses)
        paths = _table(Path, self._paths)
        resources = _table(Resource, self._resources.rows)
        details = Detail.table(len(ops), family=self._families, pieces=self._pieces, progress=self._progress)
        ops["closes_order"][orders["closing_op"]] = True
        arcs = _index_arcs(ops, self._arcs)
        windows.tie(ops, self._arcs)
        details["deadline"] = windows.deadlines(ops, modes, paths, self._arcs)
        calendars, buckets, shifts = self._resources.calendars.tables()
        lots = _table(Lot, self._lots)
        facts = Facts.single(
            running=ops["running"].sum(),
            mean_ticks=max(1.0, modes["ticks"][ops["modes_from"][ops["path"] != NONE]].mean()),
            has_blocking=resources["blocking"].any(),
            has_earliness=orders["early_weight"][orders["due"] != NEVER].any(),
            has_previous=self.problem.previous is not None,
            permutation=self.problem.permutation,
        )
        return Shop(
            ops=ops,
            details=details,
            arcs=arcs,
            modes=modes,
            uses=uses,
            resources=resources,
            setups=table_of(self._resources.setups, int),
            pins=windows.pins(self.problem, ops, modes, uses, resources, lots, self.keys),
            paths=paths,
            lots=lots,
            orders=orders,
            calendars=calendars,
            buckets=buckets,
            shifts=shifts,
            facts=facts,
        )


def _window(task: Task, lot_ready: int) -> tuple[int, int]:
    earliest = max(task.earliest, lot_ready)
    latest = NEVER if task.latest is None else task.latest
    if task.start is None:
        return earliest, latest
    return max(earliest, task.start), min(latest, task.start)


def _table(kind: type[Row], rows: Sequence[Any]) -> Table[Row]:
    """From named tuples with some of the record's fields."""
    columns = zip(rows[0]._fields, zip(*rows, strict=True), strict=True) if rows else ()
    return kind.table(len(rows), **dict(columns))


def _index_arcs(ops: Table[Op], arcs: Sequence[tuple[int, int]]) -> Table[int]:
    """Fill in each op's ranges of arcs, and return the table that they point into."""
    earlier, later = np.array(arcs, np.int32).reshape(-1, 2).T
    halves = []
    for name, own, other, offset in (("before", later, earlier, 0), ("after", earlier, later, len(arcs))):
        counts = np.bincount(own, minlength=len(ops))
        ops[f"{name}_to"] = offset + counts.cumsum()
        ops[f"{name}_from"] = ops[f"{name}_to"] - counts
        halves.append(other[np.argsort(own, kind="stable")])
    return table_of(np.concatenate(halves))


def _note_previous_plan(compiled: CompiledShop) -> None:
    previous = compiled.problem.previous
    if previous is None:
        return
    ops = compiled.shop.ops
    has_choice = (ops["earliest"] != ops["latest"]).tolist()
    starts, modes, prices = (compiled.shop.details[name] for name in ("planned_start", "planned_mode", "price"))
    for op, mode, planned in compiled.find(previous.operations):
        if has_choice[op]:
            starts[op] = planned.start
            modes[op] = mode
            prices[op] = price_of_disturbing(planned.start, previous.horizon)
            if compiled.units[op] is None:
                compiled.units[op] = planned.unit
