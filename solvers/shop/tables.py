"""The compiled shop: a problem as tables that never change.

Most rules compile to the same few things: arcs with a least and a greatest lag, a window for each start, modes,
and resources. A pair of fields `x_from` and `x_to` is a half-open range of rows in the table of x.

Ops are numbered so that every arc points to a higher number. Each route that a lot may take has ops of its own.
An order that can end on several ops also gets a milestone: an op of no length and no machine that waits for them.
"""

from solvers.shop.arrays import Bundle, Index, Record, Table

NONE = -1
ALWAYS_OPEN = 0
"""The calendar with no downtime."""

# The kinds of resource.
UNIT = 0
"""One unit of a machine, which takes one lot or batch after another. It may have changeovers, and may block."""
POOL = 1
"""Capacity that ops share: a crew, a machine whose units need not be told apart, or a lot in an open shop."""

# How long an op holds a pool.
WHOLE_STEP = 0
SETUP_ONLY = 1
WITH_WAIT = 2
"""A lot whose steps go in any order is a pool of one, which each step holds until its wait is over."""
IF_CHOSEN = 3
"""The pool is a machine that is also a crew, and the op holds it if it runs on one of that machine's units."""


class Op(Record):
    order: Index
    path: Index
    lot: Index
    """NONE for a milestone, like `path`."""
    modes_from: Index
    modes_to: Index
    before_from: Index
    before_to: Index
    """The ops that it waits for, in `Shop.arcs`; `after` are those that wait for it."""
    after_from: Index
    after_to: Index
    uses_from: Index
    uses_to: Index
    tied_from: Index
    tied_to: Index
    """The ops that longest waits tie it to, itself included. They are timed together. Empty for most."""
    wait: int
    max_wait: int
    earliest: int
    latest: int
    pausable: bool
    running: bool
    any_order: bool
    closes_order: bool


class Detail(Record):
    """What timing rarely needs of an op, kept apart so that the rest stays in the processor's cache."""

    family: Index
    pieces: int
    progress: Index
    """How far its lot has come at tick 0: two for each step that is done, and one for a running step."""
    deadline: int
    """A start after this tick is certain to miss a window, its own or a later op's."""
    planned_start: int
    planned_mode: Index
    price: float
    """Of disturbing it: 1 at tick 0, less later, and 0 if the previous plan does not have it."""


class Mode(Record):
    """One way to run an op."""

    machine: Index
    resource: Index
    """NONE where the machine has room for every lot at once."""
    calendar: Index
    attended_calendar: Index
    family: Index
    """Its row and column in the unit's changeover table."""
    ticks: int
    attended: int
    """The first working ticks, for which the setup's crew stays."""


class Use(Record):
    """A share of a pool that an op holds beside its machine."""

    op: Index
    pool: Index
    span: Index
    share: int
    wait: int


class Resource(Record):
    kind: Index
    machine: Index
    unit: Index
    calendar: Index
    first_family: Index
    families: Index
    """The side of its square changeover table, which begins at `setups_from`. 0 if it has none."""
    setups_from: int
    pins_from: Index
    pins_to: Index
    capacity: int
    whole_share: int
    """Shares and capacities are whole numbers, in which this is one unit."""
    batch_size: int
    blocking: bool


class Pin(Record):
    """A resource is promised to an op at a fixed time. Each resource's pins are in order of time."""

    op: Index
    start: int
    end: int
    share: int


class Path(Record):
    ops_from: Index
    ops_to: Index
    route: Index
    next_by: int
    """The latest start of whichever step goes next, where steps go in any order."""


class Lot(Record):
    paths_from: Index
    paths_to: Index


class Order(Record):
    ops_from: Index
    ops_to: Index
    closing_op: Index
    due: int
    weight: float
    early_weight: float


class Calendar(Record):
    """Tick t falls in or before the shift `Shop.buckets[buckets_from + (t >> bucket_bits)]`, or soon after it."""

    buckets_from: Index
    buckets_to: Index
    bucket_bits: Index


class Shift(Record):
    opens: int
    closes: int


class Facts(Record):
    running: Index
    """The number of running ops. They lead every plan."""
    mean_ticks: float
    has_blocking: bool
    has_earliness: bool
    has_previous: bool
    permutation: bool


class Shop(Bundle):
    ops: Table[Op]
    details: Table[Detail]
    arcs: Table[int]
    modes: Table[Mode]
    uses: Table[Use]
    resources: Table[Resource]
    setups: Table[int]
    pins: Table[Pin]
    paths: Table[Path]
    lots: Table[Lot]
    orders: Table[Order]
    calendars: Table[Calendar]
    buckets: Table[int]
    shifts: Table[Shift]
    facts: Facts
