"""Bills with their operations and components, or the operations alone."""

from decimal import Decimal
from graphlib import CycleError

from scheduler.imports.layouts.base import Caveat, Line, Reading, names_of
from scheduler.imports.layouts.routes import in_waiting_order
from scheduler.imports.layouts.stages import grouped
from scheduler.imports.peers.dialect import Dialect, continue_records, name_routes, own_field, with_a_routing
from scheduler.imports.peers.odoo.headers import BOOKKEEPING, DEFAULTS, by_external_id, link, spell, within
from scheduler.imports.peers.odoo.timing import TIMING, Timing, WorkCenters, learn
from scheduler.imports.peers.odoo.work_centers import TIMING_FIELDS, timing_columns, timing_in
from scheduler.imports.remembering import recall_about, remember_about
from scheduler.imports.values.names import code_and_name
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import fold, read_list, read_text
from scheduler.imports.values.words import read_flag
from scheduler.operation_names import STEP_SPACING
from scheduler.services.fields import Row
from scheduler.units import ratio


def _products(lines: list[Line], reading: Reading) -> None:
    """An operation shows its bill as `Reference: [CODE] Name`. A bill's quantity may be in dozens."""
    by_external_id(lines, reading, code="items", variant="items", component="items", machine="machines")
    shared = ("route", "variant", "bill_quantity", "base_quantity", "bill_unit", "has_dependencies", "bill_active")
    continue_records(lines, shared)
    lines[:] = reading.without(lines, lambda line: line.values.get("bill_active") is False, "archived")
    job_types, items = names_of(reading.plant.job_types), names_of(reading.plant.items)
    units = dict(
        [*reading.plant.items.values_list("code", "unit"), *reading.plant.job_types.values_list("code", "unit")]
    )
    shows_bills = spell(reading.headers.get("code", "")) in ("bill", "bill/name")
    for line in lines:
        values = line.values
        shown = values.get("variant") or values.get("code")
        if shown and shown not in job_types.names:
            reference, _, product = shown.partition(": ")
            if shows_bills and product and not shown.startswith("[") and shown not in items:
                shown, values["route"] = product, values.get("route") or reference
            shown, name = code_and_name(shown)
            values |= {"name": name} if name else {}
        if shown:
            values["code"] = job_types.code_for(shown) if shown in job_types else items.code_for(shown)
        factor = values.get("bill_unit") and ratio(values["bill_unit"], units.get(values.get("code", ""), ""))
        values |= {
            name: values[name] * factor for name in ("bill_quantity", "base_quantity") if factor and values.get(name)
        }
    name_routes(lines)


def _operations(lines: list[Line], reading: Reading) -> list[Line]:
    """In an export of bills, an id or a sequence is the bill's. In one of operations, it is the operation's."""
    spelt = {name: spell(header) for name, header in reading.headers.items()}
    is_of_bills = spelt.get("machine", "").startswith("operations/")
    for line in lines:
        if is_of_bills and "/" not in spelt.get("number", "/"):
            line.values["number"] = None
        if not is_of_bills and spelt.get("bill", "id") == "id":
            line.values["bill"] = "-"
    _products(lines, reading)
    operations: list[Line] = []
    for line in lines:
        if not line.is_empty("machine") or line.has(["step_name", "per_piece_seconds"]):
            operations.append(line)
        elif operations and line.has(["blocked_by"]):
            above = operations[-1].values
            above["blocked_by"] = (above.get("blocked_by") or []) + line.values["blocked_by"]
        else:
            reading.skip(line, "no operation")
    operations = reading.without(operations, lambda line: line.values.get("active") is False, "archived")
    reading.respell(operations, "machine", names_of(reading.plant.machines))
    for route in grouped(operations, lambda line: (line.values.get("code"), line.values.get("route") or "")):
        _put_in_order(route, reading)
    return _timed(operations, reading)


def _put_in_order(route: list[Line], reading: Reading) -> None:
    """By sequence and then by row, or else by what blocks what. Each gets a number of its own."""
    route.sort(key=lambda line: line.values.get("number") or 0)
    places = {fold(line.values.get("step_name") or ""): at for at, line in enumerate(route)}
    waits: dict[int, list[int]] = {at: [] for at in range(len(route))}
    for at, line in enumerate(route):
        for name in line.values.get("blocked_by") or []:
            if fold(name) in places:
                waits[at].append(places[fold(name)])
            else:
                reading.refuse(line, "blocked_by", f"This bill has no operation named “{name}”.")
    allowed = route[0].values.get("has_dependencies")
    is_linked = "blocked_by" in reading.headers and (any(waits.values()) if allowed is None else allowed)
    if allowed and not is_linked:
        reading.refuse(route[0], "has_dependencies", "Export the operations with their column Blocked By.")
    try:
        order = in_waiting_order(waits) if is_linked else list(waits)
    except CycleError:
        reading.refuse(route[0], "blocked_by", "These operations block each other.")
        order, is_linked = list(waits), False
    given = [line.values.get("number") for line in route]
    if None in given or len(set(given)) < len(given) or order != list(waits):
        for place, at in enumerate(order, 1):
            route[at].values["number"] = Decimal(place * STEP_SPACING)
    for at, line in enumerate(route if "blocked_by" in reading.headers else []):
        line.values["after_steps"] = [route[other].values["number"] for other in waits[at]] if is_linked else None


