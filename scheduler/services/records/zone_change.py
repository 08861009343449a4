"""What a change of the plant's time zone does to its records."""

from datetime import datetime, time
from typing import Any
from zoneinfo import ZoneInfo

from django.db.models import F, Q, QuerySet
from django.utils import timezone

from scheduler.instants import wall_clock
from scheduler.models import Absence, Downtime, Material, Plant
from scheduler.models.bulk import save_all


def keep_whole_days(plant: Plant, old_zone: ZoneInfo) -> None:
    """A date without a time is stored as a midnight, which moves to the new zone: "due on 5 March" stays 5 March."""

    def moved(moment: datetime | None) -> datetime | None:
        day = moment and moment.astimezone(old_zone).date()
        return wall_clock(day, time(), plant.zone) if day and wall_clock(day, time(), old_zone) == moment else moment

    def move(records: QuerySet[Any], *columns: str) -> list[Any]:
        changed = []
        for record in records:
            old = [getattr(record, name) for name in columns]
            new = list(map(moved, old))
            # A stop from 14:00 to midnight is no whole day.
            is_part_day = columns == ("start", "end") and any(a == b is not None for a, b in zip(old, new, strict=True))
            if new != old and not is_part_day:
                vars(record).update(zip(columns, new, strict=True))
                changed.append(record)
        save_all(changed)
        return changed

    def touch(records: QuerySet[Any], ids: list[int | None]) -> None:
        records.filter(pk__in=ids).update(version=F("version") + 1, updated_at=timezone.now())

    orders = move(plant.orders.all(), "release", "due", "promised")
    materials = move(Material.objects.filter(order__plant=plant), "at")
    touch(plant.orders.all(), [order.pk for order in orders] + [material.order_id for material in materials])
    touch(plant.deliveries.all(), [delivery.pk for delivery in move(plant.deliveries.all(), "at")])
    absences = move(Absence.objects.filter(person__plant=plant), "start", "end")
    touch(plant.people.all(), [absence.person_id for absence in absences])
    stops = move(Downtime.objects.filter(Q(machine__plant=plant) | Q(calendar__plant=plant)), "start", "end")
    touch(plant.machines.all(), [stop.machine_id for stop in stops])
    touch(plant.calendars.all(), [stop.calendar_id for stop in stops])
