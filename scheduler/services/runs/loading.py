"""Reading a plant into the plain values of `translation.snapshot`, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import Any, TypeVar

from django.db.models import F

from scheduler.models import (
    JobType,
    Machine,
    Material,
    Objective,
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
from scheduler.models.base import Quantity
from scheduler.services.lots.cutting import EvenCut, even_cut
from scheduler.services.lots.orders import Lots, Tally, load_lots
from scheduler.services.records.timetables import TIMETABLE_PARTS, calendar_timetable, hours_of
from scheduler.services.runs.stored import stored_moves
from scheduler.translation import snapshot
from scheduler.translation.timetable import WHOLE_DAYS, working_seconds
from scheduler.translation.to_problem.own_routes import name_for_one_order

Value = TypeVar("Value")
Machines = Mapping[str, snapshot.Machine]

_MACHINE_PARTS = ("changeover_table", "last_family", "downtime", "calendar__downtime", *TIMETABLE_PARTS)


def load_plant(
    plant: Plant, *, plan: Run | None = None, objective: str | None = None, frozen_minutes: int | None = None
) -> snapshot.Plant:
    """The plant as it now is. For a consistent picture, call it while `writing`.

    `plan` is the run to replan from. `objective` and `frozen_minutes` are the plant's unless given.
    """
    goal = Objective(objective or plant.objective)
    is_repeated = bool(plant.repeat_cycles) or goal.is_cyclic
    if is_repeated:
        frozen_minutes = 0  # Every cycle is alike, so none of its operations can be held at a time.

    open_lots = load_lots(plant.orders.filter(status=OrderStatus.OPEN)).values()
    open_orders = {lots.order.reference: lots for lots in open_lots}
    tallies = {reference: lots.tally() for reference, lots in open_orders.items()}
    with_work = [lots for reference, lots in open_orders.items() if _has_work(lots, tallies[reference])]
    on_hold = plant.orders.filter(status=OrderStatus.ON_HOLD, completed_quantity__lt=F("quantity"))
    machines = {machine.code: machine for machine in load_machines(plant)}
    job_types = _job_types(with_work, machines)
    materials = _materials(plant)
    after = _earlier_orders(plant)
    orders = []
    for lots in with_work:
        job_type = job_types[lots.order.reference]
        tally = tallies[lots.order.reference]
        cut = _plain_cut(lots, tally) if is_repeated and not lots.begun else _cut(lots, tally)
        orders.append(_order(lots, tally, cut, job_type, after[lots.order.pk], materials[lots.order.pk]))
    return _copy(
        snapshot.Plant,
        plant,
        objective=goal.value,
        frozen_minutes=plant.frozen_minutes if frozen_minutes is None else frozen_minutes,
        machines=tuple(machines.values()),
        job_types=tuple({job_type.code: job_type for job_type in job_types.values()}.values()),
        orders=tuple(orders),
        on_hold=tuple(on_hold.values_list("reference", flat=True)),
        nothing_left=tuple(reference for reference in open_orders if reference not in job_types),
        with_surplus=tuple(
            lots.order.reference for lots in with_work if lots.has_surplus(tallies[lots.order.reference])
        ),
        with_old_lot_size=tuple(lots.order.reference for lots in with_work if lots.keeps_old_size),
        pins=_pins(plant),
        plan=_planned_operations(plan) if plan else (),
        moves=stored_moves(plan) if plan else (),
    )


def _copy(kind: type[Value], record: object, **given: object) -> Value:
    """A dataclass whose fields are the record's of the same name, apart from those given."""
    names: Any = kind.__dataclass_fields__  # type: ignore[attr-defined]
    return kind(**{name: getattr(record, name) for name in names if name not in given}, **given)


def load_machines(plant: Plant) -> tuple[snapshot.Machine, ...]:
    machines = list(plant.machines.order_by("pk").prefetch_related(*_MACHINE_PARTS))
    families = _families_last_finished(machines)
    names = dict(plant.families.values_list("pk", "name"))
    return tuple(_machine(machine, families.get(machine.code), names) for machine in machines)


