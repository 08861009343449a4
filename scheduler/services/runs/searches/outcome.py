"""What a solve leaves to be stored, in a form that the worker hands to PostgreSQL without reading it."""

import csv
import io
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from pydantic_core import to_json

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_key
from scheduler.services.runs.searches.accounts import Accounts
from scheduler.translation.reading import grid_of
from solvers.problem import Planned, Problem
from solvers.result import SURE, Operation, Result
from solvers.shop.disturbance import disturbed

Columns = dict[str, Any]
OperationId = tuple[int | None, int, int | None]  # An order's id, a lot's number and a step's key.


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
    awaits_replay: bool = False  # A large move: its orders have yet to get their forecasts and reasons.


def bare_outcome(result: Result) -> Outcome:
    figures = {
        "status": result.status,
        "solve_seconds": result.seconds,
        "objective_value": result.objective,
        "lower_bound": result.lower_bound,
    }
    message = "" if result.has_schedule else result.message or "No schedule was found."
    return Outcome(figures, {"statistics": dict(result.statistics)}, message, history=result.history)


def as_table(run_id: int, rows: Sequence[Columns]) -> bytes:
    """Compressed CSV with a header. An empty list is written as NULL. All rows have the same columns."""
    if not rows:
        return b""
    columns = [[row[name] for row in rows] for name in rows[0]]
    for values in columns:
        if isinstance(values[0], list | tuple):
            values[:] = [to_json(value).decode() if value else None for value in values]
        elif isinstance(values[0], datetime):
            texts = {value: value and value.isoformat() for value in set(values)}  # Many are equal.
            values[:] = map(texts.get, values)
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


def proposal_rows(proposals: Iterable[Columns]) -> list[Columns]:
    kept = (
        "kind",
        "item_id",
        "quantity",
        "unit",
        "lot_size",
        "needed_at",
        "order_by",
        "orders",
        "order_ids",
        "reference",
    )
    return [{name: row[name] for name in kept} | {"item_code": row["item"]} for row in proposals]


def note_disturbance(
    outcome: Outcome, problem: Problem, earlier: Iterable[Planned | Operation], operations: Sequence[Operation]
) -> None:
    """Work that is already running is where the floor put it, so it does not count."""
    found = disturbed(earlier, (op for op in operations if not problem.running(op.order, op.lot, op.step)))
    keys = []
    for op in operations:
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
