"""A plant as it stands at one instant, in plain values. `services/planning/loading.py` reads one from the database.

A field has the name of the model's column that it copies. Instants are in UTC and durations in seconds. Inside one
snapshot, machines, items and orders are named by their codes and references. Whatever comes from another day, such as
a published plan, names them by id.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from scheduler.planned_scrap import pieces_in
from scheduler.translation.timetable import Hours, Timetable, with_overtime

Quantity = Decimal | int  # In the order's unit, such as 12.5 kg.


class Stop(NamedTuple):
    """One-off downtime, or an absence."""

    start: datetime
    end: datetime | None  # None while nobody knows.


class Changeovers(NamedTuple):
    """Each row of `cells` has the places of two `families` and of the one of `durations` that lies between them."""

    families: Sequence[str]
    durations: Sequence[Decimal]
    cells: NDArray[np.int32]


@dataclass(frozen=True, eq=False)
class Machine:
    """A machine, or a person."""

    id: int
    code: str
    name: str
    stops: tuple[Stop, ...]  # Its own and its calendar's, past ones included.
    calendar: str | None
    calendar_timetable: Timetable | None
    overtime: tuple[Hours, ...]  # Its own. Its calendar's is in that timetable.
    capacity: int = 1
    blocking: bool = False
    last_family: str | None = None  # As entered, or that of the lot which it has finished since.
    changeovers: Changeovers | None = None
    default_changeover_seconds: Decimal = Decimal(0)
    batch_size: Quantity | None = None
    subcontractor: bool = False
    skills: tuple[str, ...] = ()  # Only a person has any.

    @cached_property
    def timetable(self) -> Timetable | None:
        """None if it works around the clock."""
        return with_overtime(self.calendar_timetable, self.overtime)


class Option(NamedTuple):
    machine: str
    duration_seconds: Decimal  # Its working days included.
    per_piece_seconds: Decimal
    cycle_quantity: Quantity | None = None  # The time per piece is then for each cycle of up to so many.

    def seconds_for(self, pieces: Quantity) -> Decimal:
        return self.duration_seconds + self.per_piece_seconds * self.cycles(pieces)

    def cycles(self, pieces: Quantity) -> Quantity:
        """How often these pieces take the time per piece. In cycles of 12, 25 pieces take it three times."""
        return -(-Fraction(pieces) // Fraction(self.cycle_quantity)) if self.cycle_quantity else pieces


class Need(NamedTuple):
    """A share of a further machine, or of someone with a skill."""

    machine: str | None
    skill: str | None
    share: Decimal
    during: str  # "step", "setup" or "changeover".


class Component(NamedTuple):
    item: str
    per_lot: Decimal
    per_piece: Decimal


class Step(NamedTuple):
    key: int
    number: int
    name: str
    options: tuple[Option, ...]
    needs: tuple[Need, ...] = ()
    components: tuple[Component, ...] = ()
    pausable: bool = True
    wait_seconds: Decimal = Decimal(0)
    max_wait_seconds: Decimal | None = None
    after: Sequence[int] | None = None  # Step numbers. None stands for the step before.
    quantity: Quantity | None = None  # It treats only this much of a lot, as rework does.
    send_ahead: Quantity | None = None
    planned_scrap: Decimal = Decimal(0)
    untimed: bool = False  # Nobody has said yet how long it takes.
    spread: Decimal | None = None  # As entered, or else as learnt from reports. None is the plant's.

    @property
    def staying(self) -> tuple[Need, ...]:
        """The needs that it holds beyond its setup."""
        return self.needs and tuple(need for need in self.needs if need.during == "step")

    def option_on(self, machine: str | None) -> Option | None:
        return next((option for option in self.options if option.machine == machine), None)


@dataclass(frozen=True)
class Route:
    position: int
    name: str
    any_order: bool
    steps: tuple[Step, ...]

    @cached_property
    def treats_all_alike(self) -> bool:
        """Whether each step treats as many pieces as come out good."""
        return not any(step.planned_scrap or step.quantity for step in self.steps)

    @cached_property
    def cycle_quantities(self) -> set[Quantity]:
        return {option.cycle_quantity for step in self.steps for option in step.options if option.cycle_quantity}

    def is_pro_rata(self, good: Quantity) -> bool:
        """Whether a lot of this size takes the same time for each piece as any other: no loss, and full cycles."""
        return self.treats_all_alike and not any(good % quantity for quantity in self.cycle_quantities)

    def pieces_in(self, good: Quantity, unit: str) -> list[Quantity]:
        """What each step treats, in a lot that is to end with `good` pieces."""
        if self.treats_all_alike:
            return [good] * len(self.steps)
        needed = pieces_in(self.steps, good, whole=not unit)
        return [min(needed[step.key], step.quantity or needed[step.key]) for step in self.steps]

    @cached_property
    def forks(self) -> bool:
        return any(step.after is not None for step in self.steps)

    @cached_property
    def before(self) -> list[tuple[int, ...]]:
        """For each step, the indexes of those that it waits for directly."""
        index_of = {step.number: index for index, step in enumerate(self.steps)}
        chain = [() if self.any_order or index == 0 else (index - 1,) for index in range(len(self.steps))]
        return [
            usual if step.after is None else tuple(index_of[number] for number in step.after)
            for step, usual in zip(self.steps, chain, strict=True)
        ]


Routes = tuple[Route, ...]  # Alternatives. Orders of one job type share one tuple, so its `id` can key a cache.


@dataclass(frozen=True, eq=False)
class JobType:
    """One of the plant's, or what a single order makes if it has routes or a family of its own."""

    id: int | None  # None for a one-off.
    code: str  # Empty for a one-off.
    family: str | None  # None for a one-off that is in a family by itself.
    routes: Routes
    unit: str = ""
    lot_size: Quantity | None = None
    item: str | None = None  # What it makes, if that is kept in stock.
    order: str | None = None  # The one order that it is for.


