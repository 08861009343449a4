"""A plant, as it stands at one instant, as a problem."""

import re
from dataclasses import dataclass

from scheduler.errors import Fault, Invalid
from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.run_context import Document, RunContext
from scheduler.translation.to_problem.context import run_context
from scheduler.translation.to_problem.frozen_window import freeze_window
from scheduler.translation.to_problem.horizon import first_horizon, with_closed_time
from scheduler.translation.to_problem.master_data import (
    job_type_document,
    machine_document,
    open_stop_notices,
    whole_ticks,
)
from scheduler.translation.to_problem.moves import keep_moves
from scheduler.translation.to_problem.orders import order_documents, orders_to_schedule
from scheduler.translation.to_problem.own_routes import with_lot_routes
from scheduler.translation.to_problem.pieces import PiecesPerUnit, pieces_per_unit
from scheduler.translation.to_problem.pins import PinnedWork
from scheduler.translation.to_problem.previous import operations_still_to_do, previous_document
from scheduler.translation.to_problem.under_way import resume_lots, started_documents
from solvers.errors import InputError
from solvers.formats.documents import parse_problem
from solvers.model.work import work_left
from solvers.problem import Previous, Problem
from solvers.result import Operation

_NOUNS = {"machines": "Machine", "job_types": "Job type", "orders": "Order", "started": "Order", "fixed": "Order"}
_PLACE = re.compile(rf"(?P<section>{'|'.join(_NOUNS)})\[\d+\] \(['\"](?P<name>.*)['\"]\)")


@dataclass(frozen=True)
class Translation:
    problem: Problem
    context: RunContext
    notices: list[str]
    broken_pins: dict[int, str]  # Why each was left out of the problem, by the pin's id.
    initial: list[Operation]  # What is left of the plant's plan, for the solver to start from.


def to_problem(plant: snapshot.Plant, grid: TickGrid, *, max_operations: int, afresh: bool = False) -> Translation:
    """The problem whose tick 0 is the grid's start. Raises Invalid if the plant cannot be scheduled.

    It stays near the plant's plan, unless it is made `afresh`.
    """
    # What there is to make, and how far it has got.
    _require_within_limit(plant, grid, max_operations)
    orders, notices = orders_to_schedule(plant, grid)
    resumptions, floor_notices = resume_lots(plant, orders, grid)
    notices += floor_notices + open_stop_notices(plant, grid)
    plant = with_lot_routes(plant, orders, resumptions)
    pieces = pieces_per_unit(plant, plant.orders)
    context = run_context(plant, plant.orders, grid, pieces)
    document = _document(plant, grid, pieces) | {"started": list(started_documents(plant.orders, resumptions))}
    problem = _parsed(document, max_operations)

    # Shifts become downtime, as far ahead as that work may reach.
    if any(machine.timetable for machine in plant.machines):
        work = work_left(problem)
        latest_pin = max((grid.ceil(pin.start) for pin in plant.pins + plant.moves if pin.start), default=0)
        horizon = first_horizon(problem, work, context, grid, latest_pin)
        context["horizon"] = horizon
        document = with_closed_time(document, context, grid, plant.zone, horizon)
        problem = _parsed(document, max_operations)

    if not plant.pins and not plant.plan:
        return Translation(problem, context, notices, broken_pins={}, initial=[])

    # The planner's pins come first. Moves on the board, and then the frozen window, take the room that they leave.
    pinned = PinnedWork(problem, context, grid, plant.zone)
    broken_pins = pinned.add_pins(plant.pins)
    own_pins = list(pinned.fixed)
    notices += keep_moves(pinned, plant.moves)
    operations = list(operations_still_to_do(pinned, plant.plan))
    if plant.frozen_minutes:
        until = whole_ticks(plant.frozen_minutes * 60, grid.tick_seconds)
        notices += freeze_window(pinned, operations, until)
    if len(pinned.fixed) > len(own_pins):
        context["pins"] = [pin.model_dump() for pin in own_pins]
    if pinned.fixed:
        problem = _parsed(document | {"fixed": pinned.documents()}, max_operations)
    if afresh or not operations:
        return Translation(problem, context, notices, broken_pins, initial=[])

    previous = Previous.model_validate(previous_document(operations, grid))
    initial = [_from_tick_zero(operation) for operation in operations]
    return Translation(problem.model_copy(update={"previous": previous}), context, notices, broken_pins, initial)


def _require_within_limit(plant: snapshot.Plant, grid: TickGrid, max_operations: int) -> None:
    """Before any lots are listed. Parsing counts the operations without listing them, and words the refusal."""
    if sum(order.lot_count for order in plant.orders) > max_operations:
        _parsed(_document(plant, grid, pieces_per_unit(plant, plant.orders)), max_operations)


def _document(plant: snapshot.Plant, grid: TickGrid, pieces: PiecesPerUnit) -> Document:
    orders = plant.orders
    an_order_of = {order.job_type.code: order for order in orders}
    codes = [job_type.code for job_type in plant.job_types if job_type.code in an_order_of]
    scales = pieces.of_job_type
    repeat = {"cycles": plant.repeat_cycles, "setup": whole_ticks(plant.repeat_setup_seconds, grid.tick_seconds)}
    return {
        "name": plant.name,
        "objective": plant.objective,
        "setup_weight": plant.setup_weight,
        "permutation": plant.permutation,
        "repeat": repeat if plant.repeat_cycles else None,
        "machines": [machine_document(machine, grid, pieces.of_batches) for machine in plant.machines],
        "job_types": [job_type_document(an_order_of[code], grid.tick_seconds, scales[code]) for code in codes],
        "orders": order_documents(orders, grid, scales),
    }


def _from_tick_zero(operation: Operation) -> Operation:
    return operation._replace(start=max(0, operation.start), end=max(0, operation.end), leave=max(0, operation.leave))


def _parsed(document: Document, max_operations: int) -> Problem:
    try:
        return parse_problem(document, max_operations=max_operations)
    except InputError as error:
        faults = (_in_plant_words(fault.place, fault.message) for fault in error.faults)
        raise Invalid(dict.fromkeys(faults)) from None


def _in_plant_words(place: str, message: str) -> Fault:
    """A planner has never seen the problem's document, so `orders[2] ('SO-3').release` becomes `Order SO-3`."""
    if found := _PLACE.match(place):
        return Fault(f"{_NOUNS[found['section']]} {found['name']}: {message}.")
    return Fault(f"{message[:1].upper()}{message[1:]}.")
