"""How an order is cut into lots, and how far each has got. Numbers must not shift once work has begun."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

from django.db.models import QuerySet

from scheduler.models import JobType, Order, Plant, Progress, ProgressState, Route, Step
from scheduler.models.base import Quantity
from scheduler.services.records.job_types import JOB_TYPES


@dataclass
class Lots:
    order: Order
    reports: dict[int, dict[int, Progress]] = field(default_factory=dict)  # By lot and step number.
    own_routes: list[Route] = field(default_factory=list)

    @property
    def size(self) -> Quantity | None:
        """As entered, unless that would now cut the order otherwise than when work on it began."""
        entered = self.order.lot_size or (self.order.job_type.lot_size if self.order.job_type else None)
        quantity = self.order.quantity
        if self.reports and (self._cut_size() != quantity or (entered or quantity) < quantity):
            return self._cut_size()
        return entered

    @property
    def quantity(self) -> Quantity:
        """The pieces in all lots, as if every lot but the last were full. Finished lots are included."""
        begun = self._begun()
        if not begun or self._spare() < 0:
            return max(0, self._wanted())
        last = begun[max(begun)]
        return last.lot * last.lot_size + last.quantity

    @property
    def surplus(self) -> list[int]:
        """Lots that are no longer wanted, and exist only because one with a higher number has begun."""
        count = int(self._spare() // self._cut_size()) if self.reports else 0
        return [lot for lot in range(max(self.reports)) if lot not in self.reports][-count:] if count > 0 else []

    @property
    def count(self) -> int:
        quantity = self.quantity
        return math.ceil(Fraction(quantity) / Fraction(self.size or quantity)) if quantity else 0

    def all_reports(self) -> Iterable[Progress]:
        return (report for reports in self.reports.values() for report in reports.values())

    def routes(self) -> list[Route]:
        if self.own_routes or self.order.job_type is None:
            return self.own_routes
        return list(self.order.job_type.routes.all())

    def routes_open_to(self, lot: int) -> list[Route]:
        routes = self.routes()
        return [route for route in routes if route.lot == lot] or [route for route in routes if route.lot is None]

    def route_of(self, lot: int) -> Route | None:
        """The route that a lot has begun, if it has begun one that still exists."""
        for report in self.reports.get(lot, {}).values():
            return next((route for route in self.routes() if route.position == report.route), None)
        return None

    def steps_done(self, lot: int) -> list[Step]:
        """A step that was added to a route after the lot had passed its place, or was closed, counts as done."""
        route, reports = self.route_of(lot), self.reports.get(lot, {})
        if route is None:
            return []
        if self.closing_report(lot):
            return list(route.steps.all())
        passed = [number for number, report in reports.items() if report.started_at or report.finished_at]
        reached = -1 if route.any_order else max(passed, default=-1)
        done = {number for number, report in reports.items() if report.state == ProgressState.DONE}
        return [step for step in route.steps.all() if step.number in done or step.number < reached]

    def is_finished(self, lot: int) -> bool:
        route = self.route_of(lot)
        return route is not None and len(self.steps_done(lot)) == len(route.steps.all())

    def closing_report(self, lot: int) -> Progress | None:
        return next((report for report in self.reports.get(lot, {}).values() if report.closed_lot), None)

    def _begun(self) -> dict[int, Progress]:
        return {report.lot: report for report in self.all_reports()}

    def _cut_size(self) -> Quantity:
        return next(iter(self.all_reports())).lot_size

    def _wanted(self) -> Quantity:
        """Pieces booked as completed without a report come off the end. A short lot that has begun cannot grow."""
        reported = sum(report.quantity for report in self.all_reports() if report.closed_lot)
        unreported = max(0, self.order.completed_quantity - reported)
        return self.order.quantity - unreported + sum(r.lot_size - r.quantity for r in self._begun().values())

    def _spare(self) -> Quantity:
        """By how many pieces the lots up to the last one begun exceed what is wanted."""
        return (max(self.reports) + 1) * self._cut_size() - self._wanted()


def load_lots(plant: Plant, orders: QuerySet[Order]) -> dict[str, Lots]:
    """By reference, with routes and reports at hand, in a fixed number of queries."""
    job_types: dict[int, JobType] = JOB_TYPES.stored(plant).filter(pk__in=orders.values("job_type")).in_bulk()
    reports: dict[int, dict[int, dict[int, Progress]]] = defaultdict(lambda: defaultdict(dict))
    for report in Progress.objects.filter(order__in=orders.values("pk")).select_related("machine"):
        reports[report.order_id][report.lot][report.step_number] = report
    own_routes = defaultdict(list)
    parts = (path.removeprefix("routes__") for path in JOB_TYPES.related)
    for route in Route.objects.filter(order__in=orders.values("pk")).prefetch_related(*parts):
        own_routes[route.order_id].append(route)
    found = {}
    for order in orders:
        order.job_type = job_types.get(order.job_type_id or 0)
        found[order.reference] = lots = Lots(order, dict(reports.get(order.pk, {})), own_routes.get(order.pk, []))
        for report in lots.all_reports():
            report.order = order
    return found
