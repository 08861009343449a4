"""Manufacturing, sales and purchase orders. Most of their columns are matched as in any file."""

from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Caveat
from scheduler.imports.peers.dialect import Dialect
from scheduler.imports.peers.odoo.headers import spell

ORDERS = Dialect(
    signature=r"\|(product_qty|product_uom_qty|date_deadline|order[ _]lines?/[^|]*|quantity to produce)\|",
    columns={
        "reference": "name",
        "job_type": "product_id/default_code, product_id/name",
        "sales_order": "origin, source, source document",
    },
    irrelevant="expiration, validity date, effective date, *price*, *amount*, *tax*, *invoice*, *user*, responsible, "
    "salesperson, *company*, *availability*, *reservation*, bom id, bill of material, *location*",
    unsupported=(
        Caveat(
            "workorder ids/state, work orders/status",
            "progress within an order is reported on the floor",
            ("pending", "waiting", "ready", "blocked", "to do", "waiting for components", "waiting for another wo"),
        ),
    ),
    defaults=Choices(decimal_mark="."),
)
PURCHASES = Dialect(
    signature=r"\|lines/",
    spell=spell,
    columns={
        "reference": "order reference, name, reference",
        "item": "lines/variant/code, lines/product/code, lines/variant, lines/product, lines/variant/name",
        "quantity": "lines/quantity",
        "quantity_unit": "lines/unit, lines/product uom",
        "received_quantity": "lines/qty received, lines/received qty, lines/received",
        "at": "lines/date planned, lines/expected arrival, lines/delivery date, date planned, expected arrival",
    },
    irrelevant="order deadline, date order, *date approve, confirmation date, effective date, arrival, *price*, *tax*",
    defaults=Choices(decimal_mark="."),
)
