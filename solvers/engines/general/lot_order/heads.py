"""The times of a sequence that every machine keeps, from either end.

These are the heads and tails of Taillard (1990), extended to changeovers, blocking and longest waits.
"""

from solvers.engines.general.lot_order.sequence import Edge, LotOrder, changeover_on
from solvers.shop.arrays import Table
from solvers.shop.kernel import inlined
from solvers.shop.tables import NONE, Shop


@inlined
def append(shop: Shop, order: LotOrder, lot: int, source: Table[Edge], row: int, target: Table[Edge], to: int) -> int:
    """From the units' state in a row of the source, write their state after this lot. Returns when the lot ends."""
    units = len(order.columns)
    for column in range(units + 1):
        target[to + column] = source[row + column]
    first = order.lots[lot].steps_from
    stop = order.lots[lot].steps_to
    ready = 0
    for number in range(first, stop):
        step = order.steps[number]
        start = max(ready, step.earliest)
        if step.unit != NONE:
            head = source[row + step.unit]
            start = max(start, head.time + changeover_on(shop, order.columns[step.unit], head.family, step.family))
        step.time = start
        ready = start + step.ticks + step.wait
    target[to + units].time = max(target[to + units].time, ready)

    onward = ready
    for number in range(stop - 1, first - 1, -1):
        step = order.steps[number]
        start = max(step.time, onward - step.max_wait - step.ticks)
        if step.unit != NONE:
            edge = target[to + step.unit]
            edge.time = max(edge.time, onward if order.columns[step.unit].blocking else start + step.ticks)
            edge.family = step.family
        onward = start
    return ready


@inlined
def prepend(shop: Shop, order: LotOrder, lot: int, row: int) -> None:
    """Write the next row of the tails: the time that each unit needs from the start of this lot on it."""
    width = len(order.columns) + 1
    tails = order.tails
    for column in range(width):
        tails[row + width + column] = tails[row + column]
    first = order.lots[lot].steps_from
    stop = order.lots[lot].steps_to
    onward = 0
    for number in range(stop - 1, first - 1, -1):
        step = order.steps[number]
        behind = 0
        if step.unit != NONE:
            tail = tails[row + step.unit]
            behind = changeover_on(shop, order.columns[step.unit], step.family, tail.family) + tail.time
            if order.columns[step.unit].blocking and number + 1 < stop:
                onward = max(onward, behind)
                order.steps[number + 1].time = onward
        onward = step.ticks + max(behind, step.wait + onward)
        step.time = onward

    backward = 0
    released = tails[row + 2 * width - 1]
    for number in range(first, stop):
        step = order.steps[number]
        step.time = max(step.time, backward)
        released.time = max(released.time, step.earliest + step.time)
        if step.unit != NONE:
            edge = tails[row + width + step.unit]
            edge.time = max(edge.time, step.time)
            edge.family = step.family
        backward = step.time - step.ticks - step.max_wait
