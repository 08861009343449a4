"""What one report does to the record of its operation. Reports may be repeated, and may arrive late."""

from datetime import datetime
from decimal import Decimal

from scheduler.models import UNDER_WAY, Progress, ProgressState
from scheduler.models.base import Quantity
from scheduler.services.fields import Row

STARTED = ProgressState.STARTED
PAUSED = ProgressState.PAUSED
DONE = ProgressState.DONE

UNDO_DEPTH = 20
_COUNTS = ("good_quantity", "good_counted", "scrap_quantity", "counted_at")
_UNDONE = ("state", *_COUNTS, "pauses", "remaining_seconds", "remaining_at")
_COLUMNS = [field.attname for field in Progress._meta.concrete_fields]


def fields_of(report: Progress) -> Row:
    """Lists are replaced and never changed in place, so this is a true copy."""
    return {name: getattr(report, name) for name in _COLUMNS}


def restore(report: Progress, fields: Row) -> None:
    for name, value in fields.items():
        setattr(report, name, value)


def is_latest(report: Progress, at: datetime) -> bool:
    """Whether nothing is known of a pause or a resumption after `at`."""
    return not report.pauses or at.timestamp() > (report.pauses[-1][1] or report.pauses[-1][0])


def start_or_pause(report: Progress, state: str, at: datetime) -> None:
    is_past = not is_latest(report, at) or (report.started_at is not None and at < report.started_at)
    if not report.is_under_way:
        report.state = STARTED
    report.started_at = min(report.started_at or at, at)
    report.ready_at = None
    report.start_by = None
    if is_past or state == report.state:
        return
    if state == PAUSED:
        report.pauses = [*report.pauses, [at.timestamp(), None]]
    else:
        _end_pause(report, at)
    report.state = state


def finish(report: Progress, at: datetime) -> None:
    if report.state == PAUSED:
        _end_pause(report, at)
    report.state = DONE
    report.finished_at = at
    report.ready_at = None
    report.start_by = None
    report.remaining_seconds = None
    report.remaining_at = None


def reopen(report: Progress) -> None:
    report.finished_at = None
    report.end_inferred = False


def is_only_implied(report: Progress) -> bool:
    """Whether nobody has said anything of this step itself."""
    return report.end_inferred and not report.started_at and not report.counted_at


def count(report: Progress, state: str, at: datetime, good: Quantity | None, scrap: Quantity | None) -> None:
    """Counts are totals, so the latest holds. A step that ends with no count of good pieces has made the rest."""
    if state == DONE and not report.is_done:
        report.good_counted = False
    elif report.counted_at and at < report.counted_at:
        return
    if good is not None and (good != report.good_quantity or (state == DONE and not report.good_counted)):
        report.good_quantity = good
        report.good_counted = True
        report.counted_at = at
    if scrap is not None and scrap != report.scrap_quantity:
        report.scrap_quantity = scrap
        report.counted_at = at
        if report.is_done and good is None:  # More scrap has been found among the good pieces.
            report.good_counted = report.missing_quantity > 0


def estimate(report: Progress, seconds: Decimal | None, at: datetime | None, now: datetime) -> None:
    """The floor's own word on the work left."""
    is_repeated = seconds == report.remaining_seconds and at is None
    is_outdated = at is not None and report.remaining_at is not None and at < report.remaining_at
    if seconds is not None and not is_repeated and not is_outdated:
        report.remaining_seconds = seconds
        report.remaining_at = at or now


def amend(report: Progress, state: str, at: datetime, good: Quantity | None, scrap: Quantity | None) -> bool:
    """Add to what is known of a finished step. Returns whether the report speaks of the time when it ran."""
    is_in_time = report.finished_at is not None and at <= report.finished_at
    if state == DONE:
        count(report, state, at, good, scrap)
    elif is_in_time or report.end_inferred:
        count(report, state, at, None, scrap)

    if is_in_time and state != DONE:
        report.started_at = min(report.started_at or at, at)
    elif is_in_time and report.end_inferred and at >= (report.started_at or at):
        report.finished_at = at
        report.end_inferred = False
    return is_in_time and (report.machine_id is None or state == DONE)


def remember(report: Progress, before: Row) -> None:
    """Keep what an undo goes back to: the state and counts of work under way."""
    has_changed = any(before[name] != getattr(report, name) for name in ("state", *_COUNTS))
    if before["state"] in UNDER_WAY and has_changed:
        entry = {name: _as_json(before[name]) for name in _UNDONE}
        report.history = [*report.history, entry][-UNDO_DEPTH:]


def go_back(report: Progress) -> bool:
    """Undo the latest report. Returns False if nothing is left of the record."""
    if report.history:
        *report.history, entry = report.history
        restore(report, {name: Progress._meta.get_field(name).to_python(entry[name]) for name in entry})  # type: ignore[union-attr]
    elif report.is_done and report.started_at:
        restore(report, {name: getattr(Progress(state=STARTED), name) for name in _UNDONE})
    else:
        return False
    reopen(report)
    return True


def _end_pause(report: Progress, at: datetime) -> None:
    *earlier, (since, _) = report.pauses
    report.pauses = [*earlier, [since, max(since, at.timestamp())]]


def _as_json(value: object) -> object:
    return str(value) if isinstance(value, datetime | Decimal) else value
