"""One machine's work as its operator needs it: what is under way, what is next, and whether that has arrived."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from django.db.models import Exists, F, OuterRef, QuerySet, prefetch_related_objects
from django.utils import timezone

from scheduler.models import UNDER_WAY, Machine, OrderStatus, Progress, ProgressState, Route, Run, RunOperation, Step
from scheduler.models.base import Quantity, as_quantity
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.step_order import steps_before


class Obstacle(NamedTuple):
    """Why a lot cannot start a step yet. `subject` is the step, machine, order or material that it waits for."""

    cause: Literal["earlier step", "running elsewhere", "wait", "release", "material", "earlier order"]
    subject: str = ""
    until: datetime | None = None


@dataclass(frozen=True)
class Current:
    """An operation that is running or paused."""

    report: Progress
    step: Step | None
    pieces: Quantity  # All that it treats, those counted included.
    planned: RunOperation | None


@dataclass(frozen=True)
class Upcoming:
    planned: RunOperation
    pieces: Quantity  # As they are now, which scrap may have changed since it was planned.
    obstacle: Obstacle | None


def waiting_operations(run: Run) -> QuerySet[RunOperation]:
    """The run's operations that have not begun, of orders that are still open and lots that are not over."""
    of_lot = Progress.objects.filter(
        order__plant=run.plant, order__reference=OuterRef("order_reference"), lot=OuterRef("lot")
    )
    begun = of_lot.filter(step_number=OuterRef("step_number")).exclude(state=ProgressState.WAITING)
    is_open = run.plant.orders.filter(
        reference=OuterRef("order_reference"), status=OrderStatus.OPEN, completed_quantity__lt=F("quantity")
    )
    waiting = run.operations.filter(Exists(is_open), ~Exists(begun), ~Exists(of_lot.filter(closed_lot=True)))
    return waiting.defer("work_times", "setup_times")


def current_work(*, machine: Machine, run: Run | None) -> list[Current]:
    """Running work first."""
    reports = machine.progress.filter(state__in=UNDER_WAY, order__status=OrderStatus.OPEN)
    orders = load_lots(machine.plant.orders.filter(pk__in=reports.values("order")))
    operations = run.operations.filter(order_reference__in=list(orders), machine_code=machine.code) if run else ()
    planned = {operation.key: operation for operation in operations}
    current = []
    for lots in orders.values():
        for lot in lots.begun.values():
            for number, report in lot.reports.items():
                if report.is_under_way and report.machine_id == machine.pk:
                    counted = report.good_quantity + report.scrap_quantity
                    pieces = as_quantity(lot.pieces_left().get(number, 0) + counted)
                    current.append(Current(report, lot.steps.get(number), pieces, planned.get(report.key)))
    return sorted(current, key=lambda work: (work.report.state == ProgressState.PAUSED, work.report.pk))


def upcoming_work(*, machine: Machine, run: Run, count: int) -> list[Upcoming]:
    """The next operations of the run on this machine, without those that are no longer wanted."""
    waiting = waiting_operations(run).filter(machine_code=machine.code)
    upcoming: list[Upcoming] = []
    offset = 0
    while len(upcoming) < count and (operations := list(waiting[offset : offset + 4 * count])):
        upcoming += _upcoming(machine, operations)
        offset += len(operations)
    return upcoming[:count]


def _upcoming(machine: Machine, operations: list[RunOperation]) -> Iterator[Upcoming]:
    orders = load_lots(machine.plant.orders.filter(reference__in={row.order_reference for row in operations}))
    prefetch_related_objects([lots.order for lots in orders.values()], "materials", "after")
    now = timezone.now()
    for planned in operations:
        lots = orders[planned.order_reference]
        routes = lots.routes_for(planned.lot)
        route = next((route for route in routes if route.position == planned.route), routes[0])
        lot = lots.begun.get(planned.lot)
        tally = lots.tally()
        if lot:
            pieces = lot.pieces_left(tally.booked_in[lot.number]).get(planned.step_number, 0)
        else:
            pieces = tally.pieces_to_begin(planned.lot)
        if pieces and any(step.number == planned.step_number for step in route.steps.all()):
            obstacles = _obstacles(lots, lot, route, planned.step_number)
            obstacle = next((found for found in obstacles if found.until is None or found.until > now), None)
            yield Upcoming(planned, pieces, obstacle)


def _obstacles(lots: Lots, lot: Lot | None, route: Route, number: int) -> Iterable[Obstacle]:
    steps = {step.number: step for step in route.steps.all()}
    reports = lot.reports if lot else {}
    done = lot.steps_done() if lot else set()
    before = steps_before(list(steps.values()), any_order=route.any_order)[number]
    for other in reports if route.any_order else before:
        report = reports.get(other)
        if report and report.state == ProgressState.STARTED:
            yield Obstacle("running elsewhere", str(report.machine or ""))
        elif other not in done and not route.any_order:
            yield Obstacle("earlier step", str(steps[other]))
        elif report and report.finished_at and other in steps:
            yield Obstacle("wait", until=report.finished_at + timedelta(seconds=float(steps[other].wait_seconds)))

    order = lots.order
    if order.release:
        yield Obstacle("release", until=order.release)
    for material in order.materials.all():
        if material.step_number == number and material.route in (None, route.position):
            yield Obstacle("material", material.name, material.at)
    for earlier in () if lot else order.after.all():
        if earlier.status in (OrderStatus.OPEN, OrderStatus.ON_HOLD) and earlier.completed_quantity < earlier.quantity:
            yield Obstacle("earlier order", earlier.reference)
