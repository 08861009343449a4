"""What the published schedule says of a lot, since that is what the floor goes by when it reports."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from scheduler.models import Plant, RunOperation
from scheduler.models.base import Quantity, as_quantity
from scheduler.services.lots.orders import Lots, Tally


class Planned(NamedTuple):
    route: int
    machine: str
    unit: int
    quantity: Quantity
    end: datetime


class Beginning(NamedTuple):
    """The columns of `Progress` that say what a lot begins with."""

    quantity: Quantity
    booked_before: Quantity
    booked_within: Quantity = 0


class PublishedLots:
    def __init__(self, plant: Plant, references: Iterable[str]) -> None:
        # By order, lot and step number.
        self.planned: dict[str, dict[int, dict[int, Planned]]] = defaultdict(lambda: defaultdict(dict))
        operations = RunOperation.objects.filter(
            run=plant.publications.values("run")[:1], order_reference__in=list(references)
        )
        columns = ("order_reference", "lot", "step_number", "route", "machine_code", "unit", "quantity", "end")
        for order, lot, step_number, *planned in operations.values_list(*columns):
            self.planned[order][lot][step_number] = Planned(*planned)

        # One lot's beginning leaves the others as they were cut, so an order of many lots is not tallied for each.
        self._settled: dict[str, Tally] = {}

    def recount(self, reference: str) -> None:
        """Call it when a lot has lost pieces, or got some back."""
        self._settled.pop(reference, None)

    def operation(self, order: str, lot: int, step_number: int) -> Planned | None:
        return self.planned[order].get(lot, {}).get(step_number)

    def beginning_of(self, lots: Lots, number: int) -> Beginning:
        """The pieces of a lot that has no report yet, and whether those already booked may be among them."""
        reference = lots.order.reference
        if reference in self._settled and (pieces := self._settled[reference].pieces_to_begin(number)):
            return Beginning(pieces, booked_before=0)
        self.recount(reference)
        tally = lots.tally()
        pieces = tally.pieces_to_begin(number)
        as_cut = as_quantity(max(0, min(lots.size, lots.ordered - number * lots.size)))
        if not pieces:  # It is booked as complete, or is no longer wanted.
            return Beginning(as_cut or lots.size, booked_before=0)
        if tally.completed == lots.opening + lots.reported:  # Reports explain all that is booked.
            self._settled[reference] = tally
            return Beginning(pieces, booked_before=0)
        if not tally.booked_ahead:
            return Beginning(pieces, lots.booked)

        is_first = number == tally.to_begin[0].numbers[0]
        within = as_quantity(tally.booked_ahead % lots.size) if is_first else 0
        planned = self.planned[reference]
        own = planned.get(number, {}).values()
        if own:
            end = max(operation.end for operation in own)
            taken_as_booked = (lot for lot in planned if lot < tally.to_begin[0].numbers[0] and lot not in lots.begun)
            # By the plan this lot was to be complete sooner than one that the booking is taken to mean.
            if any(other.end >= end for lot in taken_as_booked for other in planned[lot].values()):
                return Beginning(pieces + within, booked_before=0)
            if max(operation.quantity for operation in own) > pieces:  # The plan is older than the booking.
                return Beginning(pieces + within, lots.booked - within)
        return Beginning(pieces, lots.booked, within)
