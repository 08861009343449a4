"""Exports from ERPNext 13 to 16, whose child tables have headers such as `Workstation (Operations)`.

An operation's time is in minutes and for the bill's quantity or its batch size, unless it is a fixed time.
"""

import re
from decimal import Decimal

from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Caveat, Line, Reading, names_of
from scheduler.imports.layouts.stages import grouped
from scheduler.imports.peers.dialect import Dialect, continue_records, name_routes, own_field, with_a_routing
from scheduler.imports.remembering import recall_about, remember_about
from scheduler.imports.values.numbers import divided, read_number
from scheduler.imports.values.texts import read_text, shown
from scheduler.imports.values.words import read_flag
from scheduler.models import Holiday
from scheduler.services.fields import Row

EVERY_DAY = list(range(7))
# A report names a child table by its document type.
_TABLES = {
    "operations": "bom operation|work order operation",
    "items": "bom item|sales order item|purchase order item",
    "required items": "work order item",
    "working hours": "workstation working hour",
    "holidays": "holiday",
}
_TABLE_OF = {name: table for table, names in _TABLES.items() for name in names.split("|")}


def spell(header: str) -> str:
    """`Workstation (Operations)` and `operations.workstation` are both `operations/workstation`."""
    text = " ".join(header.lower().replace("_", " ").split())
    child = re.fullmatch(r"(.+) \(([a-z ]{5,})\)", text)
    return f"{_TABLE_OF.get(child[2], child[2])}/{child[1]}" if child else text.replace(".", "/")


def _within(table: str, headers: str) -> str:
    return ", ".join(start + header for header in headers.split(", ") for start in (f"{table}/", ""))


def _once(lines: list[Line], reading: Reading, tables: set[str]) -> list[Line]:
    """A report that also lists these child tables repeats a row for each of their entries."""
    listed = {spell(match.header).rpartition("/")[0] for match in reading.report.columns}
    if not listed & tables or any(line.is_empty("code") for line in lines):
        return lines
    first = {repr(line.values): line for line in reversed(lines)}
    return reading.without(lines, lambda line: first[repr(line.values)] is not line, "a repetition")


def _bills(lines: list[Line], reading: Reading, other_table: str) -> list[Line]:
    lines = _once(lines, reading, {other_table})
    continue_records(lines, ("base_quantity", "is_active", "loss", "docstatus"))

    def is_retired(line: Line) -> bool:
        return line.values.get("is_active") is False or line.values.get("docstatus") in ("2", "Cancelled")

    lines = reading.without(lines, is_retired, "not active")
    name_routes(lines)
    if "base_quantity" not in reading.headers:
        reading.note("Without the column Quantity, each bill is taken to be for one piece.")
    return lines


def _operations(lines: list[Line], reading: Reading) -> list[Line]:
    names = ["machine", "step_name", "per_piece_seconds"]
    lines = reading.without(_bills(lines, reading, "items"), lambda line: not line.has(names), "no operation")
    known = recall_about(reading.plant, "machines")
    options = []
    for route in grouped(lines, lambda line: (line.values.get("code"), line.values.get("route"))):
        is_numbered = all(line.values.get("number") for line in route)
        for line in route:
            values = line.values
            values["number"] = values["number"] if is_numbered else None
            values.setdefault("duration_seconds", None)
            if values.get("is_fixed"):
                values.update(duration_seconds=values.get("per_piece_seconds"), per_piece_seconds=None)
            elif (values.get("batch") or 1) != 1 and line.has(["per_piece_seconds"]):
                _share_among_batch(values, reading)
            if "loss" in values:
                values["planned_scrap"] = (values["loss"] or 0) / 100 if line is route[-1] else None
            named = values.get("machine") or values.get("type")
            of_type = [
                code for code, said in known.items() if named and said.get("type") == named and named not in known
            ]
            options.append(Line(line.row, values | {"machine": of_type[0] if of_type else named}))
            options += [Line(line.row, values | {"machine": code}, ("number", "step_name")) for code in of_type[1:]]
    return options


def _share_among_batch(values: Row, reading: Reading) -> None:
    """ERPNext used to divide a time by both the batch size and the bill's quantity, and now does so by the first."""
    values["per_piece_seconds"] = divided(values["per_piece_seconds"], values["batch"])
    quantity = Decimal(values.get("base_quantity") or 1)
    if quantity != 1 and reading.ask("duration_for", "base_quantity", f"{quantity.normalize():f}") != "bill":
        values["base_quantity"] = None


def _components(lines: list[Line], reading: Reading) -> list[Line]:
    return with_a_routing(_bills(lines, reading, "operations"), reading)


