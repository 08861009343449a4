"""Lengths of time, as exact seconds."""

import re
from datetime import time, timedelta
from decimal import ROUND_CEILING, Context, Decimal
from functools import reduce
from typing import Any

from scheduler.imports.choices import Depends
from scheduler.imports.files.workbooks.cells import Formatted, HoursAndMinutes
from scheduler.imports.values import numbers
from scheduler.imports.values.texts import EXACT_DIGITS, Cell, plain, shown, unaccented
from scheduler.models.base import plain as without_zeros
from scheduler.services.fields import MAX_SECONDS

SECONDS_IN = {"seconds": 1, "minutes": 60, "hours": 3_600, "days": 86_400}
UNITS = {
    word: unit
    for unit, words in {
        "seconds": "s sec secs second seconds sek sekunde sekunden seconde secondes seg segundo segundos secondi",
        "minutes": "m mn min mins minute minutes minuten minuto minutos minuti",
        "hours": "h hr hrs hour hours hur std stunde stunden heure heures hora horas ora ore",
        "days": "d day days tag tage jour jours dia dias giorno giorni gg",
    }.items()
    for word in words.split()
}

_EXACT = Context(prec=80)
_SHORT = Context(prec=EXACT_DIGITS - 3)
_AMOUNT = re.compile(r"([-\d.,][\d.,' ]{0,70}?) ?([a-z]{1,8})\.?,? ?", re.ASCII)
_AMOUNTS = re.compile(rf"(?:{_AMOUNT.pattern}){{1,4}}", re.ASCII)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,9})?))?", re.ASCII)
_DAYS_AND_CLOCK = re.compile(r"(\d{1,6})(?: ?d| days?,?)? (\d\d?):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)", re.ASCII)
_HOURS_AND_MINUTES = re.compile(r"(\d{1,9}) ?h ?([0-5]\d)", re.ASCII)
_WEEKS = re.compile(r"(\d{1,4}) ?(?:w|wks?|weeks?|wochen?|semaines?|semanas?|settiman[ae])", re.ASCII)
_ISO_PART = r"(?:(\d{{1,15}}(?:[.,]\d{{1,24}})?){})?"
_ISO = re.compile("p(?=t?\\d){}(?:t{}{}{})?".format(*map(_ISO_PART.format, "dhms")), re.ASCII)


class InDays(Decimal):
    """Seconds that were given as days, which for a machine with a calendar are working days."""


def read_duration(cell: Cell) -> Decimal | Depends:
    """`90 min`, `1 h 30 min`, `1h30`, `1:30:00`, `PT90M`, a spreadsheet's own time, or a number that lacks its unit."""
    if isinstance(cell, time):
        cell = timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    if isinstance(cell, timedelta):
        return Decimal(round(cell / timedelta(milliseconds=1))) / 1000
    text = unaccented(plain(cell))
    if not isinstance(cell, str) or numbers.readings(text) or (isinstance(cell, Formatted) and not _with_units(text)):
        return _in_any_unit(numbers.read_number(cell))
    if clock := _CLOCK.fullmatch(text):
        first, second, third = map(_decimal, clock.groups())
        if clock[3] or not first + second:
            return first * 3_600 + second * 60 + third
        return Depends("clock_durations", {"h:mm": first * 3_600 + second * 60, "m:ss": first * 60 + second})
    if days := _DAYS_AND_CLOCK.fullmatch(text):
        return _total(list(zip(map(_decimal, days.groups()), reversed(SECONDS_IN), strict=True)))
    if hours := _HOURS_AND_MINUTES.fullmatch(text):
        return _decimal(hours[1]) * 3_600 + _decimal(hours[2]) * 60
    if iso := _ISO.fullmatch(text):
        return _total(list(zip(map(_decimal, iso.groups()), reversed(SECONDS_IN), strict=True)))
    if totals := _with_units(text):
        return numbers.by_mark(totals)
    raise ValueError(f"“{shown(cell)}” is not a length of time. Give one such as 5 min, 30 s or 1.5 h.")


