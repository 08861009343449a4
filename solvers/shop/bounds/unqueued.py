"""How soon each task and order could end if no lot ever queued."""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from solvers.model.work import LotWork, Path, Task
from solvers.problem import Problem


class EarliestTimes(NamedTuple):
    """A lot's earliest times on one path, by step number."""

    path: Path
    heads: dict[int, int]
    """No task starts before its head."""
    ends: dict[int, int]
    finish: int


class UnqueuedLots(NamedTuple):
    """Lots of one order that are alike, with their times on each path that is open to them."""

    work: LotWork
    copies: int
    by_path: list[EarliestTimes]


def without_queues(problem: Problem, work: Sequence[LotWork]) -> tuple[list[UnqueuedLots], dict[str, int]]:
    """The lots, order by order, and the earliest finish of each order that has work left."""
    by_order: dict[str, list[list[LotWork]]] = defaultdict(list)
    for entry in work:
        groups = by_order[entry.lot.order.name]
        if groups and groups[-1][0].paths is entry.paths:
            groups[-1].append(entry)
        else:
            groups.append([entry])
    lots = []
    finishes: dict[str, int] = {}
    for name in TopologicalSorter({order.name: order.after for order in problem.orders}).static_order():
        for alike in by_order[name]:
            entry = alike[0]
            ready = max([entry.ready, *(finishes.get(earlier, 0) for earlier in entry.after)])
            by_path = [_earliest_times(problem, path, ready) for path in entry.paths]
            lots.append(UnqueuedLots(entry, len(alike), by_path))
            finishes[name] = max(finishes.get(name, 0), min(times.finish for times in by_path))
    return lots, finishes


def _earliest_times(problem: Problem, path: Path, ready: int) -> EarliestTimes:
    heads = {}
    ends = {}
    rested: dict[int, int] = {}
    all_sent: dict[int, int] = {}
    for task in path.tasks:
        head = max(ready, task.earliest, task.start or 0, *map(rested.__getitem__, task.after))
        heads[task.step] = head
        ends[task.step] = _earliest_end(problem, task, head)
        if all_sent:
            ends[task.step] = max([ends[task.step], *(all_sent.get(step, 0) for step in task.after)])
        rested[task.step] = ends[task.step] + task.wait
        if task.send_ahead:
            all_sent[task.step] = rested[task.step]
            ahead = min(max(0, choice.ticks - (task.behind(choice) or 0)) for choice in task.choices)
            rested[task.step] = head + ahead + task.wait
    finish = max(ends.values())
    if path.any_order:
        # The longest wait may come last, where it does not count.
        waits = sorted(task.wait for task in path.tasks)[:-1]
        finish = max(finish, ready + sum(task.shortest for task in path.tasks) + sum(waits))
    return EarliestTimes(path, heads, ends, finish)


def _earliest_end(problem: Problem, task: Task, head: int) -> int:
    """The calendars of the setup's crews are left out."""
    staying = [need.machine for need in task.crews if not need.setup_only]
    ends = []
    for choice in task.choices:
        _, end = problem.clock(choice.machine, *staying).fit(head, choice.ticks, task.pausable)
        ends.append(end)
    return min(ends)
