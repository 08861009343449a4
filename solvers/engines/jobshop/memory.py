"""What a tabu search remembers: which of its recent moves it may not undo yet, and its best schedule."""

from typing import NamedTuple

import numpy as np

from solvers.engines.jobshop.graph import Graph, Nodes, sentinel_of
from solvers.shop.kernel import NEVER, Ints, Random, below, inlined

SLOTS = 1 << 15
# A move stays tabu for the first number of iterations, and for fewer than the second more.
SEQUENCE_TENURE = (5, 6)
UNIT_TENURE = (5, 10)

NOW, IMPROVED_AT, BEST = range(3)


class Memory(NamedTuple):
    """Pairs of nodes are hashed, so that no table is operations × operations. A collision only bars one more move."""

    tabu_until: Ints
    salt: Ints
    counters: Ints
    """At NOW the iteration, at BEST the best makespan, and at IMPROVED_AT the iteration that found it."""
    random: Random
    path: Nodes
    """Room for a critical path."""


def new_memory(nodes: int, random: Random) -> Memory:
    return Memory(
        tabu_until=np.zeros(SLOTS, np.int64),
        salt=np.random.default_rng(random).integers(SLOTS, size=nodes),
        counters=np.array([0, 0, NEVER]),
        random=random,
        path=np.zeros(nodes, np.uint32),
    )


def forget(memory: Memory) -> None:
    memory.counters[NOW] += sum(SEQUENCE_TENURE + UNIT_TENURE)
    memory.counters[BEST] = NEVER


@inlined
def is_delay_tabu(graph: Graph, memory: Memory, operation: int, last: int) -> bool:
    """Whether letting everything up to `last` overtake the operation would undo a recent move."""
    other = operation
    while other != last:
        other = graph.unit_next[other]
        if memory.tabu_until[_slot(graph, memory, other, operation)] > memory.counters[NOW]:
            return True
    return False


@inlined
def remember_delay(graph: Graph, memory: Memory, operation: int, last: int) -> None:
    until = _expiry(memory, SEQUENCE_TENURE)
    other = operation
    while other != last:
        other = graph.unit_next[other]
        memory.tabu_until[_slot(graph, memory, operation, other)] = until


@inlined
def is_unit_tabu(graph: Graph, memory: Memory, operation: int, unit: int) -> bool:
    return memory.tabu_until[_slot(graph, memory, operation, sentinel_of(graph, unit))] > memory.counters[NOW]


@inlined
def remember_unit(graph: Graph, memory: Memory, operation: int) -> None:
    slot = _slot(graph, memory, operation, sentinel_of(graph, graph.unit[operation]))
    memory.tabu_until[slot] = _expiry(memory, UNIT_TENURE)


@inlined
def _slot(graph: Graph, memory: Memory, earlier: int, later: int) -> int:
    """The place of "earlier comes before later". A mirror finds the same fact in the same place."""
    return ((memory.salt[earlier] - memory.salt[later]) * graph.direction) & (SLOTS - 1)


@inlined
def _expiry(memory: Memory, tenure: tuple[int, int]) -> int:
    return memory.counters[NOW] + tenure[0] + below(memory.random, tenure[1])
