"""Which stock, delivery or operation supplies each operation that takes an item."""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from solvers.model.parts import Exact, exact
from solvers.model.work import Task, work_left
from solvers.problem import Problem
from solvers.result import Operation

ON_HAND, DELIVERED, MADE = range(3)


class Peg(NamedTuple):
    """An amount of an item that is there from tick `at`. Without a giver or a delivery, it is stock on hand."""

    taker: int
    """Like `giver`, a place in the list of operations."""
    item: str
    amount: Exact
    at: int
    giver: int | None
    delivery: int | None
    """Its place among the item's deliveries."""


def tasks_of(problem: Problem, operations: Sequence[Operation]) -> list[Task]:
    """The task of each operation, whatever is pinned. Raises LookupError for one that the problem has not left."""
    lots = [problem.lot_of(*key) for key in dict.fromkeys(operation[:2] for operation in operations)]
    by_paths: dict[int, dict[tuple[int, int], Task]] = {}
    by_lot = {}
    work = work_left(problem, lots, pinned=False)
    for entry in work:
        if id(entry.paths) not in by_paths:
            by_paths[id(entry.paths)] = {(path.route, task.step): task for path in entry.paths for task in path.tasks}
        by_lot[entry.lot.order.name, entry.lot.number] = by_paths[id(entry.paths)]
    return [by_lot[operation[:2]][operation[2:4]] for operation in operations]


def pegs(problem: Problem, operations: Sequence[Operation], tasks: Sequence[Task] | None = None) -> list[Peg]:
    """First in, first out. What no supply covers, as in a part of a schedule, has no peg."""
    if not problem.items:
        return []
    tasks = tasks_of(problem, operations) if tasks is None else tasks
    supplies: dict[str, list[tuple[int, int, int, Exact]]] = {item: [] for task in tasks for item, _ in task.takes}
    for name, heap in supplies.items():
        item = problem.item_named[name]
        heap.append((0, ON_HAND, 0, exact(item.stock)))
        heap += [(each.at, DELIVERED, index, exact(each.quantity)) for index, each in enumerate(item.deliveries)]
    for position, task in enumerate(tasks):
        for name, amount in task.gives:
            if name in supplies:
                supplies[name].append((operations[position].end + task.lag, MADE, position, amount))
    for heap in supplies.values():
        heapq.heapify(heap)
    return [
        peg
        for position, task in enumerate(tasks)
        for name, amount in task.takes
        for peg in _take(supplies[name], position, name, amount)
    ]


def _take(heap: list[tuple[int, int, int, Exact]], taker: int, item: str, wanted: Exact) -> Iterator[Peg]:
    while wanted and heap:
        at, kind, index, amount = heapq.heappop(heap)
        taken = min(wanted, amount)
        wanted -= taken
        if taken < amount:
            heapq.heappush(heap, (at, kind, index, amount - taken))
        if taken:
            yield Peg(taker, item, taken, at, index if kind == MADE else None, index if kind == DELIVERED else None)
