"""What a solve leaves to be stored, in a form that the worker hands to PostgreSQL without reading it."""

import csv
import io
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pydantic_core import from_json, to_json

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_key
from scheduler.packing import pack, pack_spans
from scheduler.services.runs.searches.accounts import Accounts
from scheduler.translation.reading import grid_of
from scheduler.translation.schedule import Columns, Schedule
from solvers.problem import Planned, Problem
from solvers.result import SURE, Operation, Result
from solvers.shop.disturbance import disturbed

OperationId = tuple[int | None, int, int | None]  # An order's id, a lot's number and a step's key.

_PACKED: dict[str, Callable[[Any], bytes]] = {"closed_times": pack_spans, "stops": pack_spans, "weeks": pack}
_OF_A_PROPOSAL = (
    *("kind", "item_id", "quantity", "unit", "lot_size"),
    *("needed_at", "order_by", "orders", "order_ids", "reference"),
)


@dataclass
class Outcome:
    figures: Columns  # Of the run.
    data: Columns  # Of its RunData.
    message: str = ""  # Why there is no schedule.
    notices: Sequence[str] = ()
    history: Sequence[tuple[float, float]] = ()
    tables: dict[str, bytes] = field(default_factory=dict)
    replaced: dict[str, list[Any]] = field(default_factory=dict)  # For a move: which rows of its base, by table.
    moves_held: set[OperationId] | None = None  # For a plan.


def bare_outcome(result: Result) -> Outcome:
    figures = {
        "status": result.status,
        "solve_seconds": result.seconds,
        "objective_value": result.objective,
        "lower_bound": result.lower_bound,
    }
    message = "" if result.has_schedule else result.message or "No schedule was found."
    return Outcome(figures, {"statistics": dict(result.statistics)}, message, history=result.history)


def as_tables(run_id: int, schedule: Schedule) -> dict[str, bytes]:
    machines = [
        row | {name: "\\x" + packing(row[name]).hex() for name, packing in _PACKED.items()} for row in schedule.machines
    ]
    proposals = [
        {name: row[name] for name in _OF_A_PROPOSAL} | {"item_code": row["item"]} for row in schedule.proposals
    ]
    tables = schedule._replace(machines=machines, proposals=proposals)._asdict()
    return {name: _as_table(run_id, rows) for name, rows in tables.items()}


def _as_table(run_id: int, rows: Sequence[Columns]) -> bytes:
    """Compressed CSV with a header. An empty list is written as NULL. All rows have the same columns."""
    if not rows:
        return b""
    columns: list[Sequence[Any]] = []
    for values in zip(*map(dict.values, rows), strict=True):
        if isinstance(values[0], list | tuple):
            columns.append([to_json(value).decode() if value else None for value in values])
        else:
            # pydantic writes instants five times as fast as Python does.
            columns.append(from_json(to_json(values)) if isinstance(values[0], datetime) else values)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["run_id", *rows[0]])
    writer.writerows(zip([run_id] * len(rows), *columns, strict=True))
    return zlib.compress(text.getvalue().encode(), level=3)


def add_reasons(orders: Sequence[Columns], problem: Problem, result: Result) -> None:
    """Give these rows of orders their `reasons`. Only those that are late or at risk have any."""
    in_doubt = []
    for row in orders:
        row["reasons"] = []
        if row["late_seconds"] or (row["on_time_chance"] is not None and row["on_time_chance"] < SURE):
            in_doubt.append(row)
    if in_doubt and not problem.is_cyclic:
        accounts = Accounts(problem, result, compiled=True)
        for row in in_doubt:
            row["reasons"] = stored_reasons(accounts, row["reference"], grid_of(problem))


def stored_reasons(accounts: Accounts, order: str, grid: TickGrid) -> list[list[Any]]:
    return [
        [share.cause.value, share.subject, name, grid.unix(share.until), share.ticks * grid.tick_seconds, share.detail]
        for name, share in accounts.to_the_root(order)
    ]


def note_disturbance(
    outcome: Outcome, problem: Problem, earlier: Iterable[Planned | Operation], operations: Sequence[Operation]
) -> None:
    """Work that is already running is where the floor put it, so it does not count."""
    running = problem.running_steps
    found = disturbed(earlier, (op for op in operations if (op.order, op.lot, op.step) not in running))
    keys = []
    for op in operations if found else ():
        if (op.order, op.lot, op.step) in found:
            number = problem.step_of(op.order, op.lot, op.route, op.step).number
            keys.append(operation_key(op.order, problem.lot_of(op.order, op.lot).label, number or 0))
    outcome.data["disturbed"] = keys
    outcome.figures["disturbed_operations"] = len(keys)


def moves_held(problem: Problem) -> set[OperationId]:
    return {
        (
            problem.order_named[pin.order].key,
            problem.lot_of(pin.order, pin.lot).label,
            problem.step_of(pin.order, pin.lot, pin.route or 0, pin.step).key,
        )
        for pin in problem.fixed
        if pin.reason == "move"
    }
