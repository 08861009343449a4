"""The cycle time of a timed event graph: the largest ratio of delay to tokens over its circuits, computed exactly."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.nets.event_graph import EventGraph, TimedArc, flow_shop_event_graph


class Circuit(NamedTuple):
    """A circuit of places, with its ticks of delay for each token that it holds."""

    ratio: Fraction
    arcs: list[TimedArc]


def cycle_time(durations: Sequence[Sequence[int]], blocking: Sequence[bool]) -> Fraction:
    """Steady-state ticks for one cycle of a flow shop; `durations` has a row for each lot, in sequence."""
    if not durations or not blocking:
        return Fraction(0)
    return howard(flow_shop_event_graph(durations, blocking)).ratio


def howard(graph: EventGraph) -> Circuit:
    """The critical circuit, by Howard's policy iteration (Cochet-Terrasson et al., 1998).

    A policy picks one output place for each transition. Its best circuit gives a ratio, and each transition a value:
    the longest way to that circuit when a token costs the ratio. When no place improves a value, no circuit is slower.
    """
    _require_periodic(graph)
    policy = [max(arcs, key=lambda arc: arc.delay) for arcs in graph.leaving]
    critical = max(_circuits(policy), key=lambda circuit: circuit.ratio)
    while _improve(graph, policy, _evaluate(graph, policy, critical), critical.ratio):
        critical = max(critical, *_circuits(policy), key=lambda circuit: circuit.ratio)
    return critical


def _require_periodic(graph: EventGraph) -> None:
    if not (graph.arcs and graph.is_live and graph.is_strongly_connected):
        raise ValueError("Only a live and strongly connected event graph has a cycle time.")


def _circuits(policy: list[TimedArc]) -> Iterator[Circuit]:
    reached_from = [-1] * len(policy)
    for root in range(len(policy)):
        transition = root
        while reached_from[transition] < 0:
            reached_from[transition] = root
            transition = policy[transition].target
        if reached_from[transition] == root:
            arcs = [policy[transition]]
            while arcs[-1].target != transition:
                arcs.append(policy[arcs[-1].target])
            yield Circuit(Fraction(sum(arc.delay for arc in arcs), sum(arc.tokens for arc in arcs)), arcs)


def _evaluate(graph: EventGraph, policy: list[TimedArc], critical: Circuit) -> dict[int, int]:
    """Values scaled by the ratio's denominator. A transition whose policy leads elsewhere is turned to the circuit."""
    token_cost, scale = critical.ratio.as_integer_ratio()
    for arc in critical.arcs:
        policy[arc.source] = arc
    values = {critical.arcs[0].source: 0}
    valued = list(values)
    for follow_policy in (True, False):
        for transition in valued:
            for arc in graph.entering[transition]:
                if arc.source not in values and (policy[arc.source] is arc or not follow_policy):
                    policy[arc.source] = arc
                    values[arc.source] = values[transition] + arc.delay * scale - arc.tokens * token_cost
                    valued.append(arc.source)
        if len(valued) == graph.size:
            break
    return values


def _improve(graph: EventGraph, policy: list[TimedArc], values: dict[int, int], ratio: Fraction) -> bool:
    """Switch to better places. Going against the firing order carries a gain through a whole cycle in one sweep."""
    token_cost, scale = ratio.as_integer_ratio()
    improved = False
    for transition in reversed(graph.firing_order):
        for arc in graph.leaving[transition]:
            value = values[arc.target] + arc.delay * scale - arc.tokens * token_cost
            if value > values[transition]:
                values[transition] = value
                policy[transition] = arc
                improved = True
    return improved


def karp(graph: EventGraph) -> Fraction:
    """The cycle time by Karp's formula for the largest cycle mean, where a step is the passing of one token.

    It takes (transitions that follow a token) × (places) operations, so it serves as a check on `howard`.
    """
    _require_periodic(graph)
    graph = _with_single_tokens(graph)
    marked = [arc for arc in graph.arcs if arc.tokens]
    entries = {arc.target for arc in marked}
    walks = [dict.fromkeys(entries, 0)]
    for _ in entries:
        longest = _longest_within_cycle(graph, walks[-1])
        walks.append(dict.fromkeys(entries, 0))
        for arc in marked:
            walks[-1][arc.target] = max(walks[-1][arc.target], longest[arc.source] + arc.delay)
    steps = len(entries)

    def least_mean(end: int) -> Fraction:
        return min(Fraction(walks[steps][end] - walks[shorter][end], steps - shorter) for shorter in range(steps))

    return max(map(least_mean, entries))


def _longest_within_cycle(graph: EventGraph, entries: dict[int, int]) -> list[int]:
    longest = [entries.get(transition, 0) for transition in range(graph.size)]
    for transition in graph.firing_order:
        for arc in graph.leaving[transition]:
            if not arc.tokens:
                longest[arc.target] = max(longest[arc.target], longest[transition] + arc.delay)
    return longest


def _with_single_tokens(graph: EventGraph) -> EventGraph:
    """The same graph with each place of several tokens drawn out into a chain of places with one."""
    size = graph.size
    arcs = []
    for arc in graph.arcs:
        source = arc.source
        for _ in range(arc.tokens - 1):
            arcs.append(TimedArc(source, size, 0, 1))
            source = size
            size = size + 1
        arcs.append(TimedArc(source, arc.target, arc.delay, min(arc.tokens, 1)))
    return EventGraph(size, tuple(arcs))
