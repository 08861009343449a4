"""How many pieces must go into each step of a route, when some steps are expected to lose a share of them."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor
from typing import Protocol

Quantity = Decimal | int

PARTS_OF_A_UNIT = 1000  # An amount such as 12.5 kg is rounded to the gram.


class LosingStep(Protocol):
    @property
    def key(self) -> int: ...

    @property
    def planned_scrap(self) -> Decimal: ...


def pieces_in(steps: Sequence[LosingStep], good: Quantity, *, whole: bool) -> dict[int, Quantity]:
    """By the step's key, in the order of the route. With 0.1 lost at each of two steps, 81 good need 100 and 90."""
    parts = _parts(good, whole)
    pieces = good
    backwards = {}
    for step in reversed(steps):
        if step.planned_scrap:
            pieces = _quantity(ceil(Fraction(pieces) * parts / (1 - Fraction(step.planned_scrap))), parts)
        backwards[step.key] = pieces
    return dict(reversed(backwards.items()))


def expected_loss(step: LosingStep, pieces: Quantity, *, whole: bool) -> Quantity:
    """Of the pieces that go into the step. It is rounded up, as `pieces_in` rounds."""
    if not step.planned_scrap:
        return 0
    parts = _parts(pieces, whole)
    return pieces - _quantity(floor(Fraction(pieces) * parts * (1 - Fraction(step.planned_scrap))), parts)


def _parts(pieces: Quantity, whole: bool) -> int:
    return 1 if whole and pieces == int(pieces) else PARTS_OF_A_UNIT


def _quantity(count: int, parts: int) -> Quantity:
    return Decimal(count) / parts if count % parts else count // parts
