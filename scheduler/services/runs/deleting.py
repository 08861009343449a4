"""Deleting runs that never reached the shop. What was published is history, and stays."""

from django.db.models import Q, QuerySet

from scheduler.errors import Conflict
from scheduler.models import ACTIVE_STATES, Run, User
from scheduler.services.runs.numbers import numbering


def why_kept(run: Run) -> str:
    """Why the run cannot be deleted. Empty if it can."""
    runs = _with_drafts(run)
    if published := runs.filter(publications__isnull=False).first():
        if published == run:
            return f"{run} has been published, so it is kept."
        return f"{published} has been published and shares the schedule of {run}, so both are kept."
    if active := runs.filter(state__in=ACTIVE_STATES).first():
        return f"{active} has not finished. Stop it first."
    return ""


def can_delete(run: Run) -> bool:
    return not why_kept(run)


def delete_run(*, run: Run, user: User | None) -> None:
    """With the drafts that share its rows."""
    with numbering(run.plant_id):  # No draft is added meanwhile.
        runs = Run.objects.filter(pk__in=list(_with_drafts(run).select_for_update().values_list("pk", flat=True)))
        if reason := why_kept(run):
            raise Conflict(reason)
        runs.exclude(pk=run.pk).delete()
        runs.delete()


def _with_drafts(run: Run) -> QuerySet[Run]:
    return Run.objects.filter(Q(pk=run.pk) | Q(base=run.pk))
