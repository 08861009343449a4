"""A run's life: queued with its whole problem, solved by a worker, and then never changed."""

from typing import Annotated, Any, cast

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from pydantic import AfterValidator, Field

from scheduler import __version__, tasks
from scheduler.config.logs import current_request_id
from scheduler.errors import BrokenPins, Conflict, Fault, Invalid
from scheduler.instants import Clock
from scheduler.models import ACTIVE_STATES, Objective, Plant, Run, RunData, RunState, User
from scheduler.services.audit import writing
from scheduler.services.fields import NOT_A_FLAG, Code, Instant, LongText, Schema, Text, Whole, storable_json, validated
from scheduler.services.runs.publishing import publication_at
from scheduler.services.webhooks.subscriptions import notify
from scheduler.translation.from_result.retries import thaw
from scheduler.translation.from_result.schedule import store_schedule
from scheduler.translation.notices import listed
from scheduler.translation.run_context import Legend
from scheduler.translation.to_problem.horizon import TOO_LONG, expand, furthest_horizon
from scheduler.translation.to_problem.problem import translate
from solvers.errors import InputError
from solvers.formats.documents import dump_problem, dump_result, parse_problem, parse_result
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.service import Options, check


def _within_limit(seconds: float) -> float:
    if seconds > settings.PETRISHOP_MAX_RUN_SECONDS:
        raise ValueError(f"A run may take at most {settings.PETRISHOP_MAX_RUN_SECONDS} seconds.")
    return seconds


class RunLabel(Schema):
    name: Text = ""
    notes: LongText = ""


class SolverSettings(RunLabel):
    solver: Code = "auto"
    time_limit: Annotated[float, Field(gt=0), AfterValidator(_within_limit), NOT_A_FLAG] = 10
    seed: Annotated[int, Field(ge=0, le=2**53), NOT_A_FLAG] = 0
    parameters: Annotated[dict[str, Any], AfterValidator(storable_json)] = {}


class RunRequest(SolverSettings):
    objective: Objective | None = Field(None, description="The plant's, unless given.")
    start: Instant | None = Field(None, description="Now, unless given. It is rounded up to a tick.")
    frozen_minutes: Whole | None = Field(None, description="The plant's, unless given.")
    release_pins: bool = Field(False, description="Leave out pins that can no longer hold, instead of refusing.")


def queue_run(*, plant: Plant, user: User | None, **request: Any) -> Run:
    """Store the plant's problem as it now is, and queue it for a worker. Takes the fields of `RunRequest`.

    Once a schedule is published this is a replan: the search starts from it and keeps its frozen window.
    """
    asked = validated(RunRequest, _given(request), {"zone": plant.zone})
    with writing(plant) as plant:
        clock = Clock.starting(asked.start or timezone.now(), plant.tick_seconds)
        frozen = plant.frozen_minutes if asked.frozen_minutes is None else asked.frozen_minutes
        publication = publication_at(plant=plant)
        published = publication.run if publication else None
        made = translate(plant, clock, objective=asked.objective, published=published, frozen_minutes=frozen)
        if made.broken_pins and not asked.release_pins:
            raise BrokenPins(list(made.broken_pins.values()))
        run = Run(
            plant=plant,
            start=clock.start,
            tick_seconds=plant.tick_seconds,
            time_zone=plant.time_zone,
            frozen_minutes=frozen if published else 0,
        )
        notices = [*(f"{reason} The pin is left out." for reason in made.broken_pins.values()), *made.notices]
        data = RunData(problem=dump_problem(made.problem), legend=made.legend, initial=made.initial, notices=notices)
        return _enqueue(run, data, made.problem, asked, user)


def solve_again(*, run: Run, user: User | None, **request: Any) -> Run:
    """Queue a run's stored problem once more. Takes the fields of `SolverSettings`, which default to the run's."""
    request = _given(request)
    before: dict[str, object] = {"solver": run.solver, "seed": run.seed}
    before["time_limit"] = min(run.time_limit, settings.PETRISHOP_MAX_RUN_SECONDS)
    if request.get("solver", run.solver) == run.solver:
        before["parameters"] = run.parameters
    asked = validated(SolverSettings, before | request)
    kept = ("plant", "start", "tick_seconds", "time_zone", "inputs_at", "frozen_minutes")
    again = Run(source=run, **{name: getattr(run, name) for name in kept})
    data = RunData(**{name: getattr(run.data, name) for name in ("problem", "legend", "initial", "notices")})
    with writing(run.plant):
        return _enqueue(again, data, stored_problem(run), asked, user)