def _working_hours(lines: list[Line], reading: Reading) -> list[Line]:
    """A workstation works its hours on every day that its holiday list does not name. It gets a calendar of its own."""
    continue_records(lines, ["holiday_list"])
    lists = names_of(reading.plant.calendars)
    shifts = []
    for own in grouped(lines, lambda line: line.values.get("code")):
        code, holiday_list = (own[0].values.get(name) for name in ("code", "holiday_list"))
        hours = [line for line in own if line.has(["shift_start"]) and line.values.get("enabled") is not False]
        shifts += [Line(line.row, line.values | {"weekday": EVERY_DAY, "first_day": None}) for line in hours]
        if hours and holiday_list and holiday_list not in lists:
            reading.refuse(own[0], "holiday_list", f"Import the holiday list “{holiday_list}” first, as a calendar.")
        elif hours and holiday_list:
            days = Holiday.objects.filter(calendar__plant=reading.plant, calendar__code=lists.code_for(holiday_list))
            spans = days.values_list("first_day", "last_day", "name")
            shifts += [
                Line(own[0].row, {"code": code, "first_day": first, "last_day": last, "holiday_name": name})
                for first, last, name in spans
            ]
    return shifts


def _workstations(lines: list[Line], reading: Reading) -> list[Line]:
    continue_records(lines, [])
    machines = []
    for own in grouped(lines, lambda line: line.values.get("code")):
        values = own[0].values
        if any(line.has(["hours"]) and line.values.get("enabled") is not False for line in own):
            values["calendar"] = values.get("code")
        machines.append(own[0])
    if "type" in reading.headers:
        types = {
            line.values.get("code", ""): {"type": not line.values.get("disabled") and line.values["type"]}
            for line in machines
        }
        reading.afterwards.append(lambda: remember_about(reading.plant, "machines", types))
    return reading.without(machines, lambda line: line.values.get("disabled"), "disabled")


_BOOKKEEPING = (
    "*owner, *creation, *created *, *modified*, *last updated *, *company, *description, *image, amended from"
)
_MONEY = "*cost*, *rate*, *amount*, *currency, *price*, *account"
_DEFAULTS = Choices(duration_unit="minutes", decimal_mark=".")
_BILL = {
    "code": "item, item code, item to manufacture",
    "bill": "id, name",
    "base_quantity": "quantity",
    "is_active": "is active",
    "docstatus": "docstatus, document status",
}
_BILL_FIELDS = (
    own_field("bill", "Id of the bill", read_text),
    own_field("is_active", "Is active", read_flag),
    own_field("docstatus", "Document status", read_text),
)
_BILL_IRRELEVANT = (
    "items/*, exploded items/*, operations/id, operations/name, *uom, is default, with operations, routing, project, "
    "transfer material against, allow alternative item, *inspection*, *warehouse, *website*, show *, route, thumbnail, "
    f"has variants, process loss qty, *material transfer, {_MONEY}, {_BOOKKEEPING}"
)
_BILL_UNSUPPORTED = (
    Caveat("scrap items/item code, secondary items/item code", "a step gives no further products"),
    Caveat("*is subcontracted", "a subcontractor is a machine here"),
    Caveat("is phantom*, *is phantom item", "a part is made by an order of its own"),
    Caveat("track semi finished goods, operations/finished good*", "a step gives no parts of its own", (0, 1)),
)
_WORKSTATION = "workstation, workstation name, id"
_WORKSTATION_IRRELEVANT = f"*active status, plant floor, warehouse, total working hours, working hours/*, {_MONEY}"
_TYPE = own_field("type", "Workstation type", read_text)
_ENABLED = own_field("enabled", "Hours are enabled", read_flag)

