"""Work centers, and bills with their operations and components.

Odoo plans `setup + cleanup + ceil(quantity / capacity) × duration × 100 / efficiency`, where all but the duration are
the work center's. So the plant remembers those from the work centers, for the operations that are imported later.
Up to Odoo 18 the capacity is 1 unless the work center has one. From Odoo 19 it is the bill's quantity.
"""

from collections import defaultdict
from decimal import Decimal
from graphlib import CycleError
from typing import NamedTuple

from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Caveat, Line, Reading, names_of
from scheduler.imports.layouts.routes import in_waiting_order
from scheduler.imports.layouts.stages import grouped
from scheduler.imports.peers.dialect import Dialect, continue_records, name_routes, own_field, with_a_routing
from scheduler.imports.peers.odoo.headers import BOOKKEEPING, link, spell, within
from scheduler.imports.remembering import recall_machines, remember_machines
from scheduler.imports.values.durations import read_duration
from scheduler.imports.values.names import code_and_name
from scheduler.imports.values.numbers import divided, read_number, read_percentage
from scheduler.imports.values.texts import fold, read_list, read_text
from scheduler.imports.values.words import read_flag
from scheduler.operation_names import STEP_SPACING
from scheduler.services.fields import Row

LONG_CYCLE = 300  # Seconds. Below this, a last cycle that is not full is not worth cutting an order into lots.
SMALL_SETUP = Decimal("0.1")  # Of a cycle. Setups up to this may as well be repeated for each.
TIMING = ("cycle_pieces", "efficiency", "setup", "cleanup")


class WorkCenter(NamedTuple):
    """`cycle_pieces` is None if its export had no capacity, as from Odoo 19."""

    cycle_pieces: Decimal | None
    efficiency: Decimal
    seconds: Decimal
    alternatives: list[str]

    @classmethod
    def of(cls, said: Row) -> "WorkCenter":
        pieces, efficiency, setup, cleanup = (Decimal(said.get(name) or 0) for name in TIMING)
        return cls(pieces or None, efficiency or Decimal(100), setup + cleanup, said.get("alternatives", []))


def _work_centers(lines: list[Line], reading: Reading) -> list[Line]:
    kept: list[Line] = []
    for line in lines:
        if kept and not line.has(["code", "name"]) and line.has(["alternatives"]):
            kept[-1].values["alternatives"] = (kept[-1].values["alternatives"] or []) + line.values["alternatives"]
        else:
            kept.append(line)
        for name in TIMING:
            if (line.values.get(name) or 0) < 0:
                reading.refuse(line, name, "This cannot be less than 0.")
    kept = reading.without(kept, lambda line: line.values.get("active") is False, "archived")
    if reading.headers.keys() & {*TIMING, "alternatives"}:
        reading.afterwards.append(lambda: _remember(kept, reading))
    return kept


def _remember(lines: list[Line], reading: Reading) -> None:
    plant = reading.plant
    before = recall_machines(plant)
    after = dict(before)
    machines = names_of(plant.machines)
    for line in lines:
        said = {name: str(line.values[name] or 0) for name in TIMING if name in line.values}
        others = {"alternatives": line.values["alternatives"] or []} if "alternatives" in line.values else {}
        code = machines.code_for(line.values["code"])
        after[code] = before.get(code, {}) | said | others
    remember_machines(plant, after)
    changed = [code for code in after if WorkCenter.of(after[code]) != WorkCenter.of(before.get(code, {}))]
    if changed:
        reading.report.besides.append("the work centers' timing")
        reading.note(
            "Capacity (pieces a cycle), efficiency, setup, cleanup and alternatives are worked into the operations "
            "that are imported from now on. Import those after this file."
        )


def _products(lines: list[Line], reading: Reading) -> None:
    """An operation shows its bill as `Reference: [CODE] Name`."""
    continue_records(lines, ("route", "variant", "bill_quantity", "base_quantity", "has_dependencies", "bill_active"))
    lines[:] = reading.without(lines, lambda line: line.values.get("bill_active") is False, "archived")
    stored = set(reading.plant.job_types.values_list("code", flat=True))
    for line in lines:
        values = line.values
        shown = values.get("variant") or values.get("code")
        if shown and shown not in stored:
            reference, _, product = shown.partition(": [")
            shown, name = code_and_name(f"[{product}" if product else shown)
            values |= {"name": name} if name else {}
            values |= {"route": reference} if product and not line.has(["route"]) else {}
        values |= {"code": shown} if shown else {}
    name_routes(lines)


def _operations(lines: list[Line], reading: Reading) -> list[Line]:
    if not any("/" in header for name, header in reading.headers.items() if name in ("machine", "step_name")):
        for line in lines:
            line.values["bill"] = "-"  # In an export of the operations themselves, an id is not that of a bill.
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
    machines = names_of(reading.plant.machines)
    reading.respell(operations, "machine", machines)
    centers: dict[str | None, WorkCenter] = defaultdict(lambda: WorkCenter.of({}))
    centers.update({code: WorkCenter.of(said) for code, said in recall_machines(reading.plant).items()})
    timed = []
    for own in grouped(operations, lambda line: line.values.get("code")):
        for route in grouped(own, lambda line: line.values.get("route") or ""):
            _put_in_order(route, reading)
        options = []
        for line in own:
            machine = line.values.get("machine")
            codes = dict.fromkeys([machine, *map(machines.code_for, centers[machine].alternatives)])
            options += [Line(line.row, line.values | {"machine": code}, ("number",)) for code in codes]
        _time(options, centers, reading)
        timed += options
    return timed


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


