"""Lower bounds that hold for every problem. Each comes from a relaxation, so none can exceed the optimum."""

import heapq
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from solvers.model.work import LotWork, Path, Task, work_left
from solvers.problem import Problem
from solvers.shop.objective import Score, weighted_tardiness

# Groups of alternative machines are compared pairwise, so only the busiest count.
MAX_GROUPS = 200

Group = frozenset[str]


class Demand(NamedTuple):
    """Work that some machine of a group must do: not before `head`, and with `tail` ticks still to go after it."""

    head: int
    ticks: int
    tail: int


def lower_bound(problem: Problem) -> Score:
    """Bounds on the objective and on the makespan."""
    work = work_left(problem)
    finishes, demands = _alone_in_the_shop(problem, work)
    makespan = max([0, *finishes.values(), *_group_bounds(problem, demands)])
    if problem.objective == "weighted_tardiness":
        return Score(weighted_tardiness(problem, finishes), makespan)
    if problem.objective == "cycle_time":
        loads = [sum(demand.ticks for demand in group) for group in demands.values()]
        return Score(max([0, *finishes.values(), *loads]), makespan)
    return Score(makespan, makespan)


def _alone_in_the_shop(problem: Problem, work: Sequence[LotWork]) -> tuple[dict[str, int], dict[Group, list[Demand]]]:
    """When each order would finish if no lot ever queued, and what the lots ask of each group of machines."""
    by_order: dict[str, list[LotWork]] = defaultdict(list)
    for entry in work:
        by_order[entry.lot.order.name].append(entry)
    finishes: dict[str, int] = {}
    demands: dict[Group, list[Demand]] = defaultdict(list)
    for name in TopologicalSorter({order.name: order.after for order in problem.orders}).static_order():
        for entry in by_order[name]:
            ready = max([entry.ready, *(finishes.get(earlier, 0) for earlier in entry.after)])
            walks = [_walk(problem, path, ready) for path in entry.paths]
            finishes[name] = max(finishes.get(name, 0), min(end for end, _ in walks))
            for group, demand in walks[0][1] if len(walks) == 1 else _on_every_route([asked for _, asked in walks]):
                demands[group].append(demand)
    return finishes, demands


def _walk(problem: Problem, path: Path, ready: int) -> tuple[int, list[tuple[Group, Demand]]]:
    """The earliest end of a lot on this path, and its demands."""
    asked = []
    head, end = ready, ready
    tail = sum(task.shortest + task.wait for task in path.tasks) - path.tasks[-1].wait
    for task in path.tasks:
        ticks = task.shortest
        tail -= ticks
        head = max(ready if path.any_order else head, task.start or 0)
        demand = Demand(head, ticks, 0 if path.any_order else tail)
        if ticks:
            asked.append((frozenset(choice.machine for choice in task.choices), demand))
            asked += [(frozenset([name]), demand) for name in task.needs]
        done = _earliest_end(problem, task, head)
        head, tail, end = done + task.wait, tail - task.wait, max(end, done)
    if path.any_order:
        waits = sorted(task.wait for task in path.tasks)[:-1]
        end = max(end, ready + sum(task.shortest for task in path.tasks) + sum(waits))
    return end, asked


def _earliest_end(problem: Problem, task: Task, ready: int) -> int:
    return min(problem.clock(name, *task.needs).fit(ready, ticks, task.pausable)[1] for name, ticks, _ in task.choices)


def _on_every_route(routes: Sequence[list[tuple[Group, Demand]]]) -> Iterable[tuple[Group, Demand]]:
    """What a lot asks of a group whichever route it takes."""
    for group in {group for asked in routes for group, _ in asked}:
        within = [[demand for machines, demand in asked if machines == group] for asked in routes]
        if all(within):
            ticks = min(sum(demand.ticks for demand in demands) for demands in within)
            every = [demand for demands in within for demand in demands]
            yield group, Demand(min(demand.head for demand in every), ticks, min(demand.tail for demand in every))


def _group_bounds(problem: Problem, demands: dict[Group, list[Demand]]) -> Iterable[int]:
    load = {group: sum(demand.ticks for demand in asked) for group, asked in demands.items()}
    shared = sorted((group for group in demands if len(group) > 1), key=lambda group: (-load[group], sorted(group)))
    for group in {*shared[:MAX_GROUPS], Group().union(*demands)} - {Group()}:
        yield _pooled(problem, group, [demand for inner in demands if inner <= group for demand in demands[inner]])
    for group, asked in demands.items():
        if len(group) == 1:
            yield _pooled(problem, group, asked)
            if problem.machine_named[min(group)].capacity == 1:
                yield _preemptive(asked)


def _pooled(problem: Problem, group: Group, demands: Sequence[Demand]) -> int:
    """The group's units share the work evenly, during the hours that each is open."""
    head, ticks = min(demand.head for demand in demands), sum(demand.ticks for demand in demands)
    clocks = [(problem.clock(name), problem.machine_named[name].capacity) for name in group]
    ends = range(head, clocks[0][0].finish(head, ticks) + 1)
    end = head + bisect_left(ends, ticks, key=lambda end: sum(n * clock.worked(head, end) for clock, n in clocks))
    return end + min(demand.tail for demand in demands)


def _preemptive(demands: Sequence[Demand]) -> int:
    """Jackson's schedule: one unit that may interrupt, always working on the longest tail."""
    arrivals = sorted(demands, reverse=True)
    queue: list[tuple[int, int]] = []
    now = bound = 0
    while arrivals or queue:
        if not queue:
            now = max(now, arrivals[-1].head)
        while arrivals and arrivals[-1].head <= now:
            arrival = arrivals.pop()
            heapq.heappush(queue, (-arrival.tail, arrival.ticks))
        negated_tail, ticks = heapq.heappop(queue)
        worked = min(ticks, arrivals[-1].head - now) if arrivals else ticks
        now += worked
        if worked < ticks:
            heapq.heappush(queue, (negated_tail, ticks - worked))
        else:
            bound = max(bound, now - negated_tail)
    return bound
