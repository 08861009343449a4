"""The parts of a problem, and the problem itself before its parts are checked against each other.

docs/formats.md gives the meaning of each field. Times are whole ticks from 0. Outside `solvers.model` and
`solvers.validation`, take these names from `solvers.problem`.
"""

import math
from collections.abc import Hashable
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import (
    BaseModel,
    ConfigDict,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    StrictBool,
    Tag,
    model_serializer,
    model_validator,
)

from solvers.model.clock import Clock
from solvers.model.values import Amount, Count, Instant, Label, Name, Share, Whole

Objective = Literal["makespan", "weighted_tardiness", "cycle_time"]

# How pydantic marks the two forms of `Started.on` in the path to a fault.
ONE = "<one>"
SEVERAL = "<several>"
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
    batch_size: Count | None = None

    @cached_property
    def setup_table(self) -> dict[tuple[str | None, str], int]:
        return {(setup.from_family, setup.to_family): setup.duration for setup in self.setups}

    def setup(self, from_family: str | None, to_family: str) -> int:
        """Working ticks that a unit needs between two different lots."""
        return self.setup_table.get((from_family, to_family), 0)

    def takes(self, pieces: int) -> bool:
        """Whether a lot of this many pieces fits. Only a batch machine has a limit."""
        return self.batch_size is None or pieces <= self.batch_size


class Option(Part):
    machine: Name
    duration: Amount = Decimal(0)
    per_piece: Amount = Decimal(0)

    def ticks(self, pieces: int) -> int:
        """Working time for a lot of this many pieces, computed exactly and rounded up."""
        return math.ceil(_EXACT.fma(self.per_piece, pieces, self.duration))


class Need(Part):
    """A further machine, such as a crew or a tool, of whose capacity a step holds a share."""

    machine: Name
    share: Share = Decimal(1)
    during: Literal["setup"] | None = None

    @property
    def setup_only(self) -> bool:
        return self.during == "setup"

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        if not isinstance(value, str | dict | Need):
            raise ValueError("must be a machine's name, or an object with machine, share and during")
        return {"machine": value} if isinstance(value, str) else value

    @model_serializer(mode="wrap")
    def _to_name(self, dump: SerializerFunctionWrapHandler) -> Any:
        """One unit for the whole step is written as the bare name."""
        return self.machine if self.share == 1 and not self.setup_only else dump(self)


class Step(Part):
    name: Label | None = None
    options: Annotated[tuple[Option, ...], Field(min_length=1)]
    crews: tuple[Need, ...] = Field(default=(), alias="needs")
    pausable: StrictBool = True
    wait: Whole = 0
    max_wait: Whole | None = None
    after: tuple[Whole, ...] | None = None
    """None stands for the step before."""

    @property
    def needs(self) -> tuple[str, ...]:
        """The names of its crews."""
        return tuple(need.machine for need in self.crews)

    def option_on(self, machine: str) -> Option | None:
        return next((option for option in self.options if option.machine == machine), None)


class Route(Part):
    name: Label | None = None
    any_order: StrictBool = False
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]

    @property
    def forks(self) -> bool:
        """Whether a step says which others it waits for, so that steps may run side by side."""
        return any(step.after is not None for step in self.steps)

    def steps_before(self, number: int) -> tuple[int, ...]:
        """The steps that this one waits for directly."""
        after = self.steps[number].after
        if after is not None:
            return tuple(dict.fromkeys(after))
        return () if self.any_order or number == 0 else (number - 1,)


class JobType(Part):
    name: Name
    family: Name | None = None
    routes: Annotated[tuple[Route, ...], Field(min_length=1)]

    @property
    def setup_family(self) -> str:
        return self.family or self.name


class Material(Part):
    step: Whole
    at: Whole
    route: Whole = 0


