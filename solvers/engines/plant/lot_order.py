"""Iterated greedy on the order of whole lots, for the makespan (Ruiz and Stützle, 2007).

A solution is a sequence of lots, in which every unit serves them. The heads and tails of Taillard (1990), here with
changeovers, blocking and longest waits, give the makespan for each place of a lot in one sweep. That is an estimate,
as it leaves out calendars. The shared timing rules have the last word on the best sequence.
"""

import math

import numpy as np

from solvers.shop.arrays import Bundle, Index, Record, Table, numbers
from solvers.shop.kernel import NEVER, Random, below, helper, hot, inlined, uniform
from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import NONE, UNIT, Shop

MOST_REMOVED = 8
# As a share of a mean operation.
TEMPERATURE = 0.05
# Lots times units: beyond this, one sweep takes too long for the search to get anywhere.
LARGEST_SWEEP = 200_000


class Step(Record):
    unit: Index
    family: Index
    ticks: int
    wait: int
    max_wait: int
    earliest: int
    time: int
    """Scratch: its head or its tail."""


class Span(Record):
    steps_from: Index
    steps_to: Index


class Edge(Record):
    """A unit between two lots: when it falls free and from what family, or what it has ahead and for what family."""

    time: int
    family: int


class Progress(Record):
    makespan: int
    current_makespan: int
    best_makespan: int
    moves_without_gain: Index
    place: Index
    valid_heads: Index
    valid_tails: Index


class LotOrder(Bundle):
    steps: Table[Step]
    lots: Table[Span]
    heads: Table[Edge]
    """A row for each number of lots from the start, with a column for each unit and one for the makespan."""
    tails: Table[Edge]
    """A row for each number of lots from the end. The last column is the makespan that releases alone force."""
    trial: Table[Edge]
    sequence: Table[int]
    current: Table[int]
    best: Table[int]
    removed: Table[int]
    progress: Progress
    random: Random


def suits(shop: Shop) -> bool:
    """Whether the estimate is worth having: every op has one unit to itself, and none is tied to a time."""
    resources = shop.resources
    is_plain = (resources["kind"] == UNIT).all() and not resources["batch_size"].any()
    is_free = (shop.details["deadline"] == NEVER).all() and not shop.details["progress"].any()
    is_small = len(shop.lots) * len(resources) <= LARGEST_SWEEP
    return bool(is_plain and is_free and is_small and len(shop.lots) > 2)


def new_lot_order(shop: Shop, plan: Plan, random: Random) -> LotOrder:
    """With the plan's modes, and its lots in the order in which they start."""
    ops = np.flatnonzero((plan.nodes["mode"] != NONE) & (shop.ops["path"] != NONE))
    modes = shop.modes[:][plan.nodes["mode"][ops]]
    rules = shop.ops[:][ops]
    columns = {name: rules[name] for name in ("wait", "max_wait", "earliest")}
    counts = np.bincount(rules["lot"])
    firsts = counts.cumsum() - counts
    sequence = np.argsort(plan.nodes["start"][ops[firsts]], kind="stable").astype(np.int32)
    width = len(shop.resources) + 1
    heads = Edge.table((len(counts) + 1) * width)
    heads["family"][: width - 1] = shop.resources["first_family"]
    return LotOrder(
        steps=Step.table(len(ops), unit=modes["resource"], family=modes["family"], ticks=modes["ticks"], **columns),
        lots=Span.table(len(counts), steps_from=firsts, steps_to=firsts + counts),
        heads=heads,
        tails=Edge.table(len(heads)),
        trial=Edge.table(width),
        sequence=sequence,
        current=sequence.copy(),
        best=sequence.copy(),
        removed=numbers(len(counts)),
        progress=Progress.single(makespan=NEVER, current_makespan=NEVER, best_makespan=NEVER),
        random=random,
    )


def best_plan(shop: Shop, order: LotOrder, modes_from: Plan) -> Plan | None:
    ranks = np.argsort(order.best[:])
    placing = placing_of(modes_from)._replace(starts=ranks[shop.ops["lot"]], turns=np.arange(len(shop.ops)))
    plan = new_plan(shop)
    return plan if rebuild(shop, plan, placing) else None


@hot
def iterate(shop: Shop, order: LotOrder, moves: int) -> None:
    """Move single lots to their best places. When none gains, take a few out and put them back one by one."""
    lots = len(order.lots)
    progress = order.progress
    for _ in range(moves):
        if progress.moves_without_gain >= lots:
            _accept(shop, order)
            _rebuild_part(shop, order)
            progress.moves_without_gain = 0
        progress.place = (progress.place + 1) % lots
        makespan = _insert(shop, order, lots - 1, _remove(order, lots, progress.place))
        progress.moves_without_gain = 0 if makespan < progress.makespan else progress.moves_without_gain + 1
        progress.makespan = makespan
        if makespan < progress.best_makespan:
            progress.best_makespan = makespan
            _copy(order.sequence, order.best)


@inlined
def _copy(source: Table[int], target: Table[int]) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inlined
def _accept(shop: Shop, order: LotOrder) -> None:
    progress = order.progress
    allowed_loss = -TEMPERATURE * shop.facts.mean_ticks * math.log(1.0 - uniform(order.random))
    if progress.makespan - progress.current_makespan <= allowed_loss:
        progress.current_makespan = progress.makespan
        _copy(order.sequence, order.current)
    else:
        _copy(order.current, order.sequence)
        progress.valid_heads = 0
        progress.valid_tails = 0


