"""A plant as it stands at one instant, in plain values. `services/runs/loading.py` reads one from the database.

A field has the name of the model's column that it copies. Machines and orders are named by code and reference,
instants are in UTC, and durations in seconds. To ask "what if", `dataclasses.replace` a part and translate that.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

from scheduler.operation_names import operation_label
from scheduler.translation.timetable import Hours, Timetable, with_overtime

Quantity = Decimal | int  # In the order's unit, such as 12.5 kg.


@dataclass(frozen=True, slots=True)
class Stop:
    """One-off downtime."""

    start: datetime
    end: datetime | None  # None while nobody knows.


@dataclass(frozen=True, slots=True)
class Changeover:
    from_family: str
    to_family: str
    duration_seconds: Decimal


@dataclass(frozen=True, slots=True)
class Machine:
    code: str
    name: str
    capacity: int
    blocking: bool
    last_family: str  # As entered, or that of the lot which it has finished since.
    changeovers: tuple[Changeover, ...]
    stops: tuple[Stop, ...]  # Its own and its calendar's, past ones included.
    calendar: str | None
    calendar_timetable: Timetable | None
    overtime: tuple[Hours, ...] = ()  # Its own. Its calendar's is in that timetable.
    batch_size: Quantity | None = None
    subcontractor: bool = False

    @property
    def timetable(self) -> Timetable | None:
        """None if it works around the clock."""
        return with_overtime(self.calendar_timetable, self.overtime)


@dataclass(frozen=True, slots=True)
class Option:
    machine: str
    duration_seconds: Decimal | Fraction  # Its working days included.
    per_piece_seconds: Decimal | Fraction

    def seconds_for(self, pieces: Quantity) -> Fraction:
        return Fraction(self.duration_seconds) + Fraction(self.per_piece_seconds) * Fraction(pieces)


@dataclass(frozen=True, slots=True)
class Need:
    machine: str
    share: Decimal
    during: str  # "step" or "setup".


@dataclass(frozen=True, slots=True)
class Step:
    number: int
    name: str
    pausable: bool
    wait_seconds: Decimal
    crews: tuple[Need, ...]
    options: tuple[Option, ...]
    max_wait_seconds: Decimal | None = None
    after: tuple[int, ...] | None = None  # Step numbers. None stands for the step before.
    quantity: Quantity | None = None  # In the route of one lot: it treats only this much of the lot.

    @property
    def needs(self) -> tuple[str, ...]:
        return tuple(need.machine for need in self.crews)

    @property
    def staying_crews(self) -> tuple[Need, ...]:
        """Those that it holds beyond its setup."""
        return tuple(need for need in self.crews if need.during != "setup")

    def treating(self, pieces: Quantity, *, of: Quantity) -> "Step":
        """The step for a lot that is cut as `of` pieces, and has only these for it."""
        if not any(option.per_piece_seconds for option in self.options):
            return self
        return replace(self, quantity=None if pieces == of else pieces)

    def option_on(self, machine: str | None) -> Option | None:
        return next((option for option in self.options if option.machine == machine), None)


@dataclass(frozen=True, slots=True)
class Route:
    position: int
    name: str
    any_order: bool
    steps: tuple[Step, ...]
    lot: int | None = None  # This lot takes it, and no other.

    def step_numbered(self, number: int) -> Step | None:
        return next((step for step in self.steps if step.number == number), None)


@dataclass(frozen=True, slots=True)
class JobType:
    """One of the plant's, or one made for a single order that has routes or a family of its own."""

    code: str  # Its name in the problem.
    family: str
    routes: tuple[Route, ...]
    is_adapted: bool = False  # Translation made it from the plant's, for an order that follows that one.

    @property
    def machines(self) -> set[str]:
        return {option.machine for route in self.routes for step in route.steps for option in step.options}

    @property
    def setup_family(self) -> str:
        return self.family or self.code

    @property
    def positions(self) -> list[int]:
        """Where the plant has each route, or the one from which it was made for a lot."""
        return [route.position for route in self.routes]

    def index_of(self, route: Route) -> int:
        return self.routes.index(route)

    @property
    def has_lot_routes(self) -> bool:
        return any(route.lot is not None for route in self.routes)


@dataclass(frozen=True, slots=True)
class Report:
    """What the floor has said about one step of one lot."""

    step_number: int
    state: str
    good_quantity: Quantity
    scrap_quantity: Quantity
    counted_at: datetime | None
    machine: str | None
    unit: int
    ready_at: datetime | None
    start_by: datetime | None
    started_at: datetime | None
    finished_at: datetime | None
    pauses: Sequence[Sequence[float | None]]
    remaining_seconds: Decimal | None
    remaining_at: datetime | None
    updated_at: datetime


