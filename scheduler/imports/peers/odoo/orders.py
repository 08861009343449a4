"""Products, and manufacturing, sales and purchase orders. Most of their columns are matched as in any file."""

import re

from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Caveat, Line, Reading
from scheduler.imports.peers.dialect import Dialect
from scheduler.imports.peers.odoo.headers import EXTERNAL_ID, by_external_id, keep_external_ids, link, spell, within
from scheduler.imports.values.texts import Cell, shown, unaccented

_LOCKED = re.compile("locked|gesperrt|bloque|verrouille|bloquead[oa]|bloccato")
_POINT = Choices(decimal_mark=".")
_PRODUCT = link("lines/variant", "lines/product")


def _status(cell: Cell) -> Cell:
    """A locked order is confirmed, and can no longer be edited. It is not on hold."""
    return "confirmed" if _LOCKED.fullmatch(unaccented(shown(cell))) else cell


def _products(lines: list[Line], reading: Reading) -> list[Line]:
    keep_external_ids(lines, reading, "items")
    return reading.without(lines, lambda line: not line.has(["code", "name"]), "a further vendor")


def _orders(lines: list[Line], reading: Reading) -> list[Line]:
    by_external_id(lines, reading, job_type="items", item="items")
    return lines


PRODUCTS = Dialect(
    signature=r"\|(default_code|internal reference|interne referenz|r\w+ intern[eao]|qty_available|vendors/.*)\|",
    spell=spell,
    columns={"code": "code", "stock": "on hand", "lead_time_days": "vendors/lead time", "external_id": "id"},
    irrelevant="vendors*",
    fields=(EXTERNAL_ID,),
    prepare=_products,
)
ORDERS = Dialect(
    signature=r"\|(product_qty|product_uom_qty|date_deadline|lines/[^|]*|quantity to produce)\|"
    r"|^(?=.*\|reference\|)(?=.*\|product\|).*\|to produce\|",
    spell=spell,
    columns={
        "reference": "order, name",
        "job_type": f"{_PRODUCT}, {link('variant', 'product')}",
        "due": "delivery date",
        "quantity": "lines/quantity, lines/product uom qty, to produce",
        "quantity_unit": within("lines", "unit"),
        "completed_quantity": "lines/delivered",
        "sales_order": "source",
    },
    irrelevant="expira*, validity date, gultigkeit, effective date, *price*, *amount*, *tax*, *invoice*, *user*, "
    "responsible, salesperson, *company*, *availability*, *reservation*, bill, *location*",
    unsupported=(
        Caveat(
            "workorder ids/state, work orders/status",
            "progress within an order is reported on the floor",
            ("pending", "waiting", "ready", "blocked", "to do", "waiting for components", "waiting for another wo"),
        ),
    ),
    defaults=_POINT,
    cells={"status": _status},
    prepare=_orders,
)
PURCHASES = Dialect(
    signature=r"\|lines/",
    spell=spell,
    columns={
        "reference": "order, name, reference",
        "item": _PRODUCT,
        "quantity": "lines/quantity",
        "quantity_unit": "lines/unit",
        "received_quantity": "lines/received",
        "at": "lines/arrival, lines/delivery date, arrival, delivery date",
    },
    irrelevant="order deadline, date order, *date approve, confirmation date, effective date, *price*, *tax*",
    defaults=_POINT,
    prepare=_orders,
)
