"""Annealing on the sequence in which lots enter the shop, where lots overtake each other on machines of several units.

All first steps are timed, then all second steps, and so on, each in the order in which the lots arrive for it.
"""

import math

from solvers.engines.general.lot_order.sequence import LotOrder, LotStep, changeover_on
from solvers.engines.general.lot_order.trades import keep_trade, trade_runs
from solvers.engines.greedy import copy_places
from solvers.shop.kernel import helper, hot, inlined, uniform
from solvers.shop.tables import NONE, Shop

# An arrival is a time in its high bits and a lot in its low ones.
LOT_BITS = 20
LOT_MASK = (1 << LOT_BITS) - 1
# The makespan often ties. This share of the mean end of the last lots then shows which sequence is nearer a gain.
WEIGHT_OF_LAST_LOTS = 2.0


@hot
def anneal_entries(shop: Shop, order: LotOrder, moves: int, temperature: float) -> None:
    """Afterwards each step's `time` is its start in the best sequence."""
    lots = len(order.lots)
    standing = order.standing
    for _ in range(moves):
        first, stop = trade_runs(shop, order)
        cost, guide = _time_in_queues(shop, order)
        if cost + guide > standing.current_cost - temperature * math.log(1.0 - uniform(order.random)):
            copy_places(order.current, order.sequence, first, stop)
            continue
        keep_trade(order, first, stop)
        standing.current_cost = cost + guide
        if cost < standing.best_cost:
            standing.best_cost = cost
            copy_places(order.current, order.best, 0, lots)
    copy_places(order.best, order.sequence, 0, lots)
    _time_in_queues(shop, order)
    copy_places(order.current, order.sequence, 0, lots)


@helper
def _time_in_queues(shop: Shop, order: LotOrder) -> tuple[float, float]:
    """Returns the objective, and the term that guides the search where that ties."""
    for column in range(len(order.columns)):
        order.trial[column] = order.heads[column]
    queued = len(order.lots)
    for place in range(queued):
        order.arrivals[place] = order.sequence[place]
    tardiness = 0.0
    makespan = 0
    rank = 0
    while queued:
        arrived = 0
        for place in range(queued):
            lot = order.arrivals[place] & LOT_MASK
            route = order.lots[lot]
            number = route.steps_to - 1 - rank if order.standing.is_backwards else route.steps_from + rank
            end = _time_step(shop, order, order.steps[number], order.arrivals[place] >> LOT_BITS)
            if rank + 1 < route.steps_to - route.steps_from:
                _queue(order, arrived, end << LOT_BITS | lot)
                arrived += 1
            else:
                tardiness += route.weight * max(0, end - route.due)
                makespan = max(makespan, end)
        queued = arrived
        rank += 1
    if order.standing.counts_due_dates:
        return tardiness, 0.0
    return float(makespan), WEIGHT_OF_LAST_LOTS * _mean_end_of_last_machine(order)


@inlined
def _time_step(shop: Shop, order: LotOrder, step: LotStep, arrival: int) -> int:
    """It takes the unit that falls free first. Returns when the lot is ready to go on."""
    start = max(arrival, step.earliest)
    if step.unit != NONE:
        column = int(step.unit)
        edge = order.trial[column]
        start = max(start, edge.time + changeover_on(shop, order.columns[column], edge.family, step.family))
        edge.family = step.family
        end = start + step.ticks
        for later in range(column + 1, column + step.units):  # The units stay sorted, with no branch to mispredict.
            order.trial[later - 1].time = min(end, order.trial[later].time)
            end = max(end, order.trial[later].time)
        order.trial[column + step.units - 1].time = end
    step.time = start
    return start + step.ticks + step.wait


@inlined
def _queue(order: LotOrder, place: int, arrival: int) -> None:
    while place and order.arrivals[place - 1] > arrival:
        order.arrivals[place] = order.arrivals[place - 1]
        place -= 1
    order.arrivals[place] = arrival


@inlined
def _mean_end_of_last_machine(order: LotOrder) -> float:
    route = order.lots[order.sequence[len(order.lots) - 1]]
    step = order.steps[route.steps_from if order.standing.is_backwards else route.steps_to - 1]
    total = 0
    for column in range(step.unit, step.unit + step.units):
        total += order.trial[column].time
    return total / max(1, step.units)
