"""From a plan to a schedule's operations, and from operations to a plan."""

import heapq
from itertools import count

import numpy as np

from solvers.result import Operation
from solvers.shop.arrays import Table
from solvers.shop.compiled import CompiledShop, Placing
from solvers.shop.kernel import NEVER, Ints
from solvers.shop.outline import Entry, follow, new_outline
from solvers.shop.plan import Plan
from solvers.shop.rosters import NO_STINTS, Stints, with_stints
from solvers.shop.tables import NONE, Shop
from solvers.shop.turns import turn_lags


def in_firing_order(plan: Plan) -> Ints:
    """The ops that are in the plan, by start. The list decides between equal starts."""
    listed = plan.order[:][plan.nodes["mode"][plan.order[:]] != NONE]
    return listed[np.argsort(plan.nodes["start"][listed], kind="stable")]


def operations_of(compiled: CompiledShop, plan: Plan) -> list[Operation]:
    shop = compiled.shop
    machines = compiled.problem.machines
    stints: dict[int, Stints] = {}
    if len(shop.needs):
        plan, stints = with_stints(compiled, plan)
    ops = in_firing_order(plan)
    ops = ops[shop.ops["path"][ops] != NONE]
    nodes = plan.nodes[:][ops]
    modes = shop.modes[:][nodes["mode"]]
    units = np.append(shop.resources["unit"], NONE)[modes["resource"]]
    units[np.array([machine.capacity == 1 for machine in machines])[modes["machine"]]] = 0
    is_blocking = np.array([machine.blocking for machine in machines])[modes["machine"]]
    onward = _next_of_lot(shop.ops["lot"][ops]) if is_blocking.any() else np.full(len(ops), NONE)
    onward[~is_blocking] = NONE
    leaves = np.where(onward == NONE, nodes["end"], nodes["start"][onward])

    unnumbered = np.flatnonzero(units == NONE)
    stays = zip(
        modes["machine"][unnumbered].tolist(),
        zip(nodes["start"][unnumbered].tolist(), unnumbered.tolist(), strict=True),
        zip(leaves[unnumbered].tolist(), onward[unnumbered].tolist(), strict=True),
        compiled.units[ops[unnumbered]].tolist(),
        strict=True,
    )
    numbering: dict[int, _Units] = {}
    for index, (machine, arrival, departure, wanted) in zip(unnumbered.tolist(), stays, strict=True):
        if machine not in numbering:
            numbering[machine] = _Units(machines[machine].capacity)
        units[index] = numbering[machine].take(arrival, departure, wanted)

    names = [machines[machine].name for machine in modes["machine"].tolist()]
    places = zip(names, units.tolist(), nodes["start"].tolist(), nodes["end"].tolist(), leaves.tolist(), strict=True)
    keys = compiled.keys
    lags = zip(turn_lags(shop, plan)[ops].tolist())
    rows = zip(ops.tolist(), _in_lot_order(shop, ops).tolist(), places, lags, strict=True)
    return [Operation._make(keys[named] + place + stints.get(op, NO_STINTS) + lag) for op, named, place, lag in rows]


def _in_lot_order(shop: Shop, ops: Ints) -> Ints:
    """The ops whose names these ops take, so that an order's equal lots begin in the order of their numbers.

    Lots are equal if they share their modes. Those of a previous plan keep their names.
    """
    if len(shop.lots) == len(shop.orders):
        return ops
    firsts = shop.paths["ops_from"][shop.lots["paths_from"]]
    is_step = shop.ops["path"] != NONE
    kinds = [shop.ops[name][firsts] for name in ("order", "modes_from", "earliest")]
    kinds.append(np.bincount(shop.ops["lot"][is_step], shop.ops["modes_from"][is_step]))
    is_planned = np.bincount(shop.ops["lot"][is_step], shop.details["price"][is_step]) > 0
    kinds.append(np.where(is_planned, firsts, NONE))
    begins = np.unique(shop.ops["lot"][ops], return_index=True)[1]
    shifts = np.zeros(len(firsts), np.int64)
    by_begin = np.lexsort((begins, *kinds))
    shifts[by_begin] = firsts[np.lexsort(kinds)] - firsts[by_begin]
    return ops + shifts[shop.ops["lot"][ops]]


