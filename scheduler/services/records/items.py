"""Items with their stock, and the deliveries that are on order."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Any

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from pydantic import Field

from scheduler.errors import Fault
from scheduler.models import Action, Item, ItemDelivery, JobType, Order, Plant, User
from scheduler.services.audit import writing
from scheduler.services.fields import (
    MAX_DAYS,
    Amount,
    Code,
    ErpId,
    Instant,
    Known,
    Level,
    Row,
    Schema,
    Text,
    Unit,
    Whole,
    refers_to,
    row_of,
)
from scheduler.services.records.bills import adopt_units, bill_faults, link_faults, store_links, unit_faults
from scheduler.services.records.kinds import Entry, Kind, ids_by_code
from scheduler.services.stock.levels import restock


class ItemRow(Schema):
    code: Code = Field(description="The job type with the same code makes it.")
    name: Text = ""
    unit: Unit = Field("", description="Of its quantities, such as kg. Empty for pieces.")
    stock: Level = Field(
        Decimal(0), description="How much there was at `counted_at`. Reports and deliveries move both."
    )
    counted_at: Instant | None = Field(None, description="Null: when `stock` is set.")
    lead_time_days: Annotated[Whole, Field(le=MAX_DAYS)] | None = Field(
        None, description="Calendar days to buy more. Null if it cannot be bought."
    )
    order_multiple: Amount | None = Field(None, description="More is made or bought in multiples of this.")
    erp_id: ErpId = ""


class Items(Kind[Item]):
    model = Item
    schema = ItemRow
    columns = ("code", "name", "unit", "lead_time_days", "order_multiple", "erp_id")

    def row(self, record: Item) -> Row:
        return row_of(record, ItemRow, counted_at=record.stock_at)

    def kept_unless_given(self, record: Item) -> set[str]:
        return {"stock", "counted_at"}

    def settle(self, plant: Plant, entries: list[Entry[Item]]) -> None:
        adopt_units(plant, entries)
        for entry in entries:
            _settle_count(entry)

    def check(self, plant: Plant, entries: list[Entry[Item]]) -> Iterator[Fault]:
        yield from link_faults(plant, entries)
        yield from unit_faults(plant, entries)
        yield from bill_faults(plant, entries)
        latest = timezone.now() + timedelta(seconds=settings.PETRISHOP_MAX_CLOCK_DRIFT_SECONDS)
        for entry in entries:
            if entry.touches("counted_at") and entry.values["counted_at"] > latest:
                yield Fault("A count cannot lie in the future.", "counted_at", entry.row)

    def link(self, plant: Plant, entries: list[Entry[Item]]) -> None:
        for entry in filter(_is_count, entries):
            item = entry.record
            item.stock = item.counted_stock = entry.values["stock"]
            item.stock_at = item.counted_at = entry.values["counted_at"]

    def store_parts(self, plant: Plant, entries: list[Entry[Item]]) -> None:
        store_links(plant, entries)
        restock(entry.record.pk for entry in entries if entry.old and _is_count(entry))

    def uses(self, records: Sequence[Item]) -> dict[str, QuerySet[Any, str]]:
        taking = {"routes__steps__components__item__in": records}
        deliveries = ItemDelivery.objects.filter(item__in=records).order_by("reference")
        return {
            "job type": JobType.objects.filter(**taking).values_list("code", flat=True),
            "the route of order": Order.objects.filter(**taking)
            .order_by("reference")
            .values_list("reference", flat=True),
            "delivery": deliveries.values_list("reference", flat=True),
        }


def _is_count(entry: Entry[Item]) -> bool:
    return entry.touches("stock") or entry.touches("counted_at")


def _settle_count(entry: Entry[Item]) -> None:
    """100 were counted at 08:00, and 30 taken at 09:00. A row with 100 at 08:00, or with 70, is no new count."""
    item = entry.record
    stock, counted_at = entry.values["stock"], entry.values["counted_at"]
    if entry.action == Action.CREATED:
        entry.values["counted_at"] = counted_at or timezone.now()
        return
    was_counted = item.counted_stock or item.counted_at > item.created_at
    if counted_at is None or "counted_at" not in entry.given:
        entry.amend("counted_at", item.stock_at if stock == item.stock else timezone.now())
    elif (stock, counted_at) == (item.counted_stock, item.counted_at):
        entry.amend("stock", item.stock)
        entry.amend("counted_at", item.stock_at)
    elif counted_at < item.counted_at and was_counted and entry.is_listed:
        entry.amend("stock", item.stock)
        entry.amend("counted_at", item.stock_at)
        entry.notes.append(f"{item} has been counted since, and keeps that count.")


class DeliveryRow(Schema):
    reference: Code
    item: Annotated[Code, refers_to("item")]
    quantity: Amount = Field(description="In the item's unit.")
    at: Instant = Field(description="When it is expected. Once that has passed, it is overdue until `received`.")
    received: bool = Field(False, description="It has come, and is in stock.")
    erp_id: ErpId = ""


class Deliveries(Kind[ItemDelivery]):
    model = ItemDelivery
    schema = DeliveryRow
    key = "reference"
    columns = ("reference", "quantity", "at", "received", "erp_id")

    def row(self, record: ItemDelivery) -> Row:
        return row_of(record, DeliveryRow, item=record.item.code)

    def stored(self, plant: Plant) -> QuerySet[ItemDelivery]:
        return super().stored(plant).select_related("item")

    def kept_unless_given(self, record: ItemDelivery) -> set[str]:
        return {"received"}

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        return {"item": Known("item", plant.items.values_list("code", flat=True))}

    def settle(self, plant: Plant, entries: list[Entry[ItemDelivery]]) -> None:
        for entry in entries:
            if entry.is_listed and entry.changes.get("received") == [True, False]:
                entry.amend("received", True)
                entry.notes.append(f"Delivery {entry.key} has been received, and stays so.")

    def link(self, plant: Plant, entries: list[Entry[ItemDelivery]]) -> None:
        """One that is entered as received came when it was expected, so that a later count already holds it."""
        items = ids_by_code(plant.items.all())
        now = timezone.now()
        for entry in entries:
            delivery = entry.record
            delivery.item_id = items[entry.values["item"]]
            if entry.touches("received"):
                came = min(delivery.at, now) if entry.touches("at") else now
                delivery.received_at = came if delivery.received else None

    def store_parts(self, plant: Plant, entries: list[Entry[ItemDelivery]]) -> None:
        received = [row for entry in entries for row in (entry.old, entry.values) if row.get("received")]
        restock(plant.items.filter(code__in={row["item"] for row in received}).values_list("pk", flat=True))

    def delete(
        self, plant: Plant, records: Sequence[ItemDelivery], user: User | None, version: int | None = None
    ) -> None:
        """One that was received since the last count goes out of stock again."""
        with writing(plant):
            super().delete(plant, records, user, version)
            restock({delivery.item_id for delivery in records})


ITEMS = Items()
DELIVERIES = Deliveries()
