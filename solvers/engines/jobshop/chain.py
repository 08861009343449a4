"""Estimating a move in constant time.

The estimate of Balas and Vazacopoulos is the longest path through the operations that a move reorders, with all else
as it was. Four numbers sum up a chain of operations for that purpose, and two sums join without a loop, so all the
moves of a block take time in proportion to its length and not to the square.
"""

from typing import NamedTuple

from solvers.engines.jobshop.graph import Graph, lot_head, lot_tail
from solvers.shop.kernel import inlined


class UnitRun(NamedTuple):
    """Operations in a row on one unit, as if the unit had no other work."""

    work: int
    end: int
    """When the last one ends."""
    tail: int
    """The longest path from the start of the first."""
    longest: int
    """The longest path through any."""


@inlined
def single(graph: Graph, operation: int) -> UnitRun:
    head = lot_head(graph, operation)
    work = graph.duration[operation]
    tail = lot_tail(graph, operation)
    return UnitRun(work, head + work, work + tail, head + work + tail)


@inlined
def join(first: UnitRun, second: UnitRun) -> UnitRun:
    return UnitRun(
        first.work + second.work,
        max(first.end + second.work, second.end),
        max(first.tail, first.work + second.tail),
        max(first.longest, second.longest, first.end + second.tail),
    )


@inlined
def longest_path(free: int, chain: UnitRun, tail: int) -> int:
    """The longest path through the chain, on a unit that is `free` at that tick and has `tail` to go afterwards."""
    return max(chain.longest, free + chain.tail, chain.end + tail, free + chain.work + tail)
