"""Timed event graphs of cyclic flow shops (Ren, Xu, Wang and Tan).

Every place of an event graph has one input and one output transition, so it is kept as an arc between the two.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class TimedArc(NamedTuple):
    """A place: `target` fires at least `delay` ticks after `source` did, `tokens` cycles earlier."""

    source: int
    target: int
    delay: int
    tokens: int


@dataclass(frozen=True)
class EventGraph:
    """Transitions numbered from 0 to `size` - 1, and the places between them."""

    size: int
    arcs: tuple[TimedArc, ...]

    @cached_property
    def leaving(self) -> list[list[TimedArc]]:
        """The output places of each transition."""
        arcs: list[list[TimedArc]] = [[] for _ in range(self.size)]
        for arc in self.arcs:
            arcs[arc.source].append(arc)
        return arcs

    @cached_property
    def entering(self) -> list[list[TimedArc]]:
        """The input places of each transition."""
        arcs: list[list[TimedArc]] = [[] for _ in range(self.size)]
        for arc in self.arcs:
            arcs[arc.target].append(arc)
        return arcs

    @cached_property
    def firing_order(self) -> list[int]:
        """An order in which one cycle can fire. It lacks the transitions that a circuit with no token stops."""
        waiting = [sum(not arc.tokens for arc in arcs) for arcs in self.entering]
        order = [transition for transition, count in enumerate(waiting) if not count]
        for transition in order:
            for arc in self.leaving[transition]:
                if not arc.tokens:
                    waiting[arc.target] -= 1
                    if not waiting[arc.target]:
                        order.append(arc.target)
        return order

    @property
    def is_live(self) -> bool:
        """Whether every circuit holds a token."""
        return len(self.firing_order) == self.size

    @cached_property
    def is_strongly_connected(self) -> bool:
        return len(set(self._components)) == 1

    @property
    def is_bounded(self) -> bool:
        """Whether every place lies on a circuit, which is when a live event graph is bounded."""
        return all(self._components[arc.source] == self._components[arc.target] for arc in self.arcs)

    @cached_property
    def _components(self) -> list[int]:
        """For each transition, one member of its strongly connected component."""
        component = [-1] * self.size
        for root in range(self.size):
            if component[root] < 0:
                for member in _reach(root, self.leaving) & _reach(root, self.entering):
                    component[member] = root
        return component


def _reach(root: int, arcs: list[list[TimedArc]]) -> set[int]:
    seen = {root}
    stack = [root]
    while stack:
        for arc in arcs[stack.pop()]:
            for end in (arc.source, arc.target):
                if end not in seen:
                    seen.add(end)
                    stack.append(end)
    return seen


def flow_shop_event_graph(durations: Sequence[Sequence[int]], blocking: Sequence[bool]) -> EventGraph:
    """The event graph of lots that cycle through a line, each on its own pallet.

    `durations[i][j]` is the ticks that the i-th lot of the sequence takes on machine j. Transition `i * machines + j`
    starts that operation, and has two places in `arcs`: the lot's way on, then the machine's way to the next lot.

    With buffers this is the paper's TEG1. In its TEG2 a lot leaves a blocking machine at the instant that it enters the
    next, so the two transitions are fused here, which also lets one line mix both kinds of machine.
    """
    lots = len(durations)
    machines = len(blocking)
    arcs = []
    for position, row in enumerate(durations):
        first = position * machines
        first_of_next = (position + 1) % lots * machines
        next_cycle = int(position == lots - 1)
        for machine, ticks in enumerate(row):
            start = first + machine
            is_last = machine == machines - 1
            arcs.append(TimedArc(start, first, ticks, 1) if is_last else TimedArc(start, start + 1, ticks, 0))
            if blocking[machine] and not is_last:
                arcs.append(TimedArc(start + 1, first_of_next + machine, 0, next_cycle))
            else:
                arcs.append(TimedArc(start, first_of_next + machine, ticks, next_cycle))
    return EventGraph(lots * machines, tuple(arcs))
