"""One-off stops: maintenance and breakdowns. They are part of their machine or calendar, and share its version."""

from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any

from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils import timezone
from pydantic import AfterValidator, ValidationInfo, field_validator

from scheduler.errors import Invalid
from scheduler.models import Action, Calendar, Downtime, Machine, Plant, User
from scheduler.services.audit import Trace, log_changes, require_current, stamp, writing
from scheduler.services.fields import Deadline, Instant, Row, Schema, Text, row_of, validated


class DowntimeRow(Schema):
    start: Instant
    end: Deadline
    reason: Text = ""

    @field_validator("end")
    @classmethod
    def _after_start(cls, end: datetime, info: ValidationInfo) -> datetime:
        if "start" in info.data and end <= info.data["start"]:
            raise ValueError("The end must come after the start.")
        return end


def _in_order(stops: list[DowntimeRow]) -> list[DowntimeRow]:
    distinct = {(stop.start, stop.end, stop.reason): stop for stop in stops}
    return [distinct[key] for key in sorted(distinct)]


DowntimeRows = Annotated[list[DowntimeRow], AfterValidator(_in_order)]


def downtime_rows(owner: Machine | Calendar) -> list[Row]:
    stops = sorted(owner.downtime.all(), key=lambda stop: (stop.start, stop.end, stop.reason))
    return [row_of(stop, DowntimeRow) for stop in stops]


def stops_in(plant: Plant) -> QuerySet[Downtime]:
    ours = Q(machine__plant=plant) | Q(calendar__plant=plant)
    return Downtime.objects.filter(ours).select_related("machine", "calendar")


def with_down_until(machines: QuerySet[Machine]) -> QuerySet[Machine]:
    """Annotate machines with `down_until`: the end of the stop, its own or its calendar's, that each is in now."""
    now, its = timezone.now(), Q(machine=OuterRef("pk")) | Q(calendar=OuterRef("calendar"))
    stops = Downtime.objects.filter(its, start__lte=now, end__gt=now).order_by("-end")
    return machines.annotate(down_until=Subquery(stops.values("end")[:1]))


def add_downtime(
    *,
    plant: Plant,
    start: object,
    end: object,
    user: User | None,
    reason: str = "",
    machines: Sequence[Machine] = (),
    calendar: Calendar | None = None,
) -> list[Downtime]:
    """Stop these machines, or all that follow this calendar. A stop that is already there is not added again."""
    values = validated(DowntimeRow, {"start": start, "end": end, "reason": reason}, {"zone": plant.zone}).model_dump()
    owners: list[Any] = [*machines, *([calendar] if calendar else [])]
    if not owners or any(owner.plant_id != plant.pk for owner in owners):
        raise Invalid("Choose a machine or a calendar of this plant.", field="machines")
    stops = []
    with writing(plant):
        for owner in [require_current(owner, None) for owner in owners]:
            stop, created = owner.downtime.get_or_create(**values)
            stops.append(stop)
            if created:
                _note_change(owner, [], [values], user)
    return stops


def delete_downtime(*, downtime: Downtime, user: User | None) -> None:
    owner: Any = downtime.machine or downtime.calendar
    with writing(owner.plant):
        if Downtime.objects.filter(pk=downtime.pk).delete()[0]:
            _note_change(require_current(owner, None), [row_of(downtime, DowntimeRow)], [], user)


def _note_change(owner: Machine | Calendar, removed: list[Row], added: list[Row], user: User | None) -> None:
    stamp([owner], user)
    owner.save()
    log_changes(owner.plant, [Trace(owner, Action.UPDATED, {"downtime": [removed, added]})], user)
