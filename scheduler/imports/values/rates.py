"""Times for a piece that are given for many pieces, or as a rate, and times in working days."""

import re
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from scheduler.imports.choices import Depends
from scheduler.imports.values.durations import SECONDS_IN, UNITS, read_duration, read_unit
from scheduler.imports.values.numbers import divided, mapped, read_number, readings
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import Cell, plain, shown, unaccented
from scheduler.units import PIECES

PER = r"(?: ?/ ?|\b(?:per|pro|je|par|pour|por|cada|ogni|for|an|al|all|a l|a la)\b[ ']?)"
COUNT = r"(?:[1-9]\d{0,2}(?:[.,' ]\d{3})+|[1-9]\d{0,8})"
EACH = rf"(?:{PIECES}|items?|teile?|p|kg|m|l)\b\.?"
WORKING_DAYS = (
    r"(?:(?:working|work|business) ?days?|wd|arbeitstage?|werktage?|jours? ouvr(?:e|able)s?"
    r"|dias? (?:laborables?|habil(?:es)?)|giorn[oi] lavorativ[oi])"
)

_FOR_MANY = re.compile(rf"(?P<time>.+?) ?{PER}(?:(?P<count>{COUNT}) ?(?:{EACH})?|{EACH})")
_RATE = re.compile(rf"(?P<pieces>.+?) ?{PER}(?P<unit>[a-z]+)\.?")
_IN_WORKING_DAYS = re.compile(rf"(?P<days>[\d.,]+) ?{WORKING_DAYS}\.?")


class WorkingDays(NamedTuple):
    days: Decimal


class PieceUnit(NamedTuple):
    """A unit that has both a time and pieces, either way round."""

    seconds: int
    pieces: Decimal
    is_rate: bool

    def seconds_each(self, number: Decimal) -> Decimal:
        if self.is_rate and number:
            return divided(Decimal(self.seconds), number)
        return divided(number * self.seconds, self.pieces)


def read_piece_unit(cell: Cell) -> str | PieceUnit:
    """A unit of time, or `min/pc`, `hours per 100` or `pcs/h`."""
    text = unaccented(plain(cell))
    if (many := _FOR_MANY.fullmatch(text)) and (unit := UNITS.get(many["time"].strip(" ."))):
        return PieceUnit(SECONDS_IN[unit], whole(many["count"] or "1"), is_rate=False)
    rate = _RATE.fullmatch(text)
    if rate and re.fullmatch(EACH, rate["pieces"].strip()) and UNITS.get(rate["unit"], "days") != "days":
        return PieceUnit(SECONDS_IN[UNITS[rate["unit"]]], Decimal(1), is_rate=True)
    return read_unit(cell)


def read_piece_time(cell: Cell) -> Decimal | Depends:
    """A duration, or `30 min per 100`, `18 s/pc` or `200 pcs/h`."""
    text = unaccented(plain(cell))
    if many := _FOR_MANY.fullmatch(text):
        return mapped(read_duration(many["time"]), partial(divided, divisor=whole(many["count"] or "1")))
    return read_rate(cell) if _RATE.fullmatch(text) else read_duration(cell)


def read_lot_time(cell: Cell) -> Decimal | Depends | WorkingDays:
    """A duration, or `5 working days`."""
    found = _IN_WORKING_DAYS.fullmatch(unaccented(plain(cell)))
    days = readings(found["days"]) if found else {}
    return WorkingDays(min(days.values())) if days else read_duration(cell)


def read_working_days(cell: Cell) -> Decimal | Depends:
    found = _IN_WORKING_DAYS.fullmatch(unaccented(plain(cell)))
    return read_number(found["days"] if found else cell)


def read_rate(cell: Cell) -> Decimal | Depends:
    """The seconds that one piece takes. A rate of 0 is how ERPs say that a step has none."""
    rate = _RATE.fullmatch(unaccented(plain(cell)))
    if rate and UNITS.get(rate["unit"]) in (None, "days"):
        raise ValueError(f"“{shown(cell)}” is not a rate by the hour, minute or second. Give one such as 200 pcs/h.")
    pieces = read_quantity(rate["pieces"] if rate else cell)

    def seconds_each(unit: str) -> Decimal | Depends:
        return mapped(pieces, lambda count: divided(Decimal(SECONDS_IN[unit]), count) if count else Decimal(0))

    if rate:
        return seconds_each(UNITS[rate["unit"]])
    return Depends("duration_unit", {unit: seconds_each(unit) for unit in SECONDS_IN})


def whole(count: str) -> Decimal:
    """A match of `COUNT`."""
    return Decimal(re.sub(r"\D", "", count))