def _next_of_lot(lots: Ints) -> Ints:
    """For each row, the next row of the same lot, or NONE."""
    by_lot = np.argsort(lots, kind="stable")
    onward = np.full(len(lots), NONE)
    goes_on = lots[by_lot[:-1]] == lots[by_lot[1:]]
    onward[by_lot[:-1][goes_on]] = by_lot[1:][goes_on]
    return onward


class _Units:
    """Hands out the units of a machine on which any will do. A moment is a tick and a place in the firing order."""

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._busy: set[int] = set()
        self._departures: list[tuple[tuple[int, int], int]] = []
        self._freed: list[int] = []
        self._unused = count()

    def take(self, arrival: tuple[int, int], departure: tuple[int, int], wanted: int) -> int:
        while self._departures and self._departures[0][0] <= arrival:
            _, freed = heapq.heappop(self._departures)
            self._busy.remove(freed)
            heapq.heappush(self._freed, freed)
        unit = wanted if 0 <= wanted < self._capacity else None
        while unit is None or unit in self._busy:
            unit = heapq.heappop(self._freed) if self._freed else next(self._unused)
        self._busy.add(unit)
        heapq.heappush(self._departures, (departure, unit))
        return unit


def latest_op(plan: Plan) -> int:
    """The op that misses its window by most."""
    return int(np.argmax(plan.nodes["excess"] * (plan.nodes["mode"] != NONE)))


def placing_of(shop: Shop, plan: Plan) -> Placing:
    nodes = plan.nodes
    columns = nodes["mode"], nodes["start"], plan.position[:], nodes["hold"]
    modes, starts, turns, holds = (column.astype(np.int64) for column in columns)
    return Placing(modes, starts, turn_lags(shop, plan), turns, holds, nodes["is_disturbed"].copy())


def rebuild(
    shop: Shop,
    plan: Plan,
    placing: Placing,
    *,
    keeps_list: bool = False,
    keeps_turns: bool = False,
    drops_idle_holds: bool = False,
    patience: int = NEVER,
) -> bool:
    """Build the plan in order of starts plus lags, or with `keeps_list`, of turns. False if that fails.

    The placing must give a mode for every op of one route of each lot. `Outline.terms` explains the options.
    """
    is_milestone = shop.ops["path"] == NONE
    ops = np.flatnonzero((placing.modes != NONE) | is_milestone)
    starts = np.where(shop.ops["running"], (shop.ops["needs_to"] > shop.ops["needs_from"]) - NEVER, placing.starts)
    times = (np.minimum(0, starts[ops]),) if keeps_list else (starts[ops], starts[ops] + placing.lags[ops])
    ops = ops[np.lexsort((placing.turns[ops], *times))]
    modes = np.where(is_milestone, 0, placing.modes)[ops]
    entries = Entry.table(len(ops), op=ops, mode=modes, hold=placing.holds[ops], is_disturbed=placing.is_disturbed[ops])
    entries["start"] = (starts + placing.lags)[ops]
    _join_batches(shop, entries, starts[ops])
    outline = new_outline(shop, entries, keeps_turns, drops_idle_holds, patience)
    return follow(shop, plan, outline) and keeps_permutation(shop, plan)


def keeps_permutation(shop: Shop, plan: Plan) -> bool:
    """Whether all machines see the lots in one sequence, if they have to."""
    if not shop.facts.permutation:
        return True
    ops = plan.order[:][shop.ops["path"][plan.order[:]] != NONE]
    lots = shop.ops["lot"][ops]
    machines = shop.modes["machine"][plan.nodes["mode"][ops]]
    longest = lots[machines == np.bincount(machines).argmax()]
    rank = np.full(len(shop.lots), NONE)
    rank[longest] = np.arange(len(longest))
    by_machine = np.argsort(machines, kind="stable")
    overtakes = (np.diff(rank[lots[by_machine]]) < 0) & (np.diff(machines[by_machine]) == 0)
    return NONE not in rank and not overtakes.any()


def _join_batches(shop: Shop, entries: Table[Entry], starts: Ints) -> None:
    """Ops that start together on a unit that treats batches are one batch."""
    resources = shop.modes["resource"][entries["mode"]]
    batched = np.flatnonzero(np.append(shop.resources["batch_size"], 0)[resources])
    batched = batched[np.argsort(resources[batched], kind="stable")]
    ahead = batched[:-1]
    behind = batched[1:]
    entries["joins"][behind] = (resources[ahead] == resources[behind]) & (starts[ahead] == starts[behind])
