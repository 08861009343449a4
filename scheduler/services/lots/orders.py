"""All the lots of an order. A lot keeps its number whatever happens to the others."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from scheduler.models import JobType, Order, OrderStatus, Progress, Route, Shortfall
from scheduler.models.base import Quantity, as_quantity
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.completed import count_completed
from scheduler.services.lots.cutting import EqualLots, cut, lots_needed


class Tally(NamedTuple):
    """Where an order's pieces are."""

    completed: Quantity
    lost: Quantity
    booked_in: dict[int, Quantity]  # For each lot under way, how many of its pieces are already booked as completed.
    under_way: Quantity  # The other pieces of those lots.
    booked_ahead: Quantity  # Booked, and taken to be in the first lots that have no report.
    to_begin: list[EqualLots]

    @property
    def has_work_left(self) -> bool:
        return bool(self.under_way or self.to_begin)

    def pieces_to_begin(self, lot: int) -> Quantity:
        return next((lots.pieces for lots in self.to_begin if lot in lots.numbers), 0)


@dataclass
class Lots:
    order: Order
    routes: list[Route]  # Its own, or else its job type's.
    begun: dict[int, Lot] = field(default_factory=dict)  # By number.

    @property
    def has_own_routes(self) -> bool:
        return any(route.order_id for route in self.routes)

    @property
    def opening(self) -> Quantity:
        opening: Quantity = self.order.opening_quantity
        return min(opening, self.order.booked_quantity)

    @property
    def ordered(self) -> Quantity:
        """The pieces that are cut into lots."""
        rest: Quantity = self.order.quantity - self.opening
        return as_quantity(max(0, rest))

    @property
    def booked(self) -> Quantity:
        """Of those, how many an ERP or planner has booked as completed."""
        return self.order.booked_quantity - self.opening

    @property
    def reported(self) -> Quantity:
        """The good pieces of the lots that the floor has finished."""
        return as_quantity(sum(lot.pieces for lot in self.begun.values() if lot.closing_report))

    @property
    def entered_size(self) -> Quantity | None:
        job_type = self.order.job_type
        return self.order.lot_size or (job_type.lot_size if job_type else None)

    @property
    def size(self) -> Quantity:
        """A full lot, which stays as it was when the first one began."""
        for lot in self.begun.values():
            return lot.first_report.lot_size
        whole = self.ordered or self.order.quantity
        return as_quantity(min(self.entered_size or whole, whole))

    @property
    def keeps_old_size(self) -> bool:
        """Whether the order itself asks for smaller or larger lots than it began with."""
        asked = self.order.lot_size
        return asked is not None and min(asked, self.ordered) != min(self.size, self.ordered)

    @property
    def ordered_lots(self) -> int:
        """Lots from this number on make up for scrap."""
        return lots_needed(self.ordered, self.size)

    def tally(self) -> Tally:
        completed = count_completed(self.begun.values(), self.booked)
        lost = sum(lot.lost for lot in self.begun.values())
        booked_in = completed.in_lots_under_way
        under_way = sum(self.begun[number].pieces - booked for number, booked in booked_in.items())

        forgone = lost if self.order.shortfall == Shortfall.CLOSE_SHORT else 0
        wanted = max(0, self.ordered - completed.total - under_way - forgone)
        to_begin = self._cut(wanted, booked=completed.in_lots_not_begun)
        return Tally(
            completed=as_quantity(self.opening + completed.total),
            lost=as_quantity(lost),
            booked_in=booked_in,
            under_way=as_quantity(under_way),
            booked_ahead=completed.in_lots_not_begun,
            to_begin=to_begin,
        )

    def _cut(self, wanted: Quantity, *, booked: Quantity) -> list[EqualLots]:
        """Scrap is made up in further lots, since those on the dispatch lists already have their material."""
        size = self.size
        count = self.ordered_lots
        firsts = [lot.first_report for lot in self.begun.values() if lot.number < count]
        not_begun = self.ordered - sum(report.quantity + report.booked_within for report in firsts)
        room = min(not_begun, (count - len(firsts)) * size)
        as_ordered = max(0, min(wanted, room - booked))
        return [
            *cut(as_ordered, size, first=0, taken=self.begun, skip=booked),
            *cut(wanted - as_ordered, size, first=count, taken=self.begun),
        ]

    def has_surplus(self, tally: Tally) -> bool:
        """Whether its quantity was lowered below what is complete or under way."""
        return tally.completed + tally.under_way > self.order.quantity

    def count(self) -> int:
        """Those that are booked as complete included."""
        to_begin = [lots.numbers[-1] for lots in self.tally().to_begin]
        return max([self.ordered_lots - 1, *self.begun, *to_begin]) + 1

    def routes_for(self, number: int) -> list[Route]:
        """The one that the lot has begun, or else its own, or else those that are open to every lot."""
        if (lot := self.begun.get(number)) and lot.route:
            return [lot.route]
        own = [route for route in self.routes if route.lot == number]
        return own or [route for route in self.routes if route.lot is None]

    def report_on(self, lot: int, step_number: int) -> Progress | None:
        return self.begun[lot].reports.get(step_number) if lot in self.begun else None

    def is_complete(self) -> bool:
        """Whether all that is wanted has been made, though a lot beyond that may still be under way."""
        if not self.begun:
            return self.booked >= self.ordered
        tally = self.tally()
        return tally.completed >= self.order.quantity or not tally.has_work_left

    def status_after(self, *, was_complete: bool) -> str:
        """The order is done once it is complete, and opens again when it no longer is."""
        status = self.order.status
        if self.is_complete():
            return OrderStatus.DONE if status in (OrderStatus.OPEN, OrderStatus.ON_HOLD) else status
        return OrderStatus.OPEN if was_complete and status == OrderStatus.DONE else status


def load_lots(orders: QuerySet[Order] | Iterable[Order]) -> dict[str, Lots]:
    """By reference, with routes and reports at hand, in a fixed number of queries."""
    orders = list(orders)
    job_types = JobType.objects.filter(pk__in={order.job_type_id for order in orders}).in_bulk()
    steps = Route.objects.prefetch_related("steps__options__machine", "steps__needs__machine")
    prefetch_related_objects(list(job_types.values()), Prefetch("routes", steps))
    ids = [order.pk for order in orders]
    own_routes = defaultdict(list)
    for route in steps.filter(order__in=ids):
        own_routes[route.order_id].append(route)

    found = {}
    for order in orders:
        job_type = job_types[order.job_type_id] if order.job_type_id else None
        order.job_type = job_type
        found[order.pk] = Lots(order, own_routes[order.pk] or (list(job_type.routes.all()) if job_type else []))
    for report in Progress.objects.filter(order__in=ids).select_related("machine"):
        lots = found[report.order_id]
        report.order = lots.order
        if report.lot not in lots.begun:
            followed = next((route for route in lots.routes if route.position == report.route), None)
            lots.begun[report.lot] = Lot(report.lot, followed)
        lots.begun[report.lot].reports[report.step_number] = report
    return {lots.order.reference: lots for lots in found.values()}
