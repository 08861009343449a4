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
STOCK = 2
"""An item that ops take and give."""

# One unit of a pool, in whole numbers: exact for millionths, and for fractions down to a sixteenth.
WHOLE_SHARE = 720_720 * 10**6

# How long an op holds a pool.
WHOLE_STEP = 0
SETUP_ONLY = 1
WITH_WAIT = 2
"""A lot whose steps go in any order is a pool of one, which each step holds until its wait is over."""
IF_CHOSEN = 3
"""The pool is a machine that is also a crew, and the op holds it if it runs on one of that machine's units."""
IN_STINTS = 4
"""The pool is a person with a skill that the op needs. The op holds the person until their last stint, if any."""
ITEM = 5
"""The op takes or gives stock."""
CHANGEOVER = 6
"""For a need of a skill alone."""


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
    needs_from: Index
    needs_to: Index
    tied_from: Index
    tied_to: Index
    """The ops that longest waits tie it to, itself included. They are timed together. Empty for most."""
    wait: int
    max_wait: int
    earliest: int
    latest: int
    carefree_until: int
    """In a relaxed shop: while it ends before this tick, all that follows it is on time, and is not timed again."""
    pausable: bool
    running: bool
    any_order: bool
    closes_order: bool
    in_stints: bool
    """It needs a skill, or overlaps another step."""
    has_stock: bool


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
    planned_person: Index
    twin: Index
    """The same step of the lot before it in its order, or NONE."""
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
    behind: int
    """The working ticks that may be left when the next step starts. 0 if the lot goes on whole."""
    last_load: int
    """The working ticks that must be left when the last pieces arrive from a step that sends ahead."""


class Use(Record):
    """A share of a pool that an op holds beside its machine, or what it takes and gives of an item."""

    op: Index
    pool: Index
    span: Index
    share: int
    """Of an item, what the op gives. Of a person in stints, what the op holds of them as a crew already."""
    takes: int
    wait: int


class Need(Record):
    """A share of anyone with a skill. The rows of `Shop.candidates` name them by their place among the op's uses."""

    people_from: Index
    people_to: Index
    span: Index
    share: int


class Delivery(Record):
    """An item's first is its stock at tick 0."""

    at: int
    total: int
    """With all earlier ones."""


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
    deliveries_from: Index
    deliveries_to: Index
    capacity: int
    whole_share: int
    """Shares and capacities are whole numbers, in which this is one unit."""
    batch_size: int
    blocking: bool
    is_person: bool


class Pin(Record):
    """A resource is promised to an op at a fixed time. Each resource's pins are in order of time."""

    op: Index
    start: int
    end: int
    share: int
    """Of an item, what the op takes. 0 for a person who is only one of those whom it could get."""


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
    most_uses: Index
    most_needs: Index
    """Of any one op."""
    has_blocking: bool
    has_stock: bool
    has_earliness: bool
    has_previous: bool
    permutation: bool


class Shop(Bundle):
    ops: Table[Op]
    details: Table[Detail]
    arcs: Table[int]
    modes: Table[Mode]
    uses: Table[Use]
    needs: Table[Need]
    candidates: Table[int]
    deliveries: Table[Delivery]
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