OPERATIONS = Dialect(
    signature=r"[|/]time in mins\||\|operations/(operation time|workstation)"
    r"|^(?=.*\|fixed time\|).*\|operation time\|",
    spell=spell,
    columns={
        **_BILL,
        "name": "item name",
        "step_name": _within("operations", "operation"),
        "number": _within("operations", "sequence id"),
        "machine": _within("operations", "workstation, workstation type"),
        "per_piece_seconds": _within("operations", "operation time, time in mins"),
        "type": _within("operations", "workstation type"),
        "batch": _within("operations", "batch size"),
        "is_fixed": _within("operations", "fixed time"),
        "loss": "% process loss, process loss percentage",
    },
    irrelevant=f"scrap items/*, secondary items/*, {_BILL_IRRELEVANT}",
    unsupported=_BILL_UNSUPPORTED,
    fields=(
        *_BILL_FIELDS,
        _TYPE,
        own_field("batch", "Batch size", read_number),
        own_field("is_fixed", "Time is for a lot", read_flag),
        own_field("loss", "Process loss", read_number),
    ),
    defaults=_DEFAULTS,
    prepare=_operations,
    brings=("bills",),
    note="This is read as ERPNext's: a time is in minutes and for the bill's quantity, unless it is fixed.",
)
BILLS = Dialect(
    signature=r"^(?=.*\|items/item code\|)(?=.*\|item( code| to manufacture)?\|).*\|items/(stock )?qty\|",
    spell=spell,
    columns={
        **_BILL,
        "component": "items/item code",
        "item_name": "items/item name",
        "quantity": "items/qty, items/stock qty",
        "quantity_unit": "items/uom, items/stock uom",
        "step": "items/item operation, items/operation",
    },
    irrelevant=f"operations/*, scrap items/*, secondary items/*, item name, *process loss*, {_BILL_IRRELEVANT}",
    unsupported=_BILL_UNSUPPORTED,
    is_closed=True,
    fields=_BILL_FIELDS,
    defaults=_DEFAULTS,
    prepare=_components,
    brings=("routings",),
)
WORKSTATIONS = Dialect(
    signature=r"\|(job capacity|production capacity|holiday list|working hours/start time)\|",
    spell=spell,
    columns={
        "code": _WORKSTATION,
        "capacity": "job capacity, production capacity",
        "calendar": "holiday list",
        "hours": "working hours/start time",
        "enabled": "working hours/enabled",
        "disabled": "disabled",
        "type": "workstation type",
    },
    irrelevant=_WORKSTATION_IRRELEVANT,
    unsupported=(Caveat("status", "a stop needs its start and end", ("production", "idle", "setup", "off")),),
    fields=(
        own_field("hours", "Start of its hours", shown),
        _ENABLED,
        _TYPE,
        own_field("disabled", "Disabled", read_flag),
    ),
    prepare=_workstations,
    brings=("calendars",),
)
WORKING_HOURS = Dialect(
    signature=r"^(?=.*\|working hours/start time\|).*\|working hours/end time\|",
    spell=spell,
    columns={
        "code": _WORKSTATION,
        "shift_start": "working hours/start time",
        "shift_end": "working hours/end time",
        "enabled": "working hours/enabled",
        "holiday_list": "holiday list",
    },
    irrelevant="*",
    is_closed=True,
    fields=(_ENABLED, own_field("holiday_list", "Holiday list", read_text)),
    prepare=_working_hours,
    implies=("weekday",),
)
HOLIDAY_LISTS = Dialect(
    signature=r"\|holidays/(holiday )?date\|",
    spell=spell,
    columns={
        "code": "holiday list name, id, name",
        "first_day": "holidays/date, holidays/holiday date",
        "holiday_name": "holidays/description",
    },
    irrelevant="from date, to date, total holidays, *weekly off, country, subdivision, color, holidays/id",
    unsupported=(Caveat("*is half day", "a holiday is a whole day"),),
    note="A workstation with working hours keeps a copy of its holidays. Import the workstations after this list.",
    is_closed=True,
)
ITEMS = Dialect(
    signature=r"^(?=.*\|item code\|).*\|(item group|default unit of measure|stock uom)\|",
    spell=spell,
    columns={"name": "item name"},
    irrelevant=f"item group, end of life, *expiry*, shelf life*, safety stock, min* order qty, {_MONEY}",
    defaults=_DEFAULTS,
)
ORDERS = Dialect(
    signature=r"\|(item to manufacture|qty to manufacture|production item)\|",
    spell=spell,
    columns={"reference": "id, name", "sales_order": "sales order"},
    irrelevant="bom no, batch size, sales order item, *warehouse, required items/*, operations/*, planned * date, "
    f"actual * date, lead time, project, {_MONEY}",
    prepare=lambda lines, reading: _once(lines, reading, {"operations", "required items"}),
    unsupported=(Caveat("operations/completed qty", "progress within an order is reported on the floor"),),
)
_WITH_ITEMS = r"^(?=.*\|items/item code\|).*\|items/(qty|quantity)\|"
_ITEM_LINES = {"reference": "id, name", "quantity": "items/qty, items/quantity", "quantity_unit": "items/uom"}
SALES_ORDERS = Dialect(
    signature=_WITH_ITEMS,
    spell=spell,
    columns={
        **_ITEM_LINES,
        "job_type": "items/item code",
        "due": "items/delivery date",
        "completed_quantity": "items/delivered qty",
    },
    irrelevant="items/*, to date, from date",
)
PURCHASES = Dialect(
    signature=_WITH_ITEMS,
    spell=spell,
    columns={
        **_ITEM_LINES,
        "item": "items/item code",
        "at": "items/required by, items/schedule date, items/expected delivery date, required by, schedule date",
        "received_quantity": "items/received qty",
    },
    irrelevant="items/*, to date, from date, *received*",
)
