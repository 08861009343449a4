"""A run as tables. Times are in the zone that the plant had when it was made; lots and units count from 1."""

from collections.abc import Callable, Iterable, Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from scheduler.imports.files.writing import ExportSheet, Value
from scheduler.imports.values.texts import write_list
from scheduler.models import Run, RunOperation
from scheduler.models.base import plain
from scheduler.models.schedules import Stint

Columns = dict[str, Callable[[Any], Value]]

OPERATIONS: Columns = {
    "Order": lambda operation: operation.order_reference,
    "Job type": lambda operation: operation.job_type_code,
    "Lot": lambda operation: operation.lot + 1,
    "Step": lambda operation: operation.step_number,
    "Step name": lambda operation: operation.step_name,
    "Machine": lambda operation: operation.machine_code,
    "Unit": lambda operation: operation.unit + 1,
    "Also needs": lambda operation: write_list(operation.needs),
    "Pieces": lambda operation: operation.quantity,
    "Setup from": lambda operation: operation.setup_start if operation.setup_start < operation.start else None,
    "Start": lambda operation: operation.start,
    "End": lambda operation: operation.end,
    "Blocks until": lambda operation: operation.leave if operation.leave > operation.end else None,
    "Working minutes": lambda operation: _rounded(
        sum((end - start).total_seconds() for start, end in operation.working_spans) / 60
    ),
    "People": lambda operation: write_list(list(dict.fromkeys(stint.person for stint in operation.stints))),
}
ORDERS: Columns = {
    "Order": lambda order: order.reference,
    "Job type": lambda order: order.job_type_code,
    "Quantity": lambda order: order.quantity,
    "Start": lambda order: order.start,
    "Finish": lambda order: order.finish,
    "Due": lambda order: order.due,
    "Hours late": lambda order: _rounded(order.late_seconds / 3_600),
    "Chance on time (%)": lambda order: None if order.on_time_chance is None else round(100 * order.on_time_chance),
    "Likely finish": lambda order: order.likely_finish,
    "Release on": lambda order: order.release_at,
}
MACHINES: Columns = {
    "Machine": lambda machine: machine.code,
    "Name": lambda machine: machine.name,
    "Units": lambda machine: machine.capacity,
    "Open hours": lambda machine: _rounded(machine.open_seconds / 3_600),
    "Working hours": lambda machine: _rounded(machine.work_seconds / 3_600),
    "Setup hours": lambda machine: _rounded(machine.setup_seconds / 3_600),
    "Blocked hours": lambda machine: _rounded(machine.blocked_seconds / 3_600),
    "Utilisation (%)": lambda machine: _rounded(100 * machine.utilisation),
}
STINTS: Columns = {
    "Person": lambda pair: pair[0].person,
    "From": lambda pair: pair[0].start,
    "Until": lambda pair: pair[0].end,
    "Order": lambda pair: pair[1].order_reference,
    "Lot": lambda pair: pair[1].lot + 1,
    "Step": lambda pair: pair[1].step_number,
    "Machine": lambda pair: pair[1].machine_code,
}
PROPOSALS: Columns = {
    "Make or buy": lambda proposal: proposal.kind,
    "Item": lambda proposal: proposal.item_code,
    "Quantity": lambda proposal: proposal.quantity,
    "Unit of quantity": lambda proposal: proposal.unit,
    "Needed": lambda proposal: proposal.needed_at,
    "Order by": lambda proposal: proposal.order_by,
    "For orders": lambda proposal: write_list(proposal.orders),
}


def schedule_sheets(run: Run) -> list[ExportSheet]:
    zone = run.zone

    def sheet(name: str, columns: Columns, records: Iterable[Any]) -> ExportSheet:
        rows = ([read(record) for read in columns.values()] for record in records)
        in_zone = ([value.astimezone(zone) if isinstance(value, datetime) else value for value in row] for row in rows)
        return ExportSheet(name, list(columns), in_zone)

    operations = run.operations.labelled(run.follows_plant).order_by("start", "sequence")
    sheets = [
        sheet("Operations", OPERATIONS, operations.iterator()),
        sheet("Orders", ORDERS, run.orders.labelled(run.follows_plant).order_by("finish", "pk")),
        sheet("Machines", MACHINES, run.machines.labelled(run.follows_plant).filter(person=None)),
    ]
    if run.machines.exclude(person=None).exists():
        sheets.append(sheet("People", STINTS, _by_person(operations)))
    if run.proposals.exists():
        sheets.append(sheet("Proposals", PROPOSALS, run.proposals.all()))
    return sheets


def _by_person(operations: Iterable[RunOperation]) -> Iterator[tuple[Stint, RunOperation]]:
    pairs = ((stint, operation) for operation in operations for stint in operation.stints)
    yield from sorted(pairs, key=lambda pair: (pair[0].person, pair[0].start))


def _rounded(number: float) -> Decimal:
    return plain(Decimal(f"{number:.2f}"))
