"""How a run ends: with its result stored as a schedule, with a failure, or by being cancelled."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from scheduler import __version__
from scheduler.errors import Conflict
from scheduler.instants import TickGrid
from scheduler.models import ACTIVE_STATES, Run, RunData, RunMachine, RunOperation, RunOrder, RunState
from scheduler.models.bulk import copy_rows
from scheduler.services.runs.jobs import queue_solve
from scheduler.services.runs.stored import stored_problem
from scheduler.services.webhooks.subscriptions import notify
from scheduler.translation.from_result.disturbance import PLACE, disturbed_keys
from scheduler.translation.from_result.frozen_window import moves_held, with_shorter_window
from scheduler.translation.from_result.schedule import Schedule, to_schedule
from scheduler.translation.notices import listed
from scheduler.translation.to_problem.horizon import TOO_LONG, longer_horizon, with_closed_time
from solvers.formats.documents import dump_result
from solvers.problem import Problem
from solvers.result import Result


@transaction.atomic
def finish_run(*, run_id: int, result: Result, problem: Problem | None = None) -> None:
    """Store a verified result. A run that has already ended is left alone, so a job may safely run twice.

    `problem` is the run's, if the caller has read it already.
    """
    run = _locked_if_active(run_id)
    if run is None:
        return
    data = run.data
    grid = TickGrid(run.start, run.tick_seconds)

    # Two results call for another attempt, on a changed problem.
    horizon = grid.last_tick if data.context["horizon"] is None else data.context["horizon"]
    if result.makespan and result.makespan > horizon:
        _extend_calendars(run, grid, longer_horizon(horizon, result.makespan, grid))
        return
    if not result.has_schedule and not run.cancel_requested:
        data.problem, released = with_shorter_window(data.problem, data.context)
        if released:
            data.notices.append(f"These left the frozen window to make way for the pins: {listed(released)}.")
            data.context["moves"] = moves_held(data.problem, data.context)
            _queue_again(run)
            return

    documents: dict[str, Any] = {"result": dump_result(result), "statistics": dict(result.statistics)}
    documents["is_repeated"] = bool(data.problem.get("repeat"))
    run.status = result.status
    run.solve_seconds = result.seconds
    run.objective_value = result.objective
    run.lower_bound = result.lower_bound
    run.version = __version__
    if result.has_schedule:
        schedule = to_schedule(problem or stored_problem(run), result, data.context, grid)
        _store_schedule(run, schedule)
        if run.baseline_id:
            documents["disturbed"] = disturbed_keys(_planned_operations(run.baseline_id), schedule.operations)
            run.disturbed_operations = len(documents["disturbed"])
        _end(run, RunState.SUCCEEDED)
    else:
        _end(run, RunState.FAILED, result.message or "No schedule was found.")
    RunData.objects.filter(run=run).update(**documents)


@transaction.atomic
def fail_run(*, run_id: int, reason: str) -> None:
    if run := _locked_if_active(run_id):
        _end(run, RunState.FAILED, reason.replace("\0", ""))


def cancel_run(*, run: Run) -> Run:
    """End a queued run, or ask a running one to stop and keep its best schedule. A finished one stays as it is."""
    with transaction.atomic():
        if current := _locked_if_active(run.pk):
            current.cancel_requested = True
            current.save(update_fields=["cancel_requested"])
            if current.state == RunState.QUEUED:
                _end(current, RunState.CANCELLED)
    return reloaded(run)


def reloaded(run: Run) -> Run:
    if current := Run.objects.filter(pk=run.pk).first():
        return current
    raise Conflict(f"{run} has been deleted.")


def _locked_if_active(run_id: int) -> Run | None:
    return Run.objects.select_for_update(no_key=True).filter(pk=run_id, state__in=ACTIVE_STATES).first()


def _store_schedule(run: Run, schedule: Schedule) -> None:
    """Write the rows, and set the figures on `run` for the caller to save."""
    orders = dict(run.plant.orders.values_list("reference", "pk"))
    machines = dict(run.plant.machines.values_list("code", "pk"))
    for row in schedule.operations:
        row |= {"order_id": orders.get(row["order_reference"]), "machine_id": machines.get(row["machine_code"])}
        row["step_key"] = row["step_number"]
    for row in schedule.orders:
        row["order_id"] = orders.get(row["reference"])
    for position, row in enumerate(schedule.machines):
        row |= {"machine_id": machines.get(row["code"]), "position": position}
    run.orders_with_due = sum(row["due"] is not None for row in schedule.orders)
    tables: dict[Any, list[dict[str, Any]]] = {
        RunOperation: schedule.operations,
        RunOrder: schedule.orders,
        RunMachine: schedule.machines,
    }
    for model, rows in tables.items():
        copy_rows(model, rows, run_id=run.pk)
    for name, value in schedule.figures.items():
        setattr(run, name, value)


def _planned_operations(run_id: int) -> list[Any]:
    return list(RunOperation.objects.filter(run=run_id).values(*PLACE))


def _end(run: Run, state: RunState, error: str = "") -> None:
    run.state = RunState.CANCELLED if run.cancel_requested else state
    run.error = error
    run.finished_at = timezone.now()
    run.save()
    notify(event="run.finished", subject=run)


def _extend_calendars(run: Run, grid: TickGrid, horizon: int | None) -> None:
    """Beyond the old horizon the solver saw no closed time, so its schedule is untrue."""
    if run.cancel_requested:
        _end(run, RunState.CANCELLED, "The run was stopped before it had a schedule that keeps to the calendars.")
    elif horizon is None:
        _end(run, RunState.FAILED, TOO_LONG)
    else:
        run.data.problem = with_closed_time(run.data.problem, run.data.context, grid, run.zone, horizon)
        run.data.context["horizon"] = horizon
        _queue_again(run)


def _queue_again(run: Run) -> None:
    """Store the run's changed problem, and queue it once more."""
    run.data.curve = []
    run.data.save()
    Run.objects.filter(pk=run.pk).update(state=RunState.QUEUED, started_at=None, progress={})
    queue_solve(run)
