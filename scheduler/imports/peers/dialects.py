"""ERPs whose exports are known by some of their headers."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from scheduler.imports.choices import Choices
from scheduler.imports.files.grid import HEADER_WITHIN, Grid
from scheduler.imports.layouts.base import Line, Reading
from scheduler.imports.layouts.routings import fill_down
from scheduler.imports.values.names import code_and_name
from scheduler.imports.values.texts import Cell, shown
from scheduler.imports.values.words import WEEKDAYS


@dataclass(frozen=True, eq=False)
class Dialect:
    """`signature` finds itself in a header row, written in lower case with a bar on either side of each cell.

    `columns` lists the headers of each field, and under "" those that mean nothing here. `cells` rewrites the cells
    of some fields before they are read, and `prepare` the lines afterwards.
    """

    note: str = ""
    signature: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    defaults: Choices = field(default_factory=Choices)
    cells: Mapping[str, Callable[[Cell], Cell]] = field(default_factory=dict)
    prepare: Callable[[list[Line], Reading], list[Line]] = lambda lines, _: lines


def dialect_of(kind: str, grid: Grid) -> Dialect:
    rows = [f"|{'|'.join(shown(cell).lower().rstrip('*') for cell in row.cells)}|" for row in grid[:HEADER_WITHIN]]
    fitting = (each for each in DIALECTS.get(kind, ()) if any(re.search(each.signature, row) for row in rows))
    return next(fitting, PLAIN)


def _within(tables: str, names: str) -> str:
    """Odoo heads a column by its field, or by the path to it from the record that is exported."""
    starts = ["", *(f"{table}/" for table in tables.split(", "))]
    return ", ".join(start + name for name in names.split(", ") for start in starts)


def _odoo_operations(lines: list[Line], reading: Reading) -> list[Line]:
    """A bill of materials has a row for each component too, and shows its product as `Reference: [CODE] Name`."""
    stored = set(reading.plant.job_types.values_list("code", flat=True))
    operations = []
    for line in fill_down(lines):
        values = line.values
        if line.is_empty("machine") and not line.has(["step_name", "per_piece_seconds"]):
            reading.skip(line, "no operation")
            continue
        operations.append(line)
        if line.has(["code"]) and values["code"] not in stored:
            reference, _, product = values["code"].partition(": [")
            code, name = code_and_name(f"[{product}" if product else values["code"])
            values["code"] = code
            values |= {"name": name} if name else {}
            values |= {"route": reference} if product and not line.has(["route"]) else {}
    return operations


def _odoo_weekday(cell: Cell) -> Cell:
    text = shown(cell)
    return WEEKDAYS[int(text)].split()[0] if re.fullmatch("[0-6]", text) else cell


def _odoo_hour(cell: Cell) -> Cell:
    if not re.fullmatch(r"\d\d?([.,]\d+)?", text := shown(cell)):
        return cell
    hours, minutes = divmod(round(Decimal(text.replace(",", ".")) * 60), 60)
    return f"{hours}:{minutes:02}"


def _odoo_attendances(lines: list[Line], reading: Reading) -> list[Line]:
    """Odoo lists the lunch break among the working times. Its day period is read as the name, and is none."""
    kept = []
    for line in lines:
        if (line.values.pop("name", None) or "").lower() in ("lunch", "break"):
            reading.skip(line, "a break")
        else:
            kept.append(line)
    return kept


_OPERATIONS = "operations, operation_ids, vorgänge, arbeitsgänge, operaciones, operazioni"
_MANUAL_DURATION = "manual duration, manuelle dauer, durée manuelle, duración manual, durata manuale"
_ATTENDANCES = "working time, attendance_ids"

PLAIN = Dialect()
ODOO_ROUTINGS = Dialect(
    note="This is read as Odoo's: a duration is in minutes and for one piece, or for the bill's quantity if given.",
    signature=r"workcenter_id|time_cycle"
    rf"|[|/]({_MANUAL_DURATION.replace(', ', '|')}|default duration|duration computation)[| ]"
    r"|\|operations/work center|^(?=.*\|bill of materials?\|).*\|work center\|",
    columns={
        "code": "product/internal reference, product_tmpl_id/default_code, bom_id/product_tmpl_id/default_code, "
        "bill of material/product, bom_id/product_tmpl_id, product, product_tmpl_id, product_tmpl_id/name, "
        "product_tmpl_id/id, bill of material, bill of materials, bom_id, bom_id/id, "
        "stückliste, nomenclature, lista de materiales, distinta base",
        "route": "reference, code",
        "number": _within("operations, operation_ids", "sequence").removeprefix("sequence, "),
        "step_name": _within(_OPERATIONS, "operation, name") + ", operations",
        "machine": _within(_OPERATIONS, "work center/code, workcenter_id/code, work center, workcenter_id")
        + ", "
        + _within(_OPERATIONS, "work center/work center, workcenter_id/name, workcenter_id/id"),
        "per_piece_seconds": _within(
            _OPERATIONS,
            f"duration, duration (minutes), time_cycle, {_MANUAL_DURATION}, default duration, time_cycle_manual",
        ),
        "base_quantity": "quantity, product_qty",
        "": "id, external id, description",
    },
    defaults=Choices(duration_unit="minutes", decimal_mark=".", clock_durations="m:ss", same_step="in_turn"),
    prepare=_odoo_operations,
)
ODOO_ORDERS = Dialect(
    signature=r"\|(product_qty|product_uom_qty|date_deadline|order_line/[^|]*)\|",
    columns={"reference": "name", "job_type": "product_id/default_code, product_id/name"},
    defaults=Choices(decimal_mark="."),
)
ODOO_CALENDARS = Dialect(
    signature=r"[|/](hour_from|work from)\|",
    columns={
        "code": "resource's calendar, calendar_id, name",
        "name": _within(_ATTENDANCES, "day period, day_period"),
        "weekday": _within(_ATTENDANCES, "day of week, dayofweek"),
        "shift_start": _within(_ATTENDANCES, "work from, hour_from"),
        "shift_end": _within(_ATTENDANCES, "work to, hour_to"),
    },
    cells={"weekday": _odoo_weekday, "shift_start": _odoo_hour, "shift_end": _odoo_hour},
    prepare=_odoo_attendances,
)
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
    "calendars": [ODOO_CALENDARS],
    "routings": [ODOO_ROUTINGS, BUSINESS_CENTRAL_ROUTINGS],
    "orders": [ODOO_ORDERS, FREPPLE_MANUFACTURING_ORDERS],
}
