"""A schedule as a graph: each operation waits for the one before it in its lot, and the one before it on its unit.

Nodes are the operations, then one sentinel for each unit. A sentinel closes its unit's list into a ring, and the first
sentinel also stands before and after every lot. Sentinels keep zero times, so no loop has to test for a missing
neighbour. Node numbers are unsigned, which spares numba's check for a negative index.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.shop.kernel import Ints, hot, inlined

Nodes = NDArray[np.uint32]


class Graph(NamedTuple):
    end: Ints
    """The longest path from tick 0 to the end of each node."""
    tail: Ints
    """The longest path from the start of each node to the end of the schedule."""
    lot_previous: Nodes
    lot_next: Nodes
    unit_previous: Nodes
    unit_next: Nodes
    lag_before: Ints
    """The previous step's wait, or the release of a first step."""
    lag_after: Ints
    duration: Ints
    unit: Nodes
    order: Nodes
    """The operations, each after all that it waits for."""
    rank: Nodes
    """Each operation's place in `order`."""
    is_delayed: NDArray[np.uint8]
    delayed: Nodes
    direction: int
    """1, or -1 in a mirror."""


@inlined
def mirror(graph: Graph) -> Graph:
    """The same arrays with time running backwards, so that code for moving later also moves earlier."""
    return Graph(
        graph.tail,
        graph.end,
        graph.lot_next,
        graph.lot_previous,
        graph.unit_next,
        graph.unit_previous,
        graph.lag_after,
        graph.lag_before,
        graph.duration,
        graph.unit,
        graph.order,
        graph.rank,
        graph.is_delayed,
        graph.delayed,
        -graph.direction,
    )


@inlined
def is_sentinel(graph: Graph, node: int) -> bool:
    return node >= len(graph.order)


@inlined
def sentinel_of(graph: Graph, unit: int) -> int:
    return np.uint32(len(graph.order) + unit)  # type: ignore[return-value]


@inlined
def lot_head(graph: Graph, operation: int) -> int:
    """The tick at which the lot is ready for this operation."""
    return graph.end[graph.lot_previous[operation]] + graph.lag_before[operation]


@inlined
def lot_tail(graph: Graph, operation: int) -> int:
    """The longest path that leaves this operation by its lot's next step."""
    return graph.tail[graph.lot_next[operation]] + graph.lag_after[operation]


@inlined
def makespan(graph: Graph) -> int:
    latest = 0
    for sentinel in range(len(graph.order), len(graph.end)):
        latest = max(latest, graph.end[graph.unit_previous[sentinel]])
    return latest


@inlined
def may_follow(graph: Graph, operation: int, other: int) -> bool:
    """Whether the operation can surely go after `other` without a circle of waiting.

    A circle needs a path from the lot's next step to `other`, and such a path would show in tails, ends and ranks.
    """
    step = graph.lot_next[operation]
    return (step != other) & (
        (graph.tail[step] - graph.duration[step] < graph.tail[other])
        | (graph.end[step] > graph.end[other] - graph.duration[other])
        | ((np.int64(graph.rank[step]) - np.int64(graph.rank[other])) * graph.direction > 0)
    )


@hot
def rebuild(graph: Graph) -> None:
    """Derive the links and the times from `order`, `unit` and `duration`."""
    for sentinel in range(len(graph.order), len(graph.end)):
        graph.unit_previous[sentinel] = graph.unit_next[sentinel] = sentinel
    for rank, operation in enumerate(graph.order):
        graph.rank[operation] = rank
        _link(graph, operation, graph.unit_previous[sentinel_of(graph, graph.unit[operation])])
    _retime(graph, 0, len(graph.order) - 1)


@inlined
def relocate(graph: Graph, operation: int, previous: int) -> None:
    """Put the operation right after `previous`, and mend only the part of the order and the times that this upsets."""
    graph.unit_next[graph.unit_previous[operation]] = graph.unit_next[operation]
    graph.unit_previous[graph.unit_next[operation]] = graph.unit_previous[operation]
    _link(graph, operation, previous)
    following = graph.unit_next[operation]
    first = last = graph.rank[operation]
    if not is_sentinel(graph, previous) and graph.rank[previous] > last:
        last = graph.rank[previous]
        _delay(graph, operation, previous)
    elif not is_sentinel(graph, following) and graph.rank[following] < first:
        first = graph.rank[following]
        _delay(mirror(graph), operation, following)
    _retime(graph, first, last)


@inlined
def _link(graph: Graph, operation: int, previous: int) -> None:
    following = graph.unit_next[previous]
    graph.unit_next[previous] = graph.unit_previous[following] = operation
    graph.unit_previous[operation] = previous
    graph.unit_next[operation] = following


@inlined
def _delay(graph: Graph, operation: int, previous: int) -> None:
    """In the order, carry the operation and all that waits for it past `previous`."""
    step = graph.direction
    rank = int(np.int64(graph.rank[operation]))
    count = 1
    read = rank
    last = int(np.int64(graph.rank[previous]))
    graph.is_delayed[operation] = 1
    graph.delayed[0] = operation
    while read != last:
        read += step
        node = graph.order[read]
        waits = graph.is_delayed[graph.lot_previous[node]] | graph.is_delayed[graph.unit_previous[node]]
        # Writing to both lists and keeping one is quicker than a branch that cannot be predicted.
        graph.is_delayed[node] = waits
        graph.delayed[count] = node
        graph.order[rank] = node
        graph.rank[node] = rank
        count += waits
        rank += step - step * waits
    for node in graph.delayed[:count]:
        graph.is_delayed[node] = 0
        graph.order[rank] = node
        graph.rank[node] = rank
        rank += step


@inlined
def _retime(graph: Graph, first: int, last: int) -> None:
    """Update the ends from rank `first` on, and the tails from rank `last` back."""
    for node in graph.order[first:]:
        graph.end[node] = max(lot_head(graph, node), graph.end[graph.unit_previous[node]]) + graph.duration[node]
    for rank in range(last, -1, -1):
        node = graph.order[np.uint64(rank)]
        graph.tail[node] = max(lot_tail(graph, node), graph.tail[graph.unit_next[node]]) + graph.duration[node]