class Report(NamedTuple):
    """What the floor has said about one step of one lot."""

    step_key: int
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


class BegunLot(NamedTuple):
    number: int
    route: Route
    pieces_left: Mapping[int, Quantity]  # For each step that is not done, by its key.
    good: Quantity  # What it will add to its order.
    reports: Mapping[int, Report]  # By step key.
    booked: Quantity = 0  # Its pieces that are booked as completed, and so left for no step.
    booked_at: datetime | None = None

    @property
    def under_way(self) -> list[Report]:
        """The steps that are running or paused."""
        begun = [report for report in self.reports.values() if report.state in ("started", "paused")]
        return [report for report in begun if report.step_key in self.pieces_left]

    @property
    def running(self) -> list[int]:
        """The keys of the steps that are running."""
        return [report.step_key for report in self.under_way if report.state == "started"]

    def has_begun(self, step: Step) -> bool:
        return step.key in self.reports and self.reports[step.key].state != "waiting"


class NewLots(NamedTuple):
    """Equal lots that have not begun. An order may have a billion, so they are not listed."""

    numbers: range
    good: Quantity  # What each is to end with.
    routes: Routes


def cut(quantity: Quantity, size: Quantity | None, routes: Routes) -> tuple[NewLots, ...]:
    """An order that has not begun, as full lots and a last one with the rest."""
    if size is None or quantity <= size:
        return (NewLots(range(1), quantity, routes),)
    full, rest = divmod(quantity, size)
    lots = NewLots(range(int(full)), size, routes), NewLots(range(int(full), int(full) + 1), rest, routes)
    return lots if rest else lots[:1]


class Material(NamedTuple):
    step_key: int
    route: int | None  # None: every route that has the step.
    at: datetime
    name: str


class Order(NamedTuple):
    """An order that has work left."""

    id: int | None  # None for one that is only proposed or quoted.
    reference: str
    job_type: JobType
    quantity: Quantity
    new_lots: tuple[NewLots, ...]
    begun_lots: tuple[BegunLot, ...] = ()
    lot_size: Quantity | None = None
    release: datetime | None = None
    ready: datetime | None = None  # When the finished lots of the orders that it comes after have rested.
    due: datetime | None = None
    promised: datetime | None = None
    weight: Decimal = Decimal(1)
    early_weight: Decimal = Decimal(0)
    after: tuple[str, ...] = ()  # Whatever their status.
    materials: tuple[Material, ...] = ()
    to_stock: bool = False
    is_proposed: bool = False  # It has not begun, and netting decides anew whether it is made and how large it is.
    is_held: bool = False  # Only its running steps are planned.

    @property
    def item(self) -> str | None:
        """The item into whose stock its good pieces go."""
        return self.job_type.item if self.to_stock else None

    @property
    def good(self) -> Quantity:
        """What is yet to come out of it."""
        return sum(len(lots.numbers) * lots.good for lots in self.new_lots) + sum(lot.good for lot in self.begun_lots)


class Delivery(NamedTuple):
    id: int | None
    reference: str
    at: datetime
    quantity: Quantity


class Item(NamedTuple):
    id: int
    code: str
    unit: str
    stock: Quantity
    lead_time_days: int | None
    order_multiple: Quantity | None
    job_type: JobType | None  # The one that makes it.
    deliveries: tuple[Delivery, ...] = ()  # Those that have not been received.


class RestingLot(NamedTuple):
    """A finished lot that may still be drying or cooling after its last step."""

    order: str
    until: datetime
    item: str | None  # Its pieces count in this item's stock already.
    good: Quantity


class Pin(NamedTuple):
    id: int  # 0 for a move on the board.
    order_id: int
    lot: int
    step_key: int
    route: int | None = None
    machine_id: int | None = None
    unit: int | None = None
    start: datetime | None = None
    step_number: int | None = None  # Its label, should its route have lost the step.

    @property
    def operation(self) -> tuple[int, int, int]:
        return self.order_id, self.lot, self.step_key


class Planned(NamedTuple):
    """An operation of the schedule that a replan starts from."""

    order_id: int | None
    lot: int
    route: int
    step_key: int
    machine_id: int | None
    unit: int
    start: int  # Like `end` and `leave`, in Unix seconds. A plan may have 200,000 of each.
    end: int
    leave: int
    reference: str = ""  # Its order's on that day. It names a proposed order, which has no id.
    people: Sequence[int] = ()  # The ids of those who began it.
    turn_lag_seconds: int | None = None  # See `Operation.turn_lag`.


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
    spread: Decimal
    start_late: bool
    margin_seconds: int
    machines: Mapping[str, Machine]  # By code, with the people last.
    orders: Sequence[Order]  # Those that are open or on hold.
    items: Mapping[str, Item] = field(default_factory=dict)
    resting: Sequence[RestingLot] = ()
    pins: Sequence[Pin] = ()
    notices: Sequence[str] = ()  # What a planner should know about orders as they are stored.
    statuses: Mapping[int, tuple[str, str]] = field(default_factory=dict)  # Each order's reference and status, by id.
    part_references: frozenset[str] = frozenset()  # Those in use that look like a proposed order's, in lower case.
