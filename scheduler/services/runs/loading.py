"""Reading a plant into the plain values of `translation.snapshot`, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import fields
from itertools import chain, count
from typing import Any, TypeVar

from django.db.models import F

from scheduler.models import (
    JobType,
    Machine,
    Material,
    Objective,
    Order,
    OrderStatus,
    Pin,
    Plant,
    Precedence,
    Progress,
    Route,
    Run,
    Step,
    StepOption,
)
from scheduler.models.base import NAME_LENGTH
from scheduler.services.floor.lots import Lots, load_lots
from scheduler.services.records.timetables import TIMETABLE_PARTS, calendar_timetable, hours_of
from scheduler.services.runs.stored import stored_moves
from scheduler.translation import snapshot
from scheduler.translation.timetable import WHOLE_DAYS, working_seconds

Value = TypeVar("Value")
Machines = Mapping[str, snapshot.Machine]

_MACHINE_PARTS = ("changeovers", "downtime", "calendar__downtime", *TIMETABLE_PARTS)


def load_plant(
    plant: Plant, *, plan: Run | None = None, objective: str | None = None, frozen_minutes: int | None = None
) -> snapshot.Plant:
    """The plant as it now is. For a consistent picture, call it while `writing`.

    `plan` is the run to replan from. `objective` and `frozen_minutes` are the plant's unless given.
    """
    goal = Objective(objective or plant.objective)
    if plant.repeat_cycles or goal.is_cyclic:
        frozen_minutes = 0  # Every cycle is alike, so none of its operations can be held at a time.

    unfinished = plant.orders.filter(completed_quantity__lt=F("quantity"))
    open_orders = load_lots(plant, unfinished.filter(status=OrderStatus.OPEN)).values()
    on_hold = unfinished.filter(status=OrderStatus.ON_HOLD).values_list("reference", flat=True)
    machines = {machine.code: machine for machine in _machines(plant)}
    job_types = _job_types(open_orders, machines)
    materials = _materials(plant)
    after = _earlier_orders(plant)
    return _copy(
        snapshot.Plant,
        plant,
        objective=goal.value,
        frozen_minutes=plant.frozen_minutes if frozen_minutes is None else frozen_minutes,
        machines=tuple(machines.values()),
        job_types=tuple({job_type.code: job_type for job_type in job_types.values()}.values()),
        orders=tuple(
            _order(lots, job_types[lots.order.reference], after[lots.order.pk], materials[lots.order.pk])
            for lots in open_orders
        ),
        on_hold=tuple(on_hold),
        pins=_pins(plant),
        plan=_planned_operations(plan) if plan else (),
        moves=stored_moves(plan) if plan else (),
    )


def _copy(kind: type[Value], record: object, **given: object) -> Value:
    """A dataclass whose fields are the record's of the same name, apart from those given."""
    names: Any = kind.__dataclass_fields__  # type: ignore[attr-defined]
    return kind(**{name: getattr(record, name) for name in names if name not in given}, **given)


def _machines(plant: Plant) -> tuple[snapshot.Machine, ...]:
    machines = list(plant.machines.order_by("pk").prefetch_related(*_MACHINE_PARTS))
    families = _families_last_finished(machines)
    return tuple(_machine(machine, families.get(machine.code)) for machine in machines)


def _machine(machine: Machine, last_family: str | None) -> snapshot.Machine:
    calendar = machine.calendar
    stops = [*machine.downtime.all(), *(calendar.downtime.all() if calendar else [])]
    return _copy(
        snapshot.Machine,
        machine,
        last_family=last_family or machine.last_family,
        changeovers=tuple(_copy(snapshot.Changeover, changeover) for changeover in machine.changeovers.all()),
        stops=tuple(_copy(snapshot.Stop, stop) for stop in stops),
        calendar=calendar.code if calendar else None,
        calendar_timetable=calendar_timetable(calendar) if calendar else None,
        overtime=hours_of(machine.overtime.all()),
    )


def _families_last_finished(machines: list[Machine]) -> dict[str, str]:
    """The family of the lot that each machine finished last, unless its `last_family` was entered since."""
    with_changeovers = [machine for machine in machines if machine.changeovers.all()]
    reports = Progress.objects.filter(machine__in=with_changeovers, finished_at__isnull=False)
    latest = reports.order_by("machine_id", "-finished_at", "-id").distinct("machine_id")
    return {
        machine.code: report.order.setup_family
        for report in latest.select_related("machine", "order__job_type")
        if (machine := report.machine) and report.updated_at >= (machine.last_family_at or report.updated_at)
    }


