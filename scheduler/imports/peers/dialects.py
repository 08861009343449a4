"""Which system a table comes from, as its headers show."""

import re

from scheduler.imports.choices import Choices
from scheduler.imports.files.grid import HEADER_WITHIN, Grid
from scheduler.imports.peers import erpnext
from scheduler.imports.peers.dialect import PLAIN, Dialect
from scheduler.imports.peers.odoo import calendars, operations, orders, work_centers
from scheduler.imports.values.texts import shown

COLUMNS_SEEN = 200

BUSINESS_CENTRAL_ROUTINGS = Dialect(
    note="This is read as Business Central's: the run time is for the lot size.",
    signature=r"^(?=.*\|routing no\.\|)(?=.*\|operation no\.\|).*\|no\.\|",
    columns={"machine": "no.", "base_quantity": "lot size", "route": "version code"},
)
FREPPLE_MANUFACTURING_ORDERS = Dialect(
    signature=r"^(?!.*\|(item|product|job type)\|)(?=.*\|reference\|)(?=.*\|end ?date\|).*\|operation\|",
    columns={"job_type": "operation"},
    defaults=Choices(decimal_mark="."),
)
DIALECTS = {
    "calendars": [erpnext.WORKING_HOURS, erpnext.HOLIDAY_LISTS, calendars.CALENDARS],
    "machines": [erpnext.WORKSTATIONS, work_centers.WORK_CENTERS],
    "routings": [erpnext.OPERATIONS, operations.OPERATIONS, BUSINESS_CENTRAL_ROUTINGS],
    "bills": [erpnext.BILLS, operations.BILLS],
    "items": [erpnext.ITEMS, orders.PRODUCTS],
    "deliveries": [erpnext.PURCHASES, orders.PURCHASES],
    "orders": [erpnext.ORDERS, erpnext.SALES_ORDERS, orders.ORDERS, FREPPLE_MANUFACTURING_ORDERS],
}


def dialect_of(kind: str, grid: Grid) -> Dialect:
    for dialect in DIALECTS.get(kind, ()):
        for row in grid[:HEADER_WITHIN]:
            headers = [shown(cell).lower() for cell in row.cells[:COLUMNS_SEEN] if isinstance(cell, str)]
            if re.search(dialect.signature, f"|{'|'.join([*map(dialect.spell, headers), *headers])}|"):
                return dialect
    return PLAIN
