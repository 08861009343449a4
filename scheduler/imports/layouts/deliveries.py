"""One row for each delivery that is on order, as the lines of purchase orders."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Draft, Field, Layout, Line, Reading, local, names_of
from scheduler.imports.layouts.items import in_items_unit
from scheduler.imports.layouts.order_lines import Document, split_into_lines
from scheduler.imports.values.dates import read_date
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import read_code, read_text
from scheduler.imports.values.words import read_flag, read_purchase_status
from scheduler.models import OrderStatus
from scheduler.services.fields import Row
from scheduler.services.records.items import DELIVERIES

REFERENCE = f"{synonyms.PURCHASE_ORDER}, order reference, {synonyms.REFERENCE}"
# fmt: off
FIELDS = (
    Field("reference", "Delivery", read_code, REFERENCE,
          "Its reference. A delivery that the plant already has is changed.", "PO-17", required=True),
    Field("item", "Item", read_code, synonyms.ORDERED_JOB_TYPE, "The code of what comes.", "STEEL", required=True,
          refers_to="items"),
    Field("quantity", "Quantity", read_quantity, synonyms.QUANTITY,
          "In the item's unit, unless it gives another.", "500", required=True),
    Field("at", "Arrives", read_date, f"required by (items), {synonyms.ARRIVAL}, {synonyms.DUE}, date, datum",
          "When. A date alone is the start of that day.", "2027-03-01", required=True),
    Field("received", "Received", read_flag, "delivered, arrived, erhalten, geliefert, reçu, recibido, ricevuto",
          "Yes once it is in stock.", keeps=True),
    Field("received_quantity", "Quantity received", read_quantity,
          f"received qty, qty received, received quantity, {synonyms.COMPLETED}, received",
          "Only the rest is expected.", is_written=False),
    Field("status", "Status", read_purchase_status, synonyms.STATUS,
          "A closed one is received. A draft or a cancelled one is not expected.", is_written=False),
    Field("line", "Order line", read_code, synonyms.LINE,
          "Each line of a purchase order is a delivery of its own, such as PO-17/10.", is_written=False),
    Field("quantity_unit", "Unit of quantity", read_text, synonyms.QUANTITY_UNIT,
          "The quantity is converted to the item's.", is_written=False),
)
# fmt: on
LINES = Document("deliveries", "item", "items", ("reference", "at", "status"), with_lines=synonyms.PURCHASE_ORDER)


class DeliveryLayout(Layout):
    name = "deliveries"
    kind = DELIVERIES
    sheets = "deliveries, purchases, purchase orders, bestellungen, lieferungen, achats, compras, acquisti"
    fields = FIELDS

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        return split_into_lines(lines, reading, LINES)

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        plant = reading.plant
        reading.respell(lines, "item", names_of(plant.items))
        units = dict(plant.items.values_list("code", "unit"))
        _drop_cancelled(lines, reading)
        lines = reading.without(lines, _is_cancelled, "not ordered, or cancelled")
        for line in lines:
            values = line.values
            if values.get("item") in units:
                in_items_unit(line, ["quantity", "received_quantity"], units[values["item"]], reading)
            ordered, come = values.get("quantity"), values.get("received_quantity")
            if values.get("status") == OrderStatus.DONE or (ordered and come and come >= ordered):
                values["received"] = True
            elif ordered and come and not values.get("received"):
                values["quantity"] = ordered - come
                reading.note("Of a delivery that has come in part, the rest is expected. Count the part as stock.")
        return [self.draft([line], ("reference", "item", "quantity", "at", "received"), reading) for line in lines]

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row | {"at": local(row["at"], zone)}


def _is_cancelled(line: Line) -> bool:
    return line.values.get("status") == OrderStatus.CANCELLED


def _drop_cancelled(lines: list[Line], reading: Reading) -> None:
    """A delivery has no status, and a plan must not count on one that will not come."""
    references = [line.values.get("reference") for line in lines if _is_cancelled(line)]
    if dropped := list(reading.plant.deliveries.filter(reference__in=references, received=False)):
        reading.note(f"No longer expected, and so deleted: {', '.join(each.reference for each in dropped)}.")
        reading.report.besides.append("the cancellations")
        DELIVERIES.delete(reading.plant, dropped, reading.user)
