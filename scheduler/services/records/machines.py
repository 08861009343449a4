from collections.abc import Iterator, Sequence
from typing import Annotated, Any

from django.db.models import QuerySet
from django.utils import timezone
from pydantic import field_validator

from scheduler.errors import Fault
from scheduler.models import Changeover, Downtime, JobType, Machine, Order, Plant, StepNeed, User
from scheduler.services.fields import Code, Count, Known, Row, Schema, Seconds, Text, refers_to, refuse_repeats, row_of
from scheduler.services.records.downtime import DowntimeRows, downtime_rows
from scheduler.services.records.kinds import Entry, Kind, Outcome, ids_by_code, replace_parts


class ChangeoverRow(Schema):
    from_family: Code
    to_family: Code
    duration_seconds: Seconds


class MachineRow(Schema):
    code: Code
    name: Text = ""
    capacity: Count = 1
    blocking: bool = False
    calendar: Annotated[Code, refers_to("calendar")] | None = None
    last_family: Text = ""
    changeovers: list[ChangeoverRow] = []
    downtime: DowntimeRows = []

    @field_validator("changeovers")
    @classmethod
    def _one_for_each_pair(cls, changeovers: list[ChangeoverRow]) -> list[ChangeoverRow]:
        refuse_repeats((f"“{pair.from_family}” to “{pair.to_family}”" for pair in changeovers), "The changeover from")
        return changeovers


def machine_row(machine: Machine) -> Row:
    return row_of(
        machine,
        MachineRow,
        calendar=machine.calendar.code if machine.calendar else None,
        changeovers=[row_of(changeover, ChangeoverRow) for changeover in machine.changeovers.all()],
        downtime=downtime_rows(machine),
    )


def known_machines(plant: Plant) -> Known:
    return Known("machine", plant.machines.values_list("code", flat=True))


class Machines(Kind[Machine]):
    model = Machine
    schema = MachineRow
    columns = ("code", "name", "capacity", "blocking", "last_family")
    related = ("calendar", "changeovers", "downtime")

    def row(self, record: Machine) -> Row:
        return machine_row(record)

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        return {"calendar": Known("calendar", plant.calendars.values_list("code", flat=True))}

    def check(self, plant: Plant, entries: list[Entry[Machine]]) -> Iterator[Fault]:
        needs = StepNeed.objects.filter(machine__plant=plant)
        needed_by = dict(needs.values_list("machine", "step__route__job_type__code"))
        for entry in entries:
            for field, trait in [("blocking", "be blocking"), ("changeovers", "have changeovers")]:
                if entry.values[field] and (job_type := needed_by.get(entry.record.pk)):
                    yield Fault(
                        f"{job_type} needs {entry.key} as a crew or tool, so it cannot {trait}.", field, entry.row
                    )

    def link(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        calendars = ids_by_code(plant.calendars.all())
        for entry in entries:
            entry.record.calendar_id = calendars.get(entry.values["calendar"])
            if "last_family" in entry.changes:
                entry.record.last_family_at = timezone.now()

    def store_parts(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        replace_parts(Changeover, "machine", entries, "changeovers")
        replace_parts(Downtime, "machine", entries, "downtime")

    def uses(self, records: Sequence[Machine]) -> dict[str, QuerySet[Any, str]]:
        doing = JobType.objects.filter(routes__steps__options__machine__in=records)
        needing = JobType.objects.filter(routes__steps__needs__machine__in=records)
        pinned = Order.objects.filter(pins__machine__in=records).order_by("reference")
        return {
            "job type": (doing | needing).values_list("code", flat=True),
            "a pin of order": pinned.values_list("reference", flat=True),
        }


MACHINES = Machines()


def upsert_machines(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[Machine]:
    return MACHINES.upsert(plant, rows, user, dry_run)
