"""How a run ends: with its outcome stored as a schedule, with a failure, or by being cancelled."""

from typing import Any

from django.db import connection, transaction
from django.db.models import CharField
from django.utils import timezone

from scheduler import __version__
from scheduler.errors import Conflict
from scheduler.models import ACTIVE_STATES, Run, RunData, RunMachine, RunOperation, RunOrder, RunState
from scheduler.models.bulk import note_growth
from scheduler.models.schedules import RunProposal
from scheduler.services.runs.parts import link_parts
from scheduler.services.runs.searches.outcome import Outcome, Table
from scheduler.services.webhooks.subscriptions import notify

# Each table's model, and the column by which a move names the rows of its base.
_TABLES: dict[str, tuple[Any, str]] = {
    "operations": (RunOperation, "sequence"),
    "orders": (RunOrder, "reference"),
    "machines": (RunMachine, "position"),
    "proposals": (RunProposal, "item_code"),
}


@transaction.atomic
def finish_run(*, run_id: int, outcome: Outcome) -> None:
    """A run that has already ended is left alone, so a job may safely run twice."""
    run = _locked_if_active(run_id)
    if run is None:
        return
    data = outcome.data | {"notices": [*run.data.notices, *outcome.notices]}
    for name, table in outcome.tables.items():
        _copy(_TABLES[name][0], table)
    for name, values in outcome.replaced.items():
        model, column = _TABLES[name]
        rows = model.objects.filter(run=run.base_id, **{f"{column}__in": values}).order_by()
        data[model.REPLACED] = list(rows.values_list("pk", flat=True))
    RunData.objects.filter(run=run).update(**data)

    if run.base_id:
        parts = RunOrder.objects.filter(run=run.base_id, proposed=True, order__isnull=False)
        link_parts([run.pk], dict(parts.values_list("reference", "order")))
    if outcome.moves_held is not None:
        for move in run.moves.filter(held=True):
            if (move.order_id, move.lot, move.step_key) not in outcome.moves_held:
                run.moves.filter(pk=move.pk).update(held=False)

    for name, value in outcome.figures.items():
        setattr(run, name, value)
    run.version = __version__
    _end(run, RunState.SUCCEEDED if run.has_schedule else RunState.FAILED, outcome.message)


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


def _copy(model: Any, table: Table) -> None:
    if not table.row_count:
        return
    quote = connection.ops.quote_name
    texts = [field.column for field in model._meta.fields if isinstance(field, CharField)]
    statement = (
        f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, table.columns))}) FROM STDIN "
        f"(FORMAT csv, FORCE_NOT_NULL ({', '.join(map(quote, texts))}))"
    )
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        copy.write(table.csv)
    note_growth(model, table.row_count)


def _end(run: Run, state: RunState, error: str = "") -> None:
    run.state = RunState.CANCELLED if run.cancel_requested else state
    run.error = error
    run.finished_at = timezone.now()
    run.save()
    notify(event="run.finished", subject=run)
