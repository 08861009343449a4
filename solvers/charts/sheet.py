"""What a Gantt chart draws: operations, the machines and people that do them, and their orders.

Times are positions on a scale: ticks for a problem file, and seconds since 1970 for a plant's run. A sheet is made
from a result (`of_result.py`) or from a run's stored rows, so the chart of a few days never reads the whole plant.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from solvers.model.clock import Span

SURE = 0.8  # An order whose chance of being on time is below this is at risk.

MarkKind = Literal["done", "running", "behind", "moved"]


class Mark(NamedTuple):
    """The state of one operation. Its note ends the bar's tooltip."""

    kind: MarkKind
    note: str


class Breakdown(NamedTuple):
    """A one-off stop of a machine, or a person's absence."""

    start: int
    end: int
    reason: str = ""
    end_is_known: bool = True


class Helper(NamedTuple):
    """A crew's or a person's part in an operation, such as half a setter for its first 20 minutes."""

    name: str
    spans: Sequence[Span]
    share: float = 1


@dataclass(slots=True, kw_only=True)
class Bar:
    """One operation. It is worked on in `spans`, and its lot frees the unit at `leave`."""

    order: str
    lot: int
    step: str  # Its number and name, such as "20 Mill".
    machine: str
    unit: int
    start: int
    end: int
    leave: int
    spans: Sequence[Span]
    changeover: Sequence[Span] = ()
    quantity: str  # Such as "40 pieces" or "12.5 kg".
    size: float = 0  # The room that it takes in a batch.
    helpers: Sequence[Helper] = ()
    notes: Sequence[str] = ()  # Further lines of its tooltip.
    arrival: int | None = None  # Of the material that it waits for.
    mark: Mark | None = None
    key: str = ""  # Names it in a request to move it.
    options: Sequence[str] = ()  # The machines that it may be moved to.

    @property
    def first(self) -> int:
        """When it takes its unit, which is for the changeover if it has one."""
        return self.changeover[0][0] if self.changeover else self.start


@dataclass(kw_only=True)
class Resource:
    """A machine, a crew or a person."""

    name: str
    capacity: int = 1
    closed: Sequence[Span] = ()
    batch_size: float | None = None
    is_person: bool = False
    first_family: str = ""  # What it is set up for when the schedule starts.
    breakdowns: Sequence[Breakdown] = ()


@dataclass(slots=True, kw_only=True)
class OrderDates:
    product: str
    family: str = ""
    lots: int = 1
    start: int
    finish: int
    due: int | None = None
    chance: float | None = None  # Of being on time, from 0 to 1.
    likely_finish: int | None = None

    @property
    def is_late(self) -> bool:
        return self.due is not None and self.finish > self.due

    @property
    def at_risk(self) -> bool:
        return not self.is_late and self.chance is not None and self.chance < SURE


@dataclass(kw_only=True)
class Sheet:
    resources: Sequence[Resource]
    orders: Mapping[str, OrderDates]
    bars: Sequence[Bar]  # In firing order.
    span: Span  # Of the whole schedule.
    window: tuple[float, float] | None = None  # If the bars are only those that reach into this part of it.
    has_due_dates: bool = False
    cycle_starts: Sequence[int] = field(default_factory=list)
    tick: int | None = None  # The length of a time step. With it, the figure lists what lets bars be moved.
