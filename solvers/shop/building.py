"""Building a plan from nothing, by putting one op after another at the end of the list."""

import math

from solvers.shop.calendars import finish
from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.plan import NOW, Plan, commit, link_of, ring_of
from solvers.shop.pools import pool_free_from
from solvers.shop.retiming import BUILDING_ROUNDS, retime
from solvers.shop.rings import enter_crews, enter_machine, set_mode
from solvers.shop.stints import has_people_at
from solvers.shop.stock import in_stock_from, last_item_in_stock
from solvers.shop.tables import ITEM, NONE, POOL, STOCK, UNIT, Pin, Shop
from solvers.shop.timing import changeover
from solvers.shop.waiting import Queue, step_that_frees, wake


@helper
def append(shop: Shop, plan: Plan, op: int, mode: int, joins: bool) -> bool:
    """List the op last, and time it. The caller commits, or undoes it, as it must after False."""
    position = plan.totals[NOW].listed
    plan.totals[NOW].listed += 1
    other = plan.order[position]
    plan.order[plan.position[op]] = other
    plan.position[other] = plan.position[op]
    plan.order[position] = op
    plan.position[op] = position
    set_mode(shop, plan, op, mode)
    enter_machine(shop, plan, op, joins, op)
    enter_crews(shop, plan, op, True)
    return retime(shop, plan, math.inf, BUILDING_ROUNDS)


@inlined
def finish_building(plan: Plan) -> None:
    plan.change.window_to = len(plan.order)
    commit(plan)


@inlined
def last_on(shop: Shop, plan: Plan, resource: int) -> int:
    return plan.links[plan.links[ring_of(shop, resource)].previous].op


@helper
def holder_in_the_way(shop: Shop, plan: Plan, op: int, mode: int) -> int:
    """The step that must be listed first, because its lot still stands on the mode's unit.

    If the op lacks an item that no listed op gives, it is that item's number in a queue: the ops, plus its resource.
    """
    if shop.ops[op].has_stock:
        time, item = last_item_in_stock(shop, plan, op)
        if time == NEVER:
            return len(shop.ops) + item
    resource = shop.modes[mode].resource
    if resource == NONE or not shop.resources[resource].blocking:
        return NONE
    return step_that_frees(shop, plan, last_on(shop, plan, resource), op, plan.totals[NOW].listed)


@inlined
def wake_followers(shop: Shop, queue: Queue, op: int) -> None:
    """The op is listed: wake those that stepped aside for it, or for an item that it gives."""
    wake(queue, op)
    for use in range(shop.ops[op].uses_from, shop.ops[op].uses_to if shop.ops[op].has_stock else 0):
        if shop.uses[use].span == ITEM and shop.uses[use].share:
            wake(queue, len(shop.ops) + shop.uses[use].pool)


@helper
def pin_in_the_way(shop: Shop, plan: Plan, op: int) -> int:
    """A pinned op, not listed yet, that this newly listed op would make late."""
    if len(shop.pins) == 0 or shop.ops[op].running:
        return NONE
    pinned = _pin_crowded_out(shop, plan, op)
    for use in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        if pinned == NONE:
            pinned = _pin_crowded_out(shop, plan, link_of(shop, use))
    return pinned


@helper
def _pin_crowded_out(shop: Shop, plan: Plan, number: int) -> int:
    link = plan.links[number]
    if link.resource == NONE:
        return NONE
    resource = shop.resources[link.resource]
    node = plan.nodes[link.op]
    is_pinned = shop.ops[link.op].earliest == shop.ops[link.op].latest
    promised = 0
    for index in range(resource.pins_from, resource.pins_to):
        pin = shop.pins[index]
        if plan.nodes[pin.op].mode != NONE:
            continue
        if resource.kind == STOCK:
            promised += pin.share
            takes_more = link.balance < plan.links[link.previous].balance
            is_late = takes_more and in_stock_from(shop, plan, link.resource, number, promised, 0)[0] > pin.start
        elif resource.kind == POOL:
            if pin.start >= link.until:
                return NONE
            if pin.share:
                is_late = _is_pool_full(shop, plan, link.resource, index)
            else:
                is_late = not has_people_at(shop, plan, pin.op, pin.start)
        else:
            is_late = _unit_free_for(shop, plan, link.op, pin) > pin.start
        can_go_after = pin.start < node.start if is_pinned else shop.details[link.op].deadline >= pin.end
        if is_late and can_go_after:
            return pin.op
        if resource.kind == UNIT:
            return NONE
    return NONE


@inlined
def _unit_free_for(shop: Shop, plan: Plan, op: int, pin: Pin) -> int:
    unit = shop.resources[plan.links[op].resource]
    leaves = plan.nodes[op].end
    if unit.blocking and not shop.ops[op].any_order and op + 1 < shop.paths[shop.ops[op].path].ops_to:
        leaves = max(leaves, plan.nodes[op + 1].start if plan.nodes[op + 1].mode != NONE else 0)
    setup = changeover(shop, plan, unit, op, pin.op, shop.modes[shop.ops[pin.op].modes_from])
    return finish(shop, unit.calendar, leaves, setup)


@inlined
def _is_pool_full(shop: Shop, plan: Plan, pool: int, index: int) -> bool:
    """Whether what is listed, and the pins ahead of this one, leave it no room."""
    start = shop.pins[index].start
    room = shop.resources[pool].capacity - shop.pins[index].share
    for ahead in range(shop.resources[pool].pins_from, index):
        pin = shop.pins[ahead]
        if pin.end > start and plan.nodes[pin.op].mode == NONE:
            room -= pin.share
    return room < 0 or pool_free_from(plan, plan.links[ring_of(shop, pool)].previous, room, start)[0] > start


@helper
def wake_one_despite_pins(shop: Shop, queue: Queue) -> int:
    """When all that is left waits for pins, and the pins for it, something must go first. Returns that op."""
    chosen = NONE
    for index in range(len(shop.pins)):
        op = queue.items[shop.pins[index].op].first_waiting
        while op != NONE:
            is_sooner = chosen == NONE or queue.items[op].key < queue.items[chosen].key
            if queue.items[op].is_yielding and is_sooner:
                chosen = op
            op = queue.items[op].next_waiting
    if chosen != NONE:
        wake(queue, queue.items[chosen].waits_for)
    return chosen
