"""Basis reachability graphs (Ma, Tong, Li and Giua), which keep only the markings that explicit transitions lead to.

An implicit transition fires only when an explicit one needs it. Every reachable marking is a basis marking, or follows
from one by implicit transitions alone.
"""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import compress

from solvers.nets.limits import Limits
from solvers.nets.net import Arcs, Marking, Net

FiringSequence = tuple[int, ...]


class CyclicPartitionError(ValueError):
    """The implicit transitions lie on a circuit, whose names are in `circuit`."""

    def __init__(self, circuit: list[str]) -> None:
        super().__init__(f"the implicit transitions must not form a circuit, but {', '.join(circuit)} do")
        self.circuit = circuit


class BasisPartition:
    """A split of a net's transitions into explicit and implicit ones, the implicit ones forming no circuit."""

    def __init__(self, net: Net, implicit: Collection[int]) -> None:
        self.net = net
        self.implicit = _in_causal_order(net, implicit)
        self._rank = {transition: rank for rank, transition in enumerate(self.implicit)}
        self.explicit = [index for index in range(len(net.transitions)) if index not in self._rank]
        self._consumers: list[list[int]] = [[] for _ in net.places]
        for index, transition in enumerate(net.transitions):
            self._consumers[transition.pre[0][0]].append(index)

    def events(self, marking: Marking, stopped: Callable[[], bool] = bool) -> Iterator[FiringSequence]:
        """The arcs that leave a basis marking: each a minimal explanation, followed by the transition it explains."""
        producers, candidates = self._within_reach(marking)
        for transition in candidates:
            for explanation in self._explain(marking, self.net.transitions[transition].pre, producers, stopped):
                yield (*explanation, transition)

    def minimal_explanations(self, marking: Marking, wanted: Arcs) -> list[FiringSequence]:
        """The least sequences of implicit transitions that put the `wanted` tokens in their places."""
        return self._explain(marking, wanted, self._within_reach(marking)[0], bool)

    def _within_reach(self, marking: Marking) -> tuple[dict[int, list[int]], list[int]]:
        """Ignoring counts: the implicit transitions that may feed each place, and the explicit ones that may fire."""
        transitions = self.net.transitions
        producers: dict[int, list[int]] = {}
        pending = [index for consumers in compress(self._consumers, marking) for index in consumers]
        explicit: list[int] = []
        while True:
            unfed = []
            fed_places = len(producers)
            for index in pending:
                for place, _ in transitions[index].pre:
                    if not marking[place] and place not in producers:
                        unfed.append(index)
                        break
                else:
                    if index not in self._rank:
                        explicit.append(index)
                        continue
                    for place, _ in transitions[index].post:
                        if not marking[place] and place not in producers:
                            pending += self._consumers[place]
                        producers.setdefault(place, []).append(index)
            if not unfed or len(producers) == fed_places:
                return producers, explicit
            pending = unfed

    def _explain(
        self, marking: Marking, wanted: Arcs, producers: dict[int, list[int]], stopped: Callable[[], bool]
    ) -> list[FiringSequence]:
        """Cover one missing token at a time with each transition that makes it (Giua and Seatzu's table of vectors).

        With no circuit among the implicit transitions, a vector that leaves no place short can fire in causal order.
        """
        found: list[FiringSequence] = []
        level: dict[FiringSequence, dict[int, int]] = {(): {place: marking[place] - weight for place, weight in wanted}}
        while level and not stopped():
            longer: dict[FiringSequence, dict[int, int]] = {}
            for ranks, balance in level.items():
                if found and any(Counter(shorter) <= Counter(ranks) for shorter in found):
                    continue
                short = min(balance, key=balance.__getitem__, default=None)
                if short is None or balance[short] >= 0:
                    found.append(ranks)
                    continue
                for index in producers.get(short, ()):
                    after = dict(balance)
                    for place, change in self.net.transitions[index].effect:
                        after[place] = after.get(place, marking[place]) + change
                    longer[tuple(sorted((*ranks, self._rank[index])))] = after
            level = longer
        return [tuple(self.implicit[rank] for rank in ranks) for ranks in found]


def _in_causal_order(net: Net, transitions: Collection[int]) -> list[int]:
    """The transitions, each after those that feed it. Places enter the graph as negative numbers."""
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for index in sorted(transitions):
        sorter.add(index, *(~place for place, _ in net.transitions[index].pre))
        for place, _ in net.transitions[index].post:
            sorter.add(~place, index)
    try:
        return [node for node in sorter.static_order() if node >= 0]
    except CycleError as error:
        raise CyclicPartitionError([net.transitions[node].name for node in error.args[1][1:] if node >= 0]) from None


def automatic_partition(net: Net, stopped: Callable[[], bool] = bool) -> BasisPartition:
    """A partition to which no implicit transition can be added; a larger implicit set never has more basis markings.

    Taking the transitions in route order makes a move implicit when it takes a machine, and explicit when it frees one
    that an implicit move took. On the example of the GFBS paper this gives the paper's own partition.
    """
    feeds: list[set[int]] = [set() for _ in net.places]
    implicit = []
    for index, transition in enumerate(net.transitions):
        if stopped():
            break
        inputs = {place for place, _ in transition.pre}
        outputs = {place for place, _ in transition.post}
        if not _leads_to(feeds, outputs, inputs):
            implicit.append(index)
            for place in inputs:
                feeds[place] |= outputs
    return BasisPartition(net, implicit)


def _leads_to(feeds: list[set[int]], sources: set[int], targets: set[int]) -> bool:
    seen = set(sources)
    frontier = sources
    while frontier and frontier.isdisjoint(targets):
        frontier = set().union(*(feeds[place] for place in frontier)) - seen
        seen |= frontier
    return bool(frontier)


@dataclass
class BasisGraph:
    """The basis markings in the order of their discovery. `complete` is false when a limit cut the search short."""

    markings: list[Marking]
    arcs: int = 0
    complete: bool = False


def basis_graph(partition: BasisPartition, limits: Limits) -> BasisGraph:
    net = partition.net
    graph = BasisGraph([net.initial])
    seen = {net.initial}
    cap = limits.markings_of(len(net.places))
    for marking in graph.markings:
        for event in partition.events(marking, limits.stopped):
            successor = net.fire(marking, *event)
            if successor not in seen:
                if len(seen) >= cap:
                    return graph
                seen.add(successor)
                graph.markings.append(successor)
            graph.arcs += 1
        if limits.stopped():
            return graph
    graph.complete = True
    return graph
