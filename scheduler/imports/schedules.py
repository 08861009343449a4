"""A run as tables. Times are in the zone that the plant had when it was made; lots and units count from 1."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from scheduler.imports.files.writing import ExportSheet, Value
from scheduler.imports.values.texts import write_list
from scheduler.models import Run
from scheduler.models.base import plain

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
    "Working minutes": lambda operation: _rounded(sum(end - start for start, end in operation.work_times) / 60),
}
ORDERS: Columns = {
    "Order": lambda order: order.reference,
    "Job type": lambda order: order.job_type_code,
    "Quantity": lambda order: order.quantity,
    "Start": lambda order: order.start,
    "Finish": lambda order: order.finish,
    "Due": lambda order: order.due,
    "Hours late": lambda order: _rounded(order.late_seconds / 3_600),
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


def schedule_sheets(run: Run) -> list[ExportSheet]:
    zone = run.zone

    def sheet(name: str, columns: Columns, records: QuerySet[Any]) -> ExportSheet:
        rows = ([read(record) for read in columns.values()] for record in records.iterator())
        in_zone = ([value.astimezone(zone) if isinstance(value, datetime) else value for value in row] for row in rows)
        return ExportSheet(name, list(columns), in_zone)

    return [
        sheet("Operations", OPERATIONS, run.operations.order_by("start", "sequence")),
        sheet("Orders", ORDERS, run.orders.order_by("finish", "pk")),
        sheet("Machines", MACHINES, run.machines.all()),
    ]


def _rounded(number: float) -> Decimal:
    return plain(Decimal(f"{number:.2f}"))
