"""The state of a simulated shop floor, and the rule by which its machines choose.

A station is a resource with a queue. One more stands for all machines that are never short. A stretch is a run of
ops that are listed in one go, so that none is left without a way on: those that longest waits tie together, the
steps of a lot from a blocking machine to the next buffer, and in a permutation flow shop all of a lot.
"""

import numpy as np

from solvers.shop.arrays import Bundle, Index, Record, Table, numbers, table_of
from solvers.shop.kernel import NEVER, Ints, Random
from solvers.shop.schedules import is_last_step
from solvers.shop.tables import NONE, Shop
from solvers.shop.waiting import Queue, new_queue
from solvers.shop.windows import runs_joined_by

# Looks at waiting ops that one pass may take. Queues that would need more are looked at in part.
LOOKS_A_PASS = 12_000_000
FEWEST_LOOKS = 48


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


class Rule(Bundle):
    coefficients: Coefficients
    prices: Table[float]
    """Of a tick on each machine."""
    biases: Table[float]
    """Added to the index of each order's ops."""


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
    settings: Settings
    random: Random


def new_rule(shop: Shop, machines: int) -> Rule:
    """A rule that does well on most shops before any tuning."""
    has_due_dates = bool((shop.orders["due"] != NEVER).any())
    coefficients = Coefficients.single(
        work_left=1.0 if has_due_dates else 0.0,
        slack=0.04,
        changeover=7.0,
        idle=40.0,
        slower=12.0,
        pause=0.02,
        length=0.2 if has_due_dates else 0.05,
        tail=0.01 if has_due_dates else 0.2,
        waited=0.0002,
        lead=2.0,
        priced_lead=0.5,
        crew=0.3,
        lookahead=0.6,
        patience=2.0,
        batch_wait=0.5,
        inheritance=1.0,
        margin=0.5,
    )
    return Rule(
        coefficients=coefficients, prices=table_of([1] * machines, float), biases=numbers(len(shop.orders), float)
    )


def new_floor(shop: Shop, machines: int, random: Random) -> Floor:
    ops = shop.ops
    stations = len(shop.resources) + 1
    stretch_from, stretch_to = _stretches(shop)
    sizes = np.bincount(shop.modes["resource"] % stations, _ops_by_mode(shop), stations).astype(np.int64)
    queue_from = 2 * (sizes.cumsum() - sizes)
    return Floor(
        jobs=Job.table(len(ops), stretch_from=stretch_from, stretch_to=stretch_to, is_last_step=is_last_step(shop)),
        urgencies=Urgency.table(len(shop.orders)),
        stations=Station.table(stations + 1, queue_from=np.append(queue_from, 2 * sizes.sum())),
        candidates=QueuedOp.table(2 * int(sizes.sum()) + 1),  # The last is spare, for swapping.
        loads=MachineLoad.table(machines),
        events=new_queue(len(ops) + stations),
        settings=Settings.single(looks=max(FEWEST_LOOKS, LOOKS_A_PASS // len(ops))),
        random=random,
    )


def _ops_by_mode(shop: Shop) -> Ints:
    size = len(shop.modes) + 1
    changes = np.bincount(shop.ops["modes_from"], minlength=size) - np.bincount(shop.ops["modes_to"], minlength=size)
    return changes.cumsum()[:-1]


def _stretches(shop: Shop) -> tuple[Ints, Ints]:
    ops = shop.ops
    blocking_modes = np.append(0, np.append(shop.resources["blocking"], False)[shop.modes["resource"]].cumsum())
    may_block = blocking_modes[ops["modes_to"]] > blocking_modes[ops["modes_from"]]
    path_may_block = np.bincount(ops["path"][may_block], minlength=len(shop.paths)) > 0
    is_whole_lot = shop.facts.permutation | (ops["any_order"] & path_may_block[ops["path"]])
    numbers = np.arange(len(ops))
    goes_on = (may_block | is_whole_lot | (numbers + 1 < ops["tied_to"])) & ~ops["running"] & (ops["path"] != NONE)
    joined = np.flatnonzero(goes_on[:-1] & (ops["path"][:-1] == ops["path"][1:]))
    return runs_joined_by(len(ops), np.column_stack([joined, joined + 1]))
