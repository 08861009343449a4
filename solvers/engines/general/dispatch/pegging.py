"""Sharing out an item before a pass of the simulation, which would give it to whoever comes first.

A bought item is reserved order by order, the most valuable for its amount first, each from the latest deliveries that
are in time for it. An op is then kept off the floor until the deliveries cover it and all that are reserved sooner.
A made item goes to its takers in the order of their need, and the orders that make it inherit their urgency.
The rule decides what is valuable, so tuning the rule searches who gets a scarce part.
"""

import math

from solvers.engines.general.dispatch.floor import LEAST_WEIGHT, Claim, Floor, Rule
from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.stock import first_delivery_with
from solvers.shop.tables import Shop
from solvers.shop.waiting import pop, push

# A claim's worth, which is a logarithm, is sorted as a whole number of such steps.
STEPS_OF_WORTH = 1e6


@helper
def reserve(shop: Shop, floor: Floor, rule: Rule, item: int) -> None:
    """Set the `gate` of each op that takes a bought item."""
    store = floor.stores[item]
    first = shop.resources[item].deliveries_from
    stop = shop.resources[item].deliveries_to
    if stop - first == 1:
        return
    for delivery in range(first, stop):
        earlier = shop.deliveries[delivery - 1].total if delivery > first else 0
        floor.unreserved[delivery] = shop.deliveries[delivery].total - earlier
    for number in range(store.takers_from, store.takers_to):
        if floor.jobs[floor.takers[number].op].is_on_route:
            push(floor.ranking, number, -int(STEPS_OF_WORTH * _worth(shop, floor, rule, floor.takers[number])))
    while floor.ranking.count.queued:
        claim = floor.takers[pop(floor.ranking)]
        claim.time = _reserved_for(shop, floor, first, stop, claim.amount, _needed_at(shop, floor, rule, claim.op))

    _rank_by_time(floor, item)
    taken = 0
    while floor.ranking.count.queued:
        claim = floor.takers[pop(floor.ranking)]
        taken += claim.amount
        delivery = min(stop - 1, first_delivery_with(shop, item, taken))
        if shop.details[claim.op].deadline == NEVER:
            floor.jobs[claim.op].gate = max(floor.jobs[claim.op].gate, shop.deliveries[delivery].at)


@inlined
def _worth(shop: Shop, floor: Floor, rule: Rule, claim: Claim) -> float:
    if shop.details[claim.op].deadline != NEVER:
        return 1e6
    order = shop.ops[claim.op].order
    urgency = floor.urgencies[order]
    weights = rule.coefficients
    size = weights.stock_amount * math.log(claim.order_amount) + weights.stock_work * math.log(1 + urgency.work_left)
    return rule.biases[order] + math.log(max(LEAST_WEIGHT, urgency.weight)) - size


@inlined
def _needed_at(shop: Shop, floor: Floor, rule: Rule, op: int) -> int:
    urgency = floor.urgencies[shop.ops[op].order]
    weights = rule.coefficients
    tail = floor.jobs[op].tail
    if urgency.due >= NEVER / 2:
        return min(shop.details[op].deadline, NEVER // 2 - int(tail))
    lead = weights.stock_lead * tail + weights.stock_margin * shop.facts.mean_ticks
    return min(shop.details[op].deadline, max(shop.ops[op].earliest, int(max(0.0, urgency.due - lead))))


@inlined
def _reserved_for(shop: Shop, floor: Floor, first: int, stop: int, amount: int, needed_at: int) -> int:
    """Reserve the amount for when it is needed, or else as soon after as it is free. Returns that time."""
    last = first
    free = floor.unreserved[first]
    while last + 1 < stop and (free < amount or shop.deliveries[last + 1].at <= needed_at):
        last += 1
        free += floor.unreserved[last]
    for delivery in range(last, first - 1, -1):
        part = min(amount, floor.unreserved[delivery])
        floor.unreserved[delivery] -= part
        amount -= part
        if amount == 0:
            break
    return max(needed_at, shop.deliveries[last].at)


@inlined
def _rank_by_time(floor: Floor, item: int) -> None:
    for number in range(floor.stores[item].takers_from, floor.stores[item].takers_to):
        if floor.jobs[floor.takers[number].op].is_on_route:
            push(floor.ranking, number, floor.takers[number].time)


@helper
def pass_urgency_down(shop: Shop, floor: Floor, rule: Rule, item: int) -> None:
    """Each order that makes the item takes on the dates and a share of the weights of the orders that it feeds."""
    store = floor.stores[item]
    for number in range(store.takers_from, store.takers_to):
        if floor.jobs[floor.takers[number].op].is_on_route:
            floor.takers[number].time = _needed_at(shop, floor, rule, floor.takers[number].op)
    _rank_by_time(floor, item)
    delivery = int(shop.resources[item].deliveries_from)
    giver = store.givers_from - 1
    spare = 0
    drawn = 0
    while floor.ranking.count.queued:
        claim = floor.takers[pop(floor.ranking)]
        while delivery + 1 < shop.resources[item].deliveries_to and shop.deliveries[delivery + 1].at <= claim.time:
            delivery += 1
        from_stock = min(claim.amount, shop.deliveries[delivery].total - drawn)
        drawn += from_stock
        short = claim.amount - from_stock
        while short and (spare or giver + 1 < store.givers_to):
            if spare == 0:
                giver += 1
                spare = floor.givers[giver].amount if floor.jobs[floor.givers[giver].op].is_on_route else 0
            part = min(short, spare)
            short -= part
            spare -= part
            if part:
                _inherit(shop, floor, rule, floor.givers[giver].op, claim, part)


@inlined
def _inherit(shop: Shop, floor: Floor, rule: Rule, giver: int, claim: Claim, amount: int) -> None:
    part = floor.urgencies[shop.ops[giver].order]
    assembly = floor.urgencies[shop.ops[claim.op].order]
    part.tail = max(part.tail, assembly.tail + floor.jobs[claim.op].tail)
    part.due = min(part.due, float(claim.time) if assembly.due < NEVER / 2 else assembly.due)
    part.weight += rule.coefficients.inheritance * assembly.weight * amount / claim.order_amount
