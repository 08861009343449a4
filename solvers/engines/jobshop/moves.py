"""The moves that can shorten a critical path, and the choice of one.

A block is a run of critical operations on one unit. Only a change of its first or last operation can help, so either
an inner operation moves to an end, or an end moves inwards (N7 of Zhang, Li, Guan and Rao). A critical operation may
also move to its best place on another unit (Mastrolilli and Gambardella).
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.jobshop.chain import join, longest_path, single
from solvers.engines.jobshop.graph import Graph, Nodes, is_sentinel, lot_head, lot_tail, may_follow, mirror, sentinel_of
from solvers.engines.jobshop.memory import BEST, Memory, is_delay_tabu, is_unit_tabu
from solvers.shop.kernel import NEVER, Ints, below, inlined

LATER = 1
EARLIER = -1
ELSEWHERE = 0


class Choices(NamedTuple):
    """The machines that each operation may use. Those of operation i are numbered from first[i] to first[i + 1]."""

    first: Nodes
    duration: Ints
    first_unit: Nodes
    unit_count: Nodes
    is_flexible: bool


class Reinsertion(NamedTuple):
    """The operation goes after `neighbour`, or before it if the kind is EARLIER."""

    kind: int
    operation: int
    neighbour: int
    duration: int


class BestMove(NamedTuple):
    """The best move so far, drawn from `ties` with the same estimate. Tabu moves are estimated at NEVER."""

    move: Reinsertion
    estimate: int
    ties: int


@inlined
def best_move(graph: Graph, choices: Choices, memory: Memory, makespan: int) -> BestMove:
    """Follow a random critical path backwards and weigh its moves. `ties` is 0 if it has none."""
    best = BestMove(Reinsertion(LATER, 0, 0, 0), NEVER, 0)
    length = 0
    operation = last = _last_critical(graph, memory, makespan)
    while not is_sentinel(graph, operation):
        memory.path[length] = operation
        length += 1
        if _waits_for_unit(graph, memory, operation):
            operation = graph.unit_previous[operation]
            continue
        if operation != last:
            best = _weigh_block(graph, memory, best, operation, last)
            best = _weigh_block(mirror(graph), memory, best, last, operation)
        operation = last = graph.lot_previous[operation]
    if choices.is_flexible:
        for operation in memory.path[:length]:
            best = _weigh_units(graph, choices, memory, best, operation)
    return best


@inlined
def _last_critical(graph: Graph, memory: Memory, makespan: int) -> int:
    chosen = sentinel_of(graph, 0)
    ties = 0
    for operation in graph.unit_previous[len(graph.order) :]:
        if graph.end[operation] == makespan:
            ties += 1
            if ties == 1 or below(memory.random, ties) == 0:
                chosen = operation
    return chosen


@inlined
def _waits_for_unit(graph: Graph, memory: Memory, operation: int) -> bool:
    """Whether the critical path arrives along the unit. If it also arrives along the lot, a coin decides."""
    start = graph.end[operation] - graph.duration[operation]
    previous = graph.unit_previous[operation]
    if graph.end[previous] < start or is_sentinel(graph, previous):
        return False
    return lot_head(graph, operation) < start or below(memory.random, 2) == 0


@inlined
def _weigh_block(graph: Graph, memory: Memory, best: BestMove, first: int, last: int) -> BestMove:
    """The moves that make an operation later: the first one inwards, or any one to the end."""
    second = graph.unit_next[first]
    if graph.end[first] > graph.duration[first] and second != last:  # A block that starts at 0 cannot start sooner.
        free = graph.end[graph.unit_previous[first]]
        mover = single(graph, first)
        passed = single(graph, second)
        other = graph.unit_next[second]
        while other != last:
            passed = join(passed, single(graph, other))
            estimate = longest_path(free, join(passed, mover), graph.tail[graph.unit_next[other]])
            best = _weigh_delay(graph, memory, best, estimate, first, other)
            other = graph.unit_next[other]
    if second == last and graph.direction == EARLIER:  # A swap is its own mirror image.
        return best
    has_sequel = graph.tail[last] > graph.duration[last]
    tail = graph.tail[graph.unit_next[last]]
    passed = single(graph, last)
    other = last
    while other != first:
        other = graph.unit_previous[other]
        mover = single(graph, other)
        if has_sequel or other == first:
            estimate = longest_path(graph.end[graph.unit_previous[other]], join(passed, mover), tail)
            best = _weigh_delay(graph, memory, best, estimate, other, last)
        passed = join(mover, passed)
    return best


@inlined
def _weigh_delay(graph: Graph, memory: Memory, best: BestMove, estimate: int, operation: int, last: int) -> BestMove:
    if estimate > best.estimate or not may_follow(graph, operation, last):
        return best
    if estimate >= memory.counters[BEST] and is_delay_tabu(graph, memory, operation, last):
        estimate = NEVER
    return _better(memory, best, estimate, _move(graph.direction, operation, last, graph.duration[operation]))


@inlined
def _weigh_units(graph: Graph, choices: Choices, memory: Memory, best: BestMove, operation: int) -> BestMove:
    """The moves of one operation to another unit."""
    alone = lot_head(graph, operation) + lot_tail(graph, operation)
    left_behind = graph.end[graph.unit_previous[operation]] + graph.tail[graph.unit_next[operation]]
    for choice in range(choices.first[operation], choices.first[operation + 1]):
        duration = choices.duration[choice]
        # A slower machine takes time from other lots, which the path through this operation does not show.
        surcharge = (duration - graph.duration[operation]) // 4
        for unit in range(choices.first_unit[choice], choices.first_unit[choice] + choices.unit_count[choice]):
            if unit == graph.unit[operation] or alone + duration + surcharge > best.estimate:
                continue
            previous, around = _best_gap(graph, operation, unit)
            if around == NEVER:
                continue
            estimate = around + duration + surcharge
            breaks_record = max(around + duration, left_behind) < memory.counters[BEST]
            if estimate <= best.estimate and not breaks_record and is_unit_tabu(graph, memory, operation, unit):
                estimate = NEVER
            best = _better(memory, best, estimate, _move(ELSEWHERE, operation, previous, duration))
    return best


@inlined
def _best_gap(graph: Graph, operation: int, unit: int) -> tuple[int, int]:
    """The node of this unit that the operation had best follow, and the head plus the tail that it has there."""
    head = lot_head(graph, operation)
    tail = lot_tail(graph, operation)
    previous = best = sentinel_of(graph, unit)
    following = graph.unit_next[previous]
    shortest = NEVER
    while graph.end[following] <= head and graph.tail[following] > tail:
        previous = following
        following = graph.unit_next[following]
    while True:
        around = max(head, graph.end[previous]) + max(tail, graph.tail[following])
        if around < shortest and _fits_between(graph, previous, operation, following):
            best = previous
            shortest = around
        if graph.tail[following] <= tail:
            return best, shortest
        previous = following
        following = graph.unit_next[following]


@inlined
def _fits_between(graph: Graph, previous: int, operation: int, following: int) -> bool:
    return (is_sentinel(graph, previous) or may_follow(graph, operation, previous)) and (
        is_sentinel(graph, following) or may_follow(mirror(graph), operation, following)
    )


@inlined
def _move(kind: int, operation: int, neighbour: int, duration: int) -> Reinsertion:
    """numba needs every Move to hold the same types, and nodes come unsigned."""
    return Reinsertion(kind, int(np.int64(operation)), int(np.int64(neighbour)), duration)


@inlined
def _better(memory: Memory, best: BestMove, estimate: int, move: Reinsertion) -> BestMove:
    if estimate > best.estimate:
        return best
    if estimate < best.estimate:
        return BestMove(move, estimate, 1)
    return BestMove(move if below(memory.random, best.ties + 1) == 0 else best.move, estimate, best.ties + 1)
