"""Numbers in any country's spelling."""

import re
from collections.abc import Callable
from decimal import ROUND_DOWN, Context, Decimal

from scheduler.imports.choices import Depends
from scheduler.imports.files.workbooks.cells import Formatted
from scheduler.imports.values.texts import Cell, plain, shown, unaccented
from scheduler.models.base import plain as without_zeros
from scheduler.units import PIECES

_CUT_SHORT = Context(prec=12, rounding=ROUND_DOWN)
_DIGITS = re.compile("[0-9]{1,30}")
_COUNTED = re.compile(rf"(.*\d) ?(?:{PIECES})\.?")


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    """Digits are grouped in threes, or in twos before the last three as in India. SAP puts the minus last."""
    in_threes = (rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}}){{1,5}}" for separator in (group, " ", "['’]"))
    whole = "|".join([*in_threes, rf"[1-9]\d?(?:{group}\d\d){{1,5}}{group}\d{{3}}", r"\d{0,30}"])
    return re.compile(rf"([-+]?)(?={mark}?\d)({whole})(?:{mark}(\d{{0,40}}))?(e[-+]?\d\d?)?(-?)", re.ASCII)


_SPELLINGS = {".": _spelling(r"\.", ","), ",": _spelling(",", r"\.")}


def readings(text: str) -> dict[str, Decimal]:
    """The number under each decimal mark with which this is one."""
    found = {}
    for mark, spelling in _SPELLINGS.items():
        if match := spelling.fullmatch(text):
            sign, whole, fraction, exponent, last_sign = match.groups("")
            digits = "".join(filter(str.isdigit, whole))
            found[mark] = Decimal(f"{last_sign or sign}{digits or 0}.{fraction}{exponent}")
    return found


def by_mark(values: dict[str, Decimal]) -> Decimal | Depends:
    return values["."] if len(values) == 2 and values["."] == values[","] else Depends("decimal_mark", values)


def read_number(cell: Cell) -> Decimal | Depends:
    if isinstance(cell, Formatted):
        cell = cell.number
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Decimal(shown(cell))
    if isinstance(cell, str) and _DIGITS.fullmatch(cell):  # Most cells, and much quicker.
        return Decimal(cell)
    text = unaccented(plain(cell))
    counted = _COUNTED.fullmatch(text)
    if values := readings(counted[1] if counted else text):
        return by_mark(values)
    raise ValueError(f"“{shown(cell)}” is not a number.")


def read_percentage(cell: Cell) -> Decimal | Depends:
    """In percent. A spreadsheet holds 85% as 0.85, so a bare number up to 2 is such a fraction."""
    text = plain(cell)
    if text.endswith("%"):
        return read_number(text[:-1])
    number = read_number(cell)
    return mapped(number, lambda given: given * 100 if given <= 2 else given)


def read_share(cell: Cell) -> Decimal | Depends:
    """Of 1. A bare 5 is 5%, and a bare 0.5 may be either."""
    text = plain(cell)
    number = read_number(text[:-1].strip() if text.endswith("%") else cell)
    percent = mapped(number, lambda given: given.scaleb(-2))
    readings = number.values.values() if isinstance(number, Depends) else [number]
    if text.endswith("%") or not any(readings):
        return percent
    return Depends("shares", {"percent": percent} | ({"fraction": number} if min(readings) <= 1 else {}))


def write_share(share: Decimal | None) -> Decimal | None:
    return None if share is None else without_zeros(share.scaleb(2))


def mapped(value: Decimal | Depends, change: Callable[[Decimal], Decimal]) -> Decimal | Depends:
    """The changed number, under every answer that it may depend on."""
    if isinstance(value, Depends):
        return Depends(value.choice, {answer: mapped(each, change) for answer, each in value.values.items()})
    return change(value)


def divided(number: Decimal, divisor: Decimal) -> Decimal:
    """Cut short and never rounded up, so that seven pieces at seven an hour take an hour and not a tick more."""
    return number if divisor == 1 else _CUT_SHORT.divide(number, divisor)


def write_number(number: Decimal | int) -> str:
    """With a decimal point, and one more zero where that point could pass for a thousands mark."""
    text = f"{Decimal(number):f}"
    return f"{text}0" if "." in text and len(set(readings(text).values())) > 1 else text
