"""The state of a simulated shop floor, and the rule by which its machines choose.

A station is a resource with a queue. One more stands for all machines that are never short. A stretch is a run of
ops that are listed in one go, so that none is left without a way on: those that longest waits tie together, the
steps of a lot from a blocking machine to the next buffer, and in a permutation flow shop all of a lot.
"""

from solvers.shop.arrays import Bundle, Index, Record, Table
from solvers.shop.kernel import Random
from solvers.shop.waiting import Queue

# The weight of an order that is never late, and the least of any.
LEAST_WEIGHT = 1e-6


class Coefficients(Record):
    """The weights of the terms of the index. Lengths are measured in mean operations."""

    work_left: float
    slack: float
    changeover: float
    idle: float
    slower: float
    pause: float
    length: float
    tail: float
    waited: float
    lead: float
    """How many ticks an order is expected to need for each tick of work that it has left."""
    priced_lead: float
    """The same for its work left at the machines' prices."""
    crew: float
    """The price of a tick of a crew."""
    lookahead: float
    """How soon before it arrives an op is seen."""
    patience: float
    """How much later an op may end on a free machine than on a busy one, before it waits for that one."""
    batch_wait: float
    """How long a batch is kept back for more lots."""
    inheritance: float
    """The share of an assembly's weight that its parts take on."""
    margin: float
    """How long before its time the last step of an order that pays for earliness is let go."""
    together: float
    """Added for an op of the order that the unit has just served."""
    stock_amount: float
    stock_work: float
    """How much an order's amount of an item, and its work, count against its claim to that item."""
    stock_lead: float
    stock_margin: float
    """Stock is needed so many times an op's tail before the due date, and so long before that."""
    guidance: float
    """Of the time until an op's target. It levels off, at `reach` times this weight."""
    reach: float
    strictness: float
    """Of the target of an op on a bottleneck, which does not level off."""
    head_start: float
    """How much sooner than in the guide an op on a bottleneck may start."""


class Target(Record):
    """What a plan of the bottlenecks alone asks of an op."""

    start: int
    latest: int
    is_on_bottleneck: bool


class Rule(Bundle):
    coefficients: Coefficients
    prices: Table[float]
    """Of a tick on each machine."""
    biases: Table[float]
    """Added to the index of each order's ops."""
    targets: Table[Target]
    """For each op, or else empty."""


class Job(Record):
    """An op on the floor."""

    stretch_from: Index
    stretch_to: Index
    is_last_step: bool
    is_on_route: bool
    pending: Index
    """The ops outside its stretch that it still waits for; counted for the first of a stretch."""
    queued: Index
    """The number of stations that still see it."""
    arrivals: Index
    gate: int
    """It is kept off the floor until the stock that is reserved for it has come."""
    ready: int
    shortest: int
    tail: float
    """The least work and waiting from its start to the end of its lot."""
    work: float
    """Its ticks at the rule's prices."""
    merit: float
    """The part of its index that never changes."""


class Urgency(Record):
    """An order on the floor, with what it inherits from those that wait for it."""

    due: float
    weight: float
    tail: float
    work_left: float
    merit: float


class Station(Record):
    queue_from: Index
    queue_to: Index
    rotation: Index
    free: int


class QueuedOp(Record):
    op: Index
    mode: Index
    arrival: Index
    index: float


class MachineLoad(Record):
    ticks: float
    queueing: float
    ops: float


class Claim(Record):
    """What an op takes or gives of an item."""

    op: Index
    amount: int
    order_amount: float
    """The sum for all ops of its order."""
    time: int


class Store(Record):
    """An item's claims. Resources that are no item have none."""

    takers_from: Index
    takers_to: Index
    givers_from: Index
    givers_to: Index
    is_made_first: bool
    """All orders that give it are numbered before all that take it."""
    is_shared_out: bool


class Settings(Record):
    looks: Index
    forced: Index
    """The op that goes next whatever pins it delays."""
    noise: float
    """Above 0, choices are made partly by chance. That is for getting past pins and blocked lots."""


class Floor(Bundle):
    jobs: Table[Job]
    urgencies: Table[Urgency]
    stations: Table[Station]
    candidates: Table[QueuedOp]
    loads: Table[MachineLoad]
    events: Queue
    """Items below the number of ops are arrivals, and the others are stations that are due to choose."""
    stores: Table[Store]
    takers: Table[Claim]
    givers: Table[Claim]
    unreserved: Table[int]
    """Of each delivery."""
    ranking: Queue
    settings: Settings
    random: Random
