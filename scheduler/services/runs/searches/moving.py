"""Repairing a schedule after a move. The process stays alive, and keeps the base run compiled for the next move."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

from pydantic_core import to_json

from scheduler.errors import Conflict
from scheduler.packing import pack, unpack
from scheduler.services.runs.searches.documents import patched_operations, result_differences, without_frozen_window
from scheduler.services.runs.searches.outcome import (
    Columns,
    Outcome,
    add_reasons,
    as_table,
    bare_outcome,
    note_disturbance,
    proposal_rows,
)
from scheduler.services.runs.searches.standing import as_published, workbench
from scheduler.translation.reading import horizon_of
from scheduler.translation.schedule import SURE, machine_figures, skill_weeks, to_schedule
from solvers.collector import collector_paused
from solvers.edits import Move, apply, parse_edits
from solvers.problem import Pin, Problem
from solvers.replay.forecast import forecast_of
from solvers.replay.freezing import freeze
from solvers.result import Forecast, Operation, Result

NOTICEABLE_CHANCE = 0.02


class MoveJob(NamedTuple):
    """The documents are packed. The earlier ones are those of the draft that the move was made in, if any."""

    run_id: int
    base_problem: bytes
    base_result: bytes
    earlier_result: bytes
    edits: bytes  # All since the base. The move is the last.
    now: int  # Work that was planned before this tick stays where it is.
    frozen_until: int


class Board:
    """A base run, compiled, with the rows that it has stored."""

    @collector_paused()
    def __init__(self, problem: bytes, result: bytes) -> None:
        stored, self.result = as_published(problem, result)
        self.pins = stored.fixed
        self.problem = without_frozen_window(stored)
        self.bench = workbench(self.problem, self.result.operations)
        self.operations = set(self.result.operations)
        rows = to_schedule(stored, self.result)
        self.machine_rows = rows.machines
        self.order_rows = {row["reference"]: row for row in rows.orders}
        self.proposal_rows = proposal_rows(rows.proposals)
        self.operation_rows: dict[str, dict[bytes, int]] = {machine.name: {} for machine in stored.machines}
        for row in rows.operations:
            self.operation_rows[row["machine_code"]][_content(row)] = row["sequence"]


_board = lru_cache(maxsize=1)(Board)


def compile_board(problem: bytes, result: bytes) -> None:
    _board(problem, result)


@collector_paused()
def repair_move(job: MoveJob, **hooks: Any) -> Outcome:
    board = _board(job.base_problem, job.base_result)
    edits = parse_edits(unpack(job.edits)["edits"])
    problem = apply(board.problem, edits)
    before, bench = board.result.operations, board.bench
    if job.earlier_result:
        before = patched_operations(before, unpack(job.earlier_result))
        bench = bench.after(board.problem, before)

    move = edits[-1]
    assert isinstance(move, Move)
    frozen: list[Pin] = []
    if until := max(job.now, job.frozen_until):
        others = [op for op in before if (op.order, op.lot, op.step) != (move.order, move.lot, move.step)]
        frozen, _ = freeze(problem, others, until)
    result = bench.repair(problem.replace(fixed=(*problem.fixed, *frozen)), hold_before=job.now)
    if result.has_schedule and (result.makespan or 0) > (horizon_of(problem) or result.makespan or 0):
        raise Conflict("The move would push work far beyond the end of this schedule. Pin it there and replan instead.")

    outcome = bare_outcome(result)
    if not result.has_schedule:
        return outcome
    result = _with_forecast(problem, result, board.result)
    outcome.data["result"] = pack(result_differences(board.result, result))
    note_disturbance(outcome, problem, *_on_changed_machines(before, result.operations))
    in_window = (pin for pin in frozen if (pin.start or 0) < job.frozen_until)
    _add_changed_rows(outcome, job.run_id, board, problem.replace(fixed=(*problem.fixed, *in_window)), result)
    return outcome


def _on_changed_machines(before: Sequence[Operation], after: Sequence[Operation]) -> Iterable[list[Operation]]:
    machines = {op.machine for op in set(before).symmetric_difference(after)}
    return ([op for op in operations if op.machine in machines] for operations in (before, after))


def _with_forecast(problem: Problem, result: Result, base: Result) -> Result:
    """An order keeps its forecast unless that has changed noticeably, so that a draft stays as small as its move."""
    releases = dict(base.releases)
    for op in result.operations:
        if op.start < releases.get(op.order, 0):
            releases[op.order] = op.start
    if not base.forecast:
        return replace(result, releases=releases)

    def is_alike(new: Forecast, old: Forecast) -> bool:
        chances = new.on_time or 0, old.on_time or 0
        is_near = abs(new.likely_finish - old.likely_finish) <= old.likely_finish * NOTICEABLE_CHANCE / 4
        return (
            is_near
            and abs(chances[0] - chances[1]) < NOTICEABLE_CHANCE
            and (min(chances) < SURE) == (max(chances) < SURE)
        )

    forecast = forecast_of(problem, result.operations, releases)
    forecast |= {order: old for order, old in base.forecast.items() if is_alike(forecast[order], old)}
    return replace(result, releases=releases, forecast=forecast)


def _add_changed_rows(outcome: Outcome, run_id: int, board: Board, problem: Problem, result: Result) -> None:
    touched = _touched_machines(board, problem, result)
    schedule = to_schedule(problem, result, touched)

    old = {content: sequence for name in touched for content, sequence in board.operation_rows[name].items()}
    operations = [row for row in schedule.operations if old.pop(_content(row), None) is None]
    orders = [row for row in schedule.orders if row != board.order_rows[row["reference"]]]
    add_reasons(orders, problem, result)
    machines = {row["position"]: row for row in schedule.machines if row != board.machine_rows[row["position"]]}
    proposals = proposal_rows(schedule.proposals)
    items = {row["item_code"] for row in proposals if row not in board.proposal_rows}
    items |= {row["item_code"] for row in board.proposal_rows if row not in proposals}

    outcome.tables = {
        "operations": as_table(run_id, operations),
        "orders": as_table(run_id, orders),
        "machines": as_table(run_id, list(machines.values())),
        "proposals": as_table(run_id, [row for row in proposals if row["item_code"] in items]),
    }
    outcome.replaced = {
        "operations": list(old.values()),
        "orders": [row["reference"] for row in orders],
        "machines": list(machines),
        "proposals": list(items),
    }
    all_machines = [machines.get(position, row) for position, row in enumerate(board.machine_rows)]
    outcome.figures |= schedule.figures | machine_figures(all_machines)
    outcome.data["skill_weeks"] = skill_weeks(all_machines)


def _touched_machines(board: Board, problem: Problem, result: Result) -> set[str]:
    """Those whose rows may differ from the base's. A longer schedule gives every machine more closed time."""
    if (result.makespan or 0) > (board.result.makespan or 0):
        return set(problem.machine_named)
    repinned = {(pin.order, pin.lot, pin.step) for pin in set(board.pins).symmetric_difference(problem.fixed)}
    changed = board.operations.symmetric_difference(result.operations)
    changed.update(op for op in result.operations if (op.order, op.lot, op.step) in repinned)
    names = {new.name for old, new in zip(board.problem.machines, problem.machines, strict=True) if old is not new}
    for op in changed:
        names.update([op.machine], problem.step_of(*op[:4]).crew_names)
        names.update(name for stint in (*op.stints, *op.changeover_stints) for name in stint.people)
    return names


def _content(row: Columns) -> bytes:
    """All that a row of an operation says, apart from its place in the firing order."""
    return to_json([value for name, value in row.items() if name != "sequence"])
