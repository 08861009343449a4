"""Units of quantity, and converting between those that measure the same thing. The empty unit is a piece."""

import re
import unicodedata
from decimal import Context, Decimal
from functools import lru_cache

PLACES = 6  # The decimal places that a quantity can have.
PIECES = (
    r"pcs?|pieces?|pces?|parts?|ea|each|units?|unit\(s\)|nos|st|stk|stck|stue?ck|einheit(?:en|\(en\))?"
    r"|unites?|unite\(s\)|u|un|uds?|unidad(?:es|\(es\))?|piezas?|pzas?|pz|pezz[oi]|unita|szt"
)

_SIZES = {
    "count": {"": "1", "dozen": "12", "thousand": "1000"},
    "mass": {"mg": "0.001", "g": "1", "kg": "1000", "t": "1000000", "oz": "28.349523125", "lb": "453.59237"},
    "length": {"mm": "1", "cm": "10", "m": "1000", "km": "1000000", "inch": "25.4", "ft": "304.8", "yd": "914.4"},
    "area": {"cm²": "1", "m²": "10000", "ft²": "929.0304"},
    "volume": {"ml": "1", "cl": "10", "l": "1000", "hl": "100000", "m³": "1000000"},
}
_SPELT_OUT = {
    "dozen": "dozens doz dutzend dutzende dozzine douzaines docenas",
    "thousand": "thousands x1000 kpcs tsd tausend milliers millares migliaia",
    "kg": "kgs kilo kilos kilogram kilograms kilogramm kilogrammes kilogramos chili",
    "g": "gr gram grams gramm grammes gramos grammi",
    "t": "to tonne tonnes tonnen toneladas tonnellate",
    "lb": "lbs",
    "m": "mt mtr lfm meter meters metre metres metro metros metri",
    "inch": "inches",
    "ft": "foot feet",
    "l": "lt ltr liter liters litre litres litro litros litri",
    "cm²": "cm2",
    "m²": "m2 qm sqm",
    "ft²": "ft2 sqft",
    "m³": "m3 cbm",
}
_UNSIZED = (
    "set sets pair pairs roll rolls sheet sheets box boxes pallet pallets kit kits gal ton tons "
    "satz paar rollen karton paletten jeux paires rouleaux cajas rollos pares rotoli paia scatole"
)
_KINDS = {unit: kind for kind, units in _SIZES.items() for unit in units}
SYMBOLS = {word: word for word in [*filter(None, _KINDS), *_UNSIZED.split()]}
SYMBOLS |= {word: symbol for symbol, words in _SPELT_OUT.items() for word in words.split()}
_WIDE = Context(prec=400)  # Room for any number that a spreadsheet's cell can hold.


@lru_cache(maxsize=1000)
def known_unit(word: str) -> str | None:
    """The usual symbol of a unit, which is empty for pieces. None if the word is not known as a unit."""
    letters = (mark for mark in unicodedata.normalize("NFKD", word.casefold()) if not unicodedata.combining(mark))
    word = "".join(letters).strip(". ").removesuffix("(s)")
    return "" if re.fullmatch(PIECES, word) else SYMBOLS.get(word)


def usual_unit(word: str) -> str:
    symbol = known_unit(word)
    return word if symbol is None else symbol


def kind_of(unit: str) -> str:
    """What a unit measures, such as `mass`. A unit with no known size, such as `rolls`, is a kind by itself."""
    unit = usual_unit(unit)
    return _KINDS.get(unit, unit.casefold())


def ratio(unit: str, other: str) -> Decimal | None:
    """How many of `other` make one `unit`, or None if they measure different things."""
    kind = kind_of(unit)
    if kind != kind_of(other):
        return None
    sizes = _SIZES.get(kind, {})
    return Decimal(sizes.get(usual_unit(unit), 1)) / Decimal(sizes.get(usual_unit(other), 1))


def same_unit(unit: str, other: str) -> bool:
    return ratio(unit, other) == 1


def convert(quantity: Decimal | int, unit: str, to_unit: str) -> Decimal:
    """Rounded to the places that a quantity can have. Raises ValueError with a message for the user."""
    factor = ratio(unit, to_unit)
    if factor is None:
        raise ValueError(f"A quantity in {unit or 'pieces'} cannot be converted to {to_unit or 'pieces'}.")
    return _WIDE.quantize(_WIDE.multiply(quantity, factor), Decimal(1).scaleb(-PLACES))
