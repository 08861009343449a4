"""A breakdown is a stop of one machine, from now until further notice. An operator may report it and its repair."""

from django.db.models import QuerySet
from django.utils import timezone

from scheduler.models import Downtime, Machine, User
from scheduler.services.audit import writing
from scheduler.services.records.downtime import add_downtime, end_downtime


def open_breakdowns(machine: Machine) -> QuerySet[Downtime]:
    return machine.downtime.filter(end=None, start__lte=timezone.now())


def report_breakdown(*, machine: Machine, user: User | None, reason: str = "") -> Downtime:
    """A machine that is already broken down stays as it is."""
    with writing(machine.plant) as plant:
        if known := open_breakdowns(machine).first():
            return known
        reason = reason.strip() or "Breakdown"
        return add_downtime(plant=plant, machines=[machine], start=timezone.now(), reason=reason, user=user)[0]


def report_repair(*, machine: Machine, user: User | None) -> None:
    with writing(machine.plant):
        for breakdown in open_breakdowns(machine):
            end_downtime(downtime=breakdown, user=user)
