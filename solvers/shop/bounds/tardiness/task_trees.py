"""The orders that can cost something, as trees of tasks in arrays.

The root of each tree is the end of one path of a lot. Each task hangs from one task that waits for it, or from the
root. A task that sends pieces ahead hangs from the root. Further waits, changeovers, blocking, stock, people and the
setup's crews are left out, which can only lower a bound.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.model.work import Task
from solvers.problem import Order, Problem
from solvers.shop.bounds.loads import batch_shares
from solvers.shop.bounds.tardiness.arrays import Flags, Integers, rows_by_value
from solvers.shop.bounds.tardiness.bottlenecks import can_be_late
from solvers.shop.bounds.unqueued import EarliestTimes, UnqueuedLots

# A claim is a machine or crew that a task must have, and a use is one way of meeting it.
NODE = np.dtype([(name, np.int64) for name in ("order", "parent", "depth", "wait", "earliest_end")])
USE = np.dtype(
    [*((name, np.int64) for name in ("node", "claim", "is_crew", "machine", "ticks")), ("share", np.float64)]
)


class TaskTrees(NamedTuple):
    machines: list[str]
    priced_machines: int
    """This many of the `machines`, the first ones, have a price."""
    orders: list[Order]
    earliest_finishes: Integers
    is_single_chain: Flags
    """For each order, whether one task always ends it, so that its earliness can be counted."""
    nodes: NDArray[np.void]
    """Lot by lot. The roots have depth 0."""
    uses: NDArray[np.void]
    """Claim by claim. `share` is of one unit, and counts all the lots that are alike."""
    lot_of_root: Integers
    order_of_lot: Integers

    @property
    def is_priced(self) -> Flags:
        """For each use."""
        return self.uses["machine"] < self.priced_machines

    @property
    def ends_order(self) -> Flags:
        """For each node, whether it is the last task of a single chain."""
        return self.is_single_chain[self.nodes["order"]] & (self.nodes["depth"] == 1)

    def priced_only(self) -> "TaskTrees":
        """Without the uses and tasks that cost nothing. What hung from such a task now hangs from its parent."""
        uses = self.uses[self.is_priced]
        nodes = self.nodes.copy()
        is_kept = (nodes["depth"] == 0) | self.ends_order
        is_kept[uses["node"]] = True
        for level in rows_by_value(self.nodes["depth"])[1:]:
            parents = nodes["parent"][level]
            nodes["parent"][level] = np.where(is_kept[parents], parents, nodes["parent"][parents])
            nodes["depth"][level] = nodes["depth"][nodes["parent"][level]] + 1
        new_number = np.cumsum(is_kept) - 1
        nodes["parent"] = new_number[nodes["parent"]]
        uses["node"] = new_number[uses["node"]]
        return self._replace(nodes=nodes[is_kept], uses=uses)


def task_trees(
    problem: Problem, lots: Iterable[UnqueuedLots], finishes: dict[str, int], priced: Sequence[str]
) -> TaskTrees:
    """The orders that can be late and may use a priced machine. `priced` must be made of whole pools."""
    machines = list(dict.fromkeys([*priced, *problem.machine_named]))
    builder = _Builder(problem, machines)
    orders: list[Order] = []
    is_single_chain = []
    priced_names = set(priced)
    for name, group in groupby(lots, key=lambda lot: lot.work.lot.order.name):
        order = problem.order_named[name]
        of_order = list(group)
        if can_be_late(order) and not priced_names.isdisjoint(_machines_of(of_order)):
            for lot in of_order:
                builder.add_lot(len(orders), lot)
            orders.append(order)
            is_single_chain.append(bool(order.early_weight) and _is_single_chain(of_order))
    return TaskTrees(
        machines=machines,
        priced_machines=len(priced),
        orders=orders,
        earliest_finishes=np.array([finishes[order.name] for order in orders], np.int64),
        is_single_chain=np.array(is_single_chain, np.bool_),
        nodes=np.array(builder.nodes, NODE),
        uses=np.array(builder.uses, USE),
        lot_of_root=np.array(builder.lot_of_root, np.int64),
        order_of_lot=np.array(builder.order_of_lot, np.int64),
    )


def _machines_of(lots: Iterable[UnqueuedLots]) -> Iterator[str]:
    """One machine of each claim."""
    for task in (task for lot in lots for times in lot.by_path for task in times.path.tasks):
        yield task.choices[0].machine
        for need in task.crews:
            if not need.setup_only:
                yield need.machine


def _is_single_chain(lots: Sequence[UnqueuedLots]) -> bool:
    def has_one_last_task(times: EarliestTimes) -> bool:
        awaited = {step for task in times.path.tasks for step in task.after}
        return len(awaited) == len(times.path.tasks) - 1 and not any(task.send_ahead for task in times.path.tasks)

    return len(lots) == 1 and lots[0].copies == 1 and all(map(has_one_last_task, lots[0].by_path))


class _Builder:
    def __init__(self, problem: Problem, machines: Sequence[str]) -> None:
        self.problem = problem
        self.machine_numbers = {name: number for number, name in enumerate(machines)}
        self.nodes: list[tuple[int, int, int, int, int]] = []
        self.uses: list[tuple[int, int, bool, int, int, float]] = []
        self.claims = 0
        self.lot_of_root: list[int] = []
        self.order_of_lot: list[int] = []

    def add_lot(self, order: int, lot: UnqueuedLots) -> None:
        for times in lot.by_path:
            self.lot_of_root.append(len(self.order_of_lot))
            self._add_path(order, lot, times)
        self.order_of_lot.append(order)

    def _add_path(self, order: int, lot: UnqueuedLots, times: EarliestTimes) -> None:
        root = len(self.nodes)
        self.nodes.append((order, -1, 0, 0, times.finish))
        shares = batch_shares(self.problem, lot.work, times.path)
        parents: dict[int, int] = defaultdict(lambda: root)
        for task in reversed(times.path.tasks):
            parent = root if task.send_ahead else parents[task.step]
            depth = self.nodes[parent][2] + 1
            wait = 0 if parent == root else task.wait
            for step in task.after:
                parents[step] = len(self.nodes)
            self._add_claims(task, shares, lot.copies)
            self.nodes.append((order, parent, depth, wait, times.ends[task.step]))

    def _add_claims(self, task: Task, shares: dict[str, Fraction], copies: int) -> None:
        node = len(self.nodes)
        for machine, ticks, _ in task.choices:
            share = float(copies * shares.get(machine, 1))
            self.uses.append((node, self.claims, False, self.machine_numbers[machine], ticks, share))
        self.claims += 1
        for need in task.crews:
            if not need.setup_only:
                share = float(copies * need.share)
                self.uses.append((node, self.claims, True, self.machine_numbers[need.machine], task.shortest, share))
                self.claims += 1
