"""The tabu search: always make the best move that undoes no recent one, even if it is a step uphill."""

from typing import NamedTuple

from solvers.engines.jobshop.graph import Graph, Nodes, makespan, mirror, relocate
from solvers.engines.jobshop.memory import BEST, IMPROVED_AT, NOW, Memory, remember_delay, remember_unit
from solvers.engines.jobshop.moves import EARLIER, LATER, Choices, Reinsertion, best_move
from solvers.shop.kernel import Ints, hot, inlined


class SavedGraph(NamedTuple):
    """A copy of a graph's arrays of the same names, without the sentinels."""

    order: Nodes
    unit: Nodes
    duration: Ints
    end: Ints
    tail: Ints


@hot
def advance(graph: Graph, choices: Choices, memory: Memory, best: SavedGraph, iterations: int, patience: int) -> int:
    """Search on, keeping `best` up to date. Returns the iterations run: fewer, once `patience` of them gain nothing."""
    counters = memory.counters
    length = _record(graph, memory, best)
    for done in range(iterations):
        if counters[NOW] - counters[IMPROVED_AT] >= patience:
            return done
        counters[NOW] += 1
        chosen = best_move(graph, choices, memory, length)
        if chosen.ties:
            _make(graph, memory, chosen.move)
            length = _record(graph, memory, best)
    return iterations


@inlined
def _make(graph: Graph, memory: Memory, move: Reinsertion) -> None:
    operation = move.operation
    previous = move.neighbour
    if move.kind == LATER:
        remember_delay(graph, memory, operation, move.neighbour)
    elif move.kind == EARLIER:
        remember_delay(mirror(graph), memory, operation, move.neighbour)
        previous = graph.unit_previous[move.neighbour]
    else:
        remember_unit(graph, memory, operation)
        graph.unit[operation] = graph.unit[previous]
        graph.duration[operation] = move.duration
    relocate(graph, operation, previous)


@inlined
def _record(graph: Graph, memory: Memory, best: SavedGraph) -> int:
    """Return the graph's makespan, and copy the graph if that is the best so far."""
    length = makespan(graph)
    if length < memory.counters[BEST]:
        memory.counters[BEST] = length
        memory.counters[IMPROVED_AT] = memory.counters[NOW]
        for index in range(len(best.order)):
            best.order[index] = graph.order[index]
            best.unit[index] = graph.unit[index]
            best.duration[index] = graph.duration[index]
            best.end[index] = graph.end[index]
            best.tail[index] = graph.tail[index]
    return length
