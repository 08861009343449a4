"""Overtime and changed shifts on single dates. They are part of their owner, and share its version."""

from collections.abc import Sequence
from typing import Annotated, Any

from django.db.models import Q, QuerySet
from pydantic import AfterValidator, Field

from scheduler.errors import Invalid
from scheduler.models import Calendar, Machine, Overtime, Person, Plant, Skill, StepOption, User
from scheduler.services.fields import Day, Row, Schema, Text, TimeOfDay, row_of, validated
from scheduler.services.records.dated_parts import add_part, delete_part
from scheduler.services.records.timetables import TIMETABLE_PARTS, timetable_of


class OvertimeRow(Schema):
    """Working hours on one date, holiday or not. Unless they end after they start, they end on the next day."""

    day: Day
    start: TimeOfDay
    end: TimeOfDay
    replaces_shifts: bool = Field(False, description="The usual shifts of that day are not worked.")
    reason: Text = ""


def _rank(period: OvertimeRow | Overtime) -> tuple[Any, ...]:
    return period.day, period.start, period.end, period.replaces_shifts, period.reason


def _in_order(periods: list[OvertimeRow]) -> list[OvertimeRow]:
    return sorted({_rank(period): period for period in periods}.values(), key=_rank)


OvertimeRows = Annotated[list[OvertimeRow], AfterValidator(_in_order)]


def overtime_rows(owner: Machine | Calendar | Person) -> list[Row]:
    return [row_of(period, OvertimeRow) for period in sorted(owner.overtime.all(), key=_rank)]


def overtime_in(plant: Plant) -> QuerySet[Overtime]:
    ours = Q(machine__plant=plant) | Q(calendar__plant=plant) | Q(person__plant=plant)
    return Overtime.objects.filter(ours).select_related("machine", "calendar", "person")


def add_overtime(
    *,
    plant: Plant,
    data: object,
    user: User | None,
    machines: Sequence[Machine] = (),
    calendar: Calendar | None = None,
    people: Sequence[Person] = (),
) -> list[Overtime]:
    """For these machines and people, or all that follow this calendar. The same hours are not added twice."""
    values = validated(OvertimeRow, data).model_dump()
    workers: list[Machine | Person] = [*machines, *people]
    for worker in workers:
        if worker.calendar_id is None and not values["replaces_shifts"]:
            raise Invalid(f"{worker} has no calendar, and so already works around the clock.")
    return add_part(plant, [*workers, *([calendar] if calendar else [])], "overtime", values, user)


def delete_overtime(*, overtime: Overtime, user: User | None) -> None:
    delete_part(overtime.owner, overtime, "overtime", row_of(overtime, OvertimeRow), user)


def crews_left_closed(period: Overtime) -> list[str]:
    """The crews and tools that the machines' steps need, and that do not work in these hours."""
    working = _machines_in(period)
    steps = StepOption.objects.filter(machine__in=working).values("step")
    crews = Machine.objects.filter(needed_by__step__in=steps).exclude(pk__in=working).distinct()
    return [crew.code for crew in crews.prefetch_related(*TIMETABLE_PARTS) if not _works(crew, period)]


def skills_left_out(period: Overtime) -> list[str]:
    """The skills that the machines' steps need, and that nobody who works in these hours has."""
    steps = StepOption.objects.filter(machine__in=_machines_in(period)).values("step")
    skills = Skill.objects.filter(needed_by__step__in=steps).distinct()
    skills = skills.prefetch_related(*(f"people__{part}" for part in TIMETABLE_PARTS))
    return [skill.name for skill in skills if not any(_works(person, period) for person in skill.people.all())]


def _machines_in(period: Overtime) -> QuerySet[Machine]:
    return Machine.objects.filter(Q(pk=period.machine_id) | Q(calendar__in=[period.calendar_id]))


def _works(worker: Machine | Person, period: Overtime) -> bool:
    timetable = timetable_of(worker)
    return timetable is None or timetable.covers(period.day, period.start, period.end)
