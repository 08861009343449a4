"""The reachability graph of a net, time apart, explored depth-first or breadth-first (Medina-Marín et al.)."""

from collections import deque
from dataclasses import dataclass
from typing import Literal

from solvers.nets.limits import Limits
from solvers.nets.net import Marking, Net

Order = Literal["breadth", "depth"]


@dataclass
class ReachabilityGraph:
    """The markings in the order of their discovery, each with the marking and transition that first led to it.

    `deadlocks` are the dead markings other than the final one. `complete` is false when a limit cut the search short.
    """

    net: Net
    order: Order
    markings: dict[Marking, tuple[Marking, int] | None]
    deadlocks: list[Marking]
    arcs: int = 0
    complete: bool = False

    def path_to(self, marking: Marking) -> list[int]:
        """The transitions on the branch of the reachability tree that ends in `marking`."""
        path = []
        while step := self.markings[marking]:
            marking, transition = step
            path.append(transition)
        return path[::-1]

    def shortest_deadlock(self, limits: Limits) -> list[int] | None:
        """The shortest firing sequence to a deadlock, through the markings that were found."""
        if not self.deadlocks:
            return None
        if self.order == "depth":
            level_by_level = _explore(self.net, "breadth", limits, within=self)
            if level_by_level.deadlocks:
                return level_by_level.path_to(level_by_level.deadlocks[0])
        return self.path_to(self.deadlocks[0])


def reachability_graph(net: Net, limits: Limits, order: Order = "breadth") -> ReachabilityGraph:
    """Every marking that the net can reach, or as many as the limits allow."""
    return _explore(net, order, limits, within=None)


def _explore(net: Net, order: Order, limits: Limits, within: ReachabilityGraph | None) -> ReachabilityGraph:
    graph = ReachabilityGraph(net, order, {net.initial: None}, [])
    cap = limits.markings_of(len(net.places))
    unfinished: deque[tuple[Marking, list[int]]] = deque()

    def discover(marking: Marking) -> None:
        enabled = net.enabled(marking)
        unfinished.append((marking, enabled[::-1]))
        if not enabled and marking != net.final:
            graph.deadlocks.append(marking)

    discover(net.initial)
    end, finish = (-1, unfinished.pop) if order == "depth" else (0, unfinished.popleft)
    while unfinished:
        marking, untried = unfinished[end]
        if not untried:
            finish()
            continue
        transition = untried.pop()
        successor = net.fire(marking, transition)
        if successor not in graph.markings and (within is None or successor in within.markings):
            if len(graph.markings) >= cap or limits.stopped():
                return graph
            graph.markings[successor] = marking, transition
            discover(successor)
        graph.arcs += 1
    graph.complete = True
    return graph
