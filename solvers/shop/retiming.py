"""Bringing a plan's times up to date after a change, by retiming only the ops that the change reaches.

Ops are retimed in the order of the list, so most are met once. Batches and longest waits also act on ops that are
listed earlier, and the retiming then goes back. Where they contradict the list it would go back for ever, so it is
given up after a number of rounds.
"""

import math

from numba.cpython.unsafe.numbers import trailing_zeros

from solvers.shop.calendars import ready_to_end_at
from solvers.shop.kernel import NEVER, helper, hot, inlined
from solvers.shop.plan import NOW, Plan, commit, cost_of, edit_link, edit_node, link_of, mark
from solvers.shop.tables import IN_STINTS, ITEM, NONE, POOL, STOCK, Order, Shop
from solvers.shop.timing import first_of_batch, held_until, next_of_batch, previous_of_lot, time_op

# Tied ops are put back at most so often in one go. Each time gets them past a shift that they do not fit.
MOST_PUT_BACK = 5000
# Rounds of retiming before batches and longest waits are taken to contradict a list that is being built.
BUILDING_ROUNDS = 300


@hot
def retime_all(shop: Shop, plan: Plan) -> bool:
    """Time every op of a finished plan again, as is needed to log its stints."""
    for op in range(len(shop.ops)):
        mark(plan, op, True)
    holds = retime(shop, plan, math.inf, BUILDING_ROUNDS)
    commit(plan)
    return holds


@inlined
def retime(shop: Shop, plan: Plan, limit: float, rounds: int) -> bool:
    """False if the plan has no timing, or once its cost is sure to pass `limit`. The change must then be undone."""
    return retime_part(shop, plan, limit, rounds, NEVER, NEVER)


@helper
def retime_part(shop: Shop, plan: Plan, limit: float, rounds: int, stop: int, most_steps: int) -> bool:
    """Like `retime`, for the places before `stop`. It is also False after retiming more than so many ops."""
    change = plan.change
    steps = 0
    holds = True
    while holds and change.first_word <= change.last_word:
        bits = plan.stale[change.first_word]
        if bits == 0:
            change.first_word += 1
            continue
        position = change.first_word * 64 + trailing_zeros(bits)
        if position >= stop:
            change.effort += steps
            return True
        plan.stale[change.first_word] = bits & (bits - 1)
        op = plan.order[position]
        if shop.ops[op].tied_to:
            holds = _retime_tied(shop, plan, op)
        else:
            _retime_alone(shop, plan, op)
        steps += 1
        if steps > min(most_steps, rounds * (change.nodes_saved + 4)):
            holds = False
        adds_cost = shop.ops[op].closes_order or plan.nodes[op].excess > 0
        if adds_cost and position >= change.last_gain and not shop.facts.has_earliness:
            holds = holds and _settled_cost(shop, plan) <= limit
    change.effort += steps
    return holds and _settled_cost(shop, plan) <= limit


@helper
def _settled_cost(shop: Shop, plan: Plan) -> float:
    if plan.change.makespan_may_fall:
        plan.change.makespan_may_fall = False
        makespan = 0
        for order in range(len(shop.orders)):
            closing = plan.nodes[shop.orders[order].closing_op]
            if closing.mode != NONE:
                makespan = max(makespan, closing.end)
        plan.totals[NOW].makespan = makespan
    return cost_of(plan)


@inlined
def _retime_alone(shop: Shop, plan: Plan, op: int) -> None:
    node = edit_node(plan, op)
    totals = plan.totals[NOW]
    old_ready = node.ready
    old_start = node.start
    old_end = node.end
    old_passes_on = node.passes_on
    totals.changeover -= node.setup
    totals.excess -= node.excess
    totals.scatter -= node.is_apart
    time_op(shop, plan, op, shop.modes[node.mode], 0)
    totals.changeover += node.setup
    totals.excess += node.excess
    totals.scatter += node.is_apart
    if shop.ops[op].in_stints or shop.ops[op].has_stock:
        _book(shop, plan, op)
    if node.start != old_start or node.end != old_end or node.passes_on != old_passes_on:
        _pass_on(shop, plan, op, old_start, old_end)
    elif node.is_grouped and node.ready != old_ready:
        _tell_batch(shop, plan, op)


