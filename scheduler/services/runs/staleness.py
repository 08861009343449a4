"""What has happened in a plant that a run does not know."""

from collections import Counter

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from scheduler.models import Change, OrderStatus, Plant, Progress, ProgressState, Run
from scheduler.models.runs import published_run
from scheduler.models.schedules import RunMove
from scheduler.translation.notices import listed


def last_change(plant: Plant) -> int:
    """Writes to a plant take turns, so the ids of its changes grow in the order in which they are committed."""
    return Change.objects.filter(plant=plant).values_list("pk", flat=True).first() or 0


def changes_since(*, run: Run) -> QuerySet[Change]:
    """What has changed in the plant since this run read it, newest first."""
    return Change.objects.filter(plant=run.plant_id, pk__gt=run.last_change)


def publish_warnings(*, run: Run) -> list[str]:
    """Why this run is no longer true to the plant. Empty if it is."""
    counts = Counter(dict(changes_since(run=run).order_by().values_list("kind").annotate(Count("pk"))))
    if not counts:
        return []
    warnings = []
    stopped = Q(order__status__in=[OrderStatus.CANCELLED, OrderStatus.ON_HOLD])
    deleted = Q(order__isnull=False, order__reference__isnull=True)
    if gone := [row.reference for row in run.orders.filter(stopped | deleted).labelled()]:
        warnings.append(f"It still plans orders that have been cancelled, held or deleted since: {listed(gone)}.")
    if reports := counts.pop("progress", 0):
        warnings.append(f"It does not know {_counted(reports, 'newer report')} from the floor.")
    if counts:
        kinds = ", ".join(sorted(counts))
        warnings.append(f"It does not know {_counted(counts.total(), 'newer change')} to the plant ({kinds}).")
    return warnings


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def moves_in_force(run: Run) -> QuerySet[RunMove]:
    """The moves that a run holds and that still matter: the order is open, and the operation has not begun."""
    same = {name: OuterRef(name) for name in ("order", "lot", "step_key")}
    begun = Progress.objects.filter(**same).exclude(state=ProgressState.WAITING)
    return RunMove.objects.labelled().filter(~Exists(begun), run=run, held=True, order__status=OrderStatus.OPEN)


def moves_dropped_by(*, run: Run) -> list[str]:
    """The published moves that this run has never heard of. One that it has let go, it names in its notices."""
    if (published := published_run(run.plant_id)) is None:
        return []
    known = set(run.moves.values_list("order", "lot", "step_key", "machine", "start"))
    return [
        f"{move} was moved to {place_of(move, published)}{f' by {move.author}' if move.author else ''}."
        for move in moves_in_force(published).select_related("author")
        if (move.order_id, move.lot, move.step_key, move.machine_id, move.start) not in known
    ]


def place_of(move: RunMove, run: Run) -> str:
    return move.machine_code + (f" at {move.start.astimezone(run.zone):%Y-%m-%d %H:%M}" if move.start else "")
