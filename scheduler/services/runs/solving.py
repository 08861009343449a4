"""Solving a queued run."""

from scheduler.models import Run, RunData
from scheduler.services.runs.finishing import finish_run
from scheduler.services.runs.stored import stored_options, stored_problem
from solvers.service import solve


def solve_now(run_id: int, workers: int | None = None) -> Run:
    """Solve a queued run in this process, as the demo does. Its job then finds nothing left to do."""
    while not (run := Run.objects.get(pk=run_id)).is_finished:
        result = solve(stored_problem(run), stored_options(run, workers))
        RunData.objects.filter(run=run).update(curve=[[*point, result.lower_bound] for point in result.history])
        finish_run(run_id=run_id, result=result)
    return run