def cancel_run(*, run: Run) -> Run:
    """End a queued run, or ask a running one to stop and keep its best schedule. A finished one stays as it is."""
    with transaction.atomic():
        if current := _locked_if_active(run.pk):
            current.cancel_requested = True
            current.save(update_fields=["cancel_requested"])
            if current.state == RunState.QUEUED:
                _end(current, RunState.CANCELLED)
    return _reloaded(run)


def describe_run(*, run: Run, **label: Any) -> Run:
    """Set a run's `name` or `notes`."""
    Run.objects.filter(pk=run.pk).update(**validated(RunLabel, _given(label)).model_dump(exclude_unset=True))
    return _reloaded(run)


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


@transaction.atomic
def finish_run(*, run_id: int, result: Result) -> None:
    """Store a verified result. A run that has already ended is left alone, so a job may safely run twice."""
    run = _locked_if_active(run_id)
    if run is None:
        return
    clock, legend = Clock(run.start, run.tick_seconds), cast(Legend, run.data.legend)
    horizon = clock.last_tick if legend["horizon"] is None else legend["horizon"]
    if (result.makespan or 0) > horizon:
        _outran_calendars(run, clock, horizon, result.makespan or 0)
        return
    if not (result.has_schedule or run.cancel_requested) and (thawed := thaw(run.data.problem, legend)):
        run.data.notices.append(f"These left the frozen window to make way for the pins: {listed(thawed)}.")
        _start_again(run)
        return
    RunData.objects.filter(run=run).update(result=dump_result(result))
    run.status, run.solve_seconds = result.status, result.seconds
    run.objective_value, run.lower_bound = result.objective, result.lower_bound
    run.version = __version__
    if result.has_schedule:
        store_schedule(run, stored_problem(run), result, legend)
        _end(run, RunState.SUCCEEDED)
    else:
        _end(run, RunState.FAILED, result.message or "No schedule was found.")


@transaction.atomic
def fail_run(*, run_id: int, reason: str) -> None:
    if run := _locked_if_active(run_id):
        _end(run, RunState.FAILED, reason.replace("\0", ""))


def _given(request: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in request.items() if value is not None}


def _enqueue(run: Run, data: RunData, problem: Problem, asked: SolverSettings, user: User | None) -> Run:
    for name in SolverSettings.model_fields:
        setattr(run, name, getattr(asked, name))
    run.author, run.request_id, run.version = user, current_request_id(), __version__
    run.objective, run.order_count = problem.objective, len(problem.orders)
    try:
        check(problem, Options(solver=run.solver, time_limit=run.time_limit, seed=run.seed, parameters=run.parameters))
    except InputError as error:
        raise Invalid(Fault(f"{fault.message}.", fault.place) for fault in error.faults) from None
    run.save()
    data.run = run
    data.save(force_insert=True)
    tasks.solve_run.defer(run_id=run.pk)
    return run


def _locked_if_active(run_id: int) -> Run | None:
    return Run.objects.select_for_update(no_key=True).filter(pk=run_id, state__in=ACTIVE_STATES).first()


def _reloaded(run: Run) -> Run:
    if current := Run.objects.filter(pk=run.pk).first():
        return current
    raise Conflict(f"{run} has been deleted.")


def _end(run: Run, state: RunState, error: str = "") -> None:
    run.state = RunState.CANCELLED if run.cancel_requested else state
    run.error, run.finished_at = error, timezone.now()
    run.save()
    notify(event="run.finished", subject=run)


def _outran_calendars(run: Run, clock: Clock, horizon: int, makespan: int) -> None:
    """Beyond the horizon the solver saw no closed time, so its schedule is untrue. Expand further and start again."""
    data, furthest = run.data, furthest_horizon(clock)
    if run.cancel_requested:
        _end(run, RunState.CANCELLED, "The run was stopped before it had a schedule that keeps to the calendars.")
    elif horizon >= furthest:
        _end(run, RunState.FAILED, TOO_LONG)
    else:
        # The overrun was worked around the clock, and takes about five times as long on a single shift.
        longer = min(furthest, 2 * horizon + 5 * (makespan - horizon))
        expand(data.problem, cast(Legend, data.legend), clock, run.zone, longer)
        _start_again(run)


def _start_again(run: Run) -> None:
    """Store the run's changed problem, and queue it once more."""
    run.data.curve = []
    run.data.save()
    Run.objects.filter(pk=run.pk).update(state=RunState.QUEUED, started_at=None, progress={})
    tasks.solve_run.defer(run_id=run.pk)
