"""Annealing on a sequence that every machine keeps, for tardiness. A trial is timed only as far as it matters."""

import math

from solvers.engines.general.lot_order.heads import append
from solvers.engines.general.lot_order.sequence import LotOrder
from solvers.engines.general.lot_order.trades import keep_trade, trade_runs
from solvers.engines.greedy import copy_places
from solvers.shop.kernel import hot, inlined, uniform
from solvers.shop.tables import Shop


@hot
def hasten(shop: Shop, order: LotOrder, moves: int, temperature: float) -> None:
    """`current` is the sequence of the heads and costs, and `sequence` the one on trial."""
    lots = len(order.lots)
    standing = order.standing
    if standing.valid_heads < lots:
        _keep(order, 0, _time_trial(shop, order, 0, lots, math.inf))
        standing.valid_heads = lots
    for _ in range(moves):
        first, stop = trade_runs(shop, order)
        limit = order.costs[lots] - temperature * math.log(1.0 - uniform(order.random))
        timed = _time_trial(shop, order, first, stop, limit)
        if not timed:
            copy_places(order.current, order.sequence, first, stop)
            continue
        keep_trade(order, first, stop)
        _keep(order, first, timed)
        if order.costs[lots] < standing.best_cost:
            standing.best_cost = order.costs[lots]
            copy_places(order.current, order.best, 0, lots)


@inlined
def _time_trial(shop: Shop, order: LotOrder, first: int, stop: int, limit: float) -> int:
    """Time the lots from the first that moved. Returns how far that had to go, or 0 if the cost passes the limit."""
    width = len(order.columns) + 1
    lots = len(order.lots)
    for column in range(first * width, (first + 1) * width):
        order.trial[column] = order.heads[column]
    cost = order.costs[first]
    for place in range(first + 1, lots + 1):
        lot = order.sequence[place - 1]
        end = append(shop, order, lot, order.trial, (place - 1) * width, order.trial, place * width)
        cost += order.lots[lot].weight * max(0, end - order.lots[lot].due)
        order.trial_costs[place] = cost
        if cost > limit:
            return 0
        if place > stop:
            may_gain, is_same = _compare(order, place * width)
            if not may_gain and cost + order.costs[lots] - order.costs[place] > limit:
                return 0
            if is_same:
                return place
    return lots


@inlined
def _compare(order: LotOrder, row: int) -> tuple[bool, bool]:
    """Whether later lots might start sooner in the trial, and whether they would start just as they do now."""
    is_same = True
    for column in range(row, row + len(order.columns)):
        trial = order.trial[column]
        head = order.heads[column]
        if trial.time < head.time or trial.family != head.family:
            return True, False
        is_same = is_same and trial.time == head.time
    return False, is_same


@inlined
def _keep(order: LotOrder, first: int, timed: int) -> None:
    width = len(order.columns) + 1
    for column in range((first + 1) * width, (timed + 1) * width):
        order.heads[column] = order.trial[column]
    change = order.trial_costs[timed] - order.costs[timed]
    for place in range(first + 1, len(order.lots) + 1):
        order.costs[place] = order.trial_costs[place] if place <= timed else order.costs[place] + change
