"""Compiling a problem to the tables of a `Shop`."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

import numpy as np

from solvers.model.work import LotWork, Task, work_left
from solvers.model.work import Path as LotPath
from solvers.problem import Lot as ProblemLot
from solvers.problem import Problem
from solvers.shop import windows
from solvers.shop.arrays import Record, Table, table_of
from solvers.shop.compiled import CompiledShop, OpKey
from solvers.shop.items import Items
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.resources import ModeRow, Resources, demand_of
from solvers.shop.tables import (
    ITEM,
    NONE,
    WITH_WAIT,
    Delivery,
    Detail,
    Facts,
    Lot,
    Mode,
    Need,
    Op,
    Order,
    Path,
    Pin,
    Resource,
    Shop,
    Use,
)
from solvers.shop.uses import UseRow, Uses

Row = TypeVar("Row", bound=Record)


class _OpRow(NamedTuple):
    order: int
    path: int = NONE
    lot: int = NONE
    modes_from: int = 0
    modes_to: int = 1
    uses_from: int = 0
    uses_to: int = 0
    needs_from: int = 0
    needs_to: int = 0
    wait: int = 0
    max_wait: int = NEVER
    earliest: int = 0
    latest: int = NEVER
    pausable: bool = True
    running: bool = False
    any_order: bool = False
    in_stints: bool = False


class _CompiledTask(NamedTuple):
    """What all ops of one task share."""

    modes: tuple[int, int]
    needs: tuple[int, int]
    uses: Sequence[UseRow]
    in_stints: bool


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
    units = np.array([NONE if unit is None else unit for unit in compiler.units])
    compiled = CompiledShop(problem, compiler.tables(), keys, op_numbers, units)
    previous = problem.previous
    return compiled.near(compiled.read(previous.operations), previous.horizon) if previous else compiled


def _orders_in_sequence(work: Sequence[LotWork]) -> Iterable[list[LotWork]]:
    """The lots of each order. Each order comes after those that it waits for, and if it can, after its suppliers."""
    lots = {name: list(entries) for name, entries in groupby(work, lambda entry: entry.lot.order.name)}
    earlier: dict[Any, list[Any]] = {
        name: [other for entry in entries for other in entry.after] for name, entries in lots.items()
    }
    supplied = defaultdict(list, {name: list(others) for name, others in earlier.items()})
    for name, entries in lots.items():
        for task in (task for entry in entries for path in entry.paths for task in path.tasks):
            for item, _ in task.gives:
                supplied["item", item].append(name)
            for item, _ in task.takes:
                supplied[name].append(("item", item))
    if not any(supplied.values()):
        return lots.values()
    try:
        names = list(TopologicalSorter(supplied).static_order())
    except CycleError:
        names = list(TopologicalSorter(earlier).static_order())
    return [lots[name] for name in names if name in lots]


class _Compiler:
    def __init__(self, problem: Problem, work: Sequence[LotWork]) -> None:
        self.problem = problem
        self.keys: list[OpKey | None] = []
        self.units: list[int | None] = []
        self._ops: list[_OpRow] = []
        self._arcs: list[tuple[int, int]] = []
        self._modes = [ModeRow()]  # The first is the milestones'.
        self._uses: list[UseRow] = []
        self._paths: list[_PathRow] = []
        self._lots: list[_LotRow] = []
        self._orders: list[_OrderRow] = []
        self._gates: dict[str, list[int]] = {}
        self._families: list[int] = []
        self._pieces: list[int] = []
        self._progress: list[int] = []
        self._family_numbers: dict[str, int] = defaultdict(lambda: len(self._family_numbers))

        # Lots that are alike share their tasks, and so their modes.
        copies = Counter(id(entry.paths) for entry in work)
        distinct = {id(entry.paths): entry for entry in work}.values()
        paths = [(entry.lot, path, copies[id(entry.paths)]) for entry in distinct for path in entry.paths]
        tasks = [
            (_with_skills(lot, path, task) if task.running else task, lot.job_type.setup_family, count)
            for lot, path, count in paths
            for task in path.tasks
        ]
        self._resources = Resources(problem, demand_of(tasks))
        flows = [(task, count) for task, _, count in tasks if task.takes or task.gives]
        self._items = Items(problem, flows, self._resources.rows)
        self._task_uses = Uses(problem, self._resources, self._items)
        self._compiled_tasks: dict[tuple[int, str], _CompiledTask] = {}
        for lot, path, _ in paths:
            self._compile_tasks(lot, path)

    def _compile_tasks(self, lot: ProblemLot, path: LotPath) -> None:
        family = lot.job_type.setup_family
        loads = {task.step: task.send_ahead for task in path.tasks if task.send_ahead}
        for given in path.tasks:
            task = _with_skills(lot, path, given) if given.running else given
            if task.send_ahead and not any(task.step in other.after for other in path.tasks):
                task = task._replace(send_ahead=0)
            load = max((loads.get(step, 0) for step in task.after), default=0) if loads else 0
            first = len(self._modes)
            self._modes += self._resources.modes_of(task, family, load)
            uses, needs = self._task_uses.of(task, path.any_order)
            in_stints = bool(load or task.send_ahead or needs[0] < needs[1])
            self._compiled_tasks[id(given), family] = _CompiledTask((first, len(self._modes)), needs, uses, in_stints)

    def add_order(self, lots: Sequence[LotWork]) -> None:
        first_op = len(self._ops)
        last_ops = []
        for entry in lots:
            first_path = len(self._paths)
            for number in range(len(entry.paths)):
                last_ops += self._add_path(entry, number)
            self._lots.append(_LotRow(first_path, len(self._paths)))
        closing_op = last_ops[0] if len(last_ops) == 1 else self._add_milestone(last_ops)
        gates = self._add_lags(lots, first_op, last_ops, closing_op)

        order = lots[0].lot.order
        self._gates[order.name] = gates
        due = order.due if order.due is not None and self.problem.counts_due_dates else NEVER
        weights = float(order.weight), float(order.early_weight)
        self._orders.append(_OrderRow(first_op, len(self._ops), closing_op, due, *weights))

    def _add_lags(self, lots: Sequence[LotWork], first_op: int, last_ops: Sequence[int], closing_op: int) -> list[int]:
        """Returns the ops that later orders wait for. A step whose lag may outlast the order's own gets a milestone."""
        lags = [task.lag for entry in lots for path in entry.paths for task in path.tasks]
        gates = [closing_op]
        if any(lags):
            least = min(lags[op - first_op] for op in last_ops)
            for op, lag in enumerate(lags, first_op):
                if lag > least + self._ops[op].wait:
                    gates.append(self._add_milestone([op]))
                    self._ops[-1] = self._ops[-1]._replace(wait=lag - self._ops[op].wait)
            self._ops[closing_op] = self._ops[closing_op]._replace(wait=least)
        return gates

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
        earlier_orders = [gate for name in entry.after for gate in self._gates.get(name, ())]
        lot_pool = self._resources.add_lot() if path.any_order else NONE
        family = lot.job_type.setup_family

        for op, task in enumerate(path.tasks, first_op):
            for earlier in [op_of[step] for step in task.after] or earlier_orders:
                self._arcs.append((earlier, op))
            compiled = self._compiled_tasks[id(task), family]
            first_use = len(self._uses)
            if path.any_order:
                self._uses.append(UseRow(lot_pool, WITH_WAIT, 1, wait=task.wait))
            self._uses += compiled.uses
            is_awaited = task.step in awaited
            row = _OpRow(
                len(self._orders),
                len(self._paths),
                len(self._lots),
                *compiled.modes,
                first_use,
                len(self._uses),
                *compiled.needs,
                task.wait if is_awaited else 0,
                task.max_wait if is_awaited and task.max_wait is not None else NEVER,
                *_window(task, entry.ready),
                task.pausable,
                task.running,
                path.any_order,
                compiled.in_stints,
            )
            self._ops.append(row)
            self.keys.append((lot.order.name, lot.number, path.route, task.step))
            self.units.append(task.unit)

        self._families += [self._family_numbers[family]] * len(path.tasks)
        self._pieces += [task.pieces for task in path.tasks]
        started = self.problem.started_lots.get((lot.order.name, lot.number))
        self._progress += [2 * len(set(started.done)) + len(started.on) if started else 0] * len(path.tasks)
        next_by = NEVER if path.next_by is None else path.next_by
        self._paths.append(_PathRow(first_op, len(self._ops), path.route, next_by))
        return [op for step, op in op_of.items() if step not in awaited]

    def tables(self) -> Shop:
        ops = _table(Op, self._ops)
        orders = _table(Order, self._orders)
        modes = _table(Mode, self._modes)
        uses = _table(Use, self._uses)
        paths = _table(Path, self._paths)
        resources = _table(Resource, self._resources.rows)
        details = Detail.table(len(ops), family=self._families, pieces=self._pieces, progress=self._progress)
        uses["op"] = np.arange(len(ops)).repeat(ops["uses_to"] - ops["uses_from"])
        ops["has_stock"][uses["op"][uses["span"] == ITEM]] = True
        details["planned_person"] = NONE
        details["twin"] = _twins(ops, paths)
        ops["closes_order"][orders["closing_op"]] = True
        arcs = _index_arcs(ops, self._arcs)
        windows.tie(ops, self._arcs)
        calendars, buckets, shifts = self._resources.calendars.tables()
        lots = _table(Lot, self._lots)
        is_step = ops["path"] != NONE
        is_free = is_step & (ops["earliest"] != ops["latest"])
        facts = Facts.single(
            running=ops["running"].sum(),
            mean_ticks=max(1.0, modes["ticks"][ops["modes_from"][is_free if is_free.any() else is_step]].mean()),
            most_uses=np.max(ops["uses_to"] - ops["uses_from"]),
            most_needs=np.max(ops["needs_to"] - ops["needs_from"]),
            has_stock=ops["has_stock"].any(),
            has_blocking=resources["blocking"].any(),
            has_earliness=orders["early_weight"][orders["due"] != NEVER].any(),
            permutation=self.problem.permutation,
        )
        shop = Shop(
            ops=ops,
            details=details,
            arcs=arcs,
            modes=modes,
            uses=uses,
            needs=_table(Need, self._task_uses.needs),
            candidates=table_of(self._task_uses.candidates),
            deliveries=_table(Delivery, self._items.deliveries),
            resources=resources,
            setups=table_of(np.concatenate(self._resources.setups), int),
            pins=Pin.table(0),
            paths=paths,
            lots=lots,
            orders=orders,
            calendars=calendars,
            buckets=buckets,
            shifts=shifts,
            facts=facts,
        )
        return windows.with_deadlines(self.problem, shop, self.keys)


def _with_skills(lot: ProblemLot, path: LotPath, running: Task) -> Task:
    """A running step is past its setup. It has stints all the same, if it names a skill for that."""
    return running._replace(skills=lot.routes[path.route].steps[running.step].skills)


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


def _twins(ops: Table[Op], paths: Table[Path]) -> Ints:
    """For each op, the step that is as far from the end of the same route in the lot before, in the same order."""
    steps = np.flatnonzero(ops["path"] != NONE)
    own = paths[:][ops["path"][steps]]
    keys = np.stack([own["ops_to"] - steps, own["route"], ops["order"][steps]])
    by_key = np.lexsort(keys)
    is_twin = (np.diff(keys[:, by_key]) == 0).all(axis=0)
    twins = np.full(len(ops), NONE)
    twins[steps[by_key[1:][is_twin]]] = steps[by_key[:-1][is_twin]]
    return twins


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