def _time(options: list[Line], centers: dict[str | None, WorkCenter], reading: Reading) -> None:
    """Of one product. A lot is one load of its longest cycle, unless that is short or would repeat long setups."""
    cycles = []
    for line in options:
        values = line.values
        center = centers[values["machine"]]
        seconds = divided((values.get("per_piece_seconds") or Decimal(0)) * 100, center.efficiency)
        cycles.append((values, center, _cycle_pieces(line, center, reading), seconds))
    longest, size = max(((seconds, pieces) for _, _, pieces, seconds in cycles if pieces > 1), default=(0, None))
    setups = sum(center.seconds + (values.get("duration_seconds") or 0) for values, center, _, _ in cycles)
    lot_size = size if longest >= LONG_CYCLE and setups <= longest * SMALL_SETUP else None
    for values, center, pieces, seconds in cycles:
        values["duration_seconds"] = (values.get("duration_seconds") or 0) + center.seconds
        if pieces == lot_size:
            values["duration_seconds"] += seconds
            values.update(per_piece_seconds=Decimal(0), lot_size=lot_size)
            reading.note("Where a long cycle takes several pieces, the job type's lot size is one cycle.")
        elif values.get("per_piece_seconds"):
            values["per_piece_seconds"] = divided(seconds, pieces)
            if pieces > 1:
                reading.note("A cycle for several pieces is shared among them, so one that is not full counts in part.")


def _cycle_pieces(line: Line, center: WorkCenter, reading: Reading) -> Decimal:
    quantity: Decimal = line.values.get("bill_quantity") or Decimal(1)
    if center.cycle_pieces or quantity == 1:
        return center.cycle_pieces or quantity
    shown_by_file = "bill" if "total" in reading.headers else None  # Only Odoo 19 has a total duration.
    answer = reading.ask("duration_for", "bill_quantity", f"{quantity.normalize():f}", shown_by_file)
    return quantity if answer == "bill" else Decimal(1)


def _components(lines: list[Line], reading: Reading) -> list[Line]:
    _products(lines, reading)
    return with_a_routing(lines, reading)


_DEFAULTS = Choices(duration_unit="minutes", decimal_mark=".", clock_durations="m:ss")
_BILL = {
    "code": f"{link('product', 'bill/product')}, bill, bill/name, bill/id",
    "variant": "variant/code, variant",
    "route": "reference, code",
    "bill": "id",
    "bill_active": "active",
}
_BILL_FIELDS = (
    own_field("variant", "Product variant", read_text),
    own_field("bill", "Id of the bill", read_text),
    own_field("bill_active", "Not archived", read_flag),
)
_BILL_IRRELEVANT = (
    "unit, *worksheet*, *pdf, *google slide, *duration computation, *based on, *time mode batch, *computed on*, "
    "*work orders, *workorder *, *blocks, *needed by *, *consumption, *readiness, ready to produce, operation type, "
    "picking type id, *lead time, produce delay, days to prepare *, *cost*, components*, operations, operations/id, "
    f"{BOOKKEEPING}"
)
_BILL_UNSUPPORTED = (
    Caveat(
        "bill type",
        "only bills that are manufactured can be planned, and no kits or subcontracting",
        (
            "normal",
            "manufacture this product",
            "dieses produkt herstellen",
            "fabriquer ce produit",
            "fabricar este producto",
        ),
    ),
    Caveat("by-products*", "a step gives no further products"),
    Caveat("*apply on variants*", "a job type has one bill for all its variants"),
)

WORK_CENTERS = Dialect(
    signature=r"\|(oee target|default capacity|costs hour|alternatives(/\w+)?|product capacities[^|]*)\|"
    r"|\|time efficiency\||^(?=.*\|work center\|).*\|(code|calendar|cost per hour)\|",
    spell=spell,
    columns={
        "calendar": f"{link('calendar')}, attendances",
        "cycle_pieces": "capacity, default capacity",
        "efficiency": "time efficiency",
        "setup": "setup time",
        "cleanup": "cleanup time",
        "alternatives": link("alternatives"),
        "active": "active",
    },
    irrelevant="sequence, *cost*, oee*, performance, *status, working state, *blocked time, *productive time, *load, "
    f"*order*, routing line*, time *, resource, timezone, {BOOKKEEPING.replace(', *description', '')}",
    unsupported=(Caveat("product capacities*", "capacities by product go into the routings, as Base quantity"),),
    fields=(
        own_field("cycle_pieces", "Pieces a cycle", read_number),
        own_field("efficiency", "Efficiency", read_percentage),
        own_field("setup", "Setup time", read_duration),
        own_field("cleanup", "Cleanup time", read_duration),
        own_field("alternatives", "Alternatives", read_list),
        own_field("active", "Active", read_flag),
    ),
    defaults=_DEFAULTS,
    prepare=_work_centers,
    note="This is read as Odoo's: each work center is one machine.",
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
        "has_dependencies": "dependencies, operations/dependencies",
        "total": within("operations", "total duration"),
        "active": "operations/active",
    },
    irrelevant=_BILL_IRRELEVANT,
    unsupported=(*_BILL_UNSUPPORTED, Caveat("*blocked by/id", "export what blocks an operation by its name")),
    fields=(
        *_BILL_FIELDS,
        own_field("bill_quantity", "Quantity of the bill", read_number),
        own_field("blocked_by", "Blocked by", read_list),
        own_field("has_dependencies", "Has dependencies", read_flag),
        own_field("total", "Total duration", read_text),
    ),
    defaults=_DEFAULTS,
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
    defaults=_DEFAULTS,
    prepare=_components,
    brings=("routings",),
)
