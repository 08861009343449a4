"""Dates and times in any country's spelling, as ISO 8601 text. The services place that in the plant's zone."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils import timezone

from scheduler.imports.choices import Depends
from scheduler.imports.files.workbooks.cells import Formatted, Since1904
from scheduler.imports.values.texts import Cell, plain, shown, unaccented
from scheduler.imports.values.words import read_flag, weekday_of

END_OF_DAY = "T24:00:00"
SERIAL_ZERO = date(1899, 12, 30)
DAYS_TO_1904 = 1_462
SERIALS = range(30_000, 80_000)  # From 1982 to 2119. Any other number is more likely to be something else.
WEEK = r"(?:kw|kalenderwoche|woche|cw|wk|week|w|s|sem|semaine|semana|sett|settimana)"

MONDAY = 1
SUNDAY = 7

# The first and the last dates of databases and spreadsheets, which ERPs write where they have none.
_STAND_INS = {"0001-01-01", "1753-01-01", "1899-12-30", "1899-12-31", "1900-01-01", "2999-12-31", "4712-12-31"}
_LAST_SERIAL = "2958465"
_MONTHS = [
    "january januar janner jaenner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre setiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
]
_NO_DATE = re.compile(
    rf"-+|0{{8}}|9{{8}}|99[./-]99[./-]9999|(0+[./-]){{2}}0+( 00:00:00)?|00[./-]0?1[./-]1900|null|false|{_LAST_SERIAL}"
)
_TIME = re.compile(
    r"(?P<hour>\d\d?)"
    r"(?:(?:[:.]| ?h ?)(?P<minute>[0-5]\d)(?:[:.](?P<second>[0-5]\d)(?P<fraction>[.,]\d{1,9})?)?|(?= ?(?:[aph]|uhr)))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?(?P<word>h|hs|hrs|horas|heures|uhr)\.?)?"
    r" ?(?P<utc>z|utc|gmt)?(?P<offset>[+-]\d\d(?::?\d\d){0,2})?",
    re.ASCII,
)
_AT = r",? (?:at|um|a|a las?|alle|alle ore|ore|-) |,? |t"
_DATE_AND_TIME = re.compile(rf"(?P<day>.{{6,40}}?)(?:{_AT})(?P<time>{_TIME.pattern})", re.ASCII)
_PARTS = re.compile(r"[0-9]+|[a-z]+")
_FILLERS = {"st", "nd", "rd", "th", "er", "o", "of", "de", "del", "le", "el", "il", "den"}
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_UNTIL = re.compile(" ?- ?| (?:to|bis|a|alle) ")
_DAY_OFF = {"closed", "frei", "geschlossen", "ferme", "repos", "cerrado", "libre", "chiuso", "riposo"}

_YEAR = r"(?P<year>\d{4}|\d\d)"
_NUMBER = r"(?P<week>\d\d?)"
_WEEKS = [
    re.compile(rf"(?P<year>\d{{4}})[-/. ]{{0,3}}{WEEK}\.? ?{_NUMBER}(?:-(?P<day>[1-7]))?"),
    re.compile(rf"{WEEK}\.? ?(?P<year>20\d\d)[-/. ]?{_NUMBER}"),
    re.compile(rf"{WEEK}[-. ]{{0,2}}{_NUMBER}(?:[-/.,' ]{{1,3}}| (?:of|de|del) ){_YEAR}"),
    re.compile(rf"{_NUMBER}\.? ?{WEEK}[-/., ]{{0,3}}{_YEAR}"),
]
_WEEK_ALONE = re.compile(rf"{WEEK}[-. ]{{0,2}}(\d\d?)|(\d\d?)\.? ?{WEEK}")
_OVERDUE_AT_MOST = timedelta(weeks=13)


def read_date(cell: Cell) -> str | Depends | None:
    """When something begins. A week stands for its Monday."""
    return _read(cell, MONDAY)


def read_deadline(cell: Cell) -> str | Depends | None:
    """When something ends. A week stands for its Sunday."""
    return _read(cell, SUNDAY)


def are_dates(cells: Sequence[Cell]) -> bool:
    """Whether most are, for a column whose header leaves doubt. A serial number could as well be a postcode."""
    dates = 0
    for cell in cells:
        with suppress(ValueError):
            dates += not _SERIAL.fullmatch(shown(cell)) and read_date(cell) is not None
    return 2 * dates > len(cells)


def holds_a_date(cell: Cell) -> bool:
    """A stand-in such as 31.12.9999 is none."""
    with suppress(ValueError):
        return read_date(cell) is not None
    return False


def as_week(cell: Cell) -> Cell:
    """A cell of a column whose header says that it holds weeks, as `10/2027` or `202710`."""
    text = shown(cell)
    if isinstance(cell, float) and re.fullmatch(r"\d\d?\.20\d", text):  # A number loses the last 0 of 10.2030.
        text += "0"
    return f"week {text}" if re.fullmatch(r"\d\d?([-/. ]\d\d(\d\d)?)?|20\d\d[-/. ]?\d\d?", text) else cell


def lacks_year(cell: Cell) -> bool:
    """Whether it is a week such as `KW 10`, which is read as the first of that number since 13 weeks ago."""
    return isinstance(cell, str) and bool(_WEEK_ALONE.fullmatch(cell.strip().lower()))


def _read(cell: Cell, weekday: int) -> str | Depends | None:
    if isinstance(cell, Formatted) and cell.isdigit():
        cell = cell.number
    if isinstance(cell, Since1904) and int(cell) + DAYS_TO_1904 in SERIALS:
        cell = _from_serial(cell + DAYS_TO_1904)
    if isinstance(cell, date):
        return _unless_stand_in((_to_the_second(cell) if isinstance(cell, datetime) else cell).isoformat())
    if cell == time():  # A date cell that holds 0, as a formula gives for an empty one.
        return None
    text = unaccented(plain(cell))
    if _NO_DATE.fullmatch(text):
        return None
    if _SERIAL.fullmatch(text) and int(text[:5]) in SERIALS:
        return _read(_from_serial(float(text.replace(",", "."))), weekday)
    if day_of_week := _in_week(cell, text, weekday):
        return day_of_week
    timed = _DATE_AND_TIME.fullmatch(text)
    clock = read_time(timed["time"]) if timed else ""
    spellings = _spellings(timed["day"] if timed else text)
    if not spellings:
        raise ValueError(f"“{shown(cell)}” is not a date. Give one such as 2027-03-05 or 2027-03-05 14:30.")
    days = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError):
            days[order] = _unless_stand_in(date(_year(year), int(month), int(day)).isoformat() + clock)
    if not days:
        raise ValueError(f"The date {shown(cell)} does not exist.")
    if not any(days.values()):
        return None
    return days[""] if "" in days else Depends("date_order", days)


def _unless_stand_in(moment: str) -> str | None:
    has_offset = re.search("[+-]", moment[10:])  # As our own exports have.
    return None if moment.startswith("9999") or (moment[:10] in _STAND_INS and not has_offset) else moment


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)


def _in_week(cell: Cell, text: str, weekday: int) -> str | None:
    """Weeks are those of ISO 8601: they start on Monday, and the first holds 4 January."""
    if alone := _WEEK_ALONE.fullmatch(text):
        week = int(alone[1] or alone[2])
        earliest = (timezone.now() - _OVERDUE_AT_MOST).isocalendar()
        text = f"{earliest.year + (week < earliest.week)}-w{week}"
    for pattern in _WEEKS:
        if match := pattern.fullmatch(text):
            day = int(match.groupdict().get("day") or weekday)
            try:
                return date.fromisocalendar(_year(match["year"]), int(match["week"]), day).isoformat()
            except ValueError:
                raise ValueError(f"The week “{shown(cell)}” does not exist.") from None
    return None


def read_time(cell: Cell) -> str:
    """A time of day, as what follows a date in ISO 8601."""
    if isinstance(cell, float) and 0 <= cell <= 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= timedelta(days=1):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"T{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    match = None if isinstance(cell, float) else _TIME.fullmatch(plain(cell))
    if match and (match["minute"] or match["half"] or match["word"]):
        hour = int(match["hour"])
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"] == "p") if 1 <= hour <= 12 else 99
        clock = f"T{hour:02}:{match['minute'] or '00'}:{match['second'] or '00'}"
        if hour < 24 or clock == END_OF_DAY:
            return clock + (match["fraction"] or "") + (match["offset"] or ("Z" if match["utc"] else ""))
    raise ValueError(f"“{shown(cell)}” is not a time of day. Give one such as 14:30.")


def read_clock(cell: Cell) -> str:
    """The time at which a shift starts or ends, as `06:00:00`. A whole hour will do, and so will a date with a time."""
    if isinstance(cell, datetime):
        cell = _to_the_second(cell).time()
    elif (dated := _DATE_AND_TIME.fullmatch(plain(cell))) and _spellings(dated["day"]):
        cell = dated["time"]
    elif re.fullmatch(r"\d\d?", shown(cell)):
        cell = f"{shown(cell)}:00"
    return read_time(cell)[1:]


def read_shift_time(cell: Cell) -> str | Depends:
    """As `read_clock`, but with its date if it has one: `2027-03-01T06:00:00`."""
    clock = read_clock(cell)
    return (read_date(cell) if holds_a_date(cell) else None) or clock


def read_hours(cell: Cell) -> bool | list[tuple[str, str]]:
    """A day's working hours, as `6-14` or `08:00-12:00, 13:00-17:00`, or else whether it is worked."""
    text = unaccented(plain(cell))
    if text in _DAY_OFF:
        return False
    spans = [_UNTIL.split(span) for span in re.split(" ?[,;/+&] ?", text)]
    if all(len(span) == 2 and all(span) for span in spans):
        return [(read_clock(start), read_clock(end)) for start, end in spans]
    try:
        return read_flag(cell)
    except ValueError:
        raise ValueError(f"“{shown(cell)}” gives no working hours. Give some such as 06:00-14:00.") from None


