from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import QuerySet
from pydantic import Field, ValidationInfo, field_validator

from scheduler.errors import Fault
from scheduler.models import JobType, Order, Plant, User
from scheduler.services.fields import Amount, Code, Row, Schema, Text, Unit, row_of
from scheduler.services.records.kept_routes import keep_routes, orders_keeping_routes
from scheduler.services.records.kinds import Entry, Kind, Outcome
from scheduler.services.records.routes import (
    ROUTE_PARTS,
    RouteRow,
    check_routes,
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
        yield from _broken_orders(plant, entries)

    def store_parts(self, plant: Plant, entries: list[Entry[JobType]]) -> None:
        keep_routes(plant, entries)
        store_routes(plant, {entry.record: entry.values["routes"] for entry in entries if entry.touches("routes")})

    def uses(self, records: Sequence[JobType]) -> dict[str, QuerySet[Any, str]]:
        orders = Order.objects.filter(job_type__in=records).order_by("reference")
        return {"order": orders.values_list("reference", flat=True)}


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
