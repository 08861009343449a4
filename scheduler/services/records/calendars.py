from collections.abc import Sequence
from typing import Annotated, Any, Self

from django.db.models import QuerySet
from pydantic import AfterValidator, Field, model_validator

from scheduler.models import Calendar, Downtime, Holiday, Machine, Overtime, Plant, Shift, User
from scheduler.services.fields import Code, Day, Row, Schema, Text, TimeOfDay, row_of
from scheduler.services.records.downtime import DowntimeRows, downtime_rows
from scheduler.services.records.kinds import Entry, Kind, Outcome, replace_parts
from scheduler.services.records.overtime import OvertimeRows, overtime_rows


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