@helper
def _retime_tied(shop: Shop, plan: Plan, any_of_them: int) -> bool:
    """Time the ops in turn. One that would wait too long for a later one is put back, and the turns go on from it."""
    first = shop.ops[any_of_them].tied_from
    stop = shop.ops[any_of_them].tied_to
    for op in range(first, stop):
        plan.earlier_nodes[op - first] = edit_node(plan, op)
        plan.floors[op - first] = 0

    op = int(first)
    put_back = 0
    while op < stop:
        plan.change.effort += 1
        plan.stale[plan.position[op] >> 6] &= ~(1 << (plan.position[op] & 63))
        too_early = NONE
        if plan.nodes[op].mode != NONE:
            time_op(shop, plan, op, shop.modes[plan.nodes[op].mode], plan.floors[op - first])
            _book(shop, plan, op)
            too_early = _put_back(shop, plan, op)
        if too_early == NONE:
            op += 1
            continue
        op = too_early
        put_back += 1
        if put_back > MOST_PUT_BACK:
            return False

    for op in range(first, stop):
        node = plan.nodes[op]
        earlier = plan.earlier_nodes[op - first]
        plan.totals[NOW].changeover += node.setup - earlier.setup
        plan.totals[NOW].excess += node.excess - earlier.excess
        plan.totals[NOW].scatter += int(node.is_apart) - int(earlier.is_apart)
        if node.cause == NONE and plan.floors[op - first] and op + 1 < stop:
            node.cause = op + 1
        if node.start != earlier.start or node.end != earlier.end or node.passes_on != earlier.passes_on:
            _pass_on(shop, plan, op, earlier.start, earlier.end)
        elif node.ready != earlier.ready:
            _tell_batch(shop, plan, op)
    return True


@inlined
def _put_back(shop: Shop, plan: Plan, op: int) -> int:
    """Raise the floor of an op that ends too long before this one starts, and return it."""
    rules = shop.ops[op]
    for arc in range(rules.before_from, rules.before_to):
        earlier = shop.arcs[arc]
        node = plan.nodes[earlier]
        needed_end = plan.nodes[op].start - shop.ops[earlier].max_wait
        if node.mode == NONE or node.end >= needed_end:
            continue
        floor = needed_end - node.end if shop.ops[earlier].running else _floor_for(shop, plan, earlier, needed_end)
        if floor > plan.floors[earlier - rules.tied_from]:
            plan.floors[earlier - rules.tied_from] = floor
            return earlier
    return NONE


@helper
def _floor_for(shop: Shop, plan: Plan, op: int, end: int) -> int:
    mode = shop.modes[plan.nodes[op].mode]
    ticks = mode.ticks
    pausable = True
    member = first_of_batch(plan, op)
    while member != NONE:
        ticks = max(ticks, shop.modes[plan.nodes[member].mode].ticks)
        pausable = pausable and shop.ops[member].pausable
        member = next_of_batch(plan, member)
    return ready_to_end_at(shop, mode, end, ticks, pausable)


@inlined
def _pass_on(shop: Shop, plan: Plan, op: int, old_start: int, old_end: int) -> None:
    """The op's times have changed: mark all that hangs on them."""
    rules = shop.ops[op]
    node = plan.nodes[op]
    is_later = node.end > old_end or node.start > old_start or rules.in_stints
    is_sooner = node.end < old_end or node.start < old_start
    is_carefree = 0 <= old_end < rules.carefree_until and node.end < rules.carefree_until
    for arc in range(rules.after_from, rules.after_from if is_carefree else rules.after_to):
        if shop.arcs[arc] >= rules.tied_to:
            _tell(plan, shop.arcs[arc], op, is_later, is_sooner)

    link = plan.links[op]
    is_pooled = link.resource != NONE and shop.resources[link.resource].kind == POOL
    if is_pooled or rules.uses_from < rules.uses_to:
        update_pools(shop, plan, op)
    if link.resource != NONE and not is_pooled:
        _tell(plan, plan.links[link.next].op, op, is_later, is_sooner)
        _tell_batch(shop, plan, op)
    if shop.facts.has_blocking:
        mark_behind_blocked(shop, plan, previous_of_lot(shop, plan, op), is_sooner)
    if rules.closes_order:
        _close_order(shop, plan, op, old_end)


@inlined
def _tell(plan: Plan, follower: int, op: int, is_later: bool, is_sooner: bool) -> None:
    if follower == NONE:
        return
    node = plan.nodes[follower]
    may_gain = is_sooner and (node.is_grouped or (node.cause == op and not node.has_slack))
    if is_later or may_gain:
        mark(plan, follower, may_gain)


@inlined
def _tell_batch(shop: Shop, plan: Plan, op: int) -> None:
    resource = plan.links[op].resource
    if resource != NONE and shop.resources[resource].batch_size:
        mark_batch(plan, op)


