"""Calendar buckets as shifts, holidays and changed days.

At any moment the bucket with the lowest priority holds, and the calendar is open if its value is above 0. Work needs
several calendars to be open at once, so each such set becomes one calendar here. Buckets that last over two months
make the weekly shifts of a season. Each day that a shorter one changes is a holiday, or has hours of its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from scheduler.errors import Invalid
from scheduler.imports.files.grid import require_few_rows
from scheduler.imports.layouts.base import Line
from scheduler.imports.layouts.calendars import DAYS
from scheduler.imports.peers.frepple.book import FOR_EVER, Book, Record
from scheduler.imports.values.dates import read_clock, read_date
from scheduler.services.fields import Row

DAY = 86_400
SEASON = timedelta(days=62)
MOST_BUCKETS = 100  # Of one calendar: that last a season, or that hold on one day.
EARLIEST = datetime.fromisoformat("1971-01-01")
LATEST = datetime.fromisoformat("8999-01-01")

Span = tuple[int, int]
"""Seconds since midnight."""


class Bucket(NamedTuple):
    row: int
    start: datetime
    end: datetime
    weekdays: list[bool]
    hours: Span
    priority: Decimal
    value: Decimal

    def hours_on(self, day: date) -> Span:
        """Cut to what its dates leave of this day."""
        midnight = datetime.combine(day, time())
        first, last = (round((moment - midnight).total_seconds()) for moment in (self.start, self.end))
        last += last % 60 == 59
        return max(self.hours[0], first), min(self.hours[1], last)


class Calendar:
    def __init__(self, name: str, buckets: list[Bucket], default: Decimal, today: date) -> None:
        """Its first buckets begin in the past, as on 1 January 2001, and are taken to have no beginning."""
        first = min((bucket.start for bucket in buckets), default=LATEST)
        self.default = default
        self.lasting = []
        self.dated: dict[date, list[Bucket]] = defaultdict(list)
        for bucket in buckets:
            if bucket.end - bucket.start > SEASON:
                is_first = bucket.start == first and first.date() < today
                self.lasting.append(bucket._replace(start=EARLIEST) if is_first else bucket)
                continue
            for later in range((bucket.end.date() - bucket.start.date()).days + 1):
                self.dated[bucket.start.date() + timedelta(days=later)].append(bucket)
            require_few_rows(len(self.dated))
        if max(map(len, [self.lasting, *self.dated.values()])) > MOST_BUCKETS:
            raise Invalid(f"More than {MOST_BUCKETS} buckets of {name} hold at once, which is the limit.", field="file")
        self.row = buckets[0].row if buckets else 2
        self.values = {default, *(bucket.value for bucket in buckets if bucket.end.date() > today)}

    def open_on(self, day: date) -> list[Span]:
        holding = [each for each in [*self.lasting, *self.dated.get(day, [])] if each.weekdays[day.weekday()]]
        return self._open([each._replace(hours=each.hours_on(day)) for each in holding])

    def open_in_season(self, first_day: date, weekday: int) -> list[Span]:
        holding = [each for each in self.lasting if each.start.date() <= first_day < each.end.date()]
        return self._open([each for each in holding if each.weekdays[weekday]])

    def _open(self, buckets: list[Bucket]) -> list[Span]:
        """Of two buckets with one priority, the one that starts later holds."""
        ranked = sorted(buckets, key=lambda bucket: (-bucket.priority, bucket.start), reverse=True)
        edges = sorted({0, DAY, *(edge for bucket in buckets for edge in bucket.hours if 0 <= edge <= DAY)})
        spans: list[Span] = []
        for start, end in pairwise(edges):
            if next((each.value for each in ranked if each.hours[0] <= start < each.hours[1]), self.default) > 0:
                joins = spans and spans[-1][1] == start
                spans.append((spans.pop()[0] if joins else start, end))
        return spans


class Calendars:
    """`lines` gathers the calendars that `code_of` was asked for."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.names = {*book.by_name("calendar"), *(each.text("calendar") for each in book.records("calendarbucket"))}
        self.lines: dict[str, list[Line]] = {}
        self.get = cache(self._get)
        self.ever_closes = cache(self._ever_closes)
        self._buckets = book.grouped("calendarbucket", "calendar")

    def of(self, record: Record) -> set[str]:
        """Those that limit a resource or an operation: its own and its location's."""
        location = self.book.by_name("location").get(record.text("location"))
        names = {record.text("available"), location.text("available") if location else ""}
        return set(filter(self.ever_closes, names - {""}))

    def code_of(self, names: Iterable[str]) -> str | None:
        """Of the calendar that is open when all of these are. One that the file lacks must be the plant's."""
        names = sorted(names)
        code = " & ".join(names)
        if code and code not in self.lines and self.names.issuperset(names):
            lines = list(_lines([self.get(name) for name in names], self.book.today))
            if not any("weekday" in values for _, values in lines):
                raise Invalid(f"The calendar {code} is never open from today on.", field="file")
            self.lines[code] = [Line(row, values | {"code": code}) for row, values in lines]
        return code or None

    def _get(self, name: str) -> Calendar:
        record = self.book.by_name("calendar").get(name)
        default = record.number("default", 0) if record else Decimal(0)
        return Calendar(name, list(map(_bucket, self._buckets.get(name, []))), default, self.book.today)

    def _ever_closes(self, name: str) -> bool:
        if name not in self.names:
            return True
        always = {"weekday": list(range(7)), **_hours((0, DAY)), "valid_from": None, "valid_until": None}
        return [values for _, values in _lines([self.get(name)], self.book.today)] != [always]


