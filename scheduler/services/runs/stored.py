"""A run's stored documents, as the solvers' types."""

from scheduler.models import Run, RunData
from scheduler.translation import snapshot
from scheduler.translation.to_problem.moves import moves_in
from solvers.formats.documents import parse_problem, parse_result
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.service import Options


def stored_problem(run: Run) -> Problem:
    """A limit that has been lowered since does not lock a stored run away."""
    return parse_problem(run.data.problem, max_operations=2**62)


def stored_result(run: Run) -> Result | None:
    return parse_result(run.data.result) if run.data.result else None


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
        initial=[Operation(*operation) for operation in run.data.initial],
    )
