"""Iterated greedy for the makespan (Ruiz and Stützle, 2007). One sweep gives the makespan for each place of a lot."""

import math

from solvers.engines.general.lot_order.heads import append, prepend
from solvers.engines.general.lot_order.sequence import LotOrder, changeover_on, copy_places
from solvers.shop.kernel import NEVER, below, helper, hot, inlined, uniform
from solvers.shop.tables import Shop

MOST_REMOVED = 8


@hot
def shorten(shop: Shop, order: LotOrder, moves: int, temperature: float) -> None:
    """Move single lots to their best places. When none gains, take a few out and put them back one by one."""
    lots = len(order.lots)
    standing = order.standing
    for _ in range(moves):
        if standing.moves_without_gain >= lots:
            _accept(order, temperature)
            _rebuild_part(shop, order)
            standing.moves_without_gain = 0
        standing.place = (standing.place + 1) % lots
        makespan = _insert(shop, order, lots - 1, _remove(order, lots, standing.place))
        standing.moves_without_gain = 0 if makespan < standing.cost else standing.moves_without_gain + 1
        standing.cost = makespan
        if makespan < standing.best_cost:
            standing.best_cost = makespan
            copy_places(order.sequence, order.best, 0, lots)


@inlined
def _accept(order: LotOrder, temperature: float) -> None:
    standing = order.standing
    if standing.cost - standing.current_cost <= -temperature * math.log(1.0 - uniform(order.random)):
        standing.current_cost = standing.cost
        copy_places(order.sequence, order.current, 0, len(order.lots))
    else:
        copy_places(order.current, order.sequence, 0, len(order.lots))
        standing.valid_heads = 0
        standing.valid_tails = 0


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
        order.standing.cost = _insert(shop, order, lots - removed + count, order.removed[pick])
        order.removed[pick] = order.removed[count]


@helper
def _remove(order: LotOrder, length: int, place: int) -> int:
    lot = order.sequence[place]
    for later in range(place + 1, length):
        order.sequence[later - 1] = order.sequence[later]
    order.standing.valid_heads = min(order.standing.valid_heads, place)
    order.standing.valid_tails = min(order.standing.valid_tails, length - 1 - place)
    return lot


@helper
def _insert(shop: Shop, order: LotOrder, length: int, lot: int) -> int:
    """Put the lot in its best place in a sequence of this length, and return the makespan."""
    width = len(order.columns) + 1
    standing = order.standing
    for row in range(standing.valid_heads, length):
        append(shop, order, order.sequence[row], order.heads, row * width, order.heads, (row + 1) * width)
    for row in range(standing.valid_tails, length):
        prepend(shop, order, order.sequence[length - 1 - row], row * width)

    best_place = 0
    shortest = NEVER
    ties = 0
    for place in range(length + 1):
        append(shop, order, lot, order.heads, place * width, order.trial, 0)
        makespan = _joined(shop, order, (length - place) * width, shortest)
        ties = 1 if makespan < shortest else ties + (makespan == shortest)
        if makespan <= shortest and below(order.random, ties) == 0:
            best_place = place
            shortest = makespan

    for later in range(length, best_place, -1):
        order.sequence[later] = order.sequence[later - 1]
    order.sequence[best_place] = lot
    standing.valid_heads = best_place
    standing.valid_tails = length - best_place
    return shortest


@inlined
def _joined(shop: Shop, order: LotOrder, row: int, limit: int) -> int:
    """The makespan of the trial's heads with a row of tails, or else a part of it that is over the limit."""
    units = len(order.columns)
    makespan = max(order.trial[units].time, order.tails[row + units].time)
    for unit in range(units):
        column = order.columns[unit]
        head = order.trial[unit]
        tail = order.tails[row + unit]
        makespan = max(makespan, head.time + changeover_on(shop, column, head.family, tail.family) + tail.time)
        if makespan > limit:
            break
    return makespan
