"""Queueing a run: read the plant, turn it into a problem, and store that with a job for a worker."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, NamedTuple

from django.conf import settings
from django.utils import timezone
from pydantic import AfterValidator, Field

from scheduler import __version__
from scheduler.errors import BrokenPins, Conflict, Fault, Invalid
from scheduler.log_context import current_request_id
from scheduler.models import Objective, OrderStatus, Pin, Plant, Run, RunData, User
from scheduler.models.runs import RunKind
from scheduler.models.schedules import RunMove
from scheduler.packing import pack
from scheduler.services.fields import NOT_A_FLAG, Code, Instant, LongText, Schema, Text, Whole, storable_json, validated
from scheduler.services.planning.loading import load_plant
from scheduler.services.runs.finishing import reloaded
from scheduler.services.runs.jobs import queue_solve
from scheduler.services.runs.numbers import numbering
from scheduler.services.runs.reading import (
    as_pins,
    dates_of,
    moves_of,
    plan_of,
    reading,
    schedule_to_revise,
    with_accepted_quotes,
)
from scheduler.services.runs.searches.documents import problem_in
from scheduler.services.runs.staleness import last_change
from scheduler.services.runs.stored import may_see_all_of, problem_file
from scheduler.translation.notices import listed
from scheduler.translation.problem import to_problem
from scheduler.translation.snapshots import Planned
from solvers.collector import collector_paused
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


class AgainRequest(SolverSettings):
    afresh: bool = Field(False, description="Do not stay near the earlier plan. This takes a `gain_on_offer`.")


class RunRequest(SolverSettings):
    objective: Objective | None = Field(None, description="The plant's, unless given.")
    start: Instant | None = Field(None, description="Now, unless given. It is rounded up to a tick.")
    frozen_minutes: Whole | None = Field(None, description="The plant's, unless given.")
    afresh: bool = Field(False, description="Ignore the published schedule, its moves and its frozen window.")
    release_pins: bool = Field(False, description="Leave out pins that can no longer hold, instead of refusing.")


class NewRun(NamedTuple):
    """Nothing of it is stored yet."""

    run: Run
    data: RunData
    moves: list[RunMove]


def queue_run(*, plant: Plant, user: User | None, revises: Run | None = None, **request: Any) -> Run:
    """Store the plant's problem as it now is, and queue it for a worker. Takes the fields of `RunRequest`.

    Once a schedule is published this is a replan: it stays near that schedule, and keeps its moves and its frozen
    window. It starts from the draft that it `revises` instead, if one is given.
    """
    return enqueue(prepare_run(plant=plant, user=user, revises=revises, **request), user)


@collector_paused()
def prepare_run(
    *, plant: Plant, user: User | None, revises: Run | None = None, found: Sequence[Planned] = (), **request: Any
) -> NewRun:
    """The slow part of `queue_run`, which only reads. A plan `found` for a quote or advice is only repaired."""
    asked = validated(RunRequest, _given(request), {"zone": plant.zone})
    if revises and not revises.has_schedule:
        raise Conflict(f"{revises} has no schedule to start from.")
    if revises:
        revises.unpack()  # That writes, which a snapshot cannot.
    with reading(plant) as plant:
        run = Run(plant=plant, afresh=asked.afresh, last_change=last_change(plant))
        run.baseline = revises or schedule_to_revise(plant, user)
        frozen_minutes = (asked.frozen_minutes or 0) if asked.afresh else asked.frozen_minutes
        loaded = load_plant(plant, objective=asked.objective, frozen_minutes=frozen_minutes)
        plan = found or (plan_of(with_accepted_quotes(run.baseline), plant) if run.baseline else [])
        moves = moves_of(run.baseline, plant) if run.baseline else []
        dates = dates_of(with_accepted_quotes(run.baseline), plant) if run.baseline else []

    translation = to_problem(
        loaded,
        asked.start or timezone.now(),
        max_operations=settings.PETRISHOP_MAX_OPERATIONS,
        plan=plan,
        moves=[] if asked.afresh else as_pins(moves),
        planned_orders=dates,
        afresh=asked.afresh,
    )
    reasons = list(translation.broken_pins.values())
    if reasons and not asked.release_pins:
        raise BrokenPins(reasons)
    problem = translation.problem
    if found and problem.previous:
        problem = problem.replace(previous=problem.previous.replace(tolerance=Decimal(1)))

    notices = [f"{reason} The pin is left out." for reason in reasons] + translation.notices
    if run.baseline and run.baseline.plant_id != plant.pk:
        run.borrows_from = run.baseline.plant_id
        moves = []  # They hold in its problem, but belong to the original.
    else:
        notices += translation.plan_notices
    if asked.afresh and moves:
        notices.append(f"Planning afresh lets these moves go: {listed(moves)}.")

    run.start, run.tick_seconds = translation.grid.start, translation.grid.tick_seconds
    run.time_zone = plant.time_zone
    run.frozen_minutes = loaded.frozen_minutes if run.baseline else 0
    _settle(run, problem, asked)
    data = RunData(problem=pack(dump_problem(problem)), notices=notices, is_repeated=problem.repeat is not None)
    return NewRun(run, data, moves)


def broken_pins(*, plant: Plant, at: datetime | None = None) -> dict[int, str]:
    """Why each pin could not hold in a run that started now, or `at`, by the pin's id."""
    if not Pin.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN).exists():
        return {}
    with reading(plant) as plant:
        loaded = load_plant(plant)
    try:
        return to_problem(loaded, at or timezone.now(), max_operations=settings.PETRISHOP_MAX_OPERATIONS).broken_pins
    except Invalid:
        return {}  # The plant cannot be scheduled at all, and queueing a run says why.


