"""When an item's stock covers an op. Ops are served in the order of the list, so the list decides who gets it.

Each item has a ring of the ops that take or give it. A link's `balance` is what the ops up to it give, less what they
take. A giver holds its `share` back `until` its parts are in stock, just as an op holds a share of a pool.
"""

from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.plan import Plan, link_of
from solvers.shop.pools import link_ahead, pool_free_from
from solvers.shop.tables import NONE, Shop


@inlined
def first_delivery_with(shop: Shop, item: int, amount: int) -> int:
    """The first delivery by which so much has come in all, or the end of the item's range."""
    low = int(shop.resources[item].deliveries_from)
    high = int(shop.resources[item].deliveries_to)
    while low < high:
        middle = (low + high) >> 1
        if shop.deliveries[middle].total < amount:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def in_stock_from(shop: Shop, plan: Plan, item: int, ahead: int, amount: int, time: int) -> tuple[int, int]:
    """The first time from `time` at which the links up to `ahead` leave this amount, and the op that gives it then.

    The time is NEVER if they never do.
    """
    left = plan.links[ahead].balance - amount
    last = shop.resources[item].deliveries_to - 1
    for delivery in range(first_delivery_with(shop, item, -left), last + 1):
        time = max(time, shop.deliveries[delivery].at)
        if plan.links[ahead].reach <= time:
            return time, NONE
        if delivery < last and shop.deliveries[delivery + 1].at <= time:
            continue
        given, giver, _ = pool_free_from(plan, ahead, left + shop.deliveries[delivery].total, time)
        if delivery == last or given <= shop.deliveries[delivery + 1].at:
            return given, giver
    return NEVER, NONE


@helper
def last_item_in_stock(shop: Shop, plan: Plan, op: int) -> tuple[int, int]:
    """When all that the op takes is there, and the item that comes last. The item is NONE if all is there at once."""
    time = 0
    last = NONE
    for number in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        use = shop.uses[number]
        if use.takes and time < NEVER:
            ahead = link_ahead(shop, plan, link_of(shop, number), use.pool)
            there = in_stock_from(shop, plan, use.pool, ahead, use.takes, time)[0]
            if there > time:
                time = there
                last = use.pool
    return time, last
