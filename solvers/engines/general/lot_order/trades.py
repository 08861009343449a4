"""The move on a sequence of lots: two runs trade places, over any distance.

Trades that add much more changeover than those that were kept are not tried (Subramanian and Farias, 2017).
"""

import math

from solvers.engines.general.lot_order.sequence import LotOrder, changeover_on
from solvers.engines.greedy import copy_places
from solvers.shop.kernel import NEVER, Random, below, inlined, uniform
from solvers.shop.tables import NONE, Shop

MOST_DRAWS = 8
SHARE_BY_CHANGEOVER = 0.5
# Places that are compared for each end of a run that is drawn by changeover.
PLACES_COMPARED = 10
SHARE_OF_EXCHANGES = 0.4
MEMORY = 0.99


@inlined
def trade_runs(shop: Shop, order: LotOrder) -> tuple[int, int]:
    """Make `sequence` from `current`, and return the range of places that changed."""
    standing = order.standing
    allowed = -(1.0 + 1.5 * standing.usually_added) * math.log(1.0 - uniform(order.random))
    for _ in range(MOST_DRAWS):
        if standing.usually_added and uniform(order.random) < SHARE_BY_CHANGEOVER:
            first, middle, stop = _draw_by_changeover(shop, order)
            last = middle
        else:
            first, middle, last, stop = _draw(len(order.lots), order.random)
        standing.added = _added_changeover(shop, order, first, middle, last, stop)
        if standing.added <= allowed:
            break
    place = first
    for run_from, run_to in ((last, stop), (middle, last), (first, middle)):
        for old_place in range(run_from, run_to):
            order.sequence[place] = order.current[old_place]
            place += 1
    return first, stop


@inlined
def keep_trade(order: LotOrder, first: int, stop: int) -> None:
    copy_places(order.sequence, order.current, first, stop)
    standing = order.standing
    standing.usually_added = MEMORY * standing.usually_added + (1 - MEMORY) * abs(standing.added)


@inlined
def _mostly_small(random: Random, most: int) -> int:
    """From 1 to `most`."""
    return 1 + int(most * uniform(random) * uniform(random) * uniform(random))


@inlined
def _draw(lots: int, random: Random) -> tuple[int, int, int, int]:
    """The runs go from `first` to `middle`, and from `last` to `stop`."""
    length = 2 + int((lots - 1) * uniform(random) ** 2)
    first = below(random, lots - length + 1)
    stop = first + length
    short = _mostly_small(random, length - 1)
    other = length - short
    if uniform(random) < SHARE_OF_EXCHANGES:
        other = _mostly_small(random, min(other, 2 * short))
    if uniform(random) < 0.5:
        return first, first + short, stop - other, stop
    return first, first + other, stop - short, stop


@inlined
def _draw_by_changeover(shop: Shop, order: LotOrder) -> tuple[int, int, int]:
    """Two runs side by side, each of which ends where that adds least among a few places."""
    lots = len(order.lots)
    first = below(order.random, lots - 1)
    middle = NONE
    least = NEVER
    nearest = first + _mostly_small(order.random, lots - 1 - first)
    for place in range(nearest, min(lots, nearest + 1 + below(order.random, PLACES_COMPARED))):
        added = _between(shop, order, first - 1, place) - _between(shop, order, place - 1, place)
        if added < least:
            middle = place
            least = added
    stop = NONE
    least = NEVER
    nearest = middle + _mostly_small(order.random, lots - middle)
    for place in range(nearest, min(lots + 1, nearest + 1 + below(order.random, 2 * PLACES_COMPARED))):
        added = _between(shop, order, place - 1, first) + _between(shop, order, middle - 1, place)
        added -= _between(shop, order, place - 1, place)
        if added < least:
            stop = place
            least = added
    return first, middle, stop


@inlined
def _added_changeover(shop: Shop, order: LotOrder, first: int, middle: int, last: int, stop: int) -> int:
    added = _between(shop, order, first - 1, last) - _between(shop, order, first - 1, first)
    added += _between(shop, order, middle - 1, stop) - _between(shop, order, stop - 1, stop)
    added -= _between(shop, order, middle - 1, middle)
    if middle == last:
        return added + _between(shop, order, stop - 1, first)
    added += _between(shop, order, stop - 1, middle) + _between(shop, order, last - 1, first)
    return added - _between(shop, order, last - 1, last)


@inlined
def _between(shop: Shop, order: LotOrder, place: int, next_place: int) -> int:
    """The changeover if the lot in the one place were followed by the lot in the other."""
    if next_place == len(order.lots):
        return 0
    after = order.lots[order.current[next_place]]
    if after.unit == NONE:
        return 0
    family = order.heads[after.unit].family
    if place >= 0:
        before = order.lots[order.current[place]]
        family = before.family if before.unit == after.unit else after.family
    return changeover_on(shop, order.columns[after.unit], family, after.family)