def with_time(moment: Any, clock: str | None) -> Any:
    """A date joined to the time from a column of its own."""
    if moment is None or not clock:
        return moment
    day, _, own = moment.partition("T")
    if own not in ("", "00:00:00", clock[1:]):
        raise ValueError("This has a time, and the column for its time gives another.")
    return day + clock


def is_midnight(moment: str) -> bool:
    """Whether it is the start of a day, with no offset to show that this very instant is meant."""
    return bool(re.fullmatch(r"T00:00:00([.,]0+)?", moment[10:]))


def _to_the_second(moment: datetime) -> datetime:
    """A spreadsheet holds a time as a fraction of a day, which is a little off."""
    is_early = moment.microsecond >= 500_000 and moment.year < date.max.year
    return moment.replace(microsecond=0) + timedelta(seconds=is_early)


def _from_serial(days: float) -> date:
    moment = datetime.combine(SERIAL_ZERO, time()) + timedelta(days=days)
    return moment.date() if days.is_integer() else moment


def _spellings(text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each date order, or under "" if the text leaves no doubt about the order."""
    parts = [part for part in _PARTS.findall(text) if part not in _FILLERS]
    if len(parts) in (2, 4) and weekday_of(parts[0]) is not None:
        del parts[0]
    if len(parts) == 1 and len(parts[0]) == 8 and parts[0].isdigit():
        return {"": (parts[0][:4], parts[0][4:6], parts[0][6:])}
    if len(parts) != 3 or ":" in text:
        return {}
    first, second, third = parts
    if month := _month(first):
        found = {"": (third, month, second)}
    elif month := _month(second):
        found = {"": (first, month, third) if len(first) == 4 else (third, month, first)}
    elif len(first) == 4:
        found = {"": (first, second, third)}
    else:
        found = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    return {
        order: (year, month, day)
        for order, (year, month, day) in found.items()
        if (year + month + day).isdigit() and len(year) in (2, 4) and max(len(month), len(day)) <= 2
    }


def _month(word: str) -> str:
    if len(word) < 3 or word.isdigit():
        return ""
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return str(found[0]) if len(found) == 1 else ""
