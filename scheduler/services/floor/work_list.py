"""One machine's work as its operator needs it: what is under way, what is next, and whether that has arrived."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import chain
from typing import Literal, NamedTuple

from django.db.models import Exists, F, OuterRef, Q, QuerySet, prefetch_related_objects
from django.utils import timezone

from scheduler.models import (
    UNDER_WAY,
    Machine,
    Order,
    OrderStatus,
    Progress,
    ProgressState,
    Route,
    Run,
    RunOperation,
    Step,
)
from scheduler.models.base import Quantity
from scheduler.services.floor.published import follows_plan
from scheduler.services.floor.units import ON_THE_FLOOR
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import load_lots
from scheduler.step_order import steps_before


class Obstacle(NamedTuple):
    """Why a lot cannot start a step yet. `subject` is the step, machine, order, material or item that it waits for."""

    cause: Literal["earlier step", "running elsewhere", "wait", "release", "material", "component", "earlier order"]
    subject: str = ""
    until: datetime | None = None


@dataclass(frozen=True)
class Current:
    """An operation that is running or paused."""

    report: Progress
    step: Step | None
    pieces: Quantity  # All that it treats, those counted included.
    planned: RunOperation | None

    @property
    def may_end_short(self) -> bool:
        """Whether some pieces are counted as good, and others not at all."""
        return 0 < self.report.good_quantity < self.pieces - self.report.scrap_quantity


@dataclass(frozen=True)
class Upcoming:
    planned: RunOperation
    pieces: Quantity  # As they are now, which scrap may have changed since it was planned.
    obstacle: Obstacle | None


def open_operations(run: Run) -> QuerySet[RunOperation]:
    """The run's operations, with today's labels, of orders that are still open and lots that are not over."""
    is_open = run.plant.orders.filter(
        pk=OuterRef("order"), status=OrderStatus.OPEN, completed_quantity__lt=F("quantity")
    )
    closed = Progress.objects.filter(order=OuterRef("order"), lot=OuterRef("lot"), closed_lot=True)
    return run.operations.labelled().filter(Exists(is_open), ~Exists(closed)).defer("work_times", "setup_times")


def reports_on_operation() -> QuerySet[Progress]:
    """For a subquery of run operations."""
    return Progress.objects.filter(order=OuterRef("order"), lot=OuterRef("lot"), step_key=OuterRef("step_key"))


def waiting_operations(run: Run) -> QuerySet[RunOperation]:
    """Those that have not begun."""
    return open_operations(run).filter(~Exists(reports_on_operation().exclude(state=ProgressState.WAITING)))


def planned_for(reports: Iterable[Progress], run: Run | None) -> dict[tuple[int, int, int], RunOperation]:
    """By `Progress.operation`."""
    operations = run.operations.labelled().filter(order__in={report.order_id for report in reports}) if run else ()
    return {(row.order_id or 0, row.lot, row.step_key): row for row in operations}


def machine_of(report: Progress, planned: RunOperation | None, run: Run | None) -> int | None:
    """The id of the machine on whose screen the work stands."""
    return planned.machine_id if planned and follows_plan(report, run) else report.machine_id


def current_work(*, machine: Machine, run: Run | None) -> list[Current]:
    """Running work first."""
    under_way = Progress.objects.filter(order__plant=machine.plant, state__in=UNDER_WAY, order__status__in=ON_THE_FLOOR)
    reports = list(under_way.filter(Q(machine=machine) | Q(state=ProgressState.PAUSED)))
    planned = planned_for(reports, run)
    here = [report for report in reports if machine_of(report, planned.get(report.operation), run) == machine.pk]
    orders = load_lots(machine.plant.orders.filter(pk__in={report.order_id for report in here}))
    current = []
    for order_id, number, key in (report.operation for report in here):
        lot = orders[order_id].begun[number]
        report = lot.reports[key]
        current.append(Current(report, lot.steps.get(key), lot.pieces_in_all(key), planned.get(report.operation)))
    return sorted(current, key=lambda work: (work.report.state == ProgressState.PAUSED, work.report.pk))


def upcoming_work(*, machine: Machine, run: Run, count: int) -> list[Upcoming]:
    """The next operations of the run on this machine, without those that are no longer wanted."""
    waiting = waiting_operations(run).filter(machine=machine.pk)
    upcoming: list[Upcoming] = []
    offset = 0
    while len(upcoming) < count and (operations := list(waiting[offset : offset + 4 * count])):
        upcoming += _upcoming(machine, operations)
        offset += len(operations)
    return upcoming[:count]


def _upcoming(machine: Machine, operations: list[RunOperation]) -> Iterator[Upcoming]:
    orders = load_lots(machine.plant.orders.filter(pk__in={row.order_id for row in operations}))
    prefetch_related_objects([lots.order for lots in orders.values()], "materials", "after")
    now = timezone.now()
    for planned in operations:
        lots = orders[planned.order_id or 0]
        routes = lots.routes_for(planned.lot)
        route = next((route for route in routes if route.position == planned.route), routes[0])
        if pieces := lots.pieces_at(lots.tally(), planned.lot, route).get(planned.step_key):
            lot = lots.begun.get(planned.lot)
            step = next(step for step in route.steps.all() if step.key == planned.step_key)
            obstacles = chain(_earlier_steps(lot, route, step), _supplies(lots.order, lot, route, step, pieces))
            obstacle = next((found for found in obstacles if found.until is None or found.until > now), None)
            yield Upcoming(planned, pieces, obstacle)


def _earlier_steps(lot: Lot | None, route: Route, step: Step) -> Iterator[Obstacle]:
    steps = {other.number: other for other in route.steps.all()}
    reports = lot.reports if lot else {}
    done = lot.steps_done() if lot else set()
    before = steps_before(list(steps.values()), any_order=route.any_order)[step.number]
    for other in steps.values() if route.any_order else map(steps.__getitem__, before):
        report = reports.get(other.key)
        if report and report.is_under_way and other.send_ahead and report.good_quantity >= other.send_ahead:
            continue
        if report and report.state == ProgressState.STARTED:
            yield Obstacle("running elsewhere", str(report.machine or ""))
        elif other.key not in done and not route.any_order:
            yield Obstacle("earlier step", str(other))
        elif report and report.finished_at:
            yield Obstacle("wait", until=report.finished_at + timedelta(seconds=float(other.wait_seconds)))


def _supplies(order: Order, lot: Lot | None, route: Route, step: Step, pieces: Quantity) -> Iterator[Obstacle]:
    if order.release:
        yield Obstacle("release", until=order.release)
    for material in order.materials.all():
        if material.step_key == step.key and material.route in (None, route.position):
            yield Obstacle("material", material.name, material.at)
    for part in step.components.all() if step.quantity is None else ():
        if part.item.stock < part.per_lot + part.per_piece * pieces:
            yield Obstacle("component", part.item.code)
    for earlier in () if lot else order.after.all():
        if earlier.status in ON_THE_FLOOR and earlier.completed_quantity < earlier.quantity:
            yield Obstacle("earlier order", earlier.reference)
