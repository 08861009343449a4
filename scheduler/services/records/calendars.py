from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any, Self

from django.db.models import QuerySet
from pydantic import AfterValidator, Field, model_validator

from scheduler.errors import Fault
from scheduler.models import Calendar, Downtime, Holiday, Machine, Overtime, Plant, Route, Shift, User
from scheduler.services.fields import Code, Day, Row, Schema, Text, TimeOfDay, row_of
from scheduler.services.records.downtime import DowntimeRows, downtime_rows
from scheduler.services.records.kinds import Entry, Kind, Outcome, replace_parts
from scheduler.services.records.overtime import OvertimeRows, overtime_rows
from scheduler.services.records.routes import load_shop
from scheduler.services.records.stored_clashes import clashes_in_routes


class ShiftRow(Schema):
    weekday: int = Field(ge=0, le=6)
    start: TimeOfDay
    end: TimeOfDay


class HolidayRow(Schema):
    first_day: Day
    last_day: Day | None = None
    name: Text = ""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        self.last_day = self.last_day or self.first_day
        if self.last_day < self.first_day:
            raise ValueError("The last day cannot come before the first.")
        return self


class CalendarRow(Schema):
    code: Code
    name: Text = ""
    shifts: Annotated[
        list[ShiftRow], AfterValidator(lambda s: sorted(s, key=lambda x: (x.weekday, x.start, x.end)))
    ] = []
    holidays: Annotated[
        list[HolidayRow], AfterValidator(lambda h: sorted(h, key=lambda x: (x.first_day, x.last_day)))
    ] = []
    downtime: DowntimeRows = []
    overtime: OvertimeRows = []


def calendar_row(calendar: Calendar) -> Row:
    return row_of(
        calendar,
        CalendarRow,
        shifts=[row_of(shift, ShiftRow) for shift in calendar.shifts.all()],
        holidays=[row_of(holiday, HolidayRow) for holiday in calendar.holidays.all()],
        downtime=downtime_rows(calendar),
        overtime=overtime_rows(calendar),
    )


class Calendars(Kind[Calendar]):
    model = Calendar
    schema = CalendarRow
    columns = ("code", "name")
    related = ("shifts", "holidays", "downtime", "overtime")

    def row(self, record: Calendar) -> Row:
        return calendar_row(record)

    def check(self, plant: Plant, entries: list[Entry[Calendar]]) -> Iterator[Fault]:
        """New shifts must leave every longest wait possible."""
        changed = {entry.record.code: entry for entry in entries if "shifts" in entry.changes}
        if not changed:
            return
        shop = load_shop(plant)
        shifts = dict(shop.shifts)
        for code, entry in changed.items():
            shifts[code] = tuple((row["weekday"], row["start"], row["end"]) for row in entry.values["shifts"])
        routes = Route.objects.filter(steps__max_wait_seconds__isnull=False)
        for clash in clashes_in_routes(plant, replace(shop, shifts=shifts), routes):
            calendar = shop.machines[clash.machine].calendar if clash.trait == "calendar" else None
            if calendar and calendar in changed:
                yield Fault(clash.message, "shifts", changed.pop(calendar).row)

    def store_parts(self, plant: Plant, entries: list[Entry[Calendar]]) -> None:
        replace_parts(Shift, "calendar", entries, "shifts")
        replace_parts(Holiday, "calendar", entries, "holidays")
        replace_parts(Downtime, "calendar", entries, "downtime")
        replace_parts(Overtime, "calendar", entries, "overtime")

    def uses(self, records: Sequence[Calendar]) -> dict[str, QuerySet[Any, str]]:
        return {"machine": Machine.objects.filter(calendar__in=records).values_list("code", flat=True)}


CALENDARS = Calendars()


def upsert_calendars(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[Calendar]:
    return CALENDARS.upsert(plant, rows, user, dry_run)
