"""Deleting runs that never reached the shop. What was published is history, and stays, but is kept packed."""

from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import ACTIVE_STATES, Plant, Publication, Run, RunKind, RunOperation, User
from scheduler.models.runs import ROWS_KEPT_FOR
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


@transaction.atomic
def put_away_unread_rows() -> None:
    """Most of a run's room goes to the rows of its operations. A read makes them again from the packed ones.

    The runs that a replan starts from keep theirs, as it reads them in a snapshot, which cannot write.
    """
    latest = Publication.objects.filter(plant=OuterRef("pk")).values("run")[:1]
    published = Run.objects.filter(pk__in=Plant.objects.values_list(Subquery(latest)))
    unread = Run.objects.filter(unpacked_at__lt=timezone.now() - ROWS_KEPT_FOR, data__operations__isnull=False)
    unread = unread.exclude(pk__in=published.values_list(Coalesce("base_id", "pk", output_field=Run._meta.pk)))
    unread = unread.exclude(kind=RunKind.QUOTE, baseline__in=published)
    ids = list(unread.select_for_update(no_key=True, of=["self"], skip_locked=True).values_list("pk", flat=True))
    RunOperation.objects.filter(run__in=ids).delete()
    Run.objects.filter(pk__in=ids).update(unpacked_at=None)


def _with_drafts(run: Run) -> QuerySet[Run]:
    return Run.objects.filter(Q(pk=run.pk) | Q(base=run.pk))
