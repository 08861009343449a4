"""What would help: changes to the plant that save lateness. A worker tries them, and a planner applies one."""

from datetime import datetime
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from scheduler.errors import Conflict
from scheduler.models import ACTIVE_STATES, Advice, AdviceOption, Plant, Run, RunKind, RunState, User, published_run
from scheduler.models.advice import AdviceKind
from scheduler.services.audit import writing
from scheduler.services.fields import Row
from scheduler.services.records.items import DELIVERIES
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.overtime import add_overtime
from scheduler.services.records.people import PEOPLE
from scheduler.services.runs.jobs import ADVICE_TASK, queue_job
from scheduler.services.runs.present import (
    CarryOut,
    here,
    present_schedule,
    schedule_to_ask_about,
    start_of_draft,
    stored_plan,
)
from scheduler.services.runs.queueing import queue_found_plan
from scheduler.services.runs.reading import reading
from scheduler.services.runs.searches.advising import Findings, try_changes


def advice_in_reach(*, plant: Plant, user: User) -> QuerySet[Advice]:
    """A what-if copy's advice may tell of its original's schedule."""
    return plant.advice.filter(run__plant__in=user.plants_in_reach())


def request_advice(*, plant: Plant, user: User | None) -> Advice:
    """Queue a search, unless one for the same schedule has yet to begin. Then that is the answer."""
    published = schedule_to_ask_about(plant, user, question="Advice")
    with transaction.atomic():
        if waiting := plant.advice.filter(run=published, state=RunState.QUEUED).first():
            return waiting
        advice = Advice.objects.create(plant=plant, run=published, author=user)
        queue_job(ADVICE_TASK, advice_id=advice.pk)
    return advice


def find_advice(advice: Advice, carry_out: CarryOut = here, effort: float = 1) -> None:
    """Try the changes and store those that help. Advice that has already ended is left alone."""
    with reading(advice.plant) as plant:
        schedule = present_schedule(plant, advice.run)
    search = partial(try_changes, schedule, advice.run.present(), settings.PETRISHOP_SOLVER_THREADS, effort)
    findings: Findings = carry_out(search)
    with transaction.atomic():
        waiting = Advice.objects.filter(pk=advice.pk, state__in=ACTIVE_STATES)
        if waiting.update(state=RunState.SUCCEEDED, finished_at=timezone.now(), **findings.figures):
            AdviceOption.objects.bulk_create(AdviceOption(advice=advice, **option) for option in findings.options)


def why_outdated(*, advice: Advice) -> str:
    """Why its options can no longer be applied. Empty if they can."""
    latest = published_run(advice.plant_id) or advice.run
    if latest.pk != advice.run_id:
        return f"{latest} has been published since this advice was found. Ask again."
    if applied := advice.options.filter(applied_at__isnull=False).only("advice", "summary").first():
        return f"“{applied}” has been applied, and the savings of two options do not add up. Ask again."
    return ""


def apply_advice(*, option: AdviceOption, user: User | None) -> Run:
    """Make the change in the plant, and queue the draft that achieves its saving."""
    advice = option.advice
    with writing(advice.plant) as plant:
        option = AdviceOption.objects.get(pk=option.pk)
        if option.applied_at:
            raise Conflict(f"“{option}” has already been applied.")
        if reason := why_outdated(advice=advice):
            raise Conflict(reason)
        _CHANGES[option.kind](plant, option.change, user)
        option.applied_run = queue_found_plan(
            plant=plant,
            user=user,
            kind=RunKind.ADVICE,
            found=stored_plan(option.plan["schedule"]),
            start=start_of_draft(datetime.fromisoformat(option.plan["start"]), advice.run),
            name=option.summary[:200],
        )
        option.applied_at = timezone.now()
        option.save(update_fields=["applied_run", "applied_at"])
    return option.applied_run


def _all(records: Any, ids: list[int]) -> list[Any]:
    found = list(records.filter(pk__in=ids))
    if len(found) < len(ids):
        raise Conflict(f"A {records.model._meta.verbose_name} that this option needs has been deleted. Ask again.")
    return found


def _work_overtime(plant: Plant, change: dict[str, Any], user: User | None) -> None:
    """Whoever has no calendar is closed by weekly downtime, as in a plant from a problem file. That is cut short."""
    machines, people = _all(MACHINES.stored(plant), change["machines"]), _all(PEOPLE.stored(plant), change["people"])
    opens, closes = map(datetime.fromisoformat, change["span"])
    owners: list[tuple[Any, str, list[Any]]] = [(MACHINES, "downtime", machines), (PEOPLE, "absences", people)]
    for kind, field, records in owners:
        for record in (record for record in records if record.calendar_id is None):
            stops = [part for stop in kind.row(record)[field] for part in _outside(stop, opens, closes)]
            kind.save(plant, {field: stops}, user, record=record)
    machines, people = ([one for one in records if one.calendar_id] for records in (machines, people))
    if machines or people:
        hours = change["hours"] | {"reason": "Advice"}
        add_overtime(plant=plant, data=hours, machines=machines, people=people, user=user)


def _outside(stop: Row, opens: datetime, closes: datetime) -> list[Row]:
    if stop["end"] is None or stop["end"] <= opens or closes <= stop["start"]:
        return [stop]
    parts = [stop | {"end": opens}, stop | {"start": closes}]
    return [part for part in parts if part["start"] < part["end"]]


def _add_unit(plant: Plant, change: dict[str, Any], user: User | None) -> None:
    [machine] = _all(MACHINES.stored(plant), [change["machine"]])
    MACHINES.save(plant, {"capacity": max(machine.capacity, change["capacity"])}, user, record=machine)


def _add_skill(plant: Plant, change: dict[str, Any], user: User | None) -> None:
    [person] = _all(PEOPLE.stored(plant), [change["person"]])
    skills = dict.fromkeys([*PEOPLE.row(person)["skills"], change["skill"]])
    PEOPLE.save(plant, {"skills": list(skills)}, user, record=person)


def _bring_forward(plant: Plant, change: dict[str, Any], user: User | None) -> None:
    [delivery] = _all(DELIVERIES.stored(plant), [change["delivery"]])
    if delivery.received:
        raise Conflict(f"{delivery} has been received meanwhile.")
    DELIVERIES.save(plant, {"at": change["at"]}, user, record=delivery)


_CHANGES = {
    AdviceKind.OVERTIME.value: _work_overtime,
    AdviceKind.UNIT.value: _add_unit,
    AdviceKind.SKILL.value: _add_skill,
    AdviceKind.DELIVERY.value: _bring_forward,
}
