"""What a run remembers of its plant beyond the problem, in order to read its result in the plant's terms.

It is stored with the run, so its keys must keep their meaning, and a new key must be `NotRequired`.
"""

from decimal import Decimal
from typing import Any, NotRequired, TypedDict

from scheduler.translation.snapshot import Quantity
from solvers.problem import Order

Document = dict[str, Any]  # A problem, or a part of one, in its JSON form.
StoredQuantity = int | str  # Text where it has decimals.


class MachineContext(TypedDict):
    name: str
    calendar: str | None
    stops: list[list[int]]  # One-off downtime, in Unix seconds.
    overtime: NotRequired[list[list[Any]]]  # Its own. Each is an `Hours.dump`.
    batch_size: NotRequired[StoredQuantity]
    subcontractor: NotRequired[bool]


class MaterialContext(TypedDict):
    step_number: int
    at: str
    name: str


class OrderContext(TypedDict):
    quantity: StoredQuantity
    release: str | None  # ISO 8601, as it was before rounding to ticks.
    due: str | None
    unit: NotRequired[str]
    job_type: NotRequired[str]  # The plant's, where the problem has one made for this order. Empty for a one-off.
    follows_job_type: NotRequired[bool]  # That one is the plant's, adapted to what its lots have left or can take.
    materials: NotRequired[list[MaterialContext]]
    # By lot and step number, as text, where an operation treats another quantity than its lot has in the problem.
    step_quantities: NotRequired[dict[str, dict[str, StoredQuantity]]]
    route_positions: NotRequired[list[int]]  # The plant's for each route, if some are left out or are for one lot.


class MoveContext(TypedDict):
    order: str
    lot: int
    step_number: int
    route: int
    machine: str
    start: str | None  # ISO 8601. None if only the machine is held.


class RunContext(TypedDict):
    machines: dict[str, MachineContext]
    calendars: dict[str, dict[str, Any]]  # Each is a `Timetable.dump`.
    step_numbers: dict[str, list[list[int]]]  # By job type, route and step.
    orders: dict[str, OrderContext]
    horizon: int | None  # The tick up to which calendars are in the problem's downtime; None if there are none.
    pins: NotRequired[list[Document]]  # The planner's own, where the problem has a frozen window as well.
    moves: NotRequired[list[MoveContext]]  # The operations that are held where a planner moved them.
    pieces_per_unit: NotRequired[dict[str, int]]  # By job type, where its orders' quantities have decimals.


def dump_quantity(quantity: Quantity) -> StoredQuantity:
    return int(quantity) if quantity == int(quantity) else f"{Decimal(quantity).normalize():f}"


def parse_quantity(stored: StoredQuantity) -> Quantity:
    return Decimal(stored) if isinstance(stored, str) else stored


def in_units(context: RunContext, job_type: str, pieces: int) -> Quantity:
    """Pieces of one of the problem's job types as the quantity that a planner knows."""
    scale = context.get("pieces_per_unit", {}).get(job_type, 1)
    return Decimal(pieces) / scale if pieces % scale else pieces // scale


def quantity_treated(context: RunContext, order: Order, lot: int, route: int, step: int) -> Quantity:
    """By one operation: its whole lot, or what scrap, earlier counts or rework leave for it."""
    parts = context["orders"][order.name].get("step_quantities", {}).get(str(lot), {})
    part = parts.get(str(context["step_numbers"][order.job_type][route][step]))
    return in_units(context, order.job_type, order.pieces(lot)) if part is None else parse_quantity(part)


def route_position(context: RunContext, order: Order, route: int) -> int:
    """As the plant knows one of the problem's routes."""
    positions = context["orders"][order.name].get("route_positions")
    return positions[route] if positions else route


def job_type_code(context: RunContext, order: Order) -> str:
    """As the plant knows it. Empty for a one-off."""
    return context["orders"][order.name].get("job_type", order.job_type)
