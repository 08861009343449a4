from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from pydantic import Field, ValidationInfo, field_validator

from scheduler.errors import Fault
from scheduler.models import JobType, Material, Order, Pin, Plant, Progress, User
from scheduler.services.fields import Amount, Code, ErpId, Row, Schema, Text, Unit, row_of
from scheduler.services.records.bills import adopt_units, bill_faults, link_faults, store_links, unit_faults
from scheduler.services.records.booking import relabel
from scheduler.services.records.families import FAMILIES, FamilyName, family_ids, known_families
from scheduler.services.records.kept_routes import keep_routes, orders_keeping_routes
from scheduler.services.records.kinds import Entry, Kind, Outcome
from scheduler.services.records.order_routes import follow_routes
from scheduler.services.records.routes import (
    RouteRow,
    check_routes,
    load_shop,
    route_context,
    routes_of,
    store_routes,
)
from scheduler.services.records.step_keys import give_keys, new_positions
from scheduler.services.records.stored_clashes import clashes_in_orders


class JobTypeRow(Schema):
    code: Code
    name: Text = ""
    family: FamilyName = ""
    lot_size: Amount | None = None
    routes: list[RouteRow] = Field(min_length=1)
    unit: Unit = Field("", description="Of its quantities, such as kg. Empty for pieces.")
    erp_id: ErpId = ""

    @field_validator("routes")
    @classmethod
    def _possible(cls, routes: list[RouteRow], info: ValidationInfo) -> list[RouteRow]:
        check_routes(routes, (info.context or {})["shop"])
        return routes


def job_type_row(job_type: Any) -> Row:
    JOB_TYPES.load_parts([job_type])
    family = "" if job_type.has_own_family else job_type.family.name
    return row_of(job_type, JobTypeRow, family=family, routes=job_type.route_rows)


class JobTypes(Kind[JobType]):
    model = JobType
    schema = JobTypeRow
    columns = ("code", "name", "lot_size", "unit", "erp_id")
    related = ("family",)

    def row(self, record: JobType) -> Row:
        return job_type_row(record)

    def load_parts(self, records: Sequence[Any]) -> None:
        unread = [job_type for job_type in records if not hasattr(job_type, "route_rows")]
        for job_type, routes in zip(unread, routes_of(unread).values(), strict=True):
            job_type.route_rows = routes

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        return route_context(plant)

    def settle(self, plant: Plant, entries: list[Entry[JobType]]) -> None:
        adopt_units(plant, entries)
        for entry in entries:
            if entry.touches("routes"):
                give_keys(entry.values["routes"], entry.old.get("routes", []))
                entry.amend("routes", entry.values["routes"])
            if "code" in entry.changes and not (entry.old["family"] or entry.values["family"]):
                _settle_own_family(plant, entry)

    def check(self, plant: Plant, entries: list[Entry[JobType]]) -> Iterator[Fault]:
        yield from _broken_orders(plant, entries)
        yield from link_faults(plant, entries)
        yield from unit_faults(plant, entries)
        yield from bill_faults(plant, entries)

    def link(self, plant: Plant, entries: list[Entry[JobType]]) -> None:
        for entry in entries:
            if "code" in entry.changes and not (entry.old["family"] or entry.values["family"]):
                plant.families.filter(name=entry.key).exclude(pk=entry.record.family_id).delete()
                plant.families.filter(pk=entry.record.family_id).update(name=entry.key)
        entries = [entry for entry in entries if entry.touches("family")]
        known = known_families(plant)
        names = [entry.values["family"] or known.find(entry.key) or entry.key for entry in entries]
        families = family_ids(plant, names)
        for entry, name in zip(entries, names, strict=True):
            entry.record.family_id = families[name]
            entry.record.has_own_family = not entry.values["family"]

    def store_parts(self, plant: Plant, entries: list[Entry[JobType]]) -> None:
        keep_routes(plant, entries)
        store_routes(plant, {entry.record: entry.values["routes"] for entry in entries if entry.touches("routes")})
        if rerouted := [entry for entry in entries if "routes" in entry.changes]:
            for entry in rerouted:
                positions = new_positions(*entry.changes["routes"])
                following = entry.record.orders.filter(routes=None)
                for notes in (Material.objects, Pin.objects, Progress.objects):
                    follow_routes(notes.filter(order__in=following), positions)
            relabel(plant.orders.filter(job_type__in=[entry.record for entry in rerouted]))
        store_links(plant, entries)

    def uses(self, records: Sequence[JobType]) -> dict[str, QuerySet[Any, str]]:
        orders = Order.objects.filter(job_type__in=records).order_by("reference")
        return {"order": orders.values_list("reference", flat=True)}


def _settle_own_family(plant: Plant, entry: Entry[JobType]) -> None:
    """A job type's own family is renamed with it. Where others name the old or the new name, it keeps the old."""
    family = entry.record.family
    is_shared = family.job_types.count() > 1 or family.orders.exists()
    namesake = plant.families.filter(name=entry.key).exclude(pk=family.pk).first()
    if is_shared or (namesake and FAMILIES.is_used(namesake)):
        entry.amend("family", family.name)
        entry.notes.append(f"{entry.key} stays in the family {family}, so that it keeps its changeovers.")


def _broken_orders(plant: Plant, entries: list[Entry[JobType]]) -> Iterator[Fault]:
    """For each job type, the first order whose lots or materials would no longer suit it."""
    changed = {entry.record.pk: entry for entry in entries if {"routes", "lot_size"} & entry.changes.keys()}
    if not changed:
        return
    rows = {pk: entry.values for pk, entry in changed.items()}
    following = plant.orders.filter(job_type__in=rows).exclude(pk__in=orders_keeping_routes(entries))
    for order, clash in clashes_in_orders(following, load_shop(plant), rows):
        if entry := changed.pop(order.job_type_id or 0, None):
            yield Fault(clash.message, "lot_size" if clash.path == ("lot_size",) else "routes", entry.row)


JOB_TYPES = JobTypes()


def upsert_job_types(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[JobType]:
    return JOB_TYPES.upsert(plant, rows, user, dry_run)
