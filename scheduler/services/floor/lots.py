"""How an order is cut into lots, and how far each has got. Numbers must not shift once work has begun."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from django.db.models import QuerySet

from scheduler.models import JobType, Order, Plant, Progress, ProgressState, Route, Step
from scheduler.services.records.job_types import JOB_TYPES


@dataclass
class Lots:
    order: Order
    reports: dict[int, dict[int, Progress]] = field(default_factory=dict)  # By lot and step number.

    @property
    def size(self) -> int | None:
        """As entered, unless that would now cut the order otherwise than when work on it began."""
        entered, quantity = self.order.lot_size or self.order.job_type.lot_size, self.order.quantity
        if self.reports and (self._cut_size() != quantity or (entered or quantity) < quantity):
            return self._cut_size()
        return entered

    @property
    def quantity(self) -> int:
        """The pieces in all lots, as if every lot but the last were full. Finished lots are included."""
        begun = self._begun()
        if not begun or self._spare() < 0:
            return max(0, self._wanted())
        last = begun[max(begun)]
        return last.lot * last.lot_size + last.quantity

    @property
    def surplus(self) -> list[int]:
        """Lots that are no longer wanted, and exist only because one with a higher number has begun."""
        count = self._spare() // self._cut_size() if self.reports else 0
        return [lot for lot in range(max(self.reports)) if lot not in self.reports][-count:] if count > 0 else []

    @property
    def count(self) -> int:
        quantity = self.quantity
        return quantity and -(-quantity // (self.size or quantity))

    def all_reports(self) -> Iterable[Progress]:
        return (report for reports in self.reports.values() for report in reports.values())

    def routes(self) -> list[Route]:
        return list(self.order.job_type.routes.all())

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

    def _cut_size(self) -> int:
        return next(iter(self.all_reports())).lot_size

    def _wanted(self) -> int:
        """Pieces booked as completed without a report come off the end. A short lot that has begun cannot grow."""
        reported = sum(report.quantity for report in self.all_reports() if report.closed_lot)
        unreported = max(0, self.order.completed_quantity - reported)
        return self.order.quantity - unreported + sum(r.lot_size - r.quantity for r in self._begun().values())

    def _spare(self) -> int:
        """By how many pieces the lots up to the last one begun exceed what is wanted."""
        return (max(self.reports) + 1) * self._cut_size() - self._wanted()


def load_lots(plant: Plant, orders: QuerySet[Order]) -> dict[str, Lots]:
    """By reference, with routes and reports at hand, in a fixed number of queries."""
    job_types: dict[int, JobType] = JOB_TYPES.stored(plant).filter(pk__in=orders.values("job_type")).in_bulk()
    reports: dict[int, dict[int, dict[int, Progress]]] = defaultdict(lambda: defaultdict(dict))
    for report in Progress.objects.filter(order__in=orders.values("pk")).select_related("machine"):
        reports[report.order_id][report.lot][report.step_number] = report
    found = {}
    for order in orders:
        order.job_type = job_types[order.job_type_id]
        found[order.reference] = lots = Lots(order, dict(reports.get(order.pk, {})))
        for report in lots.all_reports():
            report.order = order
    return found
