"""What a worker's child process must do for a queued run. Each search is a function with all that it needs."""

from collections.abc import Callable
from functools import partial

from django.db.models import Q

from scheduler.errors import Refusal
from scheduler.models import Downtime, Run, RunData
from scheduler.models.runs import GRACE
from scheduler.services.runs.finishing import fail_run, finish_run
from scheduler.services.runs.reading import plan_of, with_accepted_quotes
from scheduler.services.runs.searches.moving import MoveJob, compile_board, repair_move
from scheduler.services.runs.searches.outcome import Outcome
from scheduler.services.runs.searches.planning import solve_plan
from scheduler.services.runs.stored import packed
from solvers.errors import InputError
from solvers.service import Options


def search_for(run: Run, workers: int | None) -> Callable[..., Outcome]:
    """It may be given `on_progress` and `should_stop`, as `solvers.service.solve` is."""
    if run.base_id:
        return partial(repair_move, _move_job(run, run.base_id))
    options = Options(
        solver=run.solver, time_limit=run.time_limit, workers=workers, seed=run.seed, parameters=run.parameters
    )
    # An ordinary replan has all of its baseline in its problem, as `previous`. Any other is told what that is.
    baseline = None
    has_open_stop = Downtime.objects.filter(
        Q(machine__plant=run.plant_id) | Q(calendar__plant=run.plant_id), end=None
    ).exists()
    if run.baseline and (
        run.afresh or run.is_draft or has_open_stop or with_accepted_quotes(run.baseline) != run.baseline
    ):
        baseline = plan_of(run.baseline, run.plant)
    return partial(solve_plan, run.pk, packed(run.pk, "problem"), options, baseline)


def board_for(run: Run) -> Callable[[], None]:
    return partial(compile_board, packed(run.pk, "problem"), packed(run.pk, "result"))


def _move_job(run: Run, base_id: int) -> MoveJob:
    if run.baseline is None:
        raise Refusal("The draft in which this move was made has been deleted.")
    grid = run.grid
    return MoveJob(
        run_id=run.pk,
        base_problem=packed(base_id, "problem"),
        base_result=packed(base_id, "result"),
        earlier_result=packed(run.baseline.pk, "result") if run.baseline.base_id else b"",
        edits=packed(run.pk, "problem"),
        now=max(0, grid.floor(run.present() - GRACE)),
        frozen_until=-(-run.frozen_minutes * 60 // run.tick_seconds),
    )


def solve_now(run_id: int, workers: int | None = None) -> Run:
    """Solve a queued run in this process, as the demo does. Its job then finds nothing left to do."""
    run = Run.objects.get(pk=run_id)
    if run.is_finished:
        return run
    try:
        outcome = search_for(run, workers)()
    except (InputError, Refusal) as error:
        fail_run(run_id=run_id, reason=str(error))
    else:
        bound = outcome.figures["lower_bound"]
        RunData.objects.filter(run=run).update(curve=[[*point, bound] for point in outcome.history])
        finish_run(run_id=run_id, outcome=outcome)
    return Run.objects.get(pk=run_id)
