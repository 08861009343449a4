"""A plant's machines and people as plain values."""

from collections import defaultdict
from functools import cache
from typing import Any

from django.db.models import FloatField, Func, QuerySet

from scheduler.models import Absence, Downtime, Machine, Person, Plant, Progress
from scheduler.services.records.timetables import TIMETABLE_PARTS, calendar_timetable, hours_of
from scheduler.translation import snapshots
from scheduler.translation.reading import instant
from scheduler.translation.timetable import Timetable
from scheduler.translation.to_problem.job_types import free_name


def load_machines(plant: Plant) -> dict[str, snapshots.Machine]:
    """By code, oldest first, and then the people who have a skill. One who has a machine's code is "ANN (person)"."""
    machines = plant.machines.order_by("pk").select_related("changeover_table", "calendar")
    stored = list(machines.prefetch_related(*TIMETABLE_PARTS))
    families = dict(plant.families.values_list("pk", "name"))
    finished_last = _families_finished_last(stored)
    downtime = _stops(Downtime.objects.filter(machine__plant=plant), "machine")
    absences = _stops(Absence.objects.filter(person__plant=plant), "person")
    closures = _stops(Downtime.objects.filter(calendar__plant=plant), "calendar")
    timetables: dict[int, Timetable] = {}

    def hours(record: Machine | Person, stops: list[snapshots.Stop]) -> dict[str, Any]:
        """The fields that machines and people have in common."""
        calendar = record.calendar
        if calendar and calendar.pk not in timetables:
            timetables[calendar.pk] = calendar_timetable(calendar)
        return {
            "id": record.pk,
            "name": record.name,
            "stops": (*stops, *closures[record.calendar_id]),
            "calendar": calendar and calendar.code,
            "calendar_timetable": calendar and timetables[calendar.pk],
            "overtime": hours_of(record.overtime.all()),
        }

    found = {}
    for machine in stored:
        table = getattr(machine, "changeover_table", None)
        found[machine.code] = snapshots.Machine(
            code=machine.code,
            capacity=machine.capacity,
            blocking=machine.blocking,
            last_family=finished_last.get(machine.pk) or families.get(machine.last_family_id or 0),
            changeovers=table
            and snapshots.Changeovers([families[pk] for pk in table.families], table.durations, table.cells),
            default_changeover_seconds=machine.default_changeover_seconds,
            batch_size=machine.batch_size,
            subcontractor=machine.subcontractor,
            **hours(machine, downtime[machine.pk]),
        )
    people = plant.people.order_by("pk").select_related("calendar")
    for person in people.prefetch_related("skills", *TIMETABLE_PARTS):
        if skills := tuple(skill.name for skill in person.skills.all()):
            code = free_name(f"{person.code} (person)", found.__contains__) if person.code in found else person.code
            found[code] = snapshots.Machine(code=code, skills=skills, **hours(person, absences[person.pk]))
    return found


def _stops(rows: QuerySet[Any], owner: str) -> dict[int | None, list[snapshots.Stop]]:
    """By their owner's id. A plant may have 100,000, and numbers are read several times quicker than dates."""
    seconds = (
        Func(name, template="date_part('epoch', %(expressions)s)", output_field=FloatField())
        for name in ("start", "end")
    )
    moment = cache(instant)
    stops = defaultdict(list)
    for pk, start, end in rows.values_list(owner, *seconds):
        stops[pk].append(snapshots.Stop(moment(start), None if end is None else moment(end)))
    return stops


def _families_finished_last(machines: list[Machine]) -> dict[int, str]:
    """The family of the lot that each machine finished last, unless its `last_family` was entered since."""
    entered = {
        machine.pk: machine.last_family_at
        for machine in machines
        if machine.default_changeover_seconds or hasattr(machine, "changeover_table")
    }
    reports = Progress.objects.filter(machine__in=entered, finished_at__isnull=False)
    latest = reports.order_by("machine_id", "-finished_at", "-id").distinct("machine_id")
    return {
        report.machine_id: report.order.family_name
        for report in latest.select_related("order__family", "order__job_type__family")
        if report.machine_id and report.updated_at >= (entered[report.machine_id] or report.updated_at)
    }
