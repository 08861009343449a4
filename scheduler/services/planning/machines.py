"""A plant's machines and people as plain values."""

from collections.abc import Iterable, Mapping
from typing import Any

from scheduler.models import Downtime, Machine, Person, Plant, Progress
from scheduler.services.records.timetables import TIMETABLE_PARTS, calendar_timetable, hours_of
from scheduler.translation import snapshots
from scheduler.translation.timetable import Timetable
from scheduler.translation.to_problem.orders import free_name

_CALENDAR_PARTS = ("calendar__downtime", *TIMETABLE_PARTS)


def load_machines(plant: Plant) -> dict[str, snapshots.Machine]:
    """By code, oldest first, and then the people who have a skill. One who has a machine's code is "ANN (person)"."""
    machines = plant.machines.order_by("pk").select_related("changeover_table", "calendar")
    stored = list(machines.prefetch_related("downtime", *_CALENDAR_PARTS))
    families = dict(plant.families.values_list("pk", "name"))
    finished_last = _families_finished_last(stored)
    timetables: dict[int, Timetable] = {}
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
            **_hours(machine, machine.downtime.all(), timetables),
        )
    people = plant.people.order_by("pk").select_related("calendar")
    for person in people.prefetch_related("skills", "absences", *_CALENDAR_PARTS):
        if skills := tuple(skill.name for skill in person.skills.all()):
            code = free_name(f"{person.code} (person)", found.__contains__) if person.code in found else person.code
            found[code] = snapshots.Machine(
                code=code, skills=skills, **_hours(person, person.absences.all(), timetables)
            )
    return found


def _hours(record: Machine | Person, stops: Iterable[Any], timetables: dict[int, Timetable]) -> Mapping[str, Any]:
    """The fields that machines and people have in common."""
    calendar = record.calendar
    if calendar and calendar.pk not in timetables:
        timetables[calendar.pk] = calendar_timetable(calendar)
    shared: Iterable[Downtime] = calendar.downtime.all() if calendar else ()
    return {
        "id": record.pk,
        "name": record.name,
        "stops": tuple(snapshots.Stop(stop.start, stop.end) for stop in (*stops, *shared)),
        "calendar": calendar and calendar.code,
        "calendar_timetable": calendar and timetables[calendar.pk],
        "overtime": hours_of(record.overtime.all()),
    }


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
