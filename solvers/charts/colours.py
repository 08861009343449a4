"""Colours that tell a bar from the bars beside it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import cycle
from math import dist

from solvers.result import Operation

# Light enough for dark labels. Red, amber and grey are left out, because they mean late, blocked and setup.
PALETTE = (
    *("#6fa8f5", "#f7e26b", "#b38ef0", "#6cc97c", "#f9b4d6", "#3fc2c9"),
    *("#d9ae82", "#c9e6fc", "#e283d9", "#c6ea7c", "#b5f2dc", "#aeb45c"),
)
DISTINCT = 110
"""Two colours this far apart in red, green and blue (0 to 255 each) are told apart at a glance."""


def in_turn(names: Iterable[str]) -> dict[str, str]:
    return dict(zip(names, cycle(PALETTE)))


def order_colours(*schedules: Sequence[Operation]) -> dict[str, str]:
    """A colour for each order, the same in all of these schedules.

    This is greedy graph colouring, with the orders that have most neighbours first. An order takes the colour that
    is least like those of the bars that touch its own. Among equally good ones it takes the least used.
    """
    neighbours = _neighbours(schedules)
    chosen: dict[str, int] = {}
    uses = [0] * len(PALETTE)
    for order in sorted(neighbours, key=lambda name: (-len(neighbours[name]), name)):
        beside = [(chosen[other], times) for other, times in neighbours[order].items() if other in chosen]
        clashes = [sum(likeness[other] * times for other, times in beside) for likeness in _LIKENESS]
        _, _, colour = min(zip(clashes, uses, range(len(PALETTE)), strict=True))
        chosen[order] = colour
        uses[colour] += 1
    return {order: PALETTE[colour] for order, colour in chosen.items()}


def _neighbours(schedules: Iterable[Sequence[Operation]]) -> dict[str, Counter[str]]:
    """How often each order comes directly before or after each other one on a unit."""
    neighbours: dict[str, Counter[str]] = defaultdict(Counter)
    for operations in schedules:
        last_on: dict[tuple[str, int], str] = {}
        for operation in operations:
            own = neighbours[operation.order]
            before = last_on.get((operation.machine, operation.unit), operation.order)
            last_on[operation.machine, operation.unit] = operation.order
            if before != operation.order:
                own[before] += 1
                neighbours[before][operation.order] += 1
    return neighbours


def _likeness(first: str, second: str) -> float:
    """From 1 for the same colour to 0 for distinct ones."""
    distance = dist(bytes.fromhex(first[1:]), bytes.fromhex(second[1:]))
    return max(0, 1 - distance / DISTINCT) ** 2


_LIKENESS = [[_likeness(first, second) for second in PALETTE] for first in PALETTE]
