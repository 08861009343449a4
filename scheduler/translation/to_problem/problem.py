"""A plant, as it stands at one instant, as a problem."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from django.conf import settings
from django.db.models import F

from scheduler.errors import Fault, Invalid
from scheduler.instants import Clock
from scheduler.models import Machine, OrderStatus, Pin, Plant, Precedence, Run
from scheduler.services.floor.lots import Lots, load_lots
from scheduler.translation.from_result.retries import by_operation
from scheduler.translation.notices import listed
from scheduler.translation.run_context import Legend
from scheduler.translation.to_problem.frozen_window import Freezer, still_to_do
from scheduler.translation.to_problem.horizon import expand, first_horizon, steps_that_never_fit
from scheduler.translation.to_problem.master_data import (
    Document,
    job_type_document,
    machine_document,
    stops_of,
    whole_ticks,
)
from scheduler.translation.to_problem.pins import Keeper
from scheduler.translation.to_problem.timetable import Timetable
from scheduler.translation.to_problem.under_way import UnderWay, families_set_up
from solvers.errors import Fault as ProblemFault
from solvers.errors import InputError
from solvers.formats.documents import parse_problem
from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.result import Operation

_NOUNS = {"machines": "Machine", "job_types": "Job type", "orders": "Order", "started": "Order", "fixed": "Order"}
_PLACE = re.compile(rf"(?P<section>{'|'.join(_NOUNS)})\[\d+\] \(['\"](?P<name>.*)['\"]\)")
_MACHINE_PARTS = ("changeovers", "downtime", "calendar__shifts", "calendar__holidays", "calendar__downtime")


@dataclass
class Translation:
    problem: Problem
    legend: Legend
    notices: list[str]
    broken_pins: dict[int, str] = field(default_factory=dict)  # Left out of the problem; by the pin's id.
    initial: list[Operation] = field(default_factory=list)


def translate(
    plant: Plant, clock: Clock, *, objective: str | None = None, published: Run | None = None, frozen_minutes: int = 0
) -> Translation:
    """Raises Invalid if the plant cannot be scheduled. For a consistent picture, call it while `writing`."""
    machines = list(plant.machines.order_by("pk").prefetch_related(*_MACHINE_PARTS))
    orders, after, notices = _open_orders(plant)
    legend = _legend(machines, orders, clock)
    under_way = UnderWay(machines, clock, plant.zone)
    document = {
        **_plant_document(plant, objective),
        "machines": _machine_documents(machines, clock),
        "job_types": [
            job_type_document(j, clock.tick_seconds)
            for j in sorted({lots.order.job_type for lots in orders}, key=lambda j: j.pk)
        ],
        "orders": [_order_document(lots, after[lots.order.reference], clock) for lots in orders],
        "started": under_way.documents(orders),
    }
    pins = list(
        Pin.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN).select_related("order", "machine")
    )
    problem = _parsed(document)
    if legend["calendars"]:
        work = work_left(problem)
        if faults := list(steps_that_never_fit(work, legend, clock.tick_seconds)):
            raise Invalid(faults)
        latest_pin = max((clock.ceil(pin.start) for pin in pins if pin.start), default=0)
        expand(document, legend, clock, plant.zone, first_horizon(problem, work, legend, clock, latest_pin))
        problem = _parsed(document)
    translation = Translation(problem, legend, notices + under_way.notices)
    if pins or published:
        keeper = Keeper(problem, legend, clock, plant.zone)
        keeper.keep_pins(pins)
        translation.broken_pins = keeper.broken
        if published:
            _follow(translation, keeper, published, frozen_minutes)
        if keeper.fixed:
            fixed = by_operation([pin.model_dump() for pin in keeper.fixed])
            translation.problem = _parsed(document | {"fixed": list(fixed.values())})
    return translation


def _in_plant_words(fault: ProblemFault) -> Fault:
    """A planner has never seen the problem's document, so `orders[2] ('SO-3').release` becomes `Order SO-3`."""
    if found := _PLACE.match(fault.place):
        return Fault(f"{_NOUNS[found['section']]} {found['name']}: {fault.message}.")
    return Fault(f"{fault.message[:1].upper()}{fault.message[1:]}.")