@helper
def mark_batch(plan: Plan, op: int) -> None:
    """Mark the op's batch mates, and the batch behind."""
    member = first_of_batch(plan, op)
    last = member
    while member != NONE:
        if member != op:
            mark(plan, member, True)
        last = member
        member = next_of_batch(plan, member)
    mark(plan, plan.links[plan.links[last].next].op, True)


@helper
def mark_behind_blocked(shop: Shop, plan: Plan, op: int, may_gain: bool) -> None:
    """If the op stands on a blocking unit, mark the op that waits for it to leave."""
    if op == NONE:
        return
    link = plan.links[op]
    if link.resource != NONE and shop.resources[link.resource].blocking:
        mark(plan, plan.links[link.next].op, may_gain)


@helper
def update_pools(shop: Shop, plan: Plan, op: int) -> None:
    node = plan.nodes[op]
    resource = plan.links[op].resource
    if resource != NONE and shop.resources[resource].kind == POOL:
        hold_pool_until(shop, plan, op, node.end)
    for number in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        use = shop.uses[number]
        if use.span != IN_STINTS and use.share and plan.links[link_of(shop, number)].resource != NONE:
            hold_pool_until(shop, plan, link_of(shop, number), held_until(use, node))


@helper
def _book(shop: Shop, plan: Plan, op: int) -> None:
    """The op has just been timed: enter the people that it got, and carry the balances of its items forward."""
    first = shop.ops[op].uses_from
    for number in range(first, shop.ops[op].uses_to):
        use = shop.uses[number]
        own = link_of(shop, number)
        link = plan.links[own]
        if use.span == IN_STINTS:
            person = plan.people[number - first]
            if person.share and person.share != link.share:
                hold_pool_until(shop, plan, own, -NEVER)
                edit_link(plan, own).share = person.share
            hold_pool_until(shop, plan, own, person.until)
        elif use.span == ITEM:
            balance = plan.links[link.previous].balance + use.share - use.takes
            if balance != link.balance:
                edit_link(plan, own).balance = balance
                mark(plan, plan.links[link.next].op, True)
    update_pools(shop, plan, op)


@helper
def hold_pool_until(shop: Shop, plan: Plan, number: int, until: int) -> None:
    """Change when a link lets go of its pool, and mark the ops that are ready between the old time and the new."""
    old = plan.links[number].until
    if until == old:
        return
    link = edit_link(plan, number)
    link.until = until
    low = min(old, until)
    high = max(old, until)
    # Behind links that fill the pool until later, this one makes no difference.
    room = shop.resources[link.resource].capacity
    is_person = shop.resources[link.resource].is_person
    is_stock = shop.resources[link.resource].kind == STOCK
    behind = plan.links[link.next]
    walked = 0
    while behind.op != NONE and room > 0:
        walked += 1
        follower = plan.nodes[behind.op]
        is_between = low <= follower.ready <= high
        if is_person and shop.ops[behind.op].in_stints:
            if low <= follower.end and (follower.ready <= high or follower.setup):
                mark(plan, behind.op, True)
        elif is_between and until > old and follower.spare >= link.share and not (is_stock or follower.is_grouped):
            edit_node(plan, behind.op).spare -= link.share
        elif is_between and (until > old or follower.is_grouped or (follower.rival != NONE and not follower.has_slack)):
            mark(plan, behind.op, until < old)
        if behind.until >= high:
            room -= behind.share
        behind = plan.links[behind.next]
    plan.change.effort += walked >> 2

    while plan.links[number].op != NONE:
        reach = max(plan.links[number].until, plan.links[plan.links[number].previous].reach)
        if reach == plan.links[number].reach:
            break
        edit_link(plan, number).reach = reach
        number = plan.links[number].next


@inlined
def _close_order(shop: Shop, plan: Plan, op: int, old_end: int) -> None:
    node = plan.nodes[op]
    totals = plan.totals[NOW]
    lateness = lateness_of(shop.orders[shop.ops[op].order], node.end)
    totals.lateness += lateness - node.lateness
    node.lateness = lateness
    if node.end > totals.makespan:
        totals.makespan = node.end
    elif old_end == totals.makespan:
        plan.change.makespan_may_fall = True


@inlined
def lateness_of(order: Order, end: int) -> float:
    if order.due == NEVER:
        return 0.0
    if end > order.due:
        return order.weight * (end - order.due)
    return order.early_weight * (order.due - end)