def _job_types(orders: Collection[Lots], machines: Machines) -> dict[str, snapshot.JobType]:
    """The job type that each order has in the problem, by its reference. The plant's come first, oldest first."""
    usual = {lots.order.job_type.pk: lots.order.job_type for lots in orders if lots.order.job_type}
    shared = {pk: _job_type(usual[pk], machines) for pk in sorted(usual)}
    names = {job_type.code for job_type in shared.values()}
    found = {}
    for lots in sorted(orders, key=lambda lots: lots.order.job_type_id or 0):
        if lots.order.job_type_id and not lots.own_routes and not lots.order.family:
            found[lots.order.reference] = shared[lots.order.job_type_id]
    for lots in orders:
        if lots.order.reference not in found:
            routes = tuple(_route(route, machines) for route in lots.routes())
            name = _free_name(lots.order, names)
            names.add(name)
            found[lots.order.reference] = snapshot.JobType(name, lots.order.setup_family, routes)
    return found


def _free_name(order: Order, taken: set[str]) -> str:
    """For a job type that is made for this order."""
    stem = f"{order.job_type.code} for {order.reference}" if order.job_type else order.reference
    endings = chain([""], (f" ({number})" for number in count(2)))
    return next(name for ending in endings if (name := stem[: NAME_LENGTH - len(ending)] + ending) not in taken)


def _job_type(job_type: JobType, machines: Machines) -> snapshot.JobType:
    return _copy(snapshot.JobType, job_type, routes=tuple(_route(route, machines) for route in job_type.routes.all()))


def _route(route: Route, machines: Machines) -> snapshot.Route:
    return _copy(snapshot.Route, route, steps=tuple(_step(step, machines) for step in route.steps.all()))


def _step(step: Step, machines: Machines) -> snapshot.Step:
    return _copy(
        snapshot.Step,
        step,
        crews=tuple(_copy(snapshot.Need, need, machine=need.machine.code) for need in step.needs.all()),
        options=tuple(_option(option, machines[option.machine.code]) for option in step.options.all()),
        after=None if step.after is None else tuple(step.after),
    )


def _option(option: StepOption, machine: snapshot.Machine) -> snapshot.Option:
    seconds = option.duration_seconds
    if option.working_days:
        table = machine.calendar_timetable
        seconds += working_seconds(option.working_days, table.shifts if table else WHOLE_DAYS)
    return _copy(snapshot.Option, option, machine=machine.code, duration_seconds=seconds)


def _materials(plant: Plant) -> dict[int, list[snapshot.Material]]:
    """What each open order waits for, by its id."""
    awaited = defaultdict(list)
    for material in Material.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN):
        awaited[material.order_id].append(_copy(snapshot.Material, material))
    return awaited


def _earlier_orders(plant: Plant) -> dict[int, list[str]]:
    """What each open order comes after, by its id."""
    precedences = Precedence.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN)
    earlier = defaultdict(list)
    for order_id, reference in precedences.values_list("order", "earlier__reference"):
        earlier[order_id].append(reference)
    return earlier


def _order(
    lots: Lots, job_type: snapshot.JobType, after: list[str], materials: list[snapshot.Material]
) -> snapshot.Order:
    begun_lots = tuple(
        snapshot.BegunLot(
            number=lot,
            route=job_type.routes[route.position],
            done=frozenset(step.number for step in lots.steps_done(lot)),
            reports=tuple(_report(report) for report in lots.reports[lot].values()),
        )
        for lot in sorted(lots.reports)
        if (route := lots.route_of(lot))
    )
    return _copy(
        snapshot.Order,
        lots.order,
        job_type=job_type,
        planned_quantity=lots.quantity,
        lot_size=lots.size,
        after=tuple(after),
        materials=tuple(materials),
        job_type_code=lots.order.job_type.code if lots.order.job_type else "",
        begun_lots=begun_lots,
        surplus_lots=tuple(lots.surplus),
    )


def _report(report: Progress) -> snapshot.Report:
    return _copy(snapshot.Report, report, machine=report.machine.code if report.machine else None)


def _pins(plant: Plant) -> tuple[snapshot.Pin, ...]:
    pins = Pin.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN).select_related("order", "machine")
    return tuple(
        _copy(snapshot.Pin, pin, order=pin.order.reference, machine=pin.machine.code if pin.machine else None)
        for pin in pins
    )


def _planned_operations(run: Run) -> tuple[snapshot.PlannedOperation, ...]:
    columns = [field.name for field in fields(snapshot.PlannedOperation)]
    return tuple(snapshot.PlannedOperation(*row) for row in run.operations.values_list(*columns))
