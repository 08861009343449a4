"""Solving a run's problem, and turning the result into what is stored."""

from collections.abc import Sequence

from scheduler.packing import pack
from scheduler.services.runs.searches.documents import problem_in
from scheduler.services.runs.searches.outcome import (
    Outcome,
    add_reasons,
    as_tables,
    bare_outcome,
    moves_held,
    note_disturbance,
)
from scheduler.translation.attempts import solve_within_calendars
from scheduler.translation.reading import operations_of
from scheduler.translation.schedule import run_figures, to_schedule
from scheduler.translation.snapshots import Planned
from solvers.collector import collector_paused
from solvers.formats.documents import dump_problem, dump_result
from solvers.problem import Problem
from solvers.result import Result
from solvers.service import OnProgress, Options, ShouldStop, solve


def solve_plan(
    run_id: int,
    stored: bytes,
    options: Options,
    baseline: Sequence[Planned] | None,
    *,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Outcome:
    """Disturbance is counted against `baseline` if there is one, and else against the problem's `previous`."""
    with collector_paused():
        given = problem_in(stored)

    def attempt(problem: Problem) -> Result:
        if should_stop and should_stop() and problem is not given:
            message = "The run was stopped before it had a schedule that keeps to the calendars."
            return Result(status="unknown", solver=options.solver, message=message)
        return solve(problem, options, on_progress, should_stop)

    problem, result, notices = solve_within_calendars(given, attempt)
    with collector_paused():
        outcome = bare_outcome(result)
        outcome.data["result"] = pack(dump_result(result))
        if not result.has_schedule:
            return outcome
        if problem is not given:
            outcome.data["problem"] = pack(dump_problem(problem))
            outcome.figures["order_count"] = len(problem.orders)
            outcome.notices = notices
        _add_schedule(outcome, run_id, problem, result)
        if baseline is not None:
            note_disturbance(outcome, problem, operations_of(problem, baseline), result.operations)
        elif problem.previous:
            note_disturbance(outcome, problem, problem.previous.operations, result.operations)
    return outcome


def _add_schedule(outcome: Outcome, run_id: int, problem: Problem, result: Result) -> None:
    schedule = to_schedule(problem, result)
    add_reasons(schedule.orders, problem, result)
    outcome.tables = as_tables(run_id, schedule)
    outcome.figures |= run_figures(problem, result, schedule.orders)
    outcome.figures["gain_on_offer"] = result.statistics.get("gain_on_offer", {}).get("share")
    outcome.moves_held = moves_held(problem)
