"""What a plant knows about a schedule beyond its problem and result, and draws over it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from solvers.result import Operation

MarkKind = Literal["done", "running", "behind", "moved"]


class Mark(NamedTuple):
    """The state of one operation. Its note ends the bar's tooltip."""

    kind: MarkKind
    note: str


class Breakdown(NamedTuple):
    """A one-off stop of a machine, in ticks."""

    machine: str
    start: int
    end: int
    reason: str
    end_is_known: bool = True


class Contents(NamedTuple):
    """What an operation works on, in words."""

    product: str
    quantity: str


@dataclass(frozen=True)
class Overlay:
    marks: Mapping[tuple[str, int, int], Mark] = field(default_factory=dict)
    """By order, lot and step."""
    breakdowns: Sequence[Breakdown] = ()
    key_of: Callable[[Operation], str] | None = None
    """Names an operation for the board. With it, the figure lists what a script needs to let bars be moved."""
    contents_of: Callable[[Operation], Contents] | None = None
    """In the plant's own units and names, where the problem has whole pieces and job types made for one order."""

    def mark_of(self, operation: Operation) -> Mark | None:
        return self.marks.get((operation.order, operation.lot, operation.step))
