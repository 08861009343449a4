from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Self

from django.db.models import QuerySet
from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from scheduler.errors import Fault
from scheduler.models import Calendar, Downtime, Holiday, Machine, Overtime, Person, Plant, Route, Shift, User
from scheduler.services.fields import Code, Count, Day, Row, Schema, Text, TimeOfDay, Whole, refuse_at, row_of
from scheduler.services.records.downtime import DowntimeRows, keep_stops, stop_rows, store_stops
from scheduler.services.records.kinds import Entry, Kind, Outcome, replace_parts
from scheduler.services.records.overtime import OvertimeRows, overtime_rows
from scheduler.services.records.routes import load_shop
from scheduler.services.records.stored_clashes import clashes_in_routes
from scheduler.translation import timetable

MAX_ROTA_WEEKS = 12


class ShiftRow(Schema):
    weekday: int = Field(ge=0, le=6)
    start: TimeOfDay
    end: TimeOfDay
    week: Whole | None = Field(None, description="Of the calendar's rota, from 0. Null: every week.")
    valid_from: Day | None = Field(None, description="The first day on which it may start.")
    valid_until: Day | None = Field(None, description="The last day on which it may start.")

    @field_validator("valid_until")
    @classmethod
    def _in_order(cls, last: date | None, info: ValidationInfo) -> date | None:
        if last and last < (info.data.get("valid_from") or last):
            raise ValueError("The last day cannot come before the first.")
        return last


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
    rota_weeks: Count = Field(1, le=MAX_ROTA_WEEKS, description="The shifts repeat after so many weeks.")
    rota_start: Day | None = Field(None, description="A day in week 0 of the rota. Weeks begin on Mondays.")

    @model_validator(mode="after")
    def _rota_fits(self) -> Self:
        if any((shift.week or 0) >= self.rota_weeks for shift in self.shifts):
            message = f"A shift is in a week beyond the rota's {self.rota_weeks}. Give the rota more weeks."
            refuse_at([(("rota_weeks",), message)])
        if self.rota_weeks > 1 and self.rota_start is None:
            refuse_at([(("rota_start",), "Give a day in the rota's first week.")])
        return self


def calendar_row(calendar: Calendar) -> Row:
    return row_of(
        calendar,
        CalendarRow,
        shifts=[row_of(shift, ShiftRow) for shift in calendar.shifts.all()],
        holidays=[row_of(holiday, HolidayRow) for holiday in calendar.holidays.all()],
        downtime=stop_rows(calendar.downtime.all()),
        overtime=overtime_rows(calendar),
    )


class Calendars(Kind[Calendar]):
    model = Calendar
    schema = CalendarRow
    columns = ("code", "name", "rota_weeks", "rota_start")
    related = ("shifts", "holidays", "downtime", "overtime")

    def row(self, record: Calendar) -> Row:
        return calendar_row(record)

    def kept_unless_given(self, record: Calendar) -> set[str]:
        return {"downtime", "overtime"}

    def settle(self, plant: Plant, entries: list[Entry[Calendar]]) -> None:
        keep_stops(entries, "downtime")

    def check(self, plant: Plant, entries: list[Entry[Calendar]]) -> Iterator[Fault]:
        """New shifts must leave every longest wait possible."""
        changed = {entry.record.code: entry for entry in entries if "shifts" in entry.changes}
        if not changed:
            return
        shop = load_shop(plant)
        shifts = dict(shop.shifts)
        for code, entry in changed.items():
            shifts[code] = tuple(timetable.Shift(**row) for row in entry.values["shifts"])
        routes = Route.objects.filter(steps__max_wait_seconds__isnull=False)
        for clash in clashes_in_routes(plant, replace(shop, shifts=shifts), routes):
            calendar = shop.machines[clash.machine].calendar if clash.trait == "calendar" else None
            if calendar and calendar in changed:
                yield Fault(clash.message, "shifts", changed.pop(calendar).row)

    def store_parts(self, plant: Plant, entries: list[Entry[Calendar]]) -> None:
        replace_parts(Shift, "calendar", entries, "shifts")
        replace_parts(Holiday, "calendar", entries, "holidays")
        store_stops(Downtime, "calendar", entries, "downtime")
        replace_parts(Overtime, "calendar", entries, "overtime")

    def uses(self, records: Sequence[Calendar]) -> dict[str, QuerySet[Any, str]]:
        return {
            "machine": Machine.objects.filter(calendar__in=records).values_list("code", flat=True),
            "person": Person.objects.filter(calendar__in=records).values_list("code", flat=True),
        }


CALENDARS = Calendars()


def upsert_calendars(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[Calendar]:
    return CALENDARS.upsert(plant, rows, user, dry_run)
