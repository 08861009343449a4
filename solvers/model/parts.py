"""The parts of a problem, and the problem itself before its parts are checked against each other.

docs/formats.md gives the meaning of each field. Times are whole ticks from 0. Outside `solvers.model` and
`solvers.validation`, take these names from `solvers.problem`. The fields after a part's blank line, such as `key`,
carry an identity or a reason and change no rule.
"""

import math
from collections.abc import Hashable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    StrictBool,
    field_serializer,
    field_validator,
    model_serializer,
    model_validator,
)

from solvers.model.clock import Clock
from solvers.model.values import Amount, Count, Instant, Label, Name, Notes, Share, Source, Whole

Objective = Literal["makespan", "weighted_tardiness", "cycle_time"]
Exact = int | Fraction

_EXACT = Context(prec=100)  # More digits than the product of any two values of a problem has.


def exact(number: Decimal) -> Exact:
    numerator, denominator = number.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", validate_by_name=True, serialize_by_alias=True)

    def replace(self, **changes: Any) -> Self:
        """A copy with other values, which are not checked."""
        return self.model_copy(update=changes)

    # Cached lookups lie beside the fields. They would not hold for a changed copy or in another process.

    def __copy__(self) -> Self:
        copy = super().__copy__()
        for name in vars(copy).keys() - self.__pydantic_fields__.keys():
            del vars(copy)[name]
        return copy

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return BaseModel.__deepcopy__(self.__copy__(), memo)

    def __getstate__(self) -> dict[Any, Any]:
        return BaseModel.__getstate__(self.__copy__() if len(vars(self)) > len(self.__pydantic_fields__) else self)


class Reason(Part):
    """Why a time binds, such as the kind "material" and the name "bearings". It changes no rule."""

    kind: Name
    name: Label = ""


class Setup(Part):
    from_family: Name = Field(alias="from")
    to_family: Name = Field(alias="to")
    duration: Whole


class SetupMatrix(Part):
    """A full table of changeovers. `durations[i][j]` leads from `families[i]` to `families[j]`."""

    families: tuple[Name, ...]
    durations: tuple[tuple[Whole, ...], ...]

    @cached_property
    def index_of(self) -> dict[str, int]:
        return {family: index for index, family in enumerate(self.families)}


class Machine(Part):
    name: Name
    capacity: Count = 1
    blocking: StrictBool = False
    downtime: tuple[tuple[Whole, Whole], ...] = ()
    setups: tuple[Setup, ...] = ()
    setup_matrix: SetupMatrix | None = None
    default_setup: Whole = 0
    last_family: Name | None = None
    batch_size: Count | None = None
    skills: tuple[Name, ...] = ()

    key: Instant | None = None
    source: Source = Field(default_factory=Notes)

    @cached_property
    def setup_table(self) -> dict[tuple[str | None, str], int]:
        return {(setup.from_family, setup.to_family): setup.duration for setup in self.setups}

    @cached_property
    def longest_changeover(self) -> int:
        """0 if the machine needs none."""
        rows = self.setup_matrix.durations if self.setup_matrix else ()
        listed = [setup.duration for setup in self.setups]
        return max([self.default_setup, *listed, *(max(row, default=0) for row in rows)])

    def setup(self, from_family: str | None, to_family: str) -> int:
        """Working ticks of changeover between two different lots: from `setups`, else the matrix, else the default."""
        if from_family is None:
            return 0
        listed = self.setup_table.get((from_family, to_family))
        if listed is not None:
            return listed
        matrix = self.setup_matrix
        if matrix and from_family in matrix.index_of and to_family in matrix.index_of:
            return matrix.durations[matrix.index_of[from_family]][matrix.index_of[to_family]]
        return 0 if from_family == to_family else self.default_setup

    def changeovers(self, families: Sequence[str | None]) -> NDArray[np.int64]:
        """`setup` for every pair of these distinct families, with a row for each family that is left."""
        place = {family: index for index, family in enumerate(families)}
        table = np.full((len(families), len(families)), self.default_setup, np.int64)
        np.fill_diagonal(table, 0)
        if None in place:
            table[place[None], :] = table[:, place[None]] = 0
        if self.setup_matrix and (shared := [name for name in self.setup_matrix.families if name in place]):
            there = [self.setup_matrix.index_of[name] for name in shared]
            here = [place[name] for name in shared]
            table[np.ix_(here, here)] = np.array(self.setup_matrix.durations)[np.ix_(there, there)]
        for setup in self.setups:
            if setup.from_family in place and setup.to_family in place:
                table[place[setup.from_family], place[setup.to_family]] = setup.duration
        return table

    def takes(self, pieces: int) -> bool:
        """Whether a lot of this many pieces fits. Only a batch machine has a limit."""
        return self.batch_size is None or pieces <= self.batch_size


