from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import F, OuterRef, QuerySet
from pydantic import AfterValidator

from scheduler.errors import Fault
from scheduler.models import Order, OrderStatus, Pin, Plant, Precedence, Progress, User
from scheduler.services.fields import (
    Code,
    Count,
    Deadline,
    Instant,
    Known,
    Row,
    Schema,
    Weight,
    Whole,
    refers_to,
    row_of,
)
from scheduler.services.records.kinds import Entry, Kind, Outcome, ids_by_code

CYCLES_NAMED = 20

OrderReference = Annotated[Code, refers_to("order")]


class OrderRow(Schema, use_enum_values=True):
    reference: Code
    job_type: Annotated[Code, refers_to("job type")]
    quantity: Count
    completed_quantity: Whole = 0
    lot_size: Count | None = None
    release: Instant | None = None
    due: Deadline | None = None
    weight: Weight = Decimal(1)
    after: Annotated[list[OrderReference], AfterValidator(lambda names: list(dict.fromkeys(names)))] = []
    status: OrderStatus = OrderStatus.OPEN


def order_row(order: Order) -> Row:
    if hasattr(order, "job_type_code") and hasattr(order, "after_references"):
        return row_of(order, OrderRow, job_type=order.job_type_code, after=order.after_references)
    after = [precedence.earlier.reference for precedence in order.precedences.all()]
    return row_of(order, OrderRow, job_type=order.job_type.code, after=after)


class Orders(Kind[Order]):
    model = Order
    schema = OrderRow
    key = "reference"
    columns = ("reference", "quantity", "completed_quantity", "lot_size", "release", "due", "weight", "status")
    related = ("job_type", "precedences__earlier")

    def row(self, record: Order) -> Row:
        return order_row(record)

    def stored(self, plant: Plant) -> QuerySet[Order]:
        """Annotations, because prefetching costs more than all the rest at 10,000 orders."""
        after = Precedence.objects.filter(order=OuterRef("pk")).values("earlier__reference")
        return Order.objects.filter(plant=plant).annotate(
            job_type_code=F("job_type__code"), after_references=ArraySubquery(after)
        )

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        """`after` may name any order of the plant, or another row."""
        orders = plant.orders.all()
        if not any(isinstance(row, Mapping) and row.get("after") for row in rows):
            orders = orders.filter(pk__in=Precedence.objects.values("earlier"))
        return {
            "job type": Known("job type", plant.job_types.values_list("code", flat=True)),
            "order": Known("order", [*orders.values_list("reference", flat=True), *filter(None, self.keys(rows))]),
        }

    def check(self, plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
        yield from _changed_under_way(entries)
        if any(entry.values["after"] and entry.touches("after") for entry in entries):
            yield from _cycles(plant, entries)

    def link(self, plant: Plant, entries: list[Entry[Order]]) -> None:
        job_types = ids_by_code(plant.job_types.all())
        for entry in entries:
            entry.record.job_type_id = job_types[entry.values["job_type"]]

    def store_parts(self, plant: Plant, entries: list[Entry[Order]]) -> None:
        Pin.objects.filter(order__in=[entry.record.pk for entry in entries if "job_type" in entry.changes]).delete()
        Precedence.objects.filter(order__in=[entry.record.pk for entry in entries if "after" in entry.changes]).delete()
        pairs = [
            (entry.record.pk, name) for entry in entries if entry.touches("after") for name in entry.values["after"]
        ]
        ids = dict(plant.orders.filter(reference__in={name for _, name in pairs}).values_list("reference", "pk"))
        Precedence.objects.bulk_create(Precedence(order_id=pk, earlier_id=ids[name]) for pk, name in pairs)

    def uses(self, records: Sequence[Order]) -> dict[str, QuerySet[Any, str]]:
        later = Order.objects.filter(after__in=records).exclude(pk__in=[order.pk for order in records])
        return {"the later order": later.order_by("reference").values_list("reference", flat=True)}


def _changed_under_way(entries: list[Entry[Order]]) -> Iterator[Fault]:
    retyped = {entry.record.pk: entry for entry in entries if "job_type" in entry.changes}
    for pk in set(Progress.objects.filter(order__in=retyped).values_list("order", flat=True)):
        yield Fault("Work on this order has begun, so its job type cannot change.", "job_type", retyped[pk].row)


def _cycles(plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
    after: dict[str, list[str]] = defaultdict(list)
    renamed = {entry.changes["reference"][0]: entry.key for entry in entries if "reference" in entry.changes}
    for pair in Precedence.objects.filter(order__plant=plant).values_list("order__reference", "earlier__reference"):
        later, earlier = (renamed.get(name, name) for name in pair)
        after[later].append(earlier)
    after |= {entry.key: [renamed.get(name, name) for name in entry.values["after"]] for entry in entries}
    rows = {entry.key: entry.row for entry in entries if entry.touches("after")}
    for _ in range(CYCLES_NAMED):
        try:
            TopologicalSorter(after).prepare()
            return
        except CycleError as error:
            cycle = error.args[1][::-1]
        culprit = next(name for name in cycle if name in rows)
        after[culprit] = []
        shown = cycle if len(cycle) <= 8 else [*cycle[:6], "…", cycle[-1]]
        yield Fault(f"These orders wait for each other: {' after '.join(shown)}.", "after", rows[culprit])


ORDERS = Orders()


def upsert_orders(*, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False) -> Outcome[Order]:
    """Add or change orders by their references, all or nothing. A row that changes nothing writes nothing."""
    return ORDERS.upsert(plant, rows, user, dry_run)


def delete_orders(*, plant: Plant, orders: Iterable[Order], user: User | None) -> None:
    ORDERS.delete(plant, list(orders), user)
