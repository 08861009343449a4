"""Repairing a schedule after a move. The process stays alive, and keeps the base run compiled for the next move."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

from scheduler.errors import Conflict
from scheduler.packing import pack, unpack
from scheduler.services.runs.searches.differences import BaseRows
from scheduler.services.runs.searches.documents import patched_operations, result_differences, without_frozen_window
from scheduler.services.runs.searches.outcome import Outcome, bare_outcome, note_disturbance
from scheduler.services.runs.searches.standing import as_published, releases_kept, workbench
from scheduler.translation.reading import horizon_of
from solvers.collector import collector_paused
from solvers.edits import Move, apply, parse_edits
from solvers.problem import Pin, Problem
from solvers.replay.forecast import forecast_of
from solvers.replay.freezing import freeze
from solvers.replay.starts import explain
from solvers.result import SURE, Forecast, Operation, Result
from solvers.search.calm import GAIN_IN_A_REPAIR
from solvers.shop.objective import order_finishes, weighted_tardiness
from solvers.verify import verify_schedule

NOTICEABLE_CHANCE = 0.02
POLISHING_EFFORT = 0.3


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
        self.problem = without_frozen_window(stored)
        self.bench = workbench(self.problem, self.result.operations)
        self.rows = BaseRows(stored, self.result)
        # A solve may have played another list. Only against the same luck and list is a difference the move's doing.
        played = self.problem.replace(fixed=stored.fixed), self.result.operations, self.result.releases
        self.forecast = forecast_of(*played) if self.result.forecast else {}


_board = lru_cache(maxsize=1)(Board)


@collector_paused()
def compile_board(problem: bytes, result: bytes) -> None:
    """The first move in it is then as quick as any later one."""
    board = _board(problem, result)
    verify_schedule(board.problem, board.result.operations)
    explain(board.problem, board.result.operations, compiled=True)


@collector_paused()
def repair_move(job: MoveJob, **hooks: Any) -> Outcome:
    board = _board(job.base_problem, job.base_result)
    edits = parse_edits(unpack(job.edits)["edits"])
    problem = apply(board.problem, edits)
    before, bench = board.result.operations, board.bench
    if job.earlier_result:
        before = patched_operations(before, unpack(job.earlier_result))
        bench = bench.after(before)

    move = edits[-1]
    assert isinstance(move, Move)
    frozen: list[Pin] = []
    if until := max(job.now, job.frozen_until):
        others = [op for op in before if (op.order, op.lot, op.step) != (move.order, move.lot, move.step)]
        frozen, _ = freeze(problem, others, until)
    result = bench.repair(
        problem.replace(fixed=(*problem.fixed, *frozen)),
        effort=POLISHING_EFFORT,
        hold_before=job.now,
        needs_search=partial(_harms_others, problem, move, before),
    )
    if result.has_schedule and (result.makespan or 0) > (horizon_of(problem) or result.makespan or 0):
        raise Conflict("The move would push work far beyond the end of this schedule. Pin it there and replan instead.")

    outcome = bare_outcome(result)
    if not result.has_schedule:
        return outcome
    in_window = (pin for pin in frozen if (pin.start or 0) < job.frozen_until)
    problem = problem.replace(fixed=(*problem.fixed, *in_window))
    result = replace(result, releases=releases_kept(board.result.releases, result.operations))
    result = _with_forecast(problem, result, board)
    outcome.data["result"] = pack(result_differences(board.result, result))
    machines = {op.machine for op in set(before).symmetric_difference(result.operations)}
    earlier, later = ([op for op in ops if op.machine in machines] for ops in (before, result.operations))
    note_disturbance(outcome, problem, earlier, later)
    board.rows.add_differences(outcome, job.run_id, problem, result)
    return outcome


def _harms_others(problem: Problem, move: Move, before: Sequence[Operation], after: Sequence[Operation]) -> bool:
    """Whether merely making way costs more than one disturbance. If not, a search could only spring other gains."""
    old, new = order_finishes(before), order_finishes(after)
    if not problem.counts_due_dates:
        return max(old.values()) < (1 - GAIN_IN_A_REPAIR) * max(new.values())
    old[move.order] = new[move.order]
    return weighted_tardiness(problem, old) < (1 - GAIN_IN_A_REPAIR) * weighted_tardiness(problem, new)


def _with_forecast(problem: Problem, result: Result, board: Board) -> Result:
    """An order keeps its forecast unless that has changed noticeably, so that a draft stays as small as its move."""
    if not board.forecast:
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
    unchanged = [order for order, old in board.forecast.items() if is_alike(forecast[order], old)]
    forecast |= {order: board.result.forecast[order] for order in unchanged}
    return replace(result, forecast=forecast)
