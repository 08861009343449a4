"""One-off stops: maintenance and breakdowns. They are part of their machine or calendar, and share its version."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Annotated, Any

from django.db.models import OuterRef, Q, QuerySet, Subquery, Value
from django.db.models.functions import Coalesce
from django.utils import timezone
from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from scheduler.errors import Stale
from scheduler.instants import LATEST, show_instant
from scheduler.models import Calendar, Downtime, Machine, Plant, User
from scheduler.models.base import Stop
from scheduler.services.audit import require_current, writing
from scheduler.services.fields import Deadline, Instant, Row, Schema, Text, row_of, validated
from scheduler.services.records.dated_parts import add_part, delete_part, note_change
from scheduler.services.records.kinds import Entry


class DowntimeRow(Schema):
    start: Instant
    end: Deadline | None = Field(None, description="Null until further notice.")
    reason: Text = ""

    @field_validator("end")
    @classmethod
    def _after_start(cls, end: datetime | None, info: ValidationInfo) -> datetime | None:
        if end and "start" in info.data and end <= info.data["start"]:
            raise ValueError("The end must come after the start.")
        return end


def _sort_key(stop: DowntimeRow | Stop) -> tuple[datetime, datetime, str]:
    return stop.start, stop.end or LATEST, stop.reason


def _in_order(stops: list[DowntimeRow]) -> list[DowntimeRow]:
    distinct = {_sort_key(stop): stop for stop in stops}
    return [distinct[key] for key in sorted(distinct)]


DowntimeRows = Annotated[list[DowntimeRow], AfterValidator(_in_order)]


def stop_rows(stops: Iterable[DowntimeRow | Stop]) -> list[Row]:
    return [row_of(stop, DowntimeRow) for stop in sorted(stops, key=_sort_key)]


def keep_stops(entries: Sequence[Entry[Any]], name: str) -> None:
    """A list that is older than a breakdown neither deletes it nor, once it has ended, opens it again.

    `name` is the field with the stops. Those that came in a list, or that are over, go when a list leaves them out.
    """
    now = timezone.now()
    for entry in (entry for entry in entries if entry.is_listed and name in entry.changes):
        stored = list(getattr(entry.record, name).all())
        ends = {stop.start: stop.end for stop in stored}
        rows = [row | {"end": row["end"] or ends.get(row["start"])} for row in entry.values[name]]
        listed = {row["start"] for row in rows}
        live = [s for s in stored if not s.came_in_list and s.start not in listed and (s.end or LATEST) > now]
        for stop in live:
            since = show_instant(stop.start, entry.record.plant.zone)
            entry.notes.append(f"{entry.key} keeps “{stop}” from {since}, which is not in the list.")
        entry.amend(name, stop_rows(DowntimeRow.model_construct(**row) for row in [*rows, *stop_rows(live)]))


def store_stops(model: Any, owner: str, entries: Sequence[Entry[Any]], name: str) -> None:
    """Make each record's stops match its entry's list `name`. A stop that stays keeps its id."""
    gone = []
    added = []
    for entry in (entry for entry in entries if entry.touches(name)):
        stored = {_sort_key(stop): stop for stop in getattr(entry.record, name).all()} if entry.old else {}
        listed = [model(**{owner: entry.record}, came_in_list=True, **row) for row in entry.values[name]]
        added += [stop for stop in listed if stored.pop(_sort_key(stop), None) is None]
        gone += [stop.pk for stop in stored.values()]
    model.objects.filter(pk__in=gone).delete()
    model.objects.bulk_create(added)


def stops_in(plant: Plant) -> QuerySet[Any]:
    ours = Q(machine__plant=plant) | Q(calendar__plant=plant)
    return with_until(Downtime.objects.filter(ours).select_related("machine", "calendar"))


def with_down_until(machines: QuerySet[Machine]) -> QuerySet[Machine]:
    """Annotate machines with `down_until`: the end of the stop, its own or its calendar's, that each is in now.

    It is `LATEST` for a stop with no known end.
    """
    now = timezone.now()
    its = Q(machine=OuterRef("pk")) | Q(calendar=OuterRef("calendar"))
    stops = with_until(Downtime.objects.filter(its, start__lte=now)).filter(until__gt=now).order_by("-until")
    return machines.annotate(down_until=Subquery(stops.values("until")[:1]))


def with_until(stops: QuerySet[Downtime]) -> QuerySet[Any]:
    """Annotate stops with `until`, to sort and filter by: their end, or `LATEST` while it is not known."""
    return stops.annotate(until=Coalesce("end", Value(LATEST)))


def add_downtime(
    *,
    plant: Plant,
    start: object,
    user: User | None,
    end: object = None,
    reason: str = "",
    machines: Sequence[Machine] = (),
    calendar: Calendar | None = None,
) -> list[Downtime]:
    """Stop these machines, or all that follow this calendar. A stop that is already there is not added again."""
    values = validated(DowntimeRow, {"start": start, "end": end, "reason": reason}, {"zone": plant.zone}).model_dump()
    return add_part(plant, [*machines, *([calendar] if calendar else [])], "downtime", values, user)


def end_downtime(*, downtime: Downtime, user: User | None, end: object = None) -> Downtime:
    """Say when a stop ends: now, unless given."""
    owner: Any = downtime.machine or downtime.calendar
    before = row_of(downtime, DowntimeRow)
    after = validated(DowntimeRow, before | {"end": end or timezone.now()}, {"zone": owner.plant.zone})
    with writing(owner.plant):
        if not Downtime.objects.filter(pk=downtime.pk).update(end=after.end):
            raise Stale("That downtime has been changed or deleted in the meantime.")
        note_change(require_current(owner, None), {"downtime": [[before], [after.model_dump()]]}, user)
    downtime.end = after.end
    return downtime


def delete_downtime(*, downtime: Downtime, user: User | None) -> None:
    delete_part(downtime.machine or downtime.calendar, downtime, "downtime", row_of(downtime, DowntimeRow), user)