def _machine(machine: Machine, last_family: str | None, names: Mapping[int, str]) -> snapshot.Machine:
    calendar = machine.calendar
    pairs = machine.changeover_table.pairs() if hasattr(machine, "changeover_table") else ()
    stops = [*machine.downtime.all(), *(calendar.downtime.all() if calendar else [])]
    return _copy(
        snapshot.Machine,
        machine,
        last_family=last_family or names.get(machine.last_family_id or 0, ""),
        changeovers=tuple(snapshot.Changeover(names[a], names[b], seconds) for a, b, seconds in pairs),
        stops=tuple(_copy(snapshot.Stop, stop) for stop in stops),
        calendar=calendar.code if calendar else None,
        calendar_timetable=calendar_timetable(calendar) if calendar else None,
        overtime=hours_of(machine.overtime.all()),
    )


def _families_last_finished(machines: list[Machine]) -> dict[str, str]:
    """The family of the lot that each machine finished last, unless its `last_family` was entered since."""
    with_changeovers = [machine for machine in machines if hasattr(machine, "changeover_table")]
    reports = Progress.objects.filter(machine__in=with_changeovers, finished_at__isnull=False)
    latest = reports.order_by("machine_id", "-finished_at", "-id").distinct("machine_id")
    return {
        machine.code: report.order.family_name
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
        if lots.order.job_type_id and not lots.has_own_routes and not lots.order.family_id:
            found[lots.order.reference] = shared[lots.order.job_type_id]
    for lots in orders:
        if lots.order.reference not in found:
            routes = tuple(_route(route, machines) for route in lots.routes)
            name = name_for_one_order(str(lots.order.job_type or ""), lots.order.reference, names)
            names.add(name)
            found[lots.order.reference] = snapshot.JobType(name, lots.order.family_name, routes)
    return found


def _job_type(job_type: JobType, machines: Machines) -> snapshot.JobType:
    routes = tuple(_route(route, machines) for route in job_type.routes.all())
    return snapshot.JobType(job_type.code, "" if job_type.has_own_family else job_type.family_name, routes)


def _route(route: Route, machines: Machines) -> snapshot.Route:
    return _copy(snapshot.Route, route, steps=tuple(_step(step, machines) for step in route.steps.all()))


def _step(step: Step, machines: Machines) -> snapshot.Step:
    return _copy(
        snapshot.Step,
        step,
        crews=tuple(_copy(snapshot.Need, need, machine=need.machine.code) for need in step.needs.all()),
        options=tuple(option_of(option, machines[option.machine.code]) for option in step.options.all()),
        after=None if step.after is None else tuple(step.after),
    )


def option_of(option: StepOption, machine: snapshot.Machine) -> snapshot.Option:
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


def _has_work(lots: Lots, tally: Tally) -> bool:
    return tally.completed < lots.order.quantity and bool(tally.to_begin or _under_way(lots, tally))


def _under_way(lots: Lots, tally: Tally) -> dict[int, Quantity]:
    """The pieces of each lot that has begun and has both pieces and steps left."""
    pieces = {number: lots.begun[number].pieces - booked for number, booked in sorted(tally.booked_in.items())}
    return {number: left for number, left in pieces.items() if left and lots.begun[number].pieces_left()}


def _cut(lots: Lots, tally: Tally) -> EvenCut:
    finished = {number: lot.first_report.quantity for number, lot in lots.begun.items() if lot.closing_report}
    under_way = _under_way(lots, tally)
    return even_cut(tally.to_begin, under_way, finished=finished, size=lots.size, entered_size=lots.entered_size)


def _plain_cut(lots: Lots, tally: Tally) -> EvenCut:
    """A problem that repeats can leave no lot out, so what is completed comes off the end."""
    return EvenCut(lots.order.quantity - tally.completed, lots.entered_size, (), ())


def _order(
    lots: Lots,
    tally: Tally,
    cut: EvenCut,
    job_type: snapshot.JobType,
    after: list[str],
    materials: list[snapshot.Material],
) -> snapshot.Order:
    begun_lots = []
    for number in _under_way(lots, tally):
        lot = lots.begun[number]
        booked = tally.booked_in[number]
        route = job_type.routes[lot.first_report.route]
        reports = tuple(_report(report) for report in lot.reports.values())
        begun_lots.append(
            snapshot.BegunLot(number, route, lot.pieces_left(booked), reports, booked, lots.order.booked_at)
        )
    return _copy(
        snapshot.Order,
        lots.order,
        job_type=job_type,
        after=tuple(after),
        materials=tuple(materials),
        job_type_code=lots.order.job_type.code if lots.order.job_type else "",
        begun_lots=tuple(begun_lots),
        holds=(),
        **cut._asdict(),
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