def _parsed(document: Document) -> Problem:
    try:
        return parse_problem(document, max_operations=settings.PETRISHOP_MAX_OPERATIONS)
    except InputError as error:
        raise Invalid(dict.fromkeys(map(_in_plant_words, error.faults))) from None


def _follow(translation: Translation, keeper: Keeper, published: Run, frozen_minutes: int) -> None:
    operations = list(still_to_do(keeper, published.operations.defer("needs", "work_times", "setup_times")))
    translation.initial = [
        op._replace(start=max(0, op.start), end=max(0, op.end), leave=max(0, op.leave)) for _, op in operations
    ]
    problem = keeper.problem
    if frozen_minutes and not problem.repeat and problem.objective != "cycle_time":
        if keeper.fixed:
            translation.legend["pins"] = [pin.model_dump() for pin in keeper.fixed]
        let_go = Freezer(keeper).freeze(operations, whole_ticks(frozen_minutes * 60, keeper.clock.tick_seconds))
        if let_go:
            translation.notices.append(f"These no longer fit their place in the frozen window: {listed(let_go)}.")


def _open_orders(plant: Plant) -> tuple[list[Lots], dict[str, list[str]], list[str]]:
    """The orders to schedule and what each comes after. One that waits for an order on hold waits too."""
    unfinished = plant.orders.filter(completed_quantity__lt=F("quantity"))
    orders = load_lots(plant, unfinished.filter(status=OrderStatus.OPEN))
    waiting = list(unfinished.filter(status=OrderStatus.ON_HOLD).values_list("reference", flat=True))
    links = Precedence.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN)
    pairs = list(links.values_list("order__reference", "earlier__reference"))
    followers, left_out = defaultdict(list), []
    for later, earlier in pairs:
        followers[earlier].append(later)
    while waiting:
        for later in followers[waiting.pop()]:
            if later in orders and not orders[later].reports:
                del orders[later]
                waiting.append(later)
                left_out.append(later)
    after = defaultdict(list)
    for later, earlier in pairs:
        if earlier in orders:
            after[later].append(earlier)
    notices = [f"These orders wait for one that is on hold, and are left out: {listed(left_out)}."] if left_out else []
    return list(orders.values()), after, notices


def _plant_document(plant: Plant, objective: str | None) -> Document:
    repeat = {"cycles": plant.repeat_cycles, "setup": whole_ticks(plant.repeat_setup_seconds, plant.tick_seconds)}
    return {
        "name": plant.name,
        "objective": str(objective or plant.objective),
        "permutation": plant.permutation,
        "repeat": repeat if plant.repeat_cycles else None,
    }


def _machine_documents(machines: list[Machine], clock: Clock) -> list[Document]:
    families = families_set_up(machines)
    return [
        machine_document(m, clock) | {"last_family": families.get(m.code) or m.last_family or None} for m in machines
    ]


def _order_document(lots: Lots, after: list[str], clock: Clock) -> Document:
    """A release is rounded up and a due date down, so that neither is missed within a tick."""
    order = lots.order
    return {
        "name": order.reference,
        "job_type": order.job_type.code,
        "quantity": lots.quantity,
        "lot_size": lots.size,
        "release": max(0, clock.ceil(order.release)) if order.release else 0,
        "due": clock.floor(order.due) if order.due else None,
        "weight": order.weight,
        "after": after,
    }


def _legend(machines: list[Machine], orders: list[Lots], clock: Clock) -> Legend:
    def text(moment: datetime | None) -> str | None:
        return moment.isoformat() if moment else None

    return {
        "machines": {
            machine.code: {
                "name": machine.name,
                "calendar": machine.calendar.code if machine.calendar else None,
                "stops": [[int(s.start.timestamp()), int(s.end.timestamp())] for s in stops_of(machine, clock)],
            }
            for machine in machines
        },
        "calendars": {c.code: Timetable.of(c).dump() for c in {machine.calendar for machine in machines} if c},
        "step_numbers": {
            job_type.code: [[step.number for step in route.steps.all()] for route in job_type.routes.all()]
            for job_type in {lots.order.job_type for lots in orders}
        },
        "orders": {
            order.reference: {"quantity": order.quantity, "release": text(order.release), "due": text(order.due)}
            for order in (lots.order for lots in orders)
        },
        "horizon": None,
    }
