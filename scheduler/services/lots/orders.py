"""All the lots of an order. A lot keeps its number whatever happens to the others."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import Prefetch, QuerySet, prefetch_related_objects

from scheduler.models import JobType, Order, OrderStatus, Progress, Route, Shortfall
from scheduler.models.base import Quantity, as_quantity
from scheduler.planned_scrap import pieces_in
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.completed import count_completed
from scheduler.services.lots.cutting import EqualLots, cut, lots_needed


class Tally(NamedTuple):
    """Where an order's pieces are."""

    completed: Quantity
    lost: Quantity
    booked_in: dict[int, Quantity]  # For each lot under way, how many of its pieces are already booked as completed.
    under_way: Quantity  # What those lots will add to the completed quantity.
    spare: set[int]  # Lots that have begun, but that the order no longer needs. They are not planned.
    booked_ahead: Quantity  # Booked, and taken to be in the first lots that have no report.
    to_begin: list[EqualLots]  # In good pieces.

    @property
    def has_work_left(self) -> bool:
        return bool(self.under_way or self.to_begin)

    def pieces_to_begin(self, lot: int) -> Quantity:
        return next((lots.pieces for lots in self.to_begin if lot in lots.numbers), 0)


class UnderWay(NamedTuple):
    """A lot that has begun and has work left."""

    lot: Lot
    pieces_left: dict[int, Quantity]  # For each step that is not done, by its key.
    good: Quantity  # What it will add to its order.
    booked: Quantity  # Its pieces that are booked as completed already.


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
        """How many of the pieces that are cut into lots an ERP or planner has booked as completed."""
        return self.order.booked_quantity - self.opening

    @property
    def reported(self) -> Quantity:
        """The good pieces of the lots that the floor has finished."""
        return as_quantity(sum(lot.pieces for lot in self.begun.values() if lot.closing_report))

    @property
    def in_whole_pieces(self) -> bool:
        return not self.order.quantity_unit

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
        coming = {number: self.begun[number].good - booked for number, booked in booked_in.items()}
        wanted = self.ordered - completed.total - sum(coming.values())

        spare = set()
        for number in sorted(coming, reverse=True):
            if 0 < coming[number] <= -wanted and not self.begun[number].steps_under_way:
                spare.add(number)
                wanted += coming.pop(number)
        to_begin = self._cut(max(0, wanted), booked=completed.in_lots_not_begun)
        return Tally(
            completed=as_quantity(self.opening + completed.total),
            lost=as_quantity(lost),
            booked_in=booked_in,
            under_way=as_quantity(sum(coming.values())),
            spare=spare,
            booked_ahead=completed.in_lots_not_begun,
            to_begin=to_begin,
        )

    def _cut(self, wanted: Quantity, *, booked: Quantity) -> list[EqualLots]:
        """Scrap is made up in further lots, since those on the dispatch lists already have their material."""
        size = self.size
        count = self.ordered_lots
        firsts = [lot.first_report for lot in self.begun.values() if lot.number < count]
        not_begun = self.ordered - sum(report.quantity - report.allowance + report.booked_within for report in firsts)
        room = min(not_begun, (count - len(firsts)) * size)
        as_ordered = max(0, min(wanted, room - booked))
        further = wanted - as_ordered
        if self.order.shortfall == Shortfall.CLOSE_SHORT:
            further = max(0, further - sum(lot.shortfall for lot in self.begun.values()))
        return [
            *cut(as_ordered, size, first=0, taken=self.begun, skip=booked),
            *cut(further, size, first=count, taken=self.begun),
        ]

    def has_surplus(self, tally: Tally) -> bool:
        """Whether its quantity was lowered below what is complete or under way."""
        return bool(tally.spare) or self.surplus(tally) > 0

    def surplus(self, tally: Tally) -> Quantity:
        """The pieces complete or under way beyond the order's quantity. A lot that merely turns out large adds none."""
        windfall = sum(max(0, lot.good - lot.cut_for) for lot in self.begun.values())
        beyond: Quantity = tally.completed + tally.under_way - windfall - self.order.quantity
        return as_quantity(max(0, beyond))

    def under_way(self, tally: Tally) -> list[UnderWay]:
        """The lots that a plan goes on with."""
        found = []
        for number, booked in sorted(tally.booked_in.items()):
            lot = self.begun[number]
            if number not in tally.spare and lot.good > booked and (left := lot.pieces_to_treat(booked)):
                found.append(UnderWay(lot, left, as_quantity(lot.good - booked), booked))
        return found

    def pieces_at(self, tally: Tally, number: int, route: Route) -> dict[int, Quantity]:
        """The pieces that each step has yet to treat in one lot, by its key. Empty if the lot is not wanted."""
        if number in self.begun:
            return next((work.pieces_left for work in self.under_way(tally) if work.lot.number == number), {})
        good = tally.pieces_to_begin(number)
        return pieces_in(list(route.steps.all()), good, whole=self.in_whole_pieces) if good else {}

    def count(self) -> int:
        """The number of lots, with those that are booked as complete."""
        to_begin = [lots.numbers[-1] for lots in self.tally().to_begin]
        return max([self.ordered_lots - 1, *self.begun, *to_begin]) + 1

    def routes_for(self, number: int) -> list[Route]:
        """The one that the lot has begun, or else its own, or else those that are open to every lot."""
        if (lot := self.begun.get(number)) and lot.route:
            return [lot.route]
        own = [route for route in self.routes if route.lot == number]
        return own or [route for route in self.routes if route.lot is None]

    def report_on(self, lot: int, step_key: int) -> Progress | None:
        return self.begun[lot].reports.get(step_key) if lot in self.begun else None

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


def load_lots(orders: QuerySet[Order] | Iterable[Order]) -> dict[int, Lots]:
    """By the order's id, with routes and reports at hand, in a fixed number of queries."""
    orders = list(orders)
    job_types = JobType.objects.filter(pk__in={order.job_type_id for order in orders}).in_bulk()
    steps = Route.objects.prefetch_related(
        "steps__options__machine", "steps__needs__machine", "steps__components__item"
    )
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
        lots.begun[report.lot].reports[report.step_key] = report
    return found
