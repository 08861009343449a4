"""Deadlocks: telling one in the plant's words, and seeing one coming."""

from collections.abc import Iterator
from itertools import compress

from solvers.nets.net import Marking, Net, PlaceKind

_STATES_PER_QUESTION = 300
_REMEMBERED = 200_000

Lots = tuple[int, ...]
"""The place of each lot that holds a blocking machine, in rising order."""


def holding_places(net: Net) -> list[int]:
    """The places in which a lot holds a blocking machine."""
    return [
        index
        for index, place in enumerate(net.places)
        if place.kind is not PlaceKind.RESOURCE and place.machine in net.blocking
    ]


def tell_deadlock(net: Net, marking: Marking) -> str:
    """The circular wait of a dead marking: "b1 on r3 waits for r4, held by b2, which waits for r3"."""
    stuck = [place for place in holding_places(net) if marking[place]]
    holder = {net.places[place].machine: place for place in reversed(stuck)}
    chain = []
    place = stuck[0]
    while place not in chain:
        chain.append(place)
        place = holder[_wanted(net, marking, place)[0]]
    first, *others = chain[chain.index(place) :]
    story = f"{net.places[first].job_type} on {net.places[first].machine} waits for"
    story += " " + " or ".join(_wanted(net, marking, first))
    for previous, place in zip([first, *others], others, strict=False):
        which = "" if len(_wanted(net, marking, previous)) == 1 else f"all full; {net.places[place].machine} is "
        story += f", {which}held by {net.places[place].job_type}, which waits for "
        story += " or ".join(_wanted(net, marking, place))
    return story


def _wanted(net: Net, marking: Marking, place: int) -> list[str]:
    """The machines for want of which the lot in this place cannot move on."""
    wanted: dict[str, None] = {}
    for transition in net.moves_from[place]:
        lacking = [net.places[at] for at, weight in net.transitions[transition].pre if marking[at] < weight]
        if all(missing.kind is PlaceKind.RESOURCE for missing in lacking):
            wanted.update({missing.machine: None for missing in lacking if missing.machine})
    return list(wanted)


class DeadlockOracle:
    """Tells whether the final marking can still be reached, in a net whose routes run in order.

    It can exactly when the lots on blocking machines can all get off them without another lot being let in. That is a
    question about a few tokens, and the same one is asked many times over.
    """

    def __init__(self, net: Net) -> None:
        self._holding = holding_places(net)
        self._units = {net.places[place].machine: net.places[place].initial for place in net.resources}
        self._machine = {place: net.places[place].machine for place in self._holding}
        self._next = {
            place: [net.transitions[move].target or 0 for move in net.moves_from[place]] for place in self._holding
        }
        self._known: dict[Lots, bool] = {}
        self._budget = 0

    def can_finish(self, marking: Marking) -> bool | None:
        """None when a short search does not settle it."""
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        counts = [marking[place] for place in self._holding]
        self._budget = _STATES_PER_QUESTION
        occupied = compress(self._holding, counts)
        return self._can_clear(tuple(place for place in occupied for _ in range(marking[place])))

    def _can_clear(self, lots: Lots) -> bool | None:
        if lots in self._known:
            return self._known[lots]
        self._budget -= 1
        if self._budget < 0:
            return None
        free = dict(self._units)
        for place in lots:
            free[self._machine[place]] -= 1
        left = self._let_out(lots, free)
        verdict: bool | None = not left
        if left and not self._wait_in_a_circle(left, free):
            for moved in self._single_moves(left, free):
                if (verdict := self._can_clear(moved)) is not False:
                    break
        if verdict is not None:
            self._known[lots] = verdict
        return verdict

    def _let_out(self, lots: Lots, free: dict[str | None, int]) -> Lots:
        """Send off every lot that has a free way out, which can only help the others."""
        while leaving := next(((place,) for place in lots if self._has_way_out(place, free)), None):
            free[self._machine[leaving[0]]] += lots.count(leaving[0])
            lots = tuple(place for place in lots if place != leaving[0])
        return lots

    def _has_way_out(self, place: int, free: dict[str | None, int]) -> bool:
        own = self._machine[place]
        seen = set()
        stack = [place]
        while stack:
            for target in self._next[stack.pop()]:
                if target not in self._machine:
                    return True
                if target not in seen and (free[self._machine[target]] or self._machine[target] == own):
                    seen.add(target)
                    stack.append(target)
        return False

    def _wait_in_a_circle(self, lots: Lots, free: dict[str | None, int]) -> bool:
        """Whether some machines are full of lots that all wait for those same machines."""
        full = {machine for machine, units in free.items() if not units}
        while opening := {
            self._machine[place]
            for place in lots
            if self._machine[place] in full and any(self._may_enter(place, to, full) for to in self._next[place])
        }:
            full -= opening
        return bool(full)

    def _may_enter(self, place: int, target: int, full: set[str | None]) -> bool:
        return self._machine[target] not in full or self._machine[target] == self._machine[place]

    def _single_moves(self, lots: Lots, free: dict[str | None, int]) -> Iterator[Lots]:
        full = {machine for machine, units in free.items() if not units}
        for place in dict.fromkeys(lots):
            position = lots.index(place)
            for target in self._next[place]:
                if self._may_enter(place, target, full):
                    yield tuple(sorted((*lots[:position], target, *lots[position + 1 :])))
