"""A sequence of whole lots, as the tables that its searches work on, and the way back to a plan."""

import numpy as np

from solvers.engines.greedy import Greedy, new_course
from solvers.shop.arrays import Bundle, Index, Record, Table, numbers, table_of
from solvers.shop.kernel import NEVER, Random, inlined
from solvers.shop.plan import Plan
from solvers.shop.tables import NONE, POOL, Shop

# Lots times units: beyond this, one sweep takes too long for a search to get anywhere.
LARGEST_SWEEP = 200_000
REMOVED = (2, 8)
SHARE_OF_RUNS = 0.5


class LotStep(Record):
    op: Index
    unit: Index
    """The first column of its machine, which has one for each unit. NONE if the machine is never short."""
    units: Index
    family: Index
    ticks: int
    wait: int
    max_wait: int
    earliest: int
    time: int
    """Its start, or its tail, when it was last timed."""


class WholeLot(Record):
    steps_from: Index
    steps_to: Index
    due: int
    weight: float
    """Its share of its order's."""
    unit: Index
    family: Index
    """These two are of its first step on a unit with changeovers. Without one, `unit` is NONE."""


class Column(Record):
    families: Index
    setups_from: int
    blocking: bool


class Edge(Record):
    """A unit between two lots: when it falls free and from what family, or what it has ahead and for what family."""

    time: int
    family: int


class Standing(Record):
    current_cost: float
    best_cost: float
    added: int
    """The changeover that the trade in hand adds."""
    usually_added: float
    """A moving mean of that, either way, over the trades that were kept."""
    counts_due_dates: bool
    is_backwards: bool
    """Routes are read from their ends, and time runs back from the makespan."""
    valid_heads: Index


class LotOrder(Bundle):
    steps: Table[LotStep]
    lots: Table[WholeLot]
    columns: Table[Column]
    heads: Table[Edge]
    """A row for each number of lots from the start: a column for each unit, and one for the makespan."""
    tails: Table[Edge]
    """A row for each number of lots from the end. The last column is the makespan that releases alone force."""
    trial: Table[Edge]
    costs: Table[float]
    """The tardiness of each number of lots from the start."""
    trial_costs: Table[float]
    sequence: Table[int]
    current: Table[int]
    best: Table[int]
    greedy: Greedy
    """For the makespan, on the same three sequences."""
    arrivals: Table[int]
    standing: Standing
    random: Random


def suits(shop: Shop) -> bool:
    """Whether the estimate is worth having: each op needs only its machine, and none is tied to a time."""
    is_plain = not len(shop.uses) and not shop.resources["batch_size"].any() and not shop.facts.has_earliness
    is_free = (shop.details["deadline"] == NEVER).all() and not shop.details["progress"].any()
    is_small = len(shop.lots) * int(_units(shop).sum()) <= LARGEST_SWEEP
    return bool(is_plain and is_free and is_small and len(shop.lots) > 2)


def _units(shop: Shop) -> np.ndarray:
    resources = shop.resources
    return np.where(resources["kind"] == POOL, resources["capacity"] // np.maximum(1, resources["whole_share"]), 1)


def new_lot_order(shop: Shop, plan: Plan, counts_due_dates: bool, random: Random) -> LotOrder:
    """With the plan's modes, and its lots in the order in which they start."""
    ops = np.flatnonzero((plan.nodes["mode"] != NONE) & (shop.ops["path"] != NONE))
    steps = _steps(shop, plan, ops)
    columns = _columns(shop)
    lots = _lots(shop, steps, columns)
    sequence = np.argsort(plan.nodes["start"][ops[lots["steps_from"]]], kind="stable")
    heads = Edge.table((len(lots) + 1) * (len(columns) + 1))
    heads["family"][: len(columns)] = shop.resources["first_family"].repeat(_units(shop))
    trial, accepted, best = (table_of(sequence) for _ in range(3))
    return LotOrder(
        steps=steps,
        lots=lots,
        columns=columns,
        heads=heads,
        tails=Edge.table(len(heads)),
        trial=Edge.table(len(heads)),
        costs=numbers(len(lots) + 1, float),
        trial_costs=numbers(len(lots) + 1, float),
        sequence=trial,
        current=accepted,
        best=best,
        greedy=Greedy(trial=trial, accepted=accepted, best=best, course=new_course(len(lots), REMOVED, SHARE_OF_RUNS)),
        arrivals=numbers(len(lots), int),
        standing=Standing.single(current_cost=np.inf, best_cost=np.inf, counts_due_dates=counts_due_dates),
        random=random,
    )


def _steps(shop: Shop, plan: Plan, ops: np.ndarray) -> Table[LotStep]:
    units = _units(shop)
    modes = shop.modes[:][plan.nodes["mode"][ops]]
    return LotStep.table(
        len(ops),
        op=ops,
        unit=np.append(units.cumsum() - units, NONE)[modes["resource"]],
        units=np.append(units, 0)[modes["resource"]],
        family=modes["family"],
        ticks=modes["ticks"],
        **{name: shop.ops[name][ops] for name in ("wait", "max_wait", "earliest")},
    )


def _lots(shop: Shop, steps: Table[LotStep], columns: Table[Column]) -> Table[WholeLot]:
    lots = shop.ops["lot"][steps["op"]]
    counts = np.bincount(lots)
    firsts = counts.cumsum() - counts
    orders = shop.ops["order"][steps["op"][firsts]]
    table = WholeLot.table(
        len(counts),
        steps_from=firsts,
        steps_to=firsts + counts,
        due=shop.orders["due"][orders],
        weight=shop.orders["weight"][orders] / np.bincount(orders)[orders],
        unit=NONE,
    )
    changing = np.flatnonzero(np.append(columns["families"], 0)[steps["unit"]])
    changing_lots, first_changing = np.unique(lots[changing], return_index=True)
    for name in ("unit", "family"):
        table[name][changing_lots] = steps[name][changing[first_changing]]
    return table


def _columns(shop: Shop) -> Table[Column]:
    resources = shop.resources[:].repeat(_units(shop))
    return Column.table(len(resources), **{name: resources[name] for name in ("families", "setups_from", "blocking")})


@inlined
def changeover_on(shop: Shop, column: Column, before: int, after: int) -> int:
    return shop.setups[column.setups_from + before * column.families + after] if column.families else 0
