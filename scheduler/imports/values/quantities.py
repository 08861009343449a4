"""Quantities and their units."""

import re
from decimal import Context, Decimal

from scheduler.imports.choices import Depends
from scheduler.imports.values.numbers import PIECES, read_number
from scheduler.imports.values.texts import Cell, fold, plain, unaccented
from scheduler.models.base import QuantityField

# For each dimension, its units and their sizes. The empty unit is a piece.
_DIMENSIONS = [
    {"": "1", "thousand": "1000"} | dict.fromkeys(["dozen", "dozens", "doz", "dutzend", "douzaines", "docenas"], "12"),
    {"mg": "0.001", "g": "1", "kg": "1000", "t": "1000000", "oz": "28.349523125", "lb": "453.59237"},
    {"mm": "1", "cm": "10", "m": "1000", "km": "1000000", "ft": "304.8", "yd": "914.4"},
    {"ml": "1", "cl": "10", "l": "1000", "hl": "100000", "m³": "1000000"},
]
_SPELT_OUT = {
    "thousand": "thousands x1000 kpcs tsd tausend milliers millares migliaia",
    "kg": "kgs kilo kilos kilogram kilograms kilogramm kilogrammes kilogramos chili",
    "g": "gr gram grams gramm grammes gramos grammi",
    "t": "to tonne tonnes tonnen toneladas tonnellate",
    "lb": "lbs",
    "m": "mt mtr lfm meter meters metre metres metro metros metri",
    "l": "lt ltr liter liters litre litres litro litros litri",
    "m²": "m² m2 qm sqm",
    "m³": "m3 cbm",
}
_COUNTED = (
    "set sets pair pairs roll rolls sheet sheets box boxes pallet pallets kit kits gal ton tons "
    "satz paar rollen karton paletten jeux paires rouleaux cajas rollos pares rotoli paia scatole"
)
_SYMBOLS = {unit: unit for units in _DIMENSIONS for unit in units if unit}
_SYMBOLS |= {word: word for word in _COUNTED.split()}
_SYMBOLS |= {word: symbol for symbol, words in _SPELT_OUT.items() for word in words.split()}
_WIDE = Context(prec=400)  # Room for any number that a cell can hold.
_LETTER = re.compile(r"[^\W\d]")
_WITH_UNIT = re.compile(r"(?P<number>.*?\d) ?(?P<unit>[a-z]+[23²³]?)\.?")


def read_quantity(cell: Cell) -> Decimal | Depends:
    """The number alone of `300 kg`."""
    found = _with_unit(cell)
    return read_number(found["number"] if found else cell)


def unit_after(cell: Cell) -> str | None:
    found = _with_unit(cell)
    return _SYMBOLS[found["unit"]] if found else None


def known_unit(word: str) -> str | None:
    """The usual symbol of a unit, which is empty for pieces. None if the word is not known as a unit."""
    word = unaccented(fold(word)).strip(". ").removesuffix("(s)")
    return "" if re.fullmatch(PIECES, word) else _SYMBOLS.get(word)


def usual_unit(word: str) -> str:
    symbol = known_unit(word)
    return word if symbol is None else symbol


def ratio(unit: str, other: str) -> Decimal | None:
    """How many of `other` make one `unit`, or None if they measure different things."""
    unit = usual_unit(unit)
    other = usual_unit(other)
    for sizes in _DIMENSIONS:
        if unit in sizes and other in sizes:
            return Decimal(sizes[unit]) / Decimal(sizes[other])
    return Decimal(1) if unit.casefold() == other.casefold() else None


def converted(quantity: Decimal, factor: Decimal) -> Decimal:
    """Rounded to the places that a quantity can have."""
    return _WIDE.quantize(_WIDE.multiply(quantity, factor), Decimal(1).scaleb(-QuantityField.PLACES))


def _with_unit(cell: Cell) -> re.Match[str] | None:
    if not isinstance(cell, str) or not _LETTER.search(cell):
        return None
    found = _WITH_UNIT.fullmatch(unaccented(plain(cell)))
    return found if found and found["unit"] in _SYMBOLS else None
