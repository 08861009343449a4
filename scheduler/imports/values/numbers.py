"""Numbers in any country's spelling."""

import re
from decimal import Decimal

from scheduler.imports.choices import Depends
from scheduler.imports.values.texts import Cell, plain, shown

PIECES = r"pcs?|pieces?|pce|ea|each|units?|nos|st|stk|stück|uds?|pz|szt"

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
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Decimal(shown(cell))
    text = plain(cell)
    counted = _COUNTED.fullmatch(text)
    if values := readings(counted[1] if counted else text):
        return by_mark(values)
    raise ValueError(f"“{shown(cell)}” is not a number.")


def write_number(number: Decimal | int) -> str:
    """With a decimal point, and one more zero where that point could pass for a thousands mark."""
    text = f"{Decimal(number):f}"
    return f"{text}0" if len(set(readings(text).values())) > 1 else text
