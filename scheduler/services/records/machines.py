from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Fault
from scheduler.models import (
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
    ErpId,
    Known,
    Row,
    Schema,
    Seconds,
    Text,
    refers_to,
    row_of,
)
from scheduler.services.records.changeovers import (
    ChangeoverRows,
    as_rows,
    changeover_times,
    differing,
    store_changeovers,
)
from scheduler.services.records.combinations import PlantTraits, Traits, has_changeovers, machine_clashes
from scheduler.services.records.downtime import DowntimeRows, keep_stops, stop_rows, store_stops
from scheduler.services.records.families import FamilyName, family_ids, known_families
from scheduler.services.records.kinds import Entry, Kind, Outcome, ids_by_code, replace_parts
from scheduler.services.records.overtime import OvertimeRows, overtime_rows
from scheduler.services.records.routes import load_shop
from scheduler.services.records.stored_clashes import clashes_in_orders, clashes_in_routes


class MachineRow(Schema):
    code: Code
    name: Text = ""
    capacity: Count = 1
    blocking: bool = False
    calendar: Annotated[Code, refers_to("calendar")] | None = None
    last_family: FamilyName = ""
    changeovers: ChangeoverRows = []
    downtime: DowntimeRows = []
    overtime: OvertimeRows = []
    batch_size: Amount | None = Field(None, description="It treats lots of one family together, up to this quantity.")
    subcontractor: bool = Field(False, description="It takes any number of lots at once.")
    default_changeover_seconds: Seconds = Field(
        Decimal(0), description="Between two different families that `changeovers` does not list."
    )
    erp_id: ErpId = ""


def machine_row(machine: Any) -> Row:
    MACHINES.load_parts([machine])
    return row_of(
        machine,
        MachineRow,
        calendar=machine.calendar.code if machine.calendar else None,
        last_family=machine.last_family.name if machine.last_family else "",
        changeovers=machine.changeover_rows,
        downtime=stop_rows(machine.downtime.all()),
        overtime=overtime_rows(machine),
        capacity=1 if machine.subcontractor else machine.capacity,
    )


def known_machines(plant: Plant) -> Known:
    return Known("machine", plant.machines.values_list("code", flat=True))


class Machines(Kind[Machine]):
    model = Machine
    schema = MachineRow
    columns = ("code", "name", "blocking", "batch_size", "subcontractor", "default_changeover_seconds", "erp_id")
    related = ("calendar", "last_family", "downtime", "overtime")

    def row(self, record: Machine) -> Row:
        return machine_row(record)

    def load_parts(self, records: Sequence[Any]) -> None:
        if unread := [machine for machine in records if not hasattr(machine, "changeover_rows")]:
            times = changeover_times(unread)
            for machine in unread:
                machine.changeover_rows = as_rows(times.get(machine.pk, {}).items())

    def kept_unless_given(self, record: Machine) -> set[str]:
        return {"downtime", "overtime"}

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        calendars = Known("calendar", plant.calendars.values_list("code", flat=True))
        return {"calendar": calendars, "family": known_families(plant)}

    def settle(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        """Of a table of changeovers, only the pairs that differ count as changed."""
        keep_stops(entries, "downtime")
        for entry in (entry for entry in entries if "changeovers" in entry.changes):
            pairs = differing(*entry.changes["changeovers"])
            if any(pairs):
                entry.changes["changeovers"] = pairs
            else:
                entry.amend("changeovers", entry.old["changeovers"])

    def check(self, plant: Plant, entries: list[Entry[Machine]]) -> Iterator[Fault]:
        shop = load_shop(plant)
        for entry in entries:
            for clash in machine_clashes(entry.values, shop):
                yield Fault(clash.message, clash.field, entry.row)
        yield from _broken_uses(plant, shop, entries)

    def link(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        calendars = ids_by_code(plant.calendars.all())
        families = family_ids(plant, (entry.values["last_family"] for entry in entries))
        for entry in entries:
            entry.record.last_family_id = families.get(entry.values["last_family"])
            entry.record.calendar_id = calendars.get(entry.values["calendar"])
            entry.record.capacity = _capacity(entry.values)
            if "last_family" in entry.changes:
                entry.record.last_family_at = timezone.now()

    def store_parts(self, plant: Plant, entries: list[Entry[Machine]]) -> None:
        store_changeovers(plant, {e.record.pk: e.values["changeovers"] for e in entries if e.touches("changeovers")})
        store_stops(Downtime, "machine", entries, "downtime")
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
        traits[code] = Traits(**as_given)._replace(capacity=_capacity(row), changeovers=has_changeovers(row))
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
