"""Iterated greedy for the makespan. One sweep gives the makespan for each place of a lot."""

from solvers.engines.general.lot_order.heads import append, prepend
from solvers.engines.general.lot_order.sequence import LotOrder, changeover_on
from solvers.engines.greedy import note_cost, pick_lot, shift
from solvers.shop.kernel import NEVER, below, helper, hot, inlined
from solvers.shop.tables import Shop


@hot
def shorten(shop: Shop, order: LotOrder, moves: int, temperature: float) -> None:
    order.greedy.course.temperature = temperature
    for _ in range(moves):
        note_cost(order.greedy, _insert(shop, order, pick_lot(order.greedy, order.random) - 1))
    order.standing.best_cost = order.greedy.course.best_cost


@helper
def _insert(shop: Shop, order: LotOrder, length: int) -> int:
    """Put the lot behind so many in its best place among them, and return the makespan."""
    width = len(order.columns) + 1
    course = order.greedy.course
    lot = order.sequence[length]
    for row in range(course.same_front, length):
        append(shop, order, order.sequence[row], order.heads, row * width, order.heads, (row + 1) * width)
    for row in range(course.same_back, length):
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

    shift(order.sequence, length, best_place)
    course.same_front = best_place
    course.same_back = length - best_place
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
