"""What a cell's number format adds to its number."""

import re
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from functools import partial

from scheduler.imports.files.workbooks.cells import OUT_OF_RANGE, Cell, Formatted, HoursAndMinutes

Show = Callable[[float], Cell | None]
"""The cell that a number is under some format, or None if the format changes nothing."""

LONGEST_FORMAT = 255
LAST_SERIAL = 2_958_466  # The end of the year 9999.
LONGEST_DAYS = 1_000  # A larger number in a time format is a date of which only the time is shown.

# The formats that a workbook gives by number alone, as far as they matter here.
BUILT_IN = {
    **dict.fromkeys([9, 10], "0%"),
    **dict.fromkeys([14, 15, 16, 17, 22], "d/m/y"),
    20: "h:mm",
    21: "h:mm:ss",
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
}

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_STYLING = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].", re.IGNORECASE)  # Colours, languages and spacing.
_TOKEN = re.compile(rf"{_LITERAL.pattern}|(.)", re.DOTALL)
_WITH_UNIT = re.compile(r'(?:general|[#0][#0,.]*)(?P<unit>(?: |"[^"]*"|\\.)+)', re.IGNORECASE)


def showing(code: str) -> Show | None:
    """How the format with this code shows numbers, or None if it only rounds or adorns them."""
    section = _STYLING.sub("", code[:LONGEST_FORMAT].split(";")[0])
    symbols = _LITERAL.sub("", section).lower()
    if with_unit := _WITH_UNIT.fullmatch(section):
        unit = _LITERAL.sub(r"\1\2", with_unit["unit"]).strip()
        if unit[:1].isalpha() and not symbols.startswith("00"):
            return partial(_with_unit, unit)
    if "%" in symbols:
        return as_percentage
    if re.search("[dy]", symbols):
        return _as_date
    if re.search("[hms]", symbols):
        return partial(_as_time, HoursAndMinutes if re.fullmatch(r"\[?h+\]?:mm", symbols) else timedelta)
    if re.fullmatch(r"[^#?.,%e@]*0[^#?.,%e@]*", symbols) and section.strip() != "0":
        return partial(_padded, section)
    return None


def formatted(text: str, number: float) -> Formatted:
    cell = Formatted(text)
    cell.number = number
    return cell


def as_percentage(number: float) -> Cell:
    return formatted(_with_unit("%", number * 100), number)


def _as_date(number: float) -> Cell | None:
    return None if 0 <= number < LAST_SERIAL else OUT_OF_RANGE


def _as_time(kind: type[timedelta], number: float) -> Cell | None:
    if 0 <= number < LONGEST_DAYS:
        return kind(milliseconds=round(number * 86_400_000))
    return _as_date(number)


def _with_unit(unit: str, number: float) -> Formatted:
    digits = f"{Decimal(f'{number:.15g}'):f}"
    could_be_thousands = len(digits.partition(".")[2]) == 3
    return formatted(f"{digits}{'0' * could_be_thousands} {unit}", number)


def _padded(section: str, number: float) -> Cell | None:
    """Each 0 of the format takes a digit, and the first takes all that are left over."""
    if not (number.is_integer() and 0 <= number < 1e15):
        return None
    tokens = _TOKEN.findall(section)
    places = sum(symbol == "0" for _, _, symbol in tokens)
    digits = f"{int(number):0{places}}"
    first = len(digits) - places + 1
    groups = iter([digits[:first], *digits[first:]])
    parts = [next(groups) if symbol == "0" else quoted + escaped + symbol for quoted, escaped, symbol in tokens]
    return formatted("".join(parts), number)
