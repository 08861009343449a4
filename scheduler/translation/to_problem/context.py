"""The part of a plant that a problem has no place for, and that the run keeps beside it."""

from collections.abc import Mapping, Sequence

from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.run_context import MachineContext, OrderContext, RunContext, StoredQuantity, dump_quantity
from scheduler.translation.snapshot import Quantity
from scheduler.translation.to_problem.master_data import stops_ahead
from scheduler.translation.to_problem.pieces import PiecesPerUnit


def run_context(
    plant: snapshot.Plant, orders: Sequence[snapshot.Order], grid: TickGrid, pieces: PiecesPerUnit
) -> RunContext:
    job_types = {order.job_type.code: order.job_type for order in orders}
    blocking = {machine.code for machine in plant.machines if machine.blocking}
    return {
        "machines": {machine.code: _machine_context(machine, grid) for machine in plant.machines},
        "calendars": {
            machine.calendar: machine.calendar_timetable.dump()
            for machine in plant.machines
            if machine.calendar and machine.calendar_timetable
        },
        "step_numbers": {code: _step_numbers(job_type) for code, job_type in job_types.items()},
        "orders": {order.reference: _order_context(order, blocking) for order in orders},
        "horizon": None,
        "pieces_per_unit": {code: scale for code, scale in pieces.of_job_type.items() if scale > 1},
    }


def _machine_context(machine: snapshot.Machine, grid: TickGrid) -> MachineContext:
    stops = [[int(start.timestamp()), int(end.timestamp())] for start, end in stops_ahead(machine, grid)]
    note: MachineContext = {"name": machine.name, "calendar": machine.calendar, "stops": stops}
    if machine.overtime:
        note["overtime"] = [hours.dump() for hours in machine.overtime]
    if machine.batch_size:
        note["batch_size"] = dump_quantity(machine.batch_size)
    if machine.subcontractor:
        note["subcontractor"] = True
    return note


def _step_numbers(job_type: snapshot.JobType) -> list[list[int]]:
    return [[step.number for step in route.steps] for route in job_type.routes]


def _order_context(order: snapshot.Order, blocking: set[str]) -> OrderContext:
    note: OrderContext = {
        "quantity": dump_quantity(order.quantity),
        "release": order.release.isoformat() if order.release else None,
        "due": order.due.isoformat() if order.due else None,
    }
    if order.quantity_unit:
        note["unit"] = order.quantity_unit
    if order.job_type_code not in (None, order.job_type.code):
        note["job_type"] = order.job_type_code or ""
    if order.materials:
        note["materials"] = [
            {"step_number": material.step_number, "at": material.at.isoformat(), "name": material.name}
            for material in order.materials
        ]
    job_type = order.job_type
    if job_type.is_adapted:
        note["follows_job_type"] = True
    if job_type.has_lot_routes or job_type.positions != list(range(len(job_type.routes))):
        note["route_positions"] = job_type.positions
    if quantities := _step_quantities(order, blocking):
        note["step_quantities"] = quantities
    return note


def _step_quantities(order: snapshot.Order, blocking: set[str]) -> dict[str, dict[str, StoredQuantity]]:
    routes = order.job_type.routes
    by_lot: dict[int, Mapping[int, Quantity]] = {}
    odd = dict(order.odd_lots)
    for number, pieces in odd.items():
        by_lot[number] = {step.number: pieces for route in routes for step in route.steps}
    for route in routes:
        if route.lot is not None:
            pieces = odd.get(route.lot) or order.lot_quantity(route.lot)
            by_lot[route.lot] = {step.number: min(pieces, step.quantity or pieces) for step in route.steps}
    for lot in order.begun_lots:
        # A finished step stays in the schedule while its lot blocks the machine, but treats nothing more.
        holding = {report.step_number: 0 for report in lot.reports if report.machine in blocking}
        by_lot[lot.number] = {**holding, **lot.pieces_left}

    quantities = {}
    for number, by_step in by_lot.items():
        cut = order.lot_quantity(number)
        if other := {str(step): dump_quantity(pieces) for step, pieces in by_step.items() if pieces != cut}:
            quantities[str(number)] = other
    return quantities
