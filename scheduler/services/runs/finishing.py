"""How a run ends: with its outcome stored as a schedule, with a failure, or by being cancelled."""

from typing import Any

from django.db import transaction
from django.utils import timezone

from scheduler import __version__
from scheduler.errors import Conflict
from scheduler.models import ACTIVE_STATES, Run, RunData, RunKind, RunMachine, RunOperation, RunOrder, RunState
from scheduler.models.packed import copy_packed_rows
from scheduler.models.schedules import RunProposal, ids_of_parts, link_parts
from scheduler.services.runs.loads import machine_figures
from scheduler.services.runs.searches.outcome import Outcome
from scheduler.services.webhooks.subscriptions import notify

_TABLES: dict[str, Any] = {
    "operations": RunOperation,
    "orders": RunOrder,
    "machines": RunMachine,
    "proposals": RunProposal,
}


@transaction.atomic
def finish_run(*, run_id: int, outcome: Outcome) -> None:
    """A run that has already ended is left alone, so a job may safely run twice."""
    run = _locked_if_active(run_id)
    if run is None:
        return
    _store_rows(run, outcome)
    if outcome.moves_held is not None:
        for move in run.moves.filter(held=True):
            if (move.order_id, move.lot, move.step_key) not in outcome.moves_held:
                run.moves.filter(pk=move.pk).update(held=False)

    for name, value in (outcome.figures | (machine_figures(run) if outcome.tables else {})).items():
        setattr(run, name, value)
    run.version = __version__
    _end(run, RunState.SUCCEEDED if run.has_schedule else RunState.FAILED, outcome.message)
    if run.kind == RunKind.QUOTE:
        run.unpack()  # The next replan reads it in a snapshot, which cannot write.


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


def _store_rows(run: Run, outcome: Outcome) -> None:
    """A whole run's operations stay packed until someone reads them."""
    data = {"notices": [*run.data.notices, *outcome.notices], **outcome.data}
    for name, table in outcome.tables.items():
        if name == "operations" and run.base_id is None:
            data["operations"] = table
        else:
            copy_packed_rows(_TABLES[name], table)
    data |= {_TABLES[name].REPLACED: values for name, values in outcome.replaced.items()}
    RunData.objects.filter(run=run).update(**data)
    if run.base_id:
        link_parts([run.pk], ids_of_parts(run.base_id))


def _end(run: Run, state: RunState, error: str = "") -> None:
    run.state = RunState.CANCELLED if run.cancel_requested else state
    run.error = error
    run.finished_at = timezone.now()
    run.save()
    notify(event="run.finished", subject=run)