class Delivery(Part):
    at: Whole
    quantity: Amount

    key: Instant | None = None
    name: Label = ""
    proposed: StrictBool = False


class Item(Part):
    name: Name
    stock: Amount = Decimal(0)
    deliveries: tuple[Delivery, ...] = ()

    key: Instant | None = None
    source: Source = Field(default_factory=Notes)


class Flow(Part):
    """What a step takes of an item, or gives."""

    item: Name
    per_lot: Amount = Decimal(0)
    per_piece: Amount = Decimal(0)

    def quantity(self, pieces: int) -> Exact:
        return exact(_EXACT.fma(self.per_piece, pieces, self.per_lot))


class Option(Part):
    machine: Name
    duration: Amount = Decimal(0)
    per_piece: Amount = Decimal(0)

    def ticks(self, pieces: int) -> int:
        """Working time for a lot of this many pieces, computed exactly and rounded up."""
        return math.ceil(_EXACT.fma(self.per_piece, pieces, self.duration))


class Need(Part):
    """A share of a further machine, such as a crew or a tool, or of anyone who has a skill."""

    machine: Label = ""
    skill: Label = ""
    share: Share = Decimal(1)
    during: Literal["setup"] | None = None

    @property
    def setup_only(self) -> bool:
        return self.during == "setup"

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        if isinstance(value, str):
            value = {"machine": value}
        if isinstance(value, dict) and bool(value.get("machine")) != bool(value.get("skill")):
            return value
        raise ValueError("must be a machine's name, or an object with either machine or skill")

    @model_serializer(mode="wrap")
    def _to_name(self, dump: SerializerFunctionWrapHandler) -> Any:
        """One unit of a machine for the whole step is written as the bare name."""
        return self.machine if self.machine and self.share == 1 and not self.setup_only else dump(self)


class Step(Part):
    name: Label | None = None
    options: Annotated[tuple[Option, ...], Field(min_length=1)]
    needs: tuple[Need, ...] = ()
    changeover_needs: tuple[Need, ...] = ()
    pausable: StrictBool = True
    wait: Whole = 0
    max_wait: Whole | None = None
    after: tuple[Whole, ...] | None = None
    """None stands for the step before."""
    pieces: Whole | None = None
    earliest: Whole = 0
    takes: tuple[Flow, ...] = ()
    gives: tuple[Flow, ...] = ()
    lag: Whole = 0
    send_ahead: Count | None = None
    spread: Amount | None = None

    key: Instant | None = None
    number: Whole | None = None
    earliest_reason: Reason | None = None

    @property
    def crews(self) -> tuple[Need, ...]:
        """The needs that name a machine."""
        return self.needs and tuple(need for need in self.needs if need.machine)

    @property
    def crew_names(self) -> tuple[str, ...]:
        return tuple(need.machine for need in self.needs if need.machine)

    @property
    def skills(self) -> tuple[Need, ...]:
        """The needs that name a skill."""
        return self.needs and tuple(need for need in self.needs if need.skill)

    def pieces_of(self, lot_pieces: int) -> int:
        """How many pieces it treats of a lot of this size."""
        return lot_pieces if self.pieces is None else self.pieces

    def option_on(self, machine: str) -> Option | None:
        return next((option for option in self.options if option.machine == machine), None)


class Route(Part):
    name: Label | None = None
    any_order: StrictBool = False
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]

    position: Whole | None = None

    @property
    def forks(self) -> bool:
        """Whether a step says which others it waits for, so that steps may run side by side."""
        return any(step.after is not None for step in self.steps)

    @cached_property
    def memo(self) -> dict[Hashable, Any]:
        """What has been worked out from it. Problems that share the route, as after an edit, share this too."""
        return {}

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

    key: Instant | None = None
    code: Label | None = None
    pieces_per_unit: Count = 1

    @property
    def setup_family(self) -> str:
        return self.family or self.name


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