def as_typed(cell: Cell, unit: str | None, clock: str | None) -> Cell:
    """A spreadsheet stores a typed `2:30` as hours. Where the header speaks against that, this is the text again.

    It shows a typed `25:30` as `25:30:00`, so under a header with `mm:ss` any time from an hour on counts too.
    """
    if not isinstance(cell, timedelta) or cell % timedelta(minutes=1) or cell < timedelta(0):
        return cell
    is_doubted = isinstance(cell, HoursAndMinutes) and (clock == "m:ss" or unit in ("minutes", "seconds"))
    if is_doubted or (clock == "m:ss" and cell >= timedelta(hours=1)):
        hours, minutes = divmod(cell // timedelta(minutes=1), 60)
        return f"{hours}:{minutes:02}"
    return cell


def read_typed_duration(text: str) -> Decimal:
    """For a form, which has no column to go by. A bare number is minutes, and `1.500` is one and a half."""
    seconds = answered(read_duration(text), "duration_unit", "minutes")
    if isinstance(seconds, Depends):
        if seconds.choice != "decimal_mark" or (len(seconds.values) > 1 and "," in text):
            raise ValueError(f"“{shown(text)}” could mean two things. Give a time such as 5 min, 30 s or 1.5 h.")
        seconds = next(iter(seconds.values.values()))
    if not 0 <= seconds <= MAX_SECONDS:
        raise ValueError(f"“{shown(text)}” is {'less than no time' if seconds < 0 else 'too long a time'}.")
    return seconds


def read_days(cell: Cell) -> Decimal | Depends:
    """Whole calendar days, rounded up: `14`, `14 days`, `2 weeks` or `36 h`."""
    if weeks := _WEEKS.fullmatch(unaccented(plain(cell))):
        cell = f"{int(weeks[1]) * 7} d"
    seconds = answered(read_duration(cell), "duration_unit", "days")
    return numbers.mapped(seconds, lambda each: (each / SECONDS_IN["days"]).to_integral_value(ROUND_CEILING))


def read_unit(cell: Cell) -> str:
    if unit := UNITS.get(unaccented(plain(cell)).strip("()[].")):
        return unit
    raise ValueError(f"“{shown(cell)}” is not a unit of time. Give s, min, h or d.")


def answered(value: Any, choice: str, answer: str | None) -> Any:
    """The value once `choice` has this answer, if that was what it depended on."""
    return value.values[answer] if answer and isinstance(value, Depends) and value.choice == choice else value


def as_minutes(seconds: Decimal) -> Decimal | str:
    """For a column of minutes. What is no short number of minutes stays in seconds, and says so."""
    minutes = _SHORT.divide(seconds, 60)
    return without_zeros(minutes) if minutes * 60 == seconds else f"{numbers.write_number(seconds)} s"


def _decimal(text: str | None) -> Decimal:
    return Decimal((text or "0").replace(",", "."))


def _total(amounts: list[tuple[Decimal, str]]) -> Decimal:
    return reduce(_EXACT.add, (_seconds(count, unit) for count, unit in amounts))


def _seconds(count: Decimal, unit: str) -> Decimal:
    """A spreadsheet's 0.166666666666667 minutes are 10 seconds, not a hair more that would cost a whole tick."""
    seconds = _EXACT.multiply(count, SECONDS_IN[unit])
    may_be_cut_off = unit != "seconds" and len(count.as_tuple().digits) >= EXACT_DIGITS
    seconds = _SHORT.plus(seconds) if may_be_cut_off else seconds
    return InDays(seconds) if unit == "days" else seconds


def _in_any_unit(number: Decimal | Depends) -> Decimal | Depends:
    def in_unit(unit: str) -> Decimal | Depends:
        if isinstance(number, Depends):
            return Depends(number.choice, {mark: _seconds(count, unit) for mark, count in number.values.items()})
        return _seconds(number, unit)

    counts = number.values.values() if isinstance(number, Depends) else [number]
    return Depends("duration_unit", {unit: in_unit(unit) for unit in SECONDS_IN}) if any(counts) else Decimal(0)


def _with_units(text: str) -> dict[str, Decimal]:
    found = _AMOUNT.findall(text) if _AMOUNTS.fullmatch(text) else []
    amounts = [(numbers.readings(count), UNITS.get(word, "")) for count, word in found]
    return {
        mark: _total([(counts[mark], unit) for counts, unit in amounts])
        for mark in ".,"
        if amounts and all(unit and mark in counts for counts, unit in amounts)
    }