class Order(Part):
    name: Name
    job_type: Name
    quantity: Count = 1
    lot_size: Count | None = None
    release: Whole = 0
    due: Instant | None = None
    weight: Amount = Decimal(1)
    after: tuple[Name, ...] = ()
    materials: tuple[Material, ...] = ()
    early_weight: Amount = Decimal(0)

    @property
    def lot_count(self) -> int:
        return -(-self.quantity // (self.lot_size or self.quantity))

    def pieces(self, lot: int) -> int:
        size = self.lot_size or self.quantity
        return min(size, self.quantity - lot * size)

    def cost_of_lateness(self, finish: int) -> int | Fraction:
        """Its weighted tardiness if its last lot ends then."""
        if self.due is None or finish <= self.due:
            return 0
        return Fraction(self.weight) * (finish - self.due)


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


def _form_of(on: object) -> str:
    return SEVERAL if isinstance(on, list | tuple) else ONE


_OneOrSeveral = Annotated[
    Annotated[Running, Tag(ONE)] | Annotated[tuple[Running, ...], Tag(SEVERAL)], Discriminator(_form_of)
]


class Started(Part):
    order: Name
    lot: Whole
    route: Whole = 0
    done: tuple[Whole, ...] = ()
    given_ready: Whole | None = Field(default=None, alias="ready")
    """Beside `on`, a `ready` of 0 says more than none: that the step's `wait` is over."""
    by: Whole | None = None
    on: _OneOrSeveral | None = None

    @property
    def ready(self) -> int:
        return self.given_ready or 0

    @property
    def has_window(self) -> bool:
        """Whether `ready` or `by` is given. They then replace the waits of a running step that has finished."""
        return self.given_ready is not None or self.by is not None

    @property
    def running(self) -> tuple[Running, ...]:
        """`on`, in whichever form it was given."""
        return (self.on,) if isinstance(self.on, Running) else self.on or ()


class Repeat(Part):
    cycles: Count
    setup: Whole = 0


class Planned(Part):
    """An operation of an earlier plan. Its start is negative if it was planned before tick 0."""

    order: Name
    lot: Whole
    route: Whole = 0
    step: Whole
    machine: Name
    unit: Whole = 0
    start: Instant


class Previous(Part):
    """An earlier plan to start from. It may name lots, steps and machines that no longer exist.

    A solver gives up at most `tolerance`, a share of the objective, to leave it undisturbed. Disturbing an operation
    costs more the sooner it was planned, and little beyond `horizon` ticks.
    """

    operations: tuple[Planned, ...]
    horizon: Count = 1440
    tolerance: Amount = Decimal("0.05")


class Lot(NamedTuple):
    """Pieces of one order that travel together. `number` counts from 0 within the order."""

    order: Order
    number: int
    pieces: int
    job_type: JobType


class UncheckedProblem(Part):
    """The fields and lookups of a problem. Validation reads this; everything else takes a `Problem`."""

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
    setup_weight: Amount = Decimal(0)
    previous: Previous | None = None

    @property
    def counts_due_dates(self) -> bool:
        """The objective is what orders cost by ending late or early. The makespan and changeovers break ties."""
        return self.objective == "weighted_tardiness"

    @property
    def is_cyclic(self) -> bool:
        """The objective is the time of one cycle in the steady state."""
        return self.objective == "cycle_time"

    @property
    def minimises_makespan(self) -> bool:
        return self.objective == "makespan"

    @cached_property
    def batch_machines(self) -> dict[str, int]:
        """The `batch_size` of each machine that has one."""
        return {machine.name: machine.batch_size for machine in self.machines if machine.batch_size}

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
        return next((on for on in started.running if on.step == step), None) if started else None

    def clock(self, *machines: str) -> Clock:
        """Working time of a group of machines: the time when none of them is down."""
        clock = self._clocks.get(machines)
        if clock is None:
            downtimes = frozenset(self.machine_named[name].downtime for name in machines)
            if downtimes not in self._clocks:
                self._clocks[downtimes] = Clock(span for downtime in downtimes for span in downtime)
            clock = self._clocks[machines] = self._clocks[downtimes]
        return clock

    @cached_property
    def _clocks(self) -> dict[Hashable, Clock]:
        """By names, and by downtime, so that groups with the same downtime share a clock."""
        return {}
