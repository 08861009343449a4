"""Where to move: the chain of ops, each waiting for the one before, that makes an order late or the schedule long."""

from solvers.shop.arrays import Bundle, Index, Record, Table, numbers
from solvers.shop.kernel import Random, below, helper, inlined, uniform
from solvers.shop.plan import NOW, Plan
from solvers.shop.tables import NONE, Shop

LONGEST_CHAIN = 400
TRIES = 40


class Aim(Record):
    at_lateness: bool
    """Otherwise at the makespan. A missed window comes before either."""
    share_at_random: float
    share_at_new_ops: float
    window_from: Index
    window_to: Index
    """Only ops at these places in the list are moved."""


class Extent(Record):
    length: Index


class Chain(Bundle):
    ops: Table[int]
    """From the costly op backwards in time."""
    extent: Extent
    aim: Aim
    new_ops: Table[int]
    """Those that a previous plan lacks, and that can so be moved for nothing."""


def new_chain(new_ops: Table[int]) -> Chain:
    return Chain(ops=numbers(LONGEST_CHAIN), extent=Extent.single(), aim=Aim.single(), new_ops=new_ops)


@helper
def trace(shop: Shop, plan: Plan, chain: Chain, random: Random) -> None:
    if len(chain.new_ops) and uniform(random) < chain.aim.share_at_new_ops:
        chain.ops[0] = chain.new_ops[below(random, len(chain.new_ops))]
        chain.extent.length = 1
        return
    op = _costly_op(shop, plan, chain.aim, random)
    length = 0
    while op != NONE and plan.nodes[op].mode != NONE:
        if shop.ops[op].path != NONE and chain.aim.window_from <= plan.position[op] < chain.aim.window_to:
            # Of a chain that is too long to keep, a fair sample is kept.
            place = length if length < LONGEST_CHAIN else 1 + below(random, length)
            if place < LONGEST_CHAIN:
                chain.ops[place] = op
            length += 1
        cause = plan.nodes[op].cause
        is_circle = cause != NONE and plan.position[cause] > plan.position[op] and uniform(random) < 0.1
        op = NONE if is_circle or plan.position[op] < chain.aim.window_from else cause
    chain.extent.length = min(length, LONGEST_CHAIN)
    plan.change.effort += length >> 3


@inlined
def _costly_op(shop: Shop, plan: Plan, aim: Aim, random: Random) -> int:
    totals = plan.totals[NOW]
    ops = len(shop.ops)
    if totals.excess:
        first = below(random, ops)
        for offset in range(ops):
            op = first + offset - (ops if first + offset >= ops else 0)
            if plan.nodes[op].mode != NONE and plan.nodes[op].excess:
                return op
    orders = len(shop.orders)
    if uniform(random) < aim.share_at_random:
        return plan.order[below(random, totals.listed)]
    if aim.at_lateness and totals.lateness > 0:
        for _ in range(TRIES + orders):
            closing = shop.orders[below(random, orders)].closing_op
            if plan.nodes[closing].lateness:
                return closing
    first = below(random, orders)
    for offset in range(orders):
        closing = shop.orders[first + offset - (orders if first + offset >= orders else 0)].closing_op
        if plan.nodes[closing].end == totals.makespan:
            return closing
    return NONE


@inlined
def any_op(chain: Chain, random: Random) -> int:
    return chain.ops[below(random, chain.extent.length)]


@helper
def queued_op(plan: Plan, chain: Chain, random: Random) -> int:
    """An op of the chain that waits for a resource, or NONE."""
    for _ in range(min(TRIES, 2 * chain.extent.length)):
        op = any_op(chain, random)
        if plan.nodes[op].mode != NONE and plan.nodes[op].rival != NONE:
            return op
    return NONE


@inlined
def lot_ready(shop: Shop, plan: Plan, op: int) -> int:
    """When the op could start if no resource held it up."""
    ready = shop.ops[op].earliest
    for arc in range(shop.ops[op].before_from, shop.ops[op].before_to):
        earlier = shop.arcs[arc]
        if plan.nodes[earlier].mode != NONE:
            ready = max(ready, plan.nodes[earlier].passes_on + shop.ops[earlier].wait)
    return ready


@helper
def position_at(plan: Plan, time: int) -> int:
    """About where in the list the ops start at this time. The list is sorted by start now and then."""
    low = 0
    high = int(plan.totals[NOW].listed)
    while low < high:
        middle = (low + high) >> 1
        if plan.nodes[plan.order[middle]].start < time:
            low = middle + 1
        else:
            high = middle
    return low