def _lines(calendars: list[Calendar], today: date) -> Iterator[tuple[int, Row]]:
    row = calendars[0].row
    ends = {moment for each in calendars for bucket in each.lasting for moment in (bucket.start, bucket.end)}
    edges = sorted({moment.date() for moment in {*ends, EARLIEST, LATEST}})
    weeks = {
        first: [_shared(each.open_in_season(first, weekday) for each in calendars) for weekday in range(7)]
        for first in edges[:-1]
    }
    seasons = [next(firsts) for _, firsts in groupby(weeks, key=weeks.__getitem__)]
    has_shifts = False
    for first, end in pairwise([*seasons, edges[-1]]):
        dates = {
            "valid_from": None if first == edges[0] else first.isoformat(),
            "valid_until": None if end == edges[-1] else (end - timedelta(days=1)).isoformat(),
        }
        for span in sorted({span for spans in weeks[first] for span in spans}) if end > today else []:
            has_shifts = True
            yield row, {"weekday": [day for day in range(7) if span in weeks[first][day]], **_hours(span), **dates}
    holidays: list[date] = []
    for day in sorted(
        {day for each in calendars for day in each.dated} | {at.date() for at in ends if at.time() != time()}
    ):
        spans = _shared(each.open_on(day) for each in calendars)
        if spans == weeks[max(first for first in seasons if first <= max(day, edges[0]))][day.weekday()]:
            continue
        holidays += [day] * (not spans)
        for hours in map(_hours, spans):
            if has_shifts:
                overtime = {"overtime_start": hours["shift_start"], "overtime_end": hours["shift_end"]}
                yield row, {"overtime_day": day.isoformat(), "replaces_shifts": True, **overtime}
            else:
                yield row, {"weekday": [day.weekday()], **hours, "valid_from": str(day), "valid_until": str(day)}
    for _, run in groupby(enumerate(holidays), key=lambda pair: pair[1].toordinal() - pair[0]):
        days = [day.isoformat() for _, day in run]
        yield row, {"first_day": days[0], "last_day": days[-1]}


def _shared(each_open: Iterable[list[Span]]) -> list[Span]:
    shared = [(0, DAY)]
    for spans in each_open:
        shared = [(max(a, c), min(b, d)) for a, b in shared for c, d in spans if max(a, c) < min(b, d)]
    return shared


def _bucket(record: Record) -> Bucket:
    start, end = (record.read(name, read_date, None) for name in ("startdate", "enddate"))
    first = _seconds(record.read("starttime", read_clock, "00:00:00"))
    last = _seconds(record.read("endtime", read_clock, "24:00:00"))
    bits = int(record.number("days", 127))  # From Sunday.
    return Bucket(
        row=record.row,
        start=max(_moment(start), EARLIEST) if start else EARLIEST,
        end=_moment(end) if end and end[:10] != str(FOR_EVER) and end < "2100" else LATEST,
        weekdays=[record.flag(day, bool(bits >> (at + 1) % 7 & 1)) for at, day in enumerate(DAYS)],
        hours=(first, DAY if last >= DAY - 60 or not last else last + (last % 60 == 59)),
        priority=record.number("priority", 0),
        value=record.number("value", 0),
    )


def _moment(text: str) -> datetime:
    return datetime.fromisoformat(text[:10]) + timedelta(seconds=_seconds(text[11:] or "00:00:00"))


def _seconds(clock: str) -> int:
    return int(clock[:2]) * 3_600 + int(clock[3:5]) * 60 + int(clock[6:8])


def _hours(span: Span) -> Row:
    start, end = (f"{seconds // 3_600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" for seconds in span)
    return {"shift_start": start, "shift_end": end}
