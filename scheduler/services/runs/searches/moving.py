"""Repairing a schedule after a move. The process stays alive, and keeps the base run compiled for the next move."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from pydantic_core import to_json

from scheduler.errors import Conflict
from scheduler.packing import pack, unpack
from scheduler.services.runs.searches.documents import (
    patched_operations,
    patched_result,
    result_differences,
    without_frozen_window,
)
from scheduler.services.runs.searches.outcome import (
    Columns,
    Outcome,
    add_reasons,
    as_table,
    bare_outcome,
    note_disturbance,
    proposal_rows,
)
from scheduler.services.runs.searches.standing import as_published, releases_kept, workbench
from scheduler.translation.reading import horizon_of
from scheduler.translation.schedule import machine_figures, skill_weeks, to_schedule
from solvers.collector import collector_paused
from solvers.edits import Move, apply, parse_edits
from solvers.formats.documents import parse_result
from solvers.problem import Pin, Problem
from solvers.replay.forecast import forecast_of
from solvers.replay.freezing import freeze
from solvers.result import SURE, Forecast, Operation, Result
from solvers.search.calm import GAIN_IN_A_REPAIR
from solvers.shop.objective import order_finishes

NOTICEABLE_CHANCE = 0.02
POLISHING_EFFORT = 0.3
# Replaying more operations would take longer than the move itself, so their forecast follows in a job of its own.
MOST_REPLAYED_AT_ONCE = 10_000


class MoveJob(NamedTuple):
    """The documents are packed. The earlier ones are those of the draft that the move was made in, if any."""

    run_id: int
    base_problem: bytes
    base_result: bytes
    earlier_result: bytes
    edits: bytes  # All since the base. The move is the last.
    earlier_objective: float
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
    repair = partial(bench.repair, problem.replace(fixed=(*problem.fixed, *frozen)), hold_before=job.now)
    result = repair(effort=0)
    if result.has_schedule and _harms_others(problem, move, before, result, job.earlier_objective):
        result = repair(effort=POLISHING_EFFORT)
    if result.has_schedule and (result.makespan or 0) > (horizon_of(problem) or result.makespan or 0):
        raise Conflict("The move would push work far beyond the end of this schedule. Pin it there and replan instead.")

    outcome = bare_outcome(result)
    if not result.has_schedule:
        return outcome
    result = replace(result, releases=releases_kept(board.result.releases, result.operations))
    is_replayed = len(result.operations) <= MOST_REPLAYED_AT_ONCE
    result = (_with_forecast if is_replayed else _with_forecast_so_far)(problem, result, board.result)
    outcome.data["result"] = pack(result_differences(board.result, result))
    note_disturbance(outcome, problem, *_on_changed_machines(before, result.operations))
    in_window = (pin for pin in frozen if (pin.start or 0) < job.frozen_until)
    _add_changed_rows(
        outcome, job.run_id, board, problem.replace(fixed=(*problem.fixed, *in_window)), result, is_replayed
    )
    outcome.awaits_replay = not is_replayed
    return outcome


@collector_paused()
def replay_move(run_id: int, base_problem: bytes, base_result: bytes, edits: bytes, own_result: bytes) -> Outcome:
    """The rows of a large draft's orders once more, now with their forecasts and reasons."""
    stored, base = as_published(base_problem, base_result)
    problem = apply(without_frozen_window(stored), parse_edits(unpack(edits)["edits"]))
    result = _with_forecast(problem, parse_result(patched_result(unpack(base_result), unpack(own_result))), base)
    old = {row["reference"]: row for row in to_schedule(stored, base, machines=()).orders}
    schedule = to_schedule(problem, result, machines=())
    orders = [row for row in schedule.orders if row != old[row["reference"]]]
    add_reasons(orders, problem, result)
    return Outcome(
        figures={"orders_at_risk": schedule.figures["orders_at_risk"]},
        data={"result": pack(result_differences(base, result))},
        tables={"orders": as_table(run_id, orders)},
        replaced={"orders": [row["reference"] for row in orders]},
    )


def _harms_others(problem: Problem, move: Move, before: Sequence[Operation], result: Result, earlier: float) -> bool:
    """Whether merely making way costs more than one disturbance. If not, a search could only spring other gains."""
    added = (result.objective or 0) - earlier
    if problem.counts_due_dates:
        order = problem.order_named[move.order]
        old, new = (max(op.end for op in ops if op.order == order.name) for ops in (before, result.operations))
        added -= float(order.cost_of_lateness(new) - order.cost_of_lateness(old))
    return added > GAIN_IN_A_REPAIR * (result.objective or 0)


def _on_changed_machines(before: Sequence[Operation], after: Sequence[Operation]) -> Iterable[list[Operation]]:
    machines = {op.machine for op in set(before).symmetric_difference(after)}
    return ([op for op in operations if op.machine in machines] for operations in (before, after))


def _with_forecast(problem: Problem, result: Result, base: Result) -> Result:
    """An order keeps its forecast unless that has changed noticeably, so that a draft stays as small as its move."""
    if not base.forecast:
        return result

    def is_alike(new: Forecast, old: Forecast) -> bool:
        chances = new.on_time or 0, old.on_time or 0
        is_near = abs(new.likely_finish - old.likely_finish) <= old.likely_finish * NOTICEABLE_CHANCE / 4
        return (
            is_near
            and abs(chances[0] - chances[1]) < NOTICEABLE_CHANCE
            and (min(chances) < SURE) == (max(chances) < SURE)
        )

    forecast = forecast_of(problem, result.operations, result.releases)
    forecast |= {order: old for order, old in base.forecast.items() if is_alike(forecast[order], old)}
    return replace(result, forecast=forecast)


def _with_forecast_so_far(problem: Problem, result: Result, base: Result) -> Result:
    """Only of the orders that finish when they did."""
    if not base.forecast:
        return result
    old, new = order_finishes(base.operations), order_finishes(result.operations)
    return replace(result, forecast={name: one for name, one in base.forecast.items() if old[name] == new[name]})


def _add_changed_rows(
    outcome: Outcome, run_id: int, board: Board, problem: Problem, result: Result, with_reasons: bool
) -> None:
    touched = _touched_machines(board, problem, result)
    schedule = to_schedule(problem, result, touched)

    old = {content: sequence for name in touched for content, sequence in board.operation_rows[name].items()}
    operations = [row for row in schedule.operations if old.pop(_content(row), None) is None]
    orders = [row for row in schedule.orders if row != board.order_rows[row["reference"]]]
    if with_reasons:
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
