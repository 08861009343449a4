"""A person's day: the work that the published schedule gives them, and calling in sick."""

from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from django.db.models import Subquery
from django.utils import timezone

from scheduler.instants import TickGrid, wall_clock
from scheduler.models import Absence, OrderStatus, Person, Run, RunOperation, User
from scheduler.services.audit import writing
from scheduler.services.floor.work_list import reports_on_operation
from scheduler.services.records.people import add_absence
from scheduler.services.records.timetables import timetable_of

LONGEST_NIGHT_MINUTES = 12 * 60


class Assignment(NamedTuple):
    """One stint of a person on an operation."""

    start: datetime
    end: datetime
    operation: RunOperation
    state: str | None  # As the floor has reported it.
    taken_over_from: list[str]
    handed_over_to: list[str]


def day_list(*, person: Person, run: Run, day: date) -> list[Assignment]:
    first, last = (wall_clock(day + timedelta(days), time(), person.plant.zone) for days in (0, 1))
    operations = run.operations.labelled().filter(
        people__contains=[{"person_id": person.pk}], start__lt=last, end__gt=first
    )
    operations = operations.filter(order__status__in=[OrderStatus.OPEN, OrderStatus.DONE])
    codes: dict[int | None, str] = dict(person.plant.people.values_list("pk", "code"))
    assignments = []
    for operation in operations.annotate(reported=Subquery(reports_on_operation().values("state"))):
        others = [stint for stint in operation.stints if stint.person_id != person.pk]
        for stint in operation.stints:
            if stint.person_id == person.pk and stint.start < last and stint.end > first:
                before = [codes.get(other.person_id, other.person) for other in others if other.end == stint.start]
                after = [codes.get(other.person_id, other.person) for other in others if other.start == stint.end]
                assignments.append(Assignment(stint.start, stint.end, operation, operation.reported, before, after))
    return sorted(assignments, key=lambda assignment: assignment.start)


def next_day_with_work(*, person: Person, run: Run, after: date) -> date | None:
    midnight = wall_clock(after + timedelta(1), time(), person.plant.zone)
    operations = run.operations.filter(people__contains=[{"person_id": person.pk}], end__gt=midnight)
    for operation in operations.filter(order__status=OrderStatus.OPEN).order_by("start"):
        if starts := [
            stint.start for stint in operation.stints if stint.person_id == person.pk and stint.end > midnight
        ]:
            return max(midnight, min(starts)).astimezone(person.plant.zone).date()
    return None


def report_sick(*, person: Person, user: User | None) -> Absence:
    """From now to the end of the day, or of the night shift that begins in it. Saying so twice adds nothing."""
    with writing(person.plant) as plant:
        now = timezone.now()
        end = wall_clock(now.astimezone(plant.zone).date() + timedelta(1), time(), plant.zone)
        if timetable := timetable_of(person):
            closed = timetable.closed(TickGrid(end, 60), plant.zone, LONGEST_NIGHT_MINUTES)
            end += timedelta(minutes=closed[0][0] if closed else 0)
        known = person.absences.filter(start__lte=now).exclude(end__lt=end).first()
        start = now.replace(second=0, microsecond=0)
        return known or add_absence(person=person, start=start, end=end, reason="Sick", user=user)