@dataclass(frozen=True, slots=True)
class BegunLot:
    """A lot under way."""

    number: int
    route: Route
    pieces_left: Mapping[int, Quantity]  # For each step that is not done, by its number.
    reports: tuple[Report, ...]
    booked: Quantity = 0  # Its pieces that are booked as completed, and so left for no step.
    booked_at: datetime | None = None

    @property
    def done(self) -> set[int]:
        return {step.number for step in self.route.steps} - self.pieces_left.keys()

    @property
    def under_way(self) -> list[Report]:
        """The steps that are running or paused."""
        begun = [report for report in self.reports if report.state in ("started", "paused")]
        return [report for report in begun if report.step_number in self.pieces_left]


class Hold(NamedTuple):
    """In a route, given by its index, a step may not start before a tick."""

    route: int
    step_number: int
    tick: int


@dataclass(frozen=True, slots=True)
class Material:
    step_number: int
    route: int | None  # None: every route that has the step.
    at: datetime
    name: str


@dataclass(frozen=True, slots=True)
class Order:
    """An open order that has work left."""

    reference: str
    job_type: JobType
    quantity: Quantity
    planned_quantity: Quantity  # With `lot_size`, its cut: equal lots and a last one, none smaller than the real lot.
    lot_size: Quantity | None
    release: datetime | None = None
    due: datetime | None = None
    weight: Decimal = Decimal(1)
    after: tuple[str, ...] = ()  # Whatever their status.
    begun_lots: tuple[BegunLot, ...] = ()
    lots_left_out: tuple[range, ...] = ()  # Those of the cut that are finished, or are no longer wanted.
    odd_lots: tuple[tuple[int, Quantity], ...] = ()  # Not begun and smaller than cut: each number and its pieces.
    holds: tuple[Hold, ...] = ()  # On its lots under way. Translation adds them.
    early_weight: Decimal = Decimal(0)
    materials: tuple[Material, ...] = ()
    quantity_unit: str = ""
    job_type_code: str | None = None  # The plant's, where `job_type` was made for this order. Empty for a one-off.

    def lot_quantity(self, lot: int) -> Quantity:
        size = self.lot_size or self.planned_quantity
        return min(size, self.planned_quantity - lot * size)

    @property
    def lot_count(self) -> int:
        full, rest = divmod(self.planned_quantity, self.lot_size or self.planned_quantity)
        return int(full) + bool(rest)

    def lots_with_work(self) -> Iterator[int]:
        first = 0
        for left_out in (*self.lots_left_out, range(self.lot_count, self.lot_count)):
            yield from range(first, left_out.start)
            first = left_out.stop

    @property
    def largest_lot_to_begin(self) -> Quantity:
        begun = {lot.number for lot in self.begun_lots}
        odd = dict(self.odd_lots)
        largest: Quantity = 0
        for number in self.lots_with_work():
            if number not in begun:
                largest = max(largest, odd.get(number) or self.lot_quantity(number))
                if number not in odd:
                    break
        return largest


@dataclass(frozen=True, slots=True)
class Pin:
    id: int  # 0 for a move on the board.
    order: str
    lot: int
    step_number: int
    route: int | None = None
    machine: str | None = None
    unit: int | None = None
    start: datetime | None = None

    def __str__(self) -> str:
        return operation_label(self.order, self.lot, self.step_number)


@dataclass(frozen=True, slots=True)
class PlannedOperation:
    """An operation of the schedule that a replan starts from."""

    order_reference: str
    job_type_code: str
    lot: int
    route: int
    step_number: int
    machine_code: str
    unit: int
    start: datetime
    end: datetime
    leave: datetime

    def __str__(self) -> str:
        return operation_label(self.order_reference, self.lot, self.step_number)


@dataclass(frozen=True)
class Plant:
    name: str
    zone: ZoneInfo
    tick_seconds: int
    objective: str
    permutation: bool
    repeat_cycles: int | None
    repeat_setup_seconds: int
    frozen_minutes: int
    setup_weight: Decimal
    machines: tuple[Machine, ...]
    job_types: tuple[JobType, ...]  # Those of its orders: the plant's oldest first, then those of single orders.
    orders: tuple[Order, ...]
    on_hold: tuple[str, ...]  # References of the orders on hold that have work left.
    nothing_left: tuple[str, ...]  # References of the open orders that have none.
    with_surplus: tuple[str, ...]  # Of those that have more pieces under way than are still wanted.
    with_old_lot_size: tuple[str, ...]  # Of those whose lot size was changed after they began.
    pins: tuple[Pin, ...]
    plan: tuple[PlannedOperation, ...]  # In firing order. Empty unless this is a replan.
    moves: tuple[Pin, ...]  # What planners have moved in that plan.

    @cached_property
    def machine_named(self) -> dict[str, Machine]:
        return {machine.code: machine for machine in self.machines}
