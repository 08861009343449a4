"""Bounds on the makespan from the work that machines must do."""

import heapq
import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.model.work import LotWork, Path, Task
from solvers.problem import Problem
from solvers.shop.bounds.unqueued import EarliestTimes, UnqueuedLots

# Groups of alternative machines are compared pairwise, so only the busiest count.
MAX_GROUPS = 200

Group = frozenset[str]
Load = int | Fraction
"""Working ticks times the share of a unit that is held."""


class GroupWork(NamedTuple):
    """Work that some machine of a group must do: not before `head`, and with `tail` ticks still to go after it."""

    head: int
    load: Load
    tail: int


def batch_shares(problem: Problem, work: LotWork, path: Path) -> dict[str, Fraction]:
    """The least share of a unit that the lot's tasks take on each batch machine."""
    if not problem.batch_machines:
        return {}
    visits: dict[str, list[int]] = defaultdict(list)
    for task in path.tasks:
        for choice in task.choices:
            if choice.machine in problem.batch_machines:
                visits[choice.machine].append(task.pieces)
    forks = work.lot.routes[path.route].forks
    # Steps that run side by side may share a batch, in which their lot counts once.
    return {
        name: Fraction(min(pieces), problem.batch_machines[name] * (len(pieces) if forks else 1))
        for name, pieces in visits.items()
    }


def demands_of(problem: Problem, lots: Iterable[UnqueuedLots]) -> dict[Group, list[GroupWork]]:
    demands: dict[Group, list[GroupWork]] = defaultdict(list)
    for work, copies, by_path in lots:
        by_route = [list(_demands_on(problem, work, times, copies)) for times in by_path]
        for group, demand in by_route[0] if len(by_path) == 1 else _on_every_route(by_route):
            demands[group].append(demand)
    return demands


def _demands_on(
    problem: Problem, work: LotWork, times: EarliestTimes, copies: int
) -> Iterator[tuple[Group, GroupWork]]:
    shares = batch_shares(problem, work, times.path)
    after_wait: dict[int, int] = {}
    overlaps = {task.step for task in times.path.tasks if task.send_ahead}
    for task in reversed(times.path.tasks):
        head = times.heads[task.step]
        tail = after_wait[task.step] + task.wait if task.step in after_wait else 0
        machines, ticks, _ = zip(*task.choices, strict=True)
        shortest = min(ticks)
        for step in task.after:
            after_wait[step] = max(after_wait.get(step, 0), tail if step in overlaps else shortest + tail)
        load = min(choice.ticks * shares.get(choice.machine, 1) for choice in task.choices) if shares else shortest
        if load:
            yield frozenset(machines), GroupWork(head, copies * load, tail)
        for group, load in _crew_loads(problem, task) if task.crews or task.skills else ():
            yield group, GroupWork(head, copies * load, tail)


def _crew_loads(problem: Problem, task: Task) -> Iterator[tuple[Group, Load]]:
    """A skill's work is shared by the people who have it."""
    for need in task.crews + task.skills:
        if ticks := min(choice.attended if need.setup_only else choice.ticks for choice in task.choices):
            group = frozenset(problem.people_with[need.skill] if need.skill else [need.machine])
            yield group, ticks if need.share == 1 else ticks * Fraction(need.share)


def _on_every_route(routes: Sequence[list[tuple[Group, GroupWork]]]) -> Iterator[tuple[Group, GroupWork]]:
    """What a lot asks of a group whichever route it takes."""
    for group in {group for asked in routes for group, _ in asked}:
        by_route = [[demand for machines, demand in asked if machines == group] for asked in routes]
        if all(by_route):
            load = min(sum(demand.load for demand in demands) for demands in by_route)
            every = [demand for demands in by_route for demand in demands]
            yield group, GroupWork(min(demand.head for demand in every), load, min(demand.tail for demand in every))


def makespan_bounds(problem: Problem, demands: dict[Group, list[GroupWork]]) -> Iterator[int]:
    totals = {group: _total(asked) for group, asked in demands.items()}
    shared = [group for group in demands if len(group) > 1]
    shared.sort(key=lambda group: (-totals[group].load, sorted(group)))
    all_machines = Group().union(*demands)
    for group in {*shared[:MAX_GROUPS], all_machines} - {Group()}:
        yield _pooled(problem, group, _total([totals[inner] for inner in demands if inner <= group]))
    for group, asked in demands.items():
        if len(group) == 1:
            yield _pooled(problem, group, totals[group])
            if problem.machine_named[min(group)].capacity == 1:
                yield _preemptive(asked)


def _total(demands: Sequence[GroupWork]) -> GroupWork:
    heads, loads, tails = zip(*demands, strict=True)
    return GroupWork(min(heads), sum(loads), min(tails))


def _pooled(problem: Problem, group: Group, demand: GroupWork) -> int:
    """The group's units share the work evenly, during the hours that each is open."""
    units = [(problem.clock(name), problem.machine_named[name].capacity) for name in group]

    def worked_by(end: int) -> int:
        return sum(capacity * clock.worked(demand.head, end) for clock, capacity in units)

    load = math.ceil(demand.load)
    one_unit_ends = problem.clock(min(group)).finish(demand.head, load)
    end = demand.head + bisect_left(range(demand.head, one_unit_ends + 1), load, key=worked_by)
    return end + demand.tail


def _preemptive(demands: Sequence[GroupWork]) -> int:
    """Jackson's schedule: one unit that may interrupt, always working on the longest tail."""
    arrivals = sorted(demands, reverse=True)
    queue: list[tuple[int, Load]] = []
    now: Load = 0
    bound: Load = 0
    while arrivals or queue:
        if not queue:
            now = max(now, arrivals[-1].head)
        while arrivals and arrivals[-1].head <= now:
            arrival = arrivals.pop()
            heapq.heappush(queue, (-arrival.tail, arrival.load))
        negated_tail, load = heapq.heappop(queue)
        worked = min(load, arrivals[-1].head - now) if arrivals else load
        now += worked
        if worked < load:
            heapq.heappush(queue, (negated_tail, load - worked))
        else:
            bound = max(bound, now - negated_tail)
    return math.ceil(bound)
