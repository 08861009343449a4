from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated, Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from pydantic import Field, field_validator

from scheduler.errors import Fault
from scheduler.models import (
    Changeover,
    Downtime,
    JobType,
    Machine,
    Order,
    Overtime,
    Plant,
    Route,
    StepNeed,
    StepOption,
    User,
)
from scheduler.services.fields import (
    Amount,
    Code,
    Count,
    Known,
    Row,
    Schema,
    Seconds,
    Text,
    refers_to,
    refuse_repeats,
    row_of,
)
from scheduler.services.records.combinations import PlantTraits, Traits, machine_clashes
from scheduler.services.records.downtime import DowntimeRows, downtime_rows
from scheduler.services.records.kinds import Entry, Kind, Outcome, ids_by_code, replace_parts
from scheduler.services.records.overtime import OvertimeRows, overtime_rows
from scheduler.services.records.routes import load_shop
from scheduler.services.records.stored_clashes import clashes_in_orders, clashes_in_routes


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
    overtime: OvertimeRows = []
    batch_size: Amount | None = Field(None, description="It treats lots of one family together, up to this quantity.")
    subcontractor: bool = Field(False, description="It takes any number of lots at once.")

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
        overtime=overtime_rows(machine),
        capacity=1 if machine.subcontractor else machine.capacity,
    )


def known_machines(plant: Plant) -> Known:
    return Known("machine", plant.machines.values_list("code", flat=True))


class Machines(Kind[Machine]):
    model = Machine
    schema = MachineRow
    columns = ("code", "name", "blocking", "last_family", "batch_size", "subcontractor")
    related = ("calendar", "changeovers", "downtime", "overtime")

    def row(self, record: Machine) -> Row:
        return machine_row(record)

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        return {"calendar": Known("calendar", plant.calendars.values_list("code", flat=True))}

    def check(self, plant: Plant, entries: list[Entry[Machine]]) -> Iterator[Fault]:
        shop = load_shop(plant)
        for entry in entries:
            for clash in machine_clashes(entry.values, shop):
                yield Fault(clash.message, clash.field, entry.row)
        yield from _broken_uses(plant, shop, entries)

    def link(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        calendars = ids_by_code(plant.calendars.all())
        for entry in entries:
            entry.record.calendar_id = calendars.get(entry.values["calendar"])
            entry.record.capacity = _capacity(entry.values)
            if "last_family" in entry.changes:
                entry.record.last_family_at = timezone.now()

    def store_parts(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        replace_parts(Changeover, "machine", entries, "changeovers")
        replace_parts(Downtime, "machine", entries, "downtime")
        replace_parts(Overtime, "machine", entries, "overtime")

    def uses(self, records: Sequence[Machine]) -> dict[str, QuerySet[Any, str]]:
        routes = _routes_using(records)
        rerouted = Order.objects.filter(routes__in=routes).order_by("reference")
        pinned = Order.objects.filter(pins__machine__in=records).order_by("reference")
        return {
            "job type": JobType.objects.filter(routes__in=routes).values_list("code", flat=True),
            "the route of order": rerouted.values_list("reference", flat=True),
            "a pin of order": pinned.values_list("reference", flat=True),
        }


def _routes_using(machines: Sequence[Machine]) -> QuerySet[Route]:
    doing = StepOption.objects.filter(machine__in=machines).values("step__route")
    needing = StepNeed.objects.filter(machine__in=machines).values("step__route")
    return Route.objects.filter(Q(pk__in=doing) | Q(pk__in=needing))


def _capacity(row: Row) -> int:
    return Machine.NO_LIMIT if row["subcontractor"] else int(row["capacity"])


def _broken_uses(plant: Plant, shop: PlantTraits, entries: list[Entry[Machine]]) -> Iterator[Fault]:
    """For each changed trait of a machine, the first route or order that could no longer use it."""
    changed = {}  # By the code that stored routes know them by.
    traits = dict(shop.machines)
    for entry in (entry for entry in entries if entry.changes):
        row = entry.values
        code = entry.record.code
        as_given = {name: row[name] for name in Traits._fields}
        traits[code] = Traits(**as_given)._replace(capacity=_capacity(row), changeovers=bool(row["changeovers"]))
        if traits[code] != shop.machines[code]:
            changed[code] = entry
    if not changed:
        return
    shop = replace(shop, machines=traits)
    routes = _routes_using([entry.record for entry in changed.values()])
    clashes = list(clashes_in_routes(plant, shop, routes))
    resized = [entry for entry in changed.values() if "batch_size" in entry.changes]
    if resized:
        orders = plant.orders.filter(Q(job_type__in=routes.values("job_type")) | Q(pk__in=routes.values("order")))
        # The machine that is named as the largest of a step need not be the one that shrank.
        clashes += [
            clash if clash.machine in changed else clash._replace(machine=resized[0].record.code)
            for _, clash in clashes_in_orders(orders, shop)
            if clash.trait
        ]
    first = {(clash.machine, clash.trait): clash for clash in reversed(clashes) if clash.machine in changed}
    for clash in first.values():
        yield Fault(clash.message, clash.trait, changed[clash.machine].row)


MACHINES = Machines()


def upsert_machines(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[Machine]:
    return MACHINES.upsert(plant, rows, user, dry_run)
