"""Queueing a run: load the plant, turn it into a problem, and store that with a job for a worker."""

from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any

from django.conf import settings
from django.utils import timezone
from pydantic import AfterValidator, Field

from scheduler import __version__
from scheduler.errors import BrokenPins, Fault, Invalid
from scheduler.instants import TickGrid
from scheduler.log_context import current_request_id
from scheduler.models import Objective, OrderStatus, Pin, Plant, Run, RunData, User
from scheduler.services.access.reach import reaches
from scheduler.services.audit import writing
from scheduler.services.fields import NOT_A_FLAG, Code, Instant, LongText, Schema, Text, Whole, storable_json, validated
from scheduler.services.runs.finishing import reloaded
from scheduler.services.runs.jobs import queue_solve
from scheduler.services.runs.loading import load_plant
from scheduler.services.runs.publishing import publication_at
from scheduler.services.runs.staleness import last_change
from scheduler.services.runs.stored import stored_problem
from scheduler.translation.to_problem.problem import to_problem
from solvers.errors import InputError
from solvers.formats.documents import dump_problem
from solvers.problem import Problem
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
    afresh: bool = Field(False, description="Ignore the published schedule, its moves and its frozen window.")
    release_pins: bool = Field(False, description="Leave out pins that can no longer hold, instead of refusing.")


def queue_run(*, plant: Plant, user: User | None, **request: Any) -> Run:
    """Store the plant's problem as it now is, and queue it for a worker. Takes the fields of `RunRequest`.

    Once a schedule is published this is a replan: it stays near that schedule and keeps its frozen window.
    """
    asked = validated(RunRequest, _given(request), {"zone": plant.zone})
    with writing(plant) as plant:
        published = schedule_to_revise(plant, user)
        frozen_minutes = (asked.frozen_minutes or 0) if asked.afresh else asked.frozen_minutes
        loaded = load_plant(plant, plan=published, objective=asked.objective, frozen_minutes=frozen_minutes)
        if asked.afresh:
            loaded = replace(loaded, moves=())

        grid = TickGrid.starting(asked.start or timezone.now(), plant.tick_seconds)
        translation = to_problem(loaded, grid, max_operations=settings.PETRISHOP_MAX_OPERATIONS, afresh=asked.afresh)
        reasons = list(translation.broken_pins.values())
        if reasons and not asked.release_pins:
            raise BrokenPins(reasons)

        run = Run(
            plant=plant,
            baseline=published,
            borrows_from=published.plant_id if published and published.plant_id != plant.pk else None,
            afresh=asked.afresh,
            last_change=last_change(plant),
            start=grid.start,
            tick_seconds=plant.tick_seconds,
            time_zone=plant.time_zone,
            frozen_minutes=loaded.frozen_minutes if published else 0,
        )
        data = RunData(
            problem=dump_problem(translation.problem),
            context=translation.context,
            initial=translation.initial,
            notices=[f"{reason} The pin is left out." for reason in reasons] + translation.notices,
        )
        return enqueue(run, data, translation.problem, asked, user)


def schedule_to_revise(plant: Plant, user: User | None) -> Run | None:
    """The published one. A what-if copy that has none revises its original's, so that only the what-if shows.

    The new run holds that schedule, so its user must reach the original too.
    """
    publication = publication_at(plant=plant)
    if publication is None and plant.original and (user is None or reaches(user=user, code=plant.original.code)):
        publication = publication_at(plant=plant.original)
    return publication.run if publication else None


def broken_pins(*, plant: Plant, at: datetime | None = None) -> dict[int, str]:
    """Why each pin could not hold in a run that started now, or `at`, by the pin's id."""
    if not Pin.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN).exists():
        return {}
    grid = TickGrid.starting(at or timezone.now(), plant.tick_seconds)
    try:
        return to_problem(load_plant(plant), grid, max_operations=settings.PETRISHOP_MAX_OPERATIONS).broken_pins
    except Invalid:
        return {}  # The plant cannot be scheduled at all, and queueing a run says why.


def solve_again(*, run: Run, user: User | None, **request: Any) -> Run:
    """Queue a run's stored problem once more. Takes the fields of `SolverSettings`, which default to the run's."""
    request = _given(request)
    before: dict[str, object] = {"solver": run.solver, "seed": run.seed}
    before["time_limit"] = min(run.time_limit, settings.PETRISHOP_MAX_RUN_SECONDS)
    if request.get("solver", run.solver) == run.solver:
        before["parameters"] = run.parameters
    asked = validated(SolverSettings, before | request)
    again = on_same_input(run, source=run, baseline_id=run.baseline_id, afresh=run.afresh)
    data = RunData(**{name: getattr(run.data, name) for name in ("problem", "context", "initial", "notices")})
    with writing(run.plant):
        return enqueue(again, data, stored_problem(run), asked, user)


def on_same_input(run: Run, **fields: Any) -> Run:
    """An unsaved run of the plant as this one read it."""
    kept = ("plant", "start", "tick_seconds", "time_zone", "inputs_at", "last_change", "borrows_from", "frozen_minutes")
    return Run(**{name: getattr(run, name) for name in kept}, **fields)


def describe_run(*, run: Run, **label: Any) -> Run:
    """Set a run's `name` or `notes`."""
    Run.objects.filter(pk=run.pk).update(**validated(RunLabel, _given(label)).model_dump(exclude_unset=True))
    return reloaded(run)


def _given(request: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in request.items() if value is not None}


def enqueue(run: Run, data: RunData, problem: Problem, asked: SolverSettings, user: User | None) -> Run:
    """Store a new run with its job. Call it while `writing`."""
    for name in SolverSettings.model_fields:
        setattr(run, name, getattr(asked, name))
    latest = run.plant.runs.only("plant", "number").first()
    run.number = latest.number + 1 if latest else 1
    run.author = user
    run.request_id = current_request_id()
    run.version = __version__
    run.objective = problem.objective
    run.order_count = len(problem.orders)
    try:
        check(problem, Options(solver=run.solver, time_limit=run.time_limit, seed=run.seed, parameters=run.parameters))
    except InputError as error:
        raise Invalid(Fault(f"{fault.message}.", fault.place) for fault in error.faults) from None
    run.save()
    data.run = run
    data.save(force_insert=True)
    queue_solve(run)
    return run