class Pin(Part):
    order: Name
    lot: Whole
    step: Whole
    route: Whole | None = None
    machine: Name | None = None
    unit: Whole | None = None
    start: Whole | None = None

    reason: Literal["pin", "move", "frozen"] = "pin"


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
    ready: Whole | None = None
    """Beside `on`, a `ready` of 0 says more than none: that the step's `wait` is over."""
    by: Whole | None = None
    on: tuple[Running, ...] = ()

    @property
    def has_window(self) -> bool:
        """Whether `ready` or `by` is given. They then replace the waits of a running step that has finished."""
        return self.ready is not None or self.by is not None

    @field_validator("on", mode="before", json_schema_input_type=Running | tuple[Running, ...] | None)
    @classmethod
    def _as_list(cls, on: object) -> object:
        return () if on is None else on if isinstance(on, list | tuple) else (on,)

    @field_serializer("on", mode="wrap")
    def _one_alone(self, on: tuple[Running, ...], dump: SerializerFunctionWrapHandler) -> Any:
        """A single running step is written without a list around it."""
        return dump(on)[0] if len(on) == 1 else dump(on)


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
    people: tuple[Name, ...] = ()
    """Who began it."""


class Previous(Part):
    """An earlier plan to start from. It may name lots, steps and machines that no longer exist.

    A solver gives up at most `tolerance`, a share of the objective, to leave it undisturbed. Disturbing an operation
    costs more the sooner it was planned, and little beyond `horizon` ticks.
    """

    operations: tuple[Planned, ...]
    horizon: Count = 1440
    tolerance: Amount = Decimal("0.05")
    has_news: StrictBool | None = None
    """Whether anything has changed since that is worth disturbing it for. With None, the engine judges that."""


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
    items: tuple[Item, ...] = ()
    fixed: tuple[Pin, ...] = ()
    started: tuple[Started, ...] = ()
    setup_weight: Amount = Decimal(0)
    previous: Previous | None = None
    spread: Amount = Decimal(0)
    start_late: StrictBool = False
    margin: Whole = 0

    source: Source = Field(default_factory=Notes)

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
    def memo(self) -> dict[Hashable, Any]:
        """What has been worked out from it, under keys that each user chooses."""
        return {}

    @cached_property
    def path_settings(self) -> str:
        """All that a lot's tasks take from the problem, and not from the lot. Text, because its hash is kept."""
        return repr((self.spread, self.batch_machines))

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
    def item_named(self) -> dict[str, Item]:
        return {item.name: item for item in self.items}

    @cached_property
    def people_with(self) -> dict[str, list[str]]:
        """The names of the people who have each skill."""
        people: dict[str, list[str]] = {}
        for machine in self.machines:
            for skill in dict.fromkeys(machine.skills):
                people.setdefault(skill, []).append(machine.name)
        return people

    @cached_property
    def route_sets(self) -> list[tuple[Route, ...]]:
        """The alternative routes of the lots: once for each job type in use, and once for each lot with its own."""
        own = [lot.routes for order in self.orders for lot in order.lots if lot.routes]
        names = {
            order.job_type: None for order in self.orders if not order.lots or any(not lot.routes for lot in order.lots)
        }
        return [self.job_type_named[name].routes for name in names] + own

    @cached_property
    def times_vary(self) -> bool:
        steps = (step for routes in self.route_sets for route in routes for step in route.steps)
        return bool(self.spread) or any(step.spread for step in steps)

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
        count = sum(order.lot_count * longest[order.job_type] for order in self.orders)
        for order in self.orders:
            for lot in order.lots:
                if lot.routes:
                    count += max(len(route.steps) for route in lot.routes) - longest[order.job_type]
        return count

    def job_type_of(self, order: str) -> JobType:
        return self.job_type_named[self.order_named[order].job_type]

    def lot_of(self, order: str, number: int) -> Lot:
        found = self.order_named[order]
        return Lot(found, number, found.pieces(number), self.job_type_named[found.job_type])

    def routes_of(self, order: str, lot: int) -> tuple[Route, ...]:
        found = self.order_named[order]
        return (found.lots and found.lots[lot].routes) or self.job_type_named[found.job_type].routes

    def step_of(self, order: str, lot: int, route: int, step: int) -> Step:
        return self.routes_of(order, lot)[route].steps[step]

    def pieces_of(self, order: str, lot: int, route: int, step: int) -> int:
        """How many pieces an operation treats."""
        return self.step_of(order, lot, route, step).pieces_of(self.order_named[order].pieces(lot))

    def running(self, order: str, lot: int, step: int) -> Running | None:
        """The `on` entry of this step, if it is under way at tick 0."""
        started = self.started_lots.get((order, lot))
        return next((on for on in started.on if on.step == step), None) if started else None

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
