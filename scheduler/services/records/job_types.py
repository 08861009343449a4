from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from pydantic import Field, ValidationInfo, field_validator

from scheduler.errors import Fault
from scheduler.models import JobType, Order, Plant, Progress, User
from scheduler.services.fields import Amount, Code, Row, Schema, Text, Unit, row_of
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.kinds import Entry, Kind, Outcome
from scheduler.services.records.routes import (
    ROUTE_PARTS,
    RouteRow,
    check_routes,
    is_displaced,
    load_shop,
    route_context,
    route_rows,
    store_routes,
)
from scheduler.services.records.stored_clashes import clashes_in_orders


class JobTypeRow(Schema):
    code: Code
    name: Text = ""
    family: Text = ""
    lot_size: Amount | None = None
    routes: list[RouteRow] = Field(min_length=1)
    unit: Unit = Field("", description="Of its quantities, such as kg. Empty for pieces.")

    @field_validator("routes")
    @classmethod
    def _possible(cls, routes: list[RouteRow], info: ValidationInfo) -> list[RouteRow]:
        check_routes(routes, (info.context or {})["shop"])
        return routes


def job_type_row(job_type: JobType) -> Row:
    return row_of(job_type, JobTypeRow, routes=route_rows(job_type))


class JobTypes(Kind[JobType]):
    model = JobType
    schema = JobTypeRow
    columns = ("code", "name", "family", "lot_size", "unit")
    related = ROUTE_PARTS

    def row(self, record: JobType) -> Row:
        return job_type_row(record)

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        return route_context(plant)

    def check(self, plant: Plant, entries: list[Entry[JobType]]) -> Iterator[Fault]:
        yield from _displaced_under_way(entries)
        yield from _broken_orders(plant, entries)

    def store_parts(self, plant: Plant, entries: list[Entry[JobType]]) -> None:
        store_routes(plant, {entry.record: entry.values["routes"] for entry in entries if entry.touches("routes")})

    def uses(self, records: Sequence[JobType]) -> dict[str, QuerySet[Any, str]]:
        orders = Order.objects.filter(job_type__in=records).order_by("reference")
        return {"order": orders.values_list("reference", flat=True)}


def _displaced_under_way(entries: list[Entry[JobType]]) -> Iterator[Fault]:
    """Lots under way know their route by its place in the list."""
    rerouted = {entry.record.pk: entry for entry in entries if "routes" in entry.changes}
    reports = Progress.objects.filter(order__job_type__in=rerouted, order__status__in=UNFINISHED, order__routes=None)
    following = {(pk, at): name for pk, at, name in reports.values_list("order__job_type", "route", "order__reference")}
    for (pk, position), reference in following.items():
        if is_displaced(position, *rerouted[pk].changes["routes"]):
            message = f"Order {reference} is under way on route {position + 1}, which cannot be moved or removed."
            yield Fault(message, "routes", rerouted[pk].row)


def _broken_orders(plant: Plant, entries: list[Entry[JobType]]) -> Iterator[Fault]:
    """For each job type, the first order whose lots or materials would no longer suit it."""
    changed = {entry.record.pk: entry for entry in entries if {"routes", "lot_size"} & entry.changes.keys()}
    if not changed:
        return
    rows = {pk: entry.values for pk, entry in changed.items()}
    for order, clash in clashes_in_orders(plant.orders.filter(job_type__in=rows), load_shop(plant), rows):
        if entry := changed.pop(order.job_type_id, None):
            yield Fault(clash.message, "lot_size" if clash.path == ("lot_size",) else "routes", entry.row)


JOB_TYPES = JobTypes()


def upsert_job_types(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[JobType]:
    return JOB_TYPES.upsert(plant, rows, user, dry_run)
