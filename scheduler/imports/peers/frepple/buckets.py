"""Calendar buckets as shifts, holidays and changed shifts.

At any moment the bucket with the lowest priority holds, and the calendar is open if its value is above 0. Buckets that
last over a year make the weekly shifts. Each day that a shorter one changes is a holiday, or has hours of its own.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from django.utils import timezone

from scheduler.imports.files.grid import Grid, require_few_rows, unreadable
from scheduler.imports.layouts.calendars import DAYS
from scheduler.imports.peers.frepple.book import Book, Record, as_grid
from scheduler.imports.values.dates import read_clock, read_date
from scheduler.imports.values.texts import Cell

HEADERS = (
    *("Calendar", "Days", "From", "Until", "Holiday from"),
    *("Overtime on", "Overtime from", "Overtime until", "In place of shifts"),
)
DAY = 86_400
YEAR = timedelta(days=366)
BUCKETS_A_DAY = 100

Span = tuple[int, int]
"""Seconds since midnight."""


class Bucket(NamedTuple):
    row: int
    start: datetime
    end: datetime
    weekdays: list[bool]
    hours: Span
    priority: Decimal
    is_open: bool

    def on(self, day: date) -> "Bucket":
        """With its hours cut to what its dates leave of this day."""
        midnight = datetime.combine(day, time())
        first, last = (round((moment - midnight).total_seconds()) for moment in (self.start, self.end))
        last += last % 60 == 59
        return self._replace(hours=(max(self.hours[0], first), min(self.hours[1], last)))


def calendars(book: Book, wanted: set[str] | None) -> tuple[Grid, set[str]]:
    """The list, and the calendars in it: those `wanted`, or all."""
    defaults = book.by_name("calendar")
    buckets: dict[str, list[Bucket]] = {name: [] for name in defaults}
    for record in book.records("calendarbucket"):
        buckets.setdefault(record.text("calendar"), []).append(_bucket(record))
    rows = []
    for name, own in buckets.items():
        if wanted is None or name in wanted:
            is_open = name in defaults and defaults[name].number("default", 0) > 0
            rows += [(row, cells | {"Calendar": name}) for row, cells in _rows(name, own, is_open, book)]
            require_few_rows(len(rows))
    return as_grid(HEADERS, rows), {str(cells["Calendar"]) for _, cells in rows}


def _bucket(record: Record) -> Bucket:
    start, end = (record.read(name, read_date, None) for name in ("startdate", "enddate"))
    first = _seconds(record.read("starttime", read_clock, "00:00:00"))
    last = _seconds(record.read("endtime", read_clock, "24:00:00"))
    return Bucket(
        row=record.row,
        start=_moment(start or "1971-01-01"),
        end=_moment(end or "8999-01-01"),
        weekdays=[record.flag(day, True) for day in DAYS],
        hours=(first, DAY if last >= DAY - 60 or not last else last + (last % 60 == 59)),
        priority=record.number("priority", 0),
        is_open=record.number("value", 0) > 0,
    )


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text[:10]) + timedelta(seconds=_seconds(text[11:] or "00:00:00"))


def _seconds(clock: str) -> int:
    return int(clock[:2]) * 3_600 + int(clock[3:5]) * 60 + int(clock[6:8])


def _rows(name: str, buckets: list[Bucket], is_open: bool, book: Book) -> Iterator[tuple[int, dict[str, Cell]]]:
    lasting = [bucket for bucket in buckets if bucket.end - bucket.start > YEAR]
    today = timezone.now().date()
    standing = [bucket for bucket in lasting if bucket.start.date() <= today < bucket.end.date()] or lasting
    if len(standing) < len(lasting):
        book.note(f"The weekly shifts of {name} are those that hold today.")
    weekly = [_open_spans([each for each in standing if each.weekdays[day]], is_open) for day in range(7)]
    if not any(weekly):
        book.note(f"The calendar {name} has no weekly hours, so it is not read.")
        return
    first_row = buckets[0].row if buckets else 2
    for weekday, spans in zip(DAYS, weekly, strict=True):
        for start, end in spans:
            yield first_row, {"Days": weekday, "From": _clock(start), "Until": _clock(end)}
    for day, dated in sorted(_by_day(buckets).items()):
        holding = [each for each in [*standing, *dated] if each.weekdays[day.weekday()]]
        spans = _open_spans(holding, is_open)
        if spans == weekly[day.weekday()]:
            continue
        if not spans:
            yield dated[0].row, {"Holiday from": day}
        for start, end in spans:
            hours = {"Overtime from": _clock(start), "Overtime until": _clock(end)}
            yield dated[0].row, {"Overtime on": day, "In place of shifts": True, **hours}


def _by_day(buckets: list[Bucket]) -> dict[date, list[Bucket]]:
    by_day = defaultdict(list)
    count = 0
    for bucket in buckets:
        if bucket.end - bucket.start <= YEAR:
            for later in range((bucket.end.date() - bucket.start.date()).days + 1):
                day = bucket.start.date() + timedelta(days=later)
                by_day[day].append(bucket.on(day))
                count += 1
            require_few_rows(count)
    return by_day


def _open_spans(buckets: list[Bucket], is_open: bool) -> list[Span]:
    """Of two buckets with one priority, the one that starts later holds."""
    if len(buckets) > BUCKETS_A_DAY:
        raise unreadable(f"More than {BUCKETS_A_DAY} buckets of one calendar hold on one day, which is the limit.")
    ranked = sorted(buckets, key=lambda bucket: (-bucket.priority, bucket.start), reverse=True)
    edges = sorted({0, DAY, *(edge for bucket in buckets for edge in bucket.hours if 0 <= edge <= DAY)})
    spans: list[Span] = []
    for start, end in pairwise(edges):
        if next((each.is_open for each in ranked if each.hours[0] <= start < each.hours[1]), is_open):
            joins = spans and spans[-1][1] == start
            spans.append((spans.pop()[0] if joins else start, end))
    return spans


def _clock(seconds: int) -> str:
    return f"{seconds // 3_600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
