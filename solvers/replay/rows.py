"""The rows that a replay walks. For numba they are record arrays, and for Python they are lists."""

from collections import namedtuple
from collections.abc import MutableSequence as Table
from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

NONE = -1
NEVER = 2**62

# What an arc waits for. Each then adds its working `ticks` on its `calendar`, and its elapsed `lag`.
TICK = 0  # Tick 0, so its lag is a date.
END = 1  # The end of its source node.
START = 2  # The start of its source node, at which a lot leaves a blocking machine.
FIRST_LOAD = 3  # The moment at which its source node sends its first pieces ahead.
LAST_LOAD = 4  # A start so late that at most `ticks` are worked by the end of its source node.
ORDER = 5  # The end of all nodes of the order `source`.
RELEASE = 6  # The release that this replay gives to the order `source`.


class Record:
    """A row, whose fields are the annotations of its class."""

    @classmethod
    def table(cls, length: int, /, **columns: ArrayLike) -> Any:
        """Columns that are not given are zero."""
        rows = np.zeros(length, np.dtype(list(cls.__annotations__.items()), align=True))
        for name, column in columns.items():
            rows[name] = column
        return rows


class Node(Record):
    """An operation, or one stint of an operation or changeover that needs people. It waits only for earlier nodes."""

    operation: int
    order: int
    """NONE for a changeover, which does not begin or end its order."""
    planned_start: int
    planned_end: int
    work: int
    attended: int
    """The first working ticks, for which the setup's crews stay."""
    ahead: int
    """The working ticks after which its first pieces go on."""
    calendar: int
    attended_calendar: int
    pausable: bool
    is_running: bool
    """Its start is tick 0, even if its work goes on only later."""
    is_held: bool
    """It is pinned, or kept where it was planned, so nothing may push it later."""
    lag: int
    leader: int
    """In a batch, the node whose times it shares. NONE for any other."""
    arcs_from: int
    arcs_to: int
    holds_from: int
    crews_to: int
    """The holds before this one are of crews. The rest are of people."""
    holds_to: int
    sigma: float
    """Of the logarithm of its working time."""
    luck: int
    """A hash of its order, lot and step, which gives it the same luck in any plan."""


class Arc(Record):
    kind: int
    source: int
    lag: int
    ticks: int
    calendar: int
    cause: int
    lacking: int
    """For stock, the item's place in the problem."""
    owner: int
    """The operation that it holds back directly. In a batch, that holds back the others."""
    is_of_lot: bool
    """It makes the lot ready, and not the unit."""


class Hold(Record):
    """A share of a crew, or of someone with a skill."""

    pool: int
    """For a skill, the person who is planned, or NONE."""
    share: float
    setup_only: bool
    able_from: int
    able_to: int


class Pool(Record):
    """A crew or a person. Its capacity is cut into chunks, each of which is free from some tick."""

    capacity: float
    calendar: int
    chunks_from: int
    chunks_to: int


class Shift(Record):
    opens: int
    closes: int


class Lists(NamedTuple):
    nodes: Table[Node]
    arcs: Table[Arc]
    holds: Table[Hold]
    pools: Table[Pool]
    able: Table[int]
    """The pools of the people with each skill."""
    shifts: Table[Shift]
    calendars: Table[int]
    """Calendar c has the shifts from `calendars[c]` up to `calendars[c + 1]`. Its last one never closes."""


class Times(NamedTuple):
    """What a walk writes."""

    # For each node:
    start: Table[int]
    end: Table[int]
    first_load: Table[int]
    # For each order:
    release: Table[int]
    begin: Table[int]
    finish: Table[int]
    complete: Table[int]
    """Its finish, with the lag of its steps."""
    last_node: Table[int]
    # For each pool, its number of chunks, and for each chunk:
    chunks: Table[int]
    free: Table[int]
    share: Table[float]
    holder: Table[int]
    # For each hold, the pool that it has now:
    chosen: Table[int]


class Why(Record):
    """What a node waits for longest. Each culprit is a node, or NONE."""

    earliest: int
    free: int
    """When its longest wait is over. That is for `pool` unless it is NONE, and otherwise for `arc`."""
    arc: int
    pool: int
    is_person: bool
    culprit: int
    ready: int
    """When the longest wait of its own lot is over."""
    lot_arc: int
    lot_culprit: int


def row_of(table: Any, index: int) -> Any:
    """A row of a list or an array, with plain numbers in its fields."""
    return table[index] if isinstance(table, list) else _row_type(table.dtype.names)._make(table.item(index))


@cache
def _row_type(fields: tuple[str, ...]) -> Any:
    return namedtuple("Row", fields)


def as_list(table: Any) -> list[Any]:
    """Python reads a list many times faster than an array."""
    rows: list[Any] = table.tolist()
    names = table.dtype.names
    return [SimpleNamespace(**dict(zip(names, row, strict=True))) for row in rows] if names else rows


def as_lists(tables: Any) -> Any:
    """`Lists` or `Times`, for Python."""
    return tables._make(map(as_list, tables))
