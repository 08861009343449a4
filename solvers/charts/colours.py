"""Colours that tell a bar from the bars beside it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import cycle
from math import dist

from solvers.charts.sheet import Bar

# Light enough for dark labels. Red, amber and grey are left out, because they mean late, blocked and setup.
PALETTE = (
    *("#6fa8f5", "#f7e26b", "#b38ef0", "#6cc97c", "#f9b4d6", "#3fc2c9"),
    *("#d9ae82", "#c9e6fc", "#e283d9", "#c6ea7c", "#b5f2dc", "#aeb45c"),
)
DISTINCT = 110
"""Two colours this far apart in red, green and blue (0 to 255 each) are told apart at a glance."""


def in_turn(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(PALETTE)))


def order_colours(bars: Iterable[Bar]) -> dict[str, str]:
    """A colour for each order.

    This is greedy graph colouring, with the orders that have most neighbours first. An order takes the colour that
    is least like those of the bars that touch its own. Among equally good ones it takes the least used.
    """
    neighbours = _neighbours(bars)
    chosen: dict[str, int] = {}
    uses = [0] * len(PALETTE)
    for order in sorted(neighbours, key=lambda name: (-len(neighbours[name]), name)):
        clashes = [0.0] * len(PALETTE)
        for other, times in neighbours[order].items():
            for similar, likeness in _SIMILAR[chosen[other]] if other in chosen else ():
                clashes[similar] += likeness * times
        _, _, colour = min(zip(clashes, uses, range(len(PALETTE)), strict=True))
        chosen[order] = colour
        uses[colour] += 1
    return {order: PALETTE[colour] for order, colour in chosen.items()}


def _neighbours(bars: Iterable[Bar]) -> dict[str, Counter[str]]:
    """How often each order comes directly before or after each other one on a unit."""
    neighbours: dict[str, Counter[str]] = defaultdict(Counter)
    last_on: dict[tuple[str, int], str] = {}
    for bar in bars:
        own = neighbours[bar.order]
        before = last_on.get((bar.machine, bar.unit), bar.order)
        last_on[bar.machine, bar.unit] = bar.order
        if before != bar.order:
            own[before] += 1
            neighbours[before][bar.order] += 1
    return neighbours


def _likeness(first: str, second: str) -> float:
    """From 1 for the same colour to 0 for distinct ones."""
    distance = dist(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]))
    return max(0, 1 - distance / DISTINCT) ** 2


_SIMILAR = [
    [(number, likeness) for number, second in enumerate(PALETTE) if (likeness := _likeness(first, second))]
    for first in PALETTE
]
