"""Quantities and their units."""

import re
from decimal import Decimal

from scheduler.imports.choices import Depends
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import Cell, plain, unaccented
from scheduler.units import SYMBOLS

_LETTER = re.compile(r"[^\W\d]")
_WITH_UNIT = re.compile(r"(?P<number>.*?\d) ?(?P<unit>[a-z]+[23²³]?)\.?")


def read_quantity(cell: Cell) -> Decimal | Depends:
    """The number alone of `300 kg`."""
    found = _with_unit(cell)
    return read_number(found["number"] if found else cell)


def unit_after(cell: Cell) -> str | None:
    found = _with_unit(cell)
    return SYMBOLS[found["unit"]] if found else None


def _with_unit(cell: Cell) -> re.Match[str] | None:
    if not isinstance(cell, str) or not _LETTER.search(cell):
        return None
    found = _WITH_UNIT.fullmatch(unaccented(plain(cell)))
    return found if found and found["unit"] in SYMBOLS else None