def _timed(operations: list[Line], reading: Reading) -> list[Line]:
    """A line for each work center that can do an operation. The file may say more of them, as Work Center/Capacity."""
    plant = reading.plant
    said = {line.values.get("machine", ""): each for line in operations if (each := timing_in(line, reading))}
    known = recall_about(plant, "machines")
    centers = WorkCenters(known | {code: known.get(code, {}) | each for code, each in said.items()}, reading)
    bills: dict[str, Row] = {}
    options = []
    for line in operations:
        values = {name: value for name, value in line.values.items() if name not in TIMING}
        product = values.get("code") or ""
        cycles = bills.setdefault(product, {"cycles": {}})["cycles"]
        for code in centers.choices(values.get("machine") or ""):
            timing = centers.timing(code, product)
            cycle = Decimal(1) if timing.capacity else _bill_cycle(line, reading)
            cycles |= {} if timing.capacity else {values.get("route") or "": str(cycle)}
            times = timing.applied(values, cycle, Timing()) if line.has(["per_piece_seconds"]) else {}
            options.append(Line(line.row, values | times | {"machine": code or None}, ("number",)))
    reading.afterwards += [lambda: learn(said, reading, but=bills), lambda: remember_about(plant, "job_types", bills)]
    return options


def _bill_cycle(line: Line, reading: Reading) -> Decimal:
    """The pieces in a cycle of a work center that has no capacity: one up to Odoo 18, and then the bill's quantity."""
    quantity: Decimal = line.values.get("bill_quantity") or Decimal(1)
    if quantity == 1:
        return quantity
    shown_by_file = "bill" if "total" in reading.headers else None  # Only Odoo 19 has a total duration.
    answer = reading.ask("duration_for", "bill_quantity", f"{quantity.normalize():f}", shown_by_file)
    return quantity if answer == "bill" else Decimal(1)


def _components(lines: list[Line], reading: Reading) -> list[Line]:
    _products(lines, reading)
    return with_a_routing(lines, reading)


_BILL = {
    "code": f"{link('product', 'bill/product')}, bill, bill/name, bill/id",
    "variant": link("variant", "bill/variant"),
    "route": "reference, code, bill/reference, bill/code",
    "bill": "bill/id, bill, id",
    "bill_unit": "unit, bill/unit",
    "bill_active": "active",
}
_BILL_FIELDS = (
    own_field("variant", "Product variant", read_text),
    own_field("bill", "Id of the bill", read_text),
    own_field("bill_unit", "Unit of the bill", read_text),
    own_field("bill_active", "Not archived", read_flag),
)
_BILL_IRRELEVANT = (
    "*batch size, *worksheet*, *pdf, *google slide, *duration computation, *based on, *time mode batch, *computed on*, "
    "*work orders, *workorder *, *blocks, *needed by *, *consumption, *readiness, ready to produce, operation type, "
    "picking type id, *lead time, produce delay, days to prepare *, *cost*, components*, operations, operations/id, "
    f"{BOOKKEEPING}"
)
_MANUFACTURED = (
    "normal, manufacture this product, dieses produkt herstellen, produkt anfertigen, fabriquer ce produit, "
    "fabricar este producto, produzione del prodotto, produci questo prodotto"
)
_BILL_UNSUPPORTED = (
    Caveat(
        "bill type",
        "only bills that are manufactured can be planned, and no kits or subcontracting",
        tuple(_MANUFACTURED.split(", ")),
    ),
    Caveat("by-products*", "a step gives no further products"),
    Caveat("*apply on variants*", "a job type has one bill for all its variants"),
)

OPERATIONS = Dialect(
    signature=r"[|/](manual duration|duration computation)\||\|operations/work center"
    r"|^(?=.*\|bill[|/]).*\|work center[|/]",
    spell=spell,
    columns={
        **_BILL,
        "number": "operations/sequence",
        "step_name": within("operations", "operation, name") + ", operations",
        "machine": link("operations/work center", "work center")
        + ", "
        + within("operations", "work center/work center"),
        "per_piece_seconds": within("operations", "duration, manual duration"),
        "bill_quantity": "quantity, bill/quantity",
        "blocked_by": within("operations", "blocked by/operation, blocked by/name, blocked by"),
        "has_dependencies": "dependencies, operations/dependencies, bill/dependencies",
        "total": within("operations", "total duration"),
        "active": "operations/active",
        **{name: within("operations", header) for name, header in timing_columns("work center/").items()},
    },
    irrelevant=_BILL_IRRELEVANT,
    unsupported=(*_BILL_UNSUPPORTED, Caveat("*blocked by/id", "export what blocks an operation by its name")),
    fields=(
        *_BILL_FIELDS,
        *TIMING_FIELDS,
        own_field("bill_quantity", "Quantity of the bill", read_number),
        own_field("blocked_by", "Blocked by", read_list),
        own_field("has_dependencies", "Has dependencies", read_flag),
        own_field("total", "Total duration", read_text),
    ),
    defaults=DEFAULTS,
    prepare=_operations,
    brings=("bills",),
    note="This is read as Odoo's: a duration is in minutes, and for one cycle of its work center.",
)
BILLS = Dialect(
    signature=r"\|components/quantity\|",
    spell=spell,
    columns={
        **_BILL,
        "base_quantity": "quantity",
        "component": link("components/component", "components/variant", "components/product"),
        "quantity": "components/quantity",
        "quantity_unit": "components/unit",
        "step": "components/consumed in, components/consumed in/name, components/consumed in/operation",
    },
    irrelevant=f"operations*, sequence, dependencies, {_BILL_IRRELEVANT}",
    unsupported=_BILL_UNSUPPORTED,
    is_closed=True,
    fields=_BILL_FIELDS,
    defaults=DEFAULTS,
    prepare=_components,
    brings=("routings",),
)
