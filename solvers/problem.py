"""The one kind of problem that every solver takes. docs/formats.md gives the meaning of each field.

A `Problem` is immutable and valid: building one checks it. Times are whole ticks from 0.
"""

import math
from decimal import Context, Decimal
from functools import cached_property
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool, ValidationInfo, model_validator

from solvers.model.clock import Clock
from solvers.model.values import Amount, Count, Instant, Label, Name, Whole

Objective = Literal["makespan", "weighted_tardiness", "cycle_time"]

MAX_OPERATIONS = 200_000
_EXACT = Context(prec=100)  # More digits than the product of any two values of a problem has.


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, serialize_by_alias=True)


class Setup(Part):
    from_family: Name = Field(alias="from")
    to_family: Name = Field(alias="to")
    duration: Whole


class Machine(Part):
    name: Name
    capacity: Count = 1
    blocking: StrictBool = False
    downtime: tuple[tuple[Whole, Whole], ...] = ()
    setups: tuple[Setup, ...] = ()
    last_family: Name | None = None

    @cached_property
    def setup_table(self) -> dict[tuple[str | None, str], int]:
        return {(setup.from_family, setup.to_family): setup.duration for setup in self.setups}

    def setup(self, from_family: str | None, to_family: str) -> int:
        """Working ticks that a unit needs between two different lots."""
        return self.setup_table.get((from_family, to_family), 0)


class Option(Part):
    machine: Name
    duration: Amount = Decimal(0)
    per_piece: Amount = Decimal(0)

    def ticks(self, pieces: int) -> int:
        """Working time for a lot of this many pieces, computed exactly and rounded up."""
        return math.ceil(_EXACT.fma(self.per_piece, pieces, self.duration))


class Step(Part):
    name: Label | None = None
    options: Annotated[tuple[Option, ...], Field(min_length=1)]
    needs: tuple[Name, ...] = ()
    pausable: StrictBool = True
    wait: Whole = 0

    def option_on(self, machine: str) -> Option | None:
        return next((option for option in self.options if option.machine == machine), None)


class Route(Part):
    name: Label | None = None
    any_order: StrictBool = False
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]


class JobType(Part):
    name: Name
    family: Name | None = None
    routes: Annotated[tuple[Route, ...], Field(min_length=1)]

    @property
    def setup_family(self) -> str:
        return self.family or self.name


class Order(Part):
    name: Name
    job_type: Name
    quantity: Count = 1
    lot_size: Count | None = None
    release: Whole = 0
    due: Instant | None = None
    weight: Amount = Decimal(1)
    after: tuple[Name, ...] = ()

    @property
    def lot_count(self) -> int:
        return -(-self.quantity // (self.lot_size or self.quantity))

    def pieces(self, lot: int) -> int:
        size = self.lot_size or self.quantity
        return min(size, self.quantity - lot * size)


class Pin(Part):
    order: Name
    lot: Whole
    step: Whole
    route: Whole | None = None
    machine: Name | None = None
    unit: Whole | None = None
    start: Whole | None = None


class Running(Part):
    step: Whole
    machine: Name
    unit: Whole = 0
    remaining: Whole


class Started(Part):
    order: Name
    lot: Whole
    route: Whole = 0
    done: tuple[Whole, ...] = ()
    ready: Whole = 0
    on: Running | None = None


class Repeat(Part):
    cycles: Count
    setup: Whole = 0


class Lot(NamedTuple):
    """Pieces of one order that travel together. `number` counts from 0 within the order."""

    order: Order
    number: int
    pieces: int
    job_type: JobType


class Problem(Part):
    format: Literal[1] = 1
    name: Label = ""
    objective: Objective = "makespan"
    permutation: StrictBool = False
    repeat: Repeat | None = None
    machines: tuple[Machine, ...]
    job_types: tuple[JobType, ...]
    orders: tuple[Order, ...]
    fixed: tuple[Pin, ...] = ()
    started: tuple[Started, ...] = ()

    @model_validator(mode="after")
    def _validate(self, info: ValidationInfo) -> Self:
        from solvers.validation import validate  # The rules are written in terms of these classes.

        validate(self, max_operations=(info.context or {}).get("max_operations", MAX_OPERATIONS))
        return self

    @cached_property
    def machine_named(self) -> dict[str, Machine]:
        return {machine.name: machine for machine in self.machines}

    @cached_property
    def job_type_named(self) -> dict[str, JobType]:
        return {job_type.name: job_type for job_type in self.job_types}

    @cached_property
    def order_named(self) -> dict[str, Order]:
        return {order.name: order for order in self.orders}

    @cached_property
    def started_lots(self) -> dict[tuple[str, int], Started]:
        return {(started.order, started.lot): started for started in self.started}

    @cached_property
    def lots(self) -> tuple[Lot, ...]:
        """Every lot, order by order, finished ones included."""
        return tuple(
            Lot(order, number, order.pieces(number), self.job_type_named[order.job_type])
            for order in self.orders
            for number in range(order.lot_count)
        )

    @cached_property
    def operation_count(self) -> int:
        """The most operations that a schedule can have: each lot on its longest route."""
        longest = {job_type.name: max(len(route.steps) for route in job_type.routes) for job_type in self.job_types}
        return sum(order.lot_count * longest[order.job_type] for order in self.orders)

    def job_type_of(self, order: str) -> JobType:
        return self.job_type_named[self.order_named[order].job_type]

    def running(self, order: str, lot: int, step: int) -> Running | None:
        """The `on` entry of this step, if it is under way at tick 0."""
        started = self.started_lots.get((order, lot))
        return started.on if started and started.on and started.on.step == step else None

    def clock(self, *machines: str) -> Clock:
        """Working time of a group of machines: the time when none of them is down."""
        if machines not in self._clocks:
            self._clocks[machines] = Clock(span for name in machines for span in self.machine_named[name].downtime)
        return self._clocks[machines]

    @cached_property
    def _clocks(self) -> dict[tuple[str, ...], Clock]:
        return {}
