"""A run's stored documents, as the solvers' types."""

from scheduler.models import Run
from solvers.formats.documents import parse_problem, parse_result
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.service import Options


def stored_problem(run: Run) -> Problem:
    """A limit that has been lowered since does not lock a stored run away."""
    return parse_problem(run.data.problem, max_operations=2**62)


def stored_result(run: Run) -> Result | None:
    return parse_result(run.data.result) if run.data.result else None


def stored_options(run: Run, workers: int | None = None) -> Options:
    return Options(
        solver=run.solver,
        time_limit=run.time_limit,
        workers=workers,
        seed=run.seed,
        parameters=run.parameters,
        initial=[Operation(*operation) for operation in run.data.initial],
    )
