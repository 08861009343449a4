"""The rows that a replay walks. As lists of named tuples they suit Python, and as record arrays they suit numba."""

from collections.abc import MutableSequence, Sequence
from typing import NamedTuple

NONE = -1
NEVER = 2**62
PLAIN_TIMES = -1
"""The seed of a play in which nothing varies."""

# What an arc waits for. Each then adds its working `ticks` on its `calendar`, and its elapsed `lag`.
TICK = 0  # Tick 0, so its lag is a date.
END = 1  # The end of its source node.
START = 2  # The start of its source node, at which a lot leaves a blocking machine.
FIRST_LOAD = 3  # The moment at which its source node sends its first pieces ahead.
LAST_LOAD = 4  # A start so late that at most `ticks` are worked by the end of its source node.
ORDER = 5  # The end of all nodes of the order `source`.
RELEASE = 6  # The release that this replay gives to the order `source`.


class Node(NamedTuple):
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
    lot_arcs_to: int
    """The arcs before this one make the lot ready. The rest make the unit ready."""
    arcs_to: int
    holds_from: int
    crews_to: int
    """The holds before this one are of crews. The rest are of people."""
    holds_to: int
    sigma: float
    """Of the logarithm of its working time."""
    luck: int
    """A hash of its order, lot and step, which gives it the same luck in any plan."""


class Arc(NamedTuple):
    kind: int
    source: int
    lag: int
    ticks: int
    calendar: int


class Hold(NamedTuple):
    """A share of a crew, or of someone with a skill."""

    pool: int
    """For a skill, the person who is planned, or NONE."""
    share: float
    setup_only: bool
    able_from: int
    able_to: int


class Pool(NamedTuple):
    """A crew or a person. Its capacity is cut into chunks, each of which is free from some tick."""

    capacity: float
    calendar: int
    chunks_from: int
    chunks_to: int


class Shift(NamedTuple):
    opens: int
    closes: int


class Lists(NamedTuple):
    nodes: Sequence[Node]
    arcs: Sequence[Arc]
    holds: Sequence[Hold]
    pools: Sequence[Pool]
    able: Sequence[int]
    """The pools of the people with each skill."""
    shifts: Sequence[Shift]
    calendars: Sequence[int]
    """Calendar c has the shifts from `calendars[c]` up to `calendars[c + 1]`. Its last one never closes."""


class Times(NamedTuple):
    """What a walk writes."""

    # For each node:
    start: MutableSequence[int]
    end: MutableSequence[int]
    first_load: MutableSequence[int]
    # For each order:
    release: MutableSequence[int]
    begin: MutableSequence[int]
    finish: MutableSequence[int]
    complete: MutableSequence[int]
    """Its finish, with the lag of its steps."""
    last_node: MutableSequence[int]
    # For each pool, its number of chunks, and for each chunk:
    chunks: MutableSequence[int]
    free: MutableSequence[int]
    share: MutableSequence[float]
    holder: MutableSequence[int]
    # For each hold, the pool that it has now:
    chosen: MutableSequence[int]
