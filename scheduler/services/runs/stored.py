"""A run's stored documents, as the solvers' types."""

from typing import Any

from scheduler.models import Run, RunData, User
from scheduler.translation import snapshot
from scheduler.translation.to_problem.moves import moves_in
from solvers.formats.documents import parse_problem, parse_result
from solvers.problem import Problem
from solvers.result import Result
from solvers.service import Options


def stored_problem(run: Run) -> Problem:
    """A limit that has been lowered since does not lock a stored run away."""
    return parse_problem(run.data.problem, max_operations=2**62)


def stored_result(run: Run) -> Result | None:
    return parse_result(run.data.result) if run.data.result else None


def result_file(run: Run) -> dict[str, Any] | None:
    return run.data.result


def may_see_all_of(run: Run, user: User | None) -> bool:
    """The problem of a what-if copy's run may hold its original's schedule, which not every user may read."""
    if run.borrows_from is None or user is None or user.reaches_all_plants:
        return True
    return user.plants_in_reach().filter(pk=run.borrows_from).exists()


def problem_file(run: Run, user: User | None) -> dict[str, Any]:
    """Without what it has from a schedule that the user may not read. The run's result is valid for either form."""
    document = run.data.problem
    if may_see_all_of(run, user):
        return document
    own = {key: part for key, part in document.items() if key != "previous"}
    return own | {"fixed": run.data.context.get("pins", document.get("fixed", []))}


def stored_moves(run: Run) -> tuple[snapshot.Pin, ...]:
    """The operations that it holds where a planner moved them."""
    return moves_in(RunData.objects.values_list("context__moves", flat=True).get(run=run) or [])


def stored_options(run: Run, workers: int | None = None) -> Options:
    return Options(
        solver=run.solver,
        time_limit=run.time_limit,
        workers=workers,
        seed=run.seed,
        parameters=run.parameters,
    )
