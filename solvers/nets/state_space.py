"""The compact timed state space of a coloured net (Mujica and Piera): one node for each untimed marking.

A timed marking whose colours were seen before is an S-old node. It is not explored, but its stamps are kept for later.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heapify, heappop, heappush
from itertools import count
from typing import NamedTuple

from solvers.nets.coloured import Binding, ColouredNet, Colours, TimeStamps
from solvers.nets.limits import Limits
from solvers.nets.timing import no_later

Path = tuple[Binding, "Path"] | None
"""Bindings as a linked list, so that paths can share their ends."""

_RECORDS_PER_NODE = 3
"""With its colours, successors and best branch, a node takes about three times the memory of an S-old node."""


@dataclass(slots=True, eq=False)
class StateNode:
    """`history` leads back to the root. `untried` is None until the node is opened, and empty once it is explored."""

    colours: Colours
    stamps: TimeStamps
    history: Path
    depth: int
    untried: list[Binding] | None = None
    bindings: list[Binding] = field(default_factory=list)
    successors: list["StateNode"] = field(default_factory=list)


class SOldNode(NamedTuple):
    original: StateNode
    stamps: TimeStamps
    history: Path


def by_utility(bindings: list[Binding], stamps: TimeStamps) -> list[Binding]:
    """The bindings from worst to best, by the clock of their successor and then by its two new time stamps."""
    return sorted(bindings, key=lambda b: (max(stamps[b.job], stamps[b.machine]), b.delay, b.job), reverse=True)


def time_line(stamps: TimeStamps) -> int:
    """The paper's formula (4): the earliest time at which anything can fire."""
    return max(min(stamps[:-1]), stamps[-1])


class StateSpace:
    """Generation can stop and go on, in either order, so the hybrid search can change from one to the other."""

    def __init__(self, net: ColouredNet, limits: Limits) -> None:
        self.net = net
        self.root = self.deepest = StateNode(net.initial, net.initial_stamps, None, 0)
        self.nodes = {net.initial: self.root}
        self.s_old: list[SOldNode] = []
        self.rejected = 0
        """S-old nodes that were no earlier than their original. Its stamps only ever fall, so they need no keeping."""
        self.is_full = False
        self.max_nodes = limits.max_markings
        self.max_records = Limits(max_markings=2**62).markings_of(len(net.initial_stamps))

    @property
    def records(self) -> int:
        return len(self.nodes) * _RECORDS_PER_NODE + len(self.s_old)

    @property
    def is_complete(self) -> bool:
        return all(node.untried == [] for node in self.nodes.values())

    def depth_first(self, stopped: Callable[[], bool], *, until_objective: bool = False) -> None:
        """Always go on to the successor of best utility."""
        stack = [self.root]
        while stack and not (self.is_full or stopped()):
            successor = self._next_new_successor(stack[-1])
            if successor is None:
                stack.pop()
            elif until_objective and successor.colours == self.net.objective:
                return
            else:
                stack.append(successor)

    def along_time_line(self, stopped: Callable[[], bool]) -> None:
        """Always explore the node that can fire earliest, whichever branch it is on."""
        turn = count()
        queue = [(time_line(node.stamps), next(turn), node) for node in self.nodes.values() if node.untried != []]
        heapify(queue)
        while queue and not (self.is_full or stopped()):
            *_, node = heappop(queue)
            while successor := self._next_new_successor(node):
                heappush(queue, (time_line(successor.stamps), next(turn), successor))

    def _next_new_successor(self, node: StateNode) -> StateNode | None:
        """Fire the node's untried bindings until one gives a new untimed marking."""
        if node.untried is None:
            node.untried = by_utility(self.net.enabled(node.colours), node.stamps)
        while node.untried:
            binding = node.untried[-1]
            colours = self.net.recolour(node.colours, binding)
            stamps = self.net.restamp(node.stamps, binding)
            known = self.nodes.get(colours)
            if known is None and (len(self.nodes) >= self.max_nodes or self.records >= self.max_records):
                self.is_full = True
                return None
            successor = known or StateNode(colours, stamps, (binding, node.history), node.depth + 1)
            node.bindings.append(node.untried.pop())
            node.successors.append(successor)
            if known is None:
                self.nodes[colours] = successor
                if successor.depth > self.deepest.depth:
                    self.deepest = successor
                return successor
            if no_later(known.stamps, stamps):
                self.rejected += 1
            else:
                self.s_old.append(SOldNode(known, stamps, (binding, node.history)))
        return None
