"""Timed markings: each token bears the tick from which it is ready, and a transition fires as early as they allow.

No clock has to rise from one firing to the next, so a sequence is timed alike however its independent firings are
interleaved. That matters for basis graphs, which fire implicit transitions late.
"""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import chain
from operator import le
from typing import NamedTuple

from solvers.nets.net import Net, PlaceKind

Stamps = list[tuple[int, ...]]
"""For each place, the ticks at which its tokens are ready, in rising order."""


class Firing(NamedTuple):
    transition: int
    time: int


Trail = tuple["Trail", int, int] | None
"""Firings so far as a linked list, (earlier ones, transition, time), which the states of a search can share."""


def unwind(trail: Trail) -> list[Firing]:
    firings = []
    while trail:
        trail, transition, time = trail
        firings.append(Firing(transition, time))
    return firings[::-1]


def in_a_row(stamps: Stamps) -> tuple[int, ...]:
    """All stamps, place by place. Those of one marking compare with `no_later`."""
    return tuple(chain.from_iterable(stamps))


def no_later(first: tuple[int, ...], second: tuple[int, ...]) -> bool:
    """Whether whatever can follow the second stamps can follow the first as early, so that the first dominate."""
    return all(map(le, first, second))


class FiringRule:
    """The firing rule of a place-timed net."""

    def __init__(self, net: Net) -> None:
        self.net = net
        self.inputs = [transition.pre for transition in net.transitions]
        self.outputs = [
            tuple((place, weight, net.places[place].delay) for place, weight in transition.post)
            for transition in net.transitions
        ]

    def initial(self) -> Stamps:
        """The initial marking. A machine keeps no more units than the lots could ever hold at once."""
        heaviest = max((weight for arcs in self.inputs for _, weight in arcs), default=1)
        lots = sum(len(place.lots) for place in self.net.places) or len(self.net.transitions)
        return [
            place.ready
            or (0,) * (min(place.initial, lots * heaviest) if place.kind is PlaceKind.RESOURCE else place.initial)
            for place in self.net.places
        ]

    def earliest(self, stamps: Stamps, transition: int, time: int = 0) -> int:
        """The first tick, from `time` on, at which an enabled transition has all its tokens ready."""
        for place, weight in self.inputs[transition]:
            if stamps[place][weight - 1] > time:
                time = stamps[place][weight - 1]
        return time

    def fire(self, stamps: Stamps, transition: int, time: int = 0) -> int:
        """Fire at the earliest tick from `time` on, change `stamps` to match, and return that tick.

        Of the ready tokens it takes the latest, which leaves the earlier ones to firings that come after it in the
        sequence but before it in time.
        """
        time = self.earliest(stamps, transition, time)
        for place, weight in self.inputs[transition]:
            tokens = stamps[place]
            ready = bisect_right(tokens, time)
            stamps[place] = tokens[: ready - weight] + tokens[ready:]
        for place, weight, delay in self.outputs[transition]:
            tokens = stamps[place]
            position = bisect_right(tokens, time + delay)
            stamps[place] = tokens[:position] + (time + delay,) * weight + tokens[position:]
        return time

    def play(self, sequence: Iterable[int]) -> list[Firing]:
        """Time a firing sequence from the initial marking."""
        stamps = self.initial()
        return [Firing(transition, self.fire(stamps, transition)) for transition in sequence]
