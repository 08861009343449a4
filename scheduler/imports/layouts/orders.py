"""One row for each order, and a further one for each material that it waits for and each step of its own routes."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import cached_property
from zoneinfo import ZoneInfo

from scheduler.imports.layouts import keywords, steps, synonyms
from scheduler.imports.layouts.base import Draft, Field, Layout, Line, Part, Reading, deadline, local, names_of
from scheduler.imports.layouts.order_lines import ORDER_LINES, split_into_lines
from scheduler.imports.layouts.routes import add_routes, field_in_route
from scheduler.imports.values.dates import are_dates, read_date, read_deadline, read_time
from scheduler.imports.values.names import Names
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import read_code, read_list, read_text, write_list
from scheduler.imports.values.words import read_flag, read_status
from scheduler.models import OrderStatus, Shortfall
from scheduler.services.fields import Row
from scheduler.services.records.orders import ORDERS
from scheduler.units import usual_unit

OWN_ROUTES = "own routes"
# fmt: off
ROUTE_FIELDS = (
    Field("own_route", "Own route", read_number, "",
          "1 for a route that replaces the job type's, 2 for a second. Its steps have the columns of routings.",
          rule=OWN_ROUTES),
    Field("for_lot", "For lot", read_number, "", "Only this lot, counted from 1, takes that route.", rule=OWN_ROUTES),
    *(
        replace(field, example="", required=False, rule=OWN_ROUTES)
        for field in (*steps.USUAL_FIELDS, *steps.FURTHER_FIELDS)
    ),
)
FIELDS = (
    Field("reference", "Order", read_code, synonyms.REFERENCE,
          "Its reference. An order that the plant already has is changed.", "SO-1001", required=True),
    Field("job_type", "Job type", read_code, synonyms.ORDERED_JOB_TYPE,
          "The code of what is made.", "BRACKET", required=True, refers_to="job_types"),
    Field("quantity", "Quantity", read_quantity, synonyms.QUANTITY,
          "Pieces, or an amount such as 12.5 kg.", "120", required=True),
    Field("due", "Due", read_deadline, synonyms.DUE,
          "A date alone is the end of that day, and a week the end of its Sunday.", "2027-03-05",
          completed_by=("due_time", "due_year")),
    Field("due_time", "Due time", read_time, synonyms.DUE_TIME,
          "The time of day, if it has a column of its own."),
    Field("due_year", "Due year", read_text, "", "The year, for weeks that do not give it."),
    Field("release", "Not before", read_date, synonyms.RELEASE,
          "The earliest start. A date alone is the start of that day.", "2027-03-01 06:00",
          completed_by=("release_time",)),
    Field("release_time", "Not before time", read_time, "earliest start time",
          "The time of day, if it has a column of its own."),
    Field("weight", "Priority weight", read_number, "",
          "At 2, an hour late counts as two.", "1", keeps=True),
    Field("lot_size", "Lot size", read_quantity, synonyms.LOT_SIZE,
          "How much travels together. Empty: the job type's.", "50"),
    Field("after", "After", read_list, synonyms.AFTER,
          "Orders that must be complete first, with semicolons between them."),
    Field("status", "Status", read_status, synonyms.STATUS,
          "Open, on hold, done or cancelled.", keeps=True),
    Field("completed_quantity", "Completed", read_quantity, synonyms.COMPLETED,
          "How much needs no more scheduling.", keeps=True),
    Field("line", "Order line", read_code, synonyms.LINE,
          "Each line of an order is an order of its own, such as SO-1001/10.", is_written=False),
    Field("remaining_quantity", "Remaining", read_quantity, synonyms.REMAINING,
          "How much is still to be made.", is_written=False),
    Field("is_cancelled", "Cancelled", read_flag, "canceled, deletion flag, löschkennzeichen, storniert",
          "Yes cancels it, whatever its status.", is_written=False),
    Field("is_done", "Is done", read_flag, "", "Yes makes it done, unless it is cancelled.", is_written=False),
    Field("is_on_hold", "Is on hold", read_flag, "", "Yes puts an open order on hold.", is_written=False),
    Field("quantity_unit", "Unit of quantity", read_text, synonyms.QUANTITY_UNIT,
          "Such as kg. Empty: the job type's.", rule="units"),
    Field("early_weight", "Cost of being early", read_number, "earliness weight",
          "At 0.1, ten hours before the due date count as one hour late.", rule="earliness"),
    Field("own_family", "Own family", read_text, "", "For changeovers and ovens. Empty: the job type's.",
          rule="own families"),
    Field("closes_short", "Close short", read_flag, "", "Yes if pieces that are lost as scrap are not made again.",
          rule="shortfall"),
    Field("to_stock", "To stock", read_flag, "make to stock, for stock, lagerauftrag",
          "Yes if its good pieces go into the item's stock, for other orders to take.", keeps=True, rule="stock"),
    Field("customer", "Customer", read_text, synonyms.CUSTOMER, "Who it is for.", rule="customers"),
    Field("sales_order", "Sales order", read_text, synonyms.SALES_ORDER, "The customer's order that it serves.",
          rule="sales orders"),
    Field("notes", "Notes", read_text, synonyms.NOTES, "Free text.", rule="notes"),
    Field("quoted_for", "Quoted for", read_deadline, "", "The date of an accepted quote, which replans defend.",
          rule="promises"),
    Field("material_step", "Material for step", read_number, "",
          "The number of a step that waits for a delivery.", rule="materials"),
    Field("material_arrives", "Material arrives", read_date, "material arrival",
          "When. A date alone is the start of that day.", rule="materials"),
    Field("awaited_material", "Awaited material", read_text, "", "What it is.", rule="materials"),
    Field("material_route", "Material for route", read_number, "",
          "The route with that step, counted from 1. Empty: any.", rule="materials"),
    *ROUTE_FIELDS,
)
# fmt: on
MATERIALS = Part(
    "materials",
    {"material_step": "step_number", "material_arrives": "at", "awaited_material": "name", "material_route": "route"},
    optional=("awaited_material", "material_route"),
)
KEYS = {"quantity_unit": "unit", "own_family": "family"}  # The key in an order's row, where it is not the field's name.
OWN = ("reference", "job_type", "quantity", "due", "release", "weight", "lot_size", "after", "status")
TEXTS = ("customer", "sales_order", "notes")
OWN_RARE = ("completed_quantity", "early_weight", "closes_short", "to_stock", "quoted_for", *TEXTS, *KEYS)
STEP = ("own_route", "number", "step_name", "machine", *steps.TIMES)


class OrderLayout(Layout):
    name = "orders"
    kind = ORDERS
    sheets = (
        "orders, production orders, work orders, manufacturing orders, sales orders, aufträge, fertigungsaufträge, "
        "ordres, ordres de fabrication, commandes, órdenes, órdenes de fabricación, pedidos, ordini"
    )
    fields = FIELDS
    vague = steps.VAGUE
    keywords = keywords.ORDERS
    parts = (MATERIALS,)
    times_per = steps.TIMES_PER

    def __init__(self, *further: Field) -> None:
        super().__init__(*further)
        self.explained = [field for field in self.explained if field not in ROUTE_FIELDS[2:]]

    def adopt(self, present: set[str]) -> dict[str, str]:
        """ERPs list an order's machines and hours for information. They are its route if the file says so, or if it
        names no job type."""
        times = steps.adopt_times(present)
        adopted = {times.get(name, name) for name in present}
        has_steps = {"quantity", "machine"} <= present and steps.has_times(adopted)
        if "own_route" in present or (has_steps and present & {"number", "step_name"} and "job_type" not in present):
            return times
        return dict.fromkeys((field.name for field in ROUTE_FIELDS), "")

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        lacking = []
        if present & {"own_route", "machine"}:
            lacking = [self.by_name["machine"]] * ("machine" not in present)
            lacking += [self.by_name["duration_seconds"]] * (not steps.has_times(present))
            present = present | {"job_type"}
        if "remaining_quantity" in present:
            present = present | {"quantity"}
        return super().lacking(present, adds=adds) + lacking

    def field_at(self, path: str) -> str:
        if path.startswith("routes"):
            return field_in_route(path)
        return next((name for name, key in KEYS.items() if key == path), super().field_at(path))

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        has_further_rows = reading.headers.keys() & {"machine", *MATERIALS.keys}
        return (
            lines
            if has_further_rows and "line" not in reading.headers
            else split_into_lines(lines, reading, ORDER_LINES)
        )

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        plant = reading.plant
        reading.respell(lines, "job_type", names_of(plant.job_types))
        stored = _Stored(lines, reading)
        if any(line.has(["after"]) for line in lines):
            references = [*stored.references, *plant.orders.values_list("reference", flat=True)]
            reading.respell(lines, "after", Names((reference, "") for reference in references))
        if "due" not in reading.headers:
            _point_out_dates(reading)
        if "machine" in reading.headers:
            steps.settle_steps(lines, reading)
        if not reading.is_headed("quantity_unit", self.by_name["quantity_unit"].label):
            _tidy_units(lines, reading)
        lines = [line for line in lines if _settle_quantities(line, stored, reading)]
        names = [name for name in (*OWN, *OWN_RARE) if any(name in line.values for line in lines)]
        return [self._order(own, names, stored, reading) for own in self.by_record(lines, STEP)]

    def _order(self, lines: list[Line], names: list[str], stored: "_Stored", reading: Reading) -> Draft:
        draft = self.draft(lines, names, reading)
        values = draft.values
        for name in KEYS.keys() & values.keys():
            values[KEYS[name]] = values.pop(name) or ""
        if "due" in values:
            values["due"] = deadline(values["due"])
        if "quoted_for" in values:
            values["promised"] = deadline(values.pop("quoted_for"))
        if "early_weight" in values:
            values["early_weight"] = values["early_weight"] or 0
        if "closes_short" in values:
            values["shortfall"] = Shortfall.CLOSE_SHORT if values.pop("closes_short") else Shortfall.MAKE_UP
        for material in values.get("materials", []):
            if material.get("route") is not None:
                material["route"] -= 1
        if any("machine" in line.values for line in lines):
            values["routes"] = []
            if own := [line for line in lines if line.has(STEP)]:
                old = stored.routes.get(values.get("reference", ""), [])
                add_routes(draft, own, old, self, reading, numbered_by="own_route")
        return draft

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row | {
            "due": local(row["due"], zone, end_of_day=True),
            "quoted_for": local(row["promised"], zone, end_of_day=True),
            "release": local(row["release"], zone),
            "after": write_list(row["after"]),
            "status": str(OrderStatus(row["status"]).label),
            "early_weight": row["early_weight"] or None,
            "closes_short": row["shortfall"] == Shortfall.CLOSE_SHORT or None,
            **{name: row[key] or None for name, key in KEYS.items()},
            **{name: row[name] or None for name in (*TEXTS, "to_stock")},
        }
        order = {"reference": row["reference"]}
        for material in row["materials"]:
            written = {"at": local(material["at"], zone), "route": _from_one(material["route"])}
            yield order | MATERIALS.line(material | written)
        for number, route in enumerate(row["routes"], 1):
            for line in steps.step_lines(route):
                yield order | line | {"own_route": number, "for_lot": _from_one(route["lot"])}


class _Stored:
    """What the plant has of the orders in a file. Most files need none of it."""

    def __init__(self, lines: list[Line], reading: Reading) -> None:
        self.references = {line.values["reference"] for line in lines if line.has(["reference"])}
        self._plant = reading.plant
        self._orders = reading.plant.orders.filter(reference__in=self.references)

    @cached_property
    def quantities(self) -> dict[str, Decimal]:
        return dict(self._orders.values_list("reference", "quantity"))

    @cached_property
    def routes(self) -> dict[str, list[Row]]:
        orders = list(ORDERS.stored(self._plant).filter(pk__in=self._orders.filter(routes__isnull=False)))
        ORDERS.load_parts(orders)
        return {order.reference: ORDERS.row(order)["routes"] for order in orders}


def _point_out_dates(reading: Reading) -> None:
    if headers := [match.header for match in reading.report.columns if not match.field and are_dates(match.samples)]:
        reading.note(f"No column is read as the due date. {headers[0]} holds dates: match it if it is meant.")


def _tidy_units(lines: list[Line], reading: Reading) -> None:
    """`Stk` is no unit worth storing. It goes on as pieces only to be refused, for what is timed by the kg."""
    measured = [line.values for line in lines if line.has(["quantity_unit"])]
    in_pieces = set(reading.plant.job_types.filter(unit="").values_list("code", flat=True)) if measured else set()
    for values in measured:
        values["quantity_unit"] = usual_unit(values["quantity_unit"]) or (
            None if values.get("job_type") in in_pieces else "pcs"
        )


def _settle_quantities(line: Line, stored: _Stored, reading: Reading) -> bool:
    """Whether the line is to be imported. ERPs cancel or close an order by setting its quantity to 0."""
    values = line.values
    reference = values.get("reference", "")
    if values.get("is_on_hold") and values.get("status") in (None, OrderStatus.OPEN):
        values["status"] = OrderStatus.ON_HOLD.value
    if values.get("is_done") and values.get("status") != OrderStatus.CANCELLED:
        values["status"] = OrderStatus.DONE.value
    if values.get("is_cancelled"):
        values["status"] = OrderStatus.CANCELLED.value
    if values.get("lot_size") == 0:
        values["lot_size"] = None
    remaining = values.get("remaining_quantity")
    if remaining is not None and "quantity" not in reading.headers:
        values["quantity"] = max(
            remaining + (values.get("completed_quantity") or 0), stored.quantities.get(reference, 0)
        )
    if remaining is not None and values.get("quantity"):
        values["completed_quantity"] = max(values["quantity"] - remaining, 0)
    is_over = values.get("status") in (OrderStatus.CANCELLED, OrderStatus.DONE) or remaining == 0
    if not (reference and is_over and "quantity" in values and not values["quantity"]):
        return True
    del values["quantity"]
    if reference not in stored.quantities:
        reading.skip(line, "cancelled or done with no quantity, and not in the plant")
    elif line.is_empty("job_type"):
        del values["job_type"]
    return reference in stored.quantities


def _from_one(position: int | None) -> int | None:
    return None if position is None else position + 1
