"""Dates and times in any country's spelling, as ISO 8601 text. The services place that in the plant's zone."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

from scheduler.imports.choices import Depends
from scheduler.imports.values.texts import Cell, plain, shown

END_OF_DAY = "T24:00:00"
SERIAL_ZERO = date(1899, 12, 30)
SERIALS = range(30_000, 80_000)  # From 1982 to 2119. Any other number is more likely to be something else.

_MONTHS = [
    "january januar jänner janvier enero gennaio januari janeiro",
    "february februar février febrero febbraio februari fevereiro",
    "march märz mrz mars marzo maart mrt março",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
]
_NO_DATE = re.compile(r"-+|0{8}|(0+[./-]){2}0+( 00:00:00)?")
_TIME = re.compile(
    r"(?P<hour>\d\d?)(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)(?P<fraction>[.,]\d{1,9})?)?|(?= ?[ap]))"
    r"(?: ?(?P<half>[ap])\.?m\.?| ?(?:h|uhr))?"
    r" ?(?P<utc>z|utc|gmt)?(?P<offset>[+-]\d\d(?::?\d\d){0,2})?",
    re.ASCII,
)
_DATE_AND_TIME = re.compile(rf"(?P<day>.{{6,40}}?)(?:,? at |,? |t)(?P<time>{_TIME.pattern})", re.ASCII)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)([a-z]*day|[a-z]*tag|twoch|r?s)?\.?,? ")
_PARTS = re.compile(r"[0-9]+|[a-zà-ÿ]+")
_FILLERS = {"st", "nd", "rd", "th", "er", "of", "de"}
_SERIAL = re.compile(r"[0-9]{5}([.,][0-9]+)?")


def read_date(cell: Cell) -> str | Depends | None:
    if isinstance(cell, datetime):
        return _to_the_second(cell).isoformat()
    if isinstance(cell, date):
        return cell.isoformat()
    text = plain(cell)
    if _NO_DATE.fullmatch(text):
        return None
    if _SERIAL.fullmatch(text) and int(text[:5]) in SERIALS:
        return read_date(_from_serial(float(text.replace(",", "."))))
    timed = _DATE_AND_TIME.fullmatch(text)
    clock = read_time(timed["time"]) if timed else ""
    spellings = _spellings(timed["day"] if timed else text)
    if not spellings:
        raise ValueError(f"“{shown(cell)}” is not a date. Give one such as 2027-03-05 or 2027-03-05 14:30.")
    days = {}
    for order, (year, month, day) in spellings.items():
        with suppress(ValueError):
            days[order] = date(int(year) + 2000 * (len(year) == 2), int(month), int(day)).isoformat() + clock
    if not days:
        raise ValueError(f"The date {shown(cell)} does not exist.")
    return days.get("") or Depends("date_order", days)


def read_time(cell: Cell) -> str:
    """A time of day, as what follows a date in ISO 8601."""
    if isinstance(cell, float) and 0 <= cell <= 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= timedelta(days=1):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"T{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    match = _TIME.fullmatch(plain(cell))
    if match and (match["minute"] or match["half"]):
        hour = int(match["hour"])
        if match["half"]:
            hour = hour % 12 + 12 * (match["half"] == "p") if 1 <= hour <= 12 else 99
        clock = f"T{hour:02}:{match['minute'] or '00'}:{match['second'] or '00'}"
        if hour < 24 or clock == END_OF_DAY:
            return clock + (match["fraction"] or "") + (match["offset"] or ("Z" if match["utc"] else ""))
    raise ValueError(f"“{shown(cell)}” is not a time of day. Give one such as 14:30.")


def with_time(moment: Any, clock: str | None) -> Any:
    """A date joined to the time from a column of its own."""
    if moment is None or not clock:
        return moment
    day, _, own = moment.partition("T")
    if own not in ("", "00:00:00", clock[1:]):
        raise ValueError("This has a time, and the column for its time gives another.")
    return day + clock


def _to_the_second(moment: datetime) -> datetime:
    """A spreadsheet holds a time as a fraction of a day, which is a little off."""
    is_early = moment.microsecond >= 500_000 and moment.year < date.max.year
    return moment.replace(microsecond=0) + timedelta(seconds=is_early)


def _from_serial(days: float) -> date:
    moment = datetime.combine(SERIAL_ZERO, time()) + timedelta(days=days)
    return moment.date() if days.is_integer() else moment


def _spellings(text: str) -> dict[str, tuple[str, str, str]]:
    """Year, month and day under each date order, or under "" if the text leaves no doubt about the order."""
    parts = [part for part in _PARTS.findall(_WEEKDAY.sub("", text)) if part not in _FILLERS]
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
