"""What the published schedule says of a lot, since that is what the floor goes by when it reports."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from scheduler.models import Plant, Progress, ProgressState, Run
from scheduler.models.base import Quantity, as_quantity
from scheduler.models.runs import published_run
from scheduler.services.floor.operations import Way
from scheduler.services.lots.orders import Lots, Tally


class Planned(NamedTuple):
    route: int
    machine_id: int
    unit: int
    quantity: Quantity
    end: datetime


class Beginning(NamedTuple):
    """What a lot begins with, before its planned scrap is added."""

    good: Quantity
    booked_before: Quantity
    booked_within: Quantity = 0


def follows_plan(report: Progress, run: Run | None) -> bool:
    """Paused work belongs to the machine that a later schedule has given it, and other work to the one reported."""
    return run is not None and report.state == ProgressState.PAUSED and report.updated_at <= run.created_at


class PublishedLots:
    def __init__(self, plant: Plant, order_ids: Iterable[int]) -> None:
        self.run = published_run(plant)
        # By order, lot and step key.
        self.planned: dict[int, dict[int, dict[int, Planned]]] = defaultdict(lambda: defaultdict(dict))
        if self.run:
            operations = self.run.operations.filter(order__in=list(order_ids)).order_by()
            for order, lot, step_key, *planned in operations.values_list("order", "lot", "step_key", *Planned._fields):
                self.planned[order][lot][step_key] = Planned(*planned)

        # One lot's beginning leaves the others as they were cut, so an order of many lots is not tallied for each.
        self._settled: dict[int, Tally] = {}

    def recount(self, order_id: int) -> None:
        """Call it when a lot has lost pieces, or got some more."""
        self._settled.pop(order_id, None)

    def operation(self, order_id: int, lot: int, step_key: int) -> Planned | None:
        return self.planned[order_id].get(lot, {}).get(step_key)

    def likeliest(self, lots: Lots, lot: int, ways: list[Way]) -> list[Way]:
        """Of the ways to do an operation, those on the route and machine where it is known or planned to be."""
        planned = self.planned[lots.order.pk].get(lot, {})
        routes = {operation.route for operation in planned.values()}
        ways = [way for way in ways if way.route.position in routes] or ways
        key = ways[0].step.key
        machine = planned[key].machine_id if key in planned else None
        known = lots.report_on(lot, key)
        if known and known.machine_id and not (machine and follows_plan(known, self.run)):
            machine = known.machine_id
        return [way for way in ways if way.machine.pk == machine] or ways

    def beginning_of(self, lots: Lots, number: int) -> Beginning:
        """The pieces of a lot that has no report yet, and whether those already booked may be among them."""
        order_id = lots.order.pk
        if order_id in self._settled and (pieces := self._settled[order_id].pieces_to_begin(number)):
            return Beginning(pieces, booked_before=0)
        self.recount(order_id)
        tally = lots.tally()
        pieces = tally.pieces_to_begin(number)
        as_cut = as_quantity(max(0, min(lots.size, lots.ordered - number * lots.size)))
        if not pieces:  # It is booked as complete, or is no longer wanted.
            return Beginning(as_cut or lots.size, booked_before=0)
        if tally.completed == lots.opening + lots.reported:  # Reports explain all that is booked.
            self._settled[order_id] = tally
            return Beginning(pieces, booked_before=0)
        if not tally.booked_ahead:
            return Beginning(pieces, lots.booked)

        is_first = number == tally.to_begin[0].numbers[0]
        within = as_quantity(tally.booked_ahead % lots.size) if is_first else 0
        planned = self.planned[order_id]
        own = planned.get(number, {}).values()
        if own:
            end = max(operation.end for operation in own)
            taken_as_booked = (lot for lot in planned if lot < tally.to_begin[0].numbers[0] and lot not in lots.begun)
            # By the plan this lot was to be complete sooner than one that the booking is taken to mean.
            if any(other.end >= end for lot in taken_as_booked for other in planned[lot].values()):
                return Beginning(pieces + within, booked_before=0)
            if min(operation.quantity for operation in own) > pieces:  # The plan is older than the booking.
                return Beginning(pieces + within, lots.booked - within)
        return Beginning(pieces, lots.booked, within)