@inlined
def _rebuild_part(shop: Shop, order: LotOrder) -> None:
    """The lots that are taken out are a run, or scattered."""
    lots = len(order.lots)
    removed = min(lots - 1, 2 + below(order.random, MOST_REMOVED - 1))
    place = below(order.random, lots)
    is_run = uniform(order.random) < 0.5
    for count in range(removed):
        place = min(place, lots - count - 1) if is_run else below(order.random, lots - count)
        order.removed[count] = _remove(order, lots - count, place)
    for count in range(removed):
        pick = count + below(order.random, removed - count)
        order.progress.makespan = _insert(shop, order, lots - removed + count, order.removed[pick])
        order.removed[pick] = order.removed[count]


@helper
def _remove(order: LotOrder, length: int, place: int) -> int:
    lot = order.sequence[place]
    for later in range(place + 1, length):
        order.sequence[later - 1] = order.sequence[later]
    order.progress.valid_heads = min(order.progress.valid_heads, place)
    order.progress.valid_tails = min(order.progress.valid_tails, length - 1 - place)
    return lot


@helper
def _insert(shop: Shop, order: LotOrder, length: int, lot: int) -> int:
    """Put the lot in its best place in a sequence of this length, and return the makespan."""
    width = len(order.trial)
    progress = order.progress
    for row in range(progress.valid_heads, length):
        _append(shop, order, order.sequence[row], row * width, order.heads, (row + 1) * width)
    for row in range(progress.valid_tails, length):
        _prepend(shop, order, order.sequence[length - 1 - row], row * width)

    best_place = 0
    shortest = NEVER
    ties = 0
    for place in range(length + 1):
        _append(shop, order, lot, place * width, order.trial, 0)
        row = (length - place) * width
        makespan = max(order.trial[width - 1].time, order.tails[row + width - 1].time)
        for unit in range(width - 1):
            head = order.trial[unit]
            tail = order.tails[row + unit]
            makespan = max(makespan, head.time + _changeover(shop, unit, head.family, tail.family) + tail.time)
            if makespan > shortest:
                break
        ties = 1 if makespan < shortest else ties + (makespan == shortest)
        if makespan <= shortest and below(order.random, ties) == 0:
            best_place = place
            shortest = makespan

    for later in range(length, best_place, -1):
        order.sequence[later] = order.sequence[later - 1]
    order.sequence[best_place] = lot
    progress.valid_heads = best_place
    progress.valid_tails = length - best_place
    return shortest


@inlined
def _changeover(shop: Shop, unit: int, before: int, after: int) -> int:
    resource = shop.resources[unit]
    return shop.setups[resource.setups_from + before * resource.families + after] if resource.families else 0


@inlined
def _append(shop: Shop, order: LotOrder, lot: int, row: int, target: Table[Edge], target_row: int) -> None:
    """Write the units' state after this lot, given their state before it in a row of the heads."""
    width = len(order.trial)
    for unit in range(width):
        target[target_row + unit] = order.heads[row + unit]
    first = order.lots[lot].steps_from
    stop = order.lots[lot].steps_to
    ready = 0
    for number in range(first, stop):
        step = order.steps[number]
        start = max(ready, step.earliest)
        if step.unit != NONE:
            head = order.heads[row + step.unit]
            start = max(start, head.time + _changeover(shop, step.unit, head.family, step.family))
        step.time = start
        ready = start + step.ticks + step.wait
    target[target_row + width - 1].time = max(target[target_row + width - 1].time, ready)

    onward = ready
    for number in range(stop - 1, first - 1, -1):
        step = order.steps[number]
        start = max(step.time, onward - step.max_wait - step.ticks)
        if step.unit != NONE:
            edge = target[target_row + step.unit]
            edge.time = max(edge.time, onward if shop.resources[step.unit].blocking else start + step.ticks)
            edge.family = step.family
        onward = start


@inlined
def _prepend(shop: Shop, order: LotOrder, lot: int, row: int) -> None:
    """Write the next row of the tails: the time that each unit needs from the start of this lot on it."""
    width = len(order.trial)
    tails = order.tails
    for unit in range(width):
        tails[row + width + unit] = tails[row + unit]
    first = order.lots[lot].steps_from
    stop = order.lots[lot].steps_to
    onward = 0
    for number in range(stop - 1, first - 1, -1):
        step = order.steps[number]
        behind = 0
        if step.unit != NONE:
            tail = tails[row + step.unit]
            behind = _changeover(shop, step.unit, step.family, tail.family) + tail.time
            if shop.resources[step.unit].blocking and number + 1 < stop:
                onward = max(onward, behind)
                order.steps[number + 1].time = onward
        onward = step.ticks + max(behind, step.wait + onward)
        step.time = onward

    backward = 0
    released = tails[row + 2 * width - 1]
    for number in range(first, stop):
        step = order.steps[number]
        time = max(step.time, backward)
        released.time = max(released.time, step.earliest + time)
        if step.unit != NONE:
            edge = tails[row + width + step.unit]
            edge.time = max(edge.time, time)
            edge.family = step.family
        backward = time - step.ticks - step.max_wait