def solve_again(*, run: Run, user: User | None, **request: Any) -> Run:
    """Queue a run's stored problem once more. Takes the fields of `AgainRequest`, which default to the run's."""
    request = _given(request)
    before: dict[str, object] = {"solver": run.solver, "seed": run.seed}
    before["time_limit"] = min(run.time_limit, settings.PETRISHOP_MAX_RUN_SECONDS)
    if request.get("solver", run.solver) == run.solver:
        before["parameters"] = run.parameters
    asked = validated(AgainRequest, before | request)

    document = problem_file(run, user)
    if asked.afresh:
        document.pop("previous", None)
    again = on_same_input(run, source=run, baseline_id=run.baseline_id, afresh=run.afresh or asked.afresh)
    if not may_see_all_of(run, user):
        again.baseline = None
        again.borrows_from = None
    _settle(again, problem_in(document), asked)
    data = RunData(problem=document, notices=run.data.notices, is_repeated=run.data.is_repeated)
    return enqueue(NewRun(again, data, list(run.moves.all())), user)


def on_same_input(run: Run, **fields: Any) -> Run:
    """An unsaved run of the plant as this one read it."""
    kept = ["plant", "start", "tick_seconds", "time_zone", "inputs_at", "last_change", "borrows_from"]
    kept += ["frozen_minutes", "objective", "order_count"]
    return Run(**{name: getattr(run, name) for name in kept}, **fields)


def queue_found_plan(
    *, plant: Plant, user: User | None, kind: RunKind, found: Sequence[Planned], start: datetime, name: str
) -> Run:
    """Queue the draft that holds the schedule of a quote or of advice, now that the plant has been changed for it."""
    time_limit = min(60, settings.PETRISHOP_MAX_RUN_SECONDS)  # Only a cap: a repair has a budget of work.
    new = prepare_run(
        plant=plant, user=user, found=found, start=start, name=name, time_limit=time_limit, release_pins=True
    )
    new.run.kind = kind
    return enqueue(new, user)


def describe_run(*, run: Run, **label: Any) -> Run:
    """Set a run's `name` or `notes`."""
    Run.objects.filter(pk=run.pk).update(**validated(RunLabel, _given(label)).model_dump(exclude_unset=True))
    return reloaded(run)


def _given(request: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in request.items() if value is not None}


def _settle(run: Run, problem: Problem, asked: SolverSettings) -> None:
    """Give a run its settings, provided that they fit its problem."""
    for name in SolverSettings.model_fields:
        setattr(run, name, getattr(asked, name))
    run.objective = problem.objective
    run.order_count = len(problem.orders)
    try:
        check(problem, Options(solver=run.solver, time_limit=run.time_limit, seed=run.seed, parameters=run.parameters))
    except InputError as error:
        raise Invalid(Fault(f"{fault.message}.", fault.place) for fault in error.faults) from None


def enqueue(new: NewRun, user: User | None) -> Run:
    """Store a new run with its job."""
    run = new.run
    with numbering(run.plant_id) as number:
        earlier = {pk for pk in (run.baseline_id, run.base_id, run.source_id) if pk}
        if Run.objects.filter(pk__in=earlier).count() < len(earlier):
            raise Conflict("The run that this one starts from has been deleted.")
        run.number = number
        run.author = user
        run.request_id = current_request_id()
        run.version = __version__
        run.save()
        new.data.run = run
        new.data.save(force_insert=True)
        for move in new.moves:
            move.pk, move.run = None, run
        RunMove.objects.bulk_create(new.moves)
        queue_solve(run)
    return reloaded(run)
