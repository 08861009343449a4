"""What is to be made: orders and their lots."""

from decimal import Decimal
from typing import NamedTuple

from pydantic import (
    Field,
    StrictBool,
)

from solvers.model.parts.base import Exact, Part, exact
from solvers.model.parts.routes import JobType, Route
from solvers.model.values import Amount, Count, Instant, Label, Name, Notes, Source, Whole


class Material(Part):
    step: Whole
    at: Whole
    route: Whole = 0

    name: Label = ""


class ListedLot(Part):
    pieces: Count
    routes: tuple[Route, ...] = ()
    """In place of its job type's."""

    number: Whole | None = None


class Order(Part):
    name: Name
    job_type: Name
    quantity: Count = 1
    lot_size: Count | None = None
    lots: tuple[ListedLot, ...] = ()
    release: Whole = 0
    due: Instant | None = None
    weight: Amount = Decimal(1)
    after: tuple[Name, ...] = ()
    materials: tuple[Material, ...] = ()
    early_weight: Amount = Decimal(0)

    key: Instant | None = None
    source: Source = Field(default_factory=Notes)
    proposed: StrictBool = False

    @property
    def lot_count(self) -> int:
        return len(self.lots) or -(-self.quantity // (self.lot_size or self.quantity))

    @property
    def total_pieces(self) -> int:
        return sum(lot.pieces for lot in self.lots) or self.quantity

    def pieces(self, lot: int) -> int:
        if self.lots:
            return self.lots[lot].pieces
        size = self.lot_size or self.quantity
        return min(size, self.quantity - lot * size)

    def cost_of_lateness(self, finish: int) -> Exact:
        """Its weighted tardiness if its last lot ends then."""
        if self.due is None or finish <= self.due:
            return 0
        return exact(self.weight) * (finish - self.due)


class Lot(NamedTuple):
    """Pieces of one order that travel together. `number` counts from 0 within the order."""

    order: Order
    number: int
    pieces: int
    job_type: JobType

    @property
    def label(self) -> int:
        """The number by which its plant knows it."""
        listed = self.order.lots[self.number].number if self.order.lots else None
        return self.number if listed is None else listed

    @property
    def routes(self) -> tuple[Route, ...]:
        return (self.order.lots and self.order.lots[self.number].routes) or self.job_type.routes


class Repeat(Part):
    cycles: Count
    setup: Whole = 0
