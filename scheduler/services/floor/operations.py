"""Finding the operation that a pin or a shop-floor report names."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from scheduler.errors import Invalid
from scheduler.models import Machine, Plant, Route, Step
from scheduler.services.fields import Code, Known, MachineCode, Schema, Whole, is_storable, refers_to
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.records.machines import known_machines
from scheduler.services.records.orders import ORDERS


class OperationRow(Schema):
    order: Annotated[Code, refers_to("order")]
    lot: Whole = Field(0, description="From 0.")
    step_number: Whole
    route: Whole | None = Field(None, description="From 0.")
    machine: MachineCode | None = None
    unit: Whole | None = Field(None, description="From 0.")


class Way(NamedTuple):
    """One way to do an operation."""

    route: Route
    step: Step
    machine: Machine


def look_up(plant: Plant, rows: Sequence[object]) -> tuple[dict[str, Lots], dict[str, object]]:
    """The orders that these rows name, by reference, and the context in which to validate them."""
    given: list[Any] = [row.get("order") for row in rows if isinstance(row, Mapping)]
    names = set(filter(is_storable, given))
    found = list(plant.orders.filter(reference__in=names))
    if len(found) < len(names):  # Perhaps so-1 for SO-1.
        found = list(plant.orders.filter(reference__in=set(map(ORDERS.known(plant).find, names)) - {None}))
    orders = {lots.order.reference: lots for lots in load_lots(found).values()}
    return orders, {"zone": plant.zone, "order": Known("order", orders), "machine": known_machines(plant)}


def ways_for(row: OperationRow, lots: Lots) -> list[Way]:
    """The ways that agree with the row and with the route that the lot has begun. There is at least one."""
    if row.lot not in lots.begun and row.lot >= lots.ordered_lots and not lots.tally().pieces_to_begin(row.lot):
        raise Invalid(f"Order {row.order} has no such lot. It has {lots.count()}.", field="lot")
    open_to_it = lots.routes_for(row.lot)
    routes = [route for route in open_to_it if row.route in (None, route.position)]
    if not routes:
        message = f"This lot has begun {open_to_it[0]}." if row.lot in lots.begun else "Its job type has no such route."
        raise Invalid(message, field="route")
    steps = [(route, step) for route in routes for step in route.steps.all() if step.number == row.step_number]
    if not steps:
        raise Invalid(f"Its route has no step {row.step_number}.", field="step_number")
    ways = [Way(route, step, option.machine) for route, step in steps for option in step.options.all()]
    if not (chosen := [way for way in ways if row.machine in (None, way.machine.code)]):
        codes = " or ".join(dict.fromkeys(way.machine.code for way in ways))
        raise Invalid(f"Step {row.step_number} runs on {codes}, not on {row.machine}.", field="machine")
    if not (fitting := [way for way in chosen if (row.unit or 0) < way.machine.capacity]):
        raise Invalid(f"{chosen[0].machine} has no such unit. It has {chosen[0].machine.capacity}.", field="unit")
    return fitting
