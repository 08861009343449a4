"""Place-timed Petri nets with weighted arcs. A token that enters a place is ready after the place's delay."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import compress
from typing import NamedTuple

Marking = tuple[int, ...]
"""The number of tokens in each place."""

Arcs = tuple[tuple[int, int], ...]
"""Pairs of a place and a weight."""


class LotId(NamedTuple):
    order: str
    lot: int


class StepOnMachine(NamedTuple):
    """One step of a route on one of its machines, with its length in ticks."""

    route: int
    step: int
    machine: str
    duration: int


class PlaceKind(StrEnum):
    """What a token in a place stands for."""

    START = "start"
    OPERATION = "operation"
    BUFFER = "buffer"
    END = "end"
    RESOURCE = "resource"
    CONTROL = "control"


@dataclass(frozen=True)
class Place:
    """A place, with the tokens that it has in the initial and in the final marking.

    `machine` is the one that a resource place stands for, or that a lot in this place occupies. `lots` names the
    initial tokens, where they are lots, and `ready` gives the tick from which each may move, in rising order.
    """

    name: str
    label: str
    kind: PlaceKind
    delay: int = 0
    initial: int = 0
    final: int = 0
    job_type: str | None = None
    machine: str | None = None
    lots: tuple[LotId, ...] = ()
    ready: tuple[int, ...] = ()


@dataclass(frozen=True)
class Transition:
    """An immediate transition, and what its firing means in the shop.

    In a shop's net it moves whichever lot is in place `source` to `target`. In the net of a given sequence it belongs
    to one `lot`. `action` completes a sentence whose subject is that lot.
    """

    name: str
    action: str
    pre: Arcs
    post: Arcs
    job_type: str | None = None
    starts: StepOnMachine | None = None
    source: int | None = None
    target: int | None = None
    lot: LotId | None = None

    @property
    def label(self) -> str:
        subject = self.lot.order if self.lot else self.job_type
        return f"{subject} {self.action}" if subject else self.action

    @cached_property
    def effect(self) -> Arcs:
        """Its column of the incidence matrix, without the zeros."""
        change = dict(self.post)
        for place, weight in self.pre:
            change[place] = change.get(place, 0) - weight
        return tuple((place, tokens) for place, tokens in change.items() if tokens)


def arcs(places: Iterable[int]) -> Arcs:
    """Arcs to or from these places; one that is named twice gets a weight of two."""
    weights: dict[int, int] = {}
    for place in places:
        weights[place] = weights.get(place, 0) + 1
    return tuple(weights.items())


@dataclass(frozen=True)
class Net:
    """Places and transitions, which refer to one another by position. `blocking` names machines with no buffer."""

    places: tuple[Place, ...]
    transitions: tuple[Transition, ...]
    blocking: frozenset[str] = field(default_factory=frozenset)

    @cached_property
    def initial(self) -> Marking:
        return tuple(place.initial for place in self.places)

    @cached_property
    def final(self) -> Marking:
        return tuple(place.final for place in self.places)

    @cached_property
    def resources(self) -> list[int]:
        return [index for index, place in enumerate(self.places) if place.kind is PlaceKind.RESOURCE]

    @cached_property
    def moves_from(self) -> list[list[int]]:
        """For each place, the transitions that move a lot out of it."""
        moves: list[list[int]] = [[] for _ in self.places]
        for index, transition in enumerate(self.transitions):
            if transition.source is not None:
                moves[transition.source].append(index)
        return moves

    @cached_property
    def transition_named(self) -> Mapping[str, int]:
        return {transition.name: index for index, transition in enumerate(self.transitions)}

    @cached_property
    def _watchers(self) -> list[list[tuple[int, Arcs]]]:
        """Each transition under its first input place, so that a sparse marking is quick to examine."""
        watchers: list[list[tuple[int, Arcs]]] = [[] for _ in self.places]
        for index, transition in enumerate(self.transitions):
            watchers[transition.pre[0][0]].append((index, transition.pre))
        return watchers

    def enabled(self, marking: Marking) -> list[int]:
        """The transitions that can fire, time apart."""
        enabled = []
        for watchers in compress(self._watchers, marking):
            for index, inputs in watchers:
                for place, weight in inputs:
                    if marking[place] < weight:
                        break
                else:
                    enabled.append(index)
        return enabled

    def fire(self, marking: Marking, *transitions: int) -> Marking:
        """The marking after these transitions, which the caller knows to be enabled in turn."""
        tokens = list(marking)
        for transition in transitions:
            for place, change in self.transitions[transition].effect:
                tokens[place] += change
        return tuple(tokens)

    def incidence_matrix(self) -> list[list[int]]:
        """C = Post - Pre, with a row for each place and a column for each transition."""
        matrix = [[0] * len(self.transitions) for _ in self.places]
        for column, transition in enumerate(self.transitions):
            for place, change in transition.effect:
                matrix[place][column] = change
        return matrix

    def state_equation(self, marking: Marking, firing_counts: Sequence[int]) -> Marking:
        """M + C·u: the marking after each transition has fired as often as `firing_counts` says."""
        return tuple(
            tokens + sum(change * count for change, count in zip(row, firing_counts, strict=True))
            for tokens, row in zip(marking, self.incidence_matrix(), strict=True)
        )
