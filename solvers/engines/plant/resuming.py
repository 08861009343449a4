"""Starting from an earlier schedule, such as the published one, although orders and machines have changed since."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from solvers.engines.plant.annealing import retime
from solvers.engines.plant.encoding import Encoding
from solvers.engines.plant.walks import begin, operations_of
from solvers.model.values import MAX_TICK
from solvers.model.work import LotWork, Task
from solvers.problem import Problem
from solvers.result import Operation
from solvers.shop.kernel import new_random

Lots = dict[tuple[str, int], list[Operation]]


def resumed(encoding: Encoding, earlier: Sequence[Operation], current: Sequence[Operation]) -> list[Operation] | None:
    """A schedule with the sequences and machines of `earlier`, or None if they would deadlock now.

    `current` is any schedule of the problem, or empty. It supplies what `earlier` lacks or may no longer do.
    """
    before, now = _by_lot(earlier), _by_lot(current)
    wishes = [
        wish
        for lot, work in zip(encoding.lot_index, encoding.work, strict=True)
        for wish in _in_sequence(_wishes(encoding, work, before[lot], now[lot]))
    ]
    position = {_identity(operation): index for index, operation in enumerate(earlier)}
    ranked: list[tuple[int, int, int, Operation]] = []
    rank: dict[tuple[str, int], int] = {}
    for wish in wishes:  # Ties keep the earlier firing order, as long as that keeps each lot's steps in theirs.
        lot = wish.order, wish.lot
        rank[lot] = max(rank.get(lot, 0), position.get(_identity(wish), 0))
        ranked.append((wish.start, rank[lot], len(ranked), wish))
    shop, walk = begin(encoding, [entry[-1] for entry in sorted(ranked)], new_random(0), seats=len(encoding.work))
    return operations_of(encoding, walk.plan) if retime(shop, walk) else None


def _identity(operation: Operation) -> tuple[str, int, int]:
    return operation.order, operation.lot, operation.step


def _by_lot(operations: Iterable[Operation]) -> Lots:
    lots: Lots = defaultdict(list)
    for operation in operations:
        lots[operation.order, operation.lot].append(operation)
    return lots


def _wishes(encoding: Encoding, work: LotWork, before: list[Operation], now: list[Operation]) -> list[Operation]:
    tasks = {(path.route, task.step): task for path in work.paths for task in path.tasks}
    kept = {
        (op.route, op.step): op
        for op in before
        if (task := tasks.get((op.route, op.step))) and _still_fits(encoding, task, op)
    }
    for path in work.paths:
        if all((path.route, task.step) in kept for task in path.tasks):
            whole = [kept[path.route, task.step] for task in path.tasks]
            return sorted(whole, key=lambda op: op.start) if path.any_order else whole
    return [kept.get((op.route, op.step), op) for op in now or _last_in_line(encoding.problem, work)]


def _last_in_line(problem: Problem, work: LotWork) -> Iterator[Operation]:
    """The lot's steps on their first machines, after all other work unless they are pinned."""
    path, lot = work.paths[0], work.lot
    for task in path.tasks:
        start = MAX_TICK if task.start is None else task.start
        machine, ticks, _ = task.choices[0]
        end = problem.clock(machine, *task.needs).finish(start, ticks)
        yield Operation(lot.order.name, lot.number, path.route, task.step, machine, task.unit or 0, start, end, end)


def _still_fits(encoding: Encoding, task: Task, operation: Operation) -> bool:
    return (
        not task.running
        and task.start in (None, operation.start)
        and task.unit in (None, operation.unit)
        and any(choice.machine == operation.machine for choice in task.choices)
        and (operation.machine, operation.unit) in encoding.unit_index
    )


def _in_sequence(steps: Sequence[Operation]) -> Iterator[Operation]:
    """No step starts after the next one. Starts only move earlier, so a pinned one is never held back."""
    starts = [max(0, operation.start) for operation in steps]
    for index in reversed(range(len(steps) - 1)):
        starts[index] = min(starts[index], starts[index + 1])
    return (operation._replace(start=start) for operation, start in zip(steps, starts, strict=True))
