"""The timing rules: when an op can start and end in a mode, given the times of the ops that are listed before it.

An op that is not in the plan is timed as if it were put at the end of the list.
"""

from solvers.shop.calendars import finish, span
from solvers.shop.kernel import helper, inlined
from solvers.shop.plan import Node, Plan, link_of, ring_of
from solvers.shop.tables import IF_CHOSEN, NONE, POOL, SETUP_ONLY, WITH_WAIT, Mode, Resource, Shop, Use


@inlined
def time_op(shop: Shop, plan: Plan, op: int, mode: Mode, floor: int) -> None:
    """Write the op's times into its node. It starts no sooner than `floor`."""
    rules = shop.ops[op]
    node = plan.nodes[op]
    node.ready = max(rules.earliest, node.hold, floor)
    node.cause = NONE
    node.rival = NONE
    node.setup = 0
    node.is_grouped = rules.tied_to > 0
    if rules.running:
        node.start = 0
        node.end = finish(shop, mode.calendar, 0, mode.ticks)
        node.excess = node.ready
        return

    for arc in range(rules.before_from, rules.before_to):
        earlier = shop.arcs[arc]
        if plan.nodes[earlier].mode != NONE:
            _wait_for(node, plan.nodes[earlier].end + shop.ops[earlier].wait, earlier, NONE)
    if rules.uses_from < rules.uses_to:
        _wait_for_crews(shop, plan, op, mode)
    if mode.resource != NONE and shop.resources[mode.resource].batch_size:
        ticks = _time_in_batch(shop, plan, op, mode)
    else:
        ticks = mode.ticks
        _wait_for_machine(shop, plan, op, mode)
        node.start, node.end = span(shop, mode, node.ready, ticks, rules.pausable)

    latest = _latest_in_open_shop(shop, plan, op) if rules.any_order else rules.latest
    node.excess = max(0, node.start - latest)
    if node.excess:
        node.start = latest
        node.end = finish(shop, mode.calendar, latest, ticks)


@inlined
def _wait_for(node: Node, time: int, cause: int, rival: int) -> None:
    if time >= node.ready:
        node.ready = time
        node.cause = cause
        node.rival = rival


@inlined
def link_ahead(shop: Shop, plan: Plan, link: int, resource: int) -> int:
    """The link before this one on a resource, or the resource's last if this one is not there."""
    if plan.links[link].resource != resource:
        link = ring_of(shop, resource)
    return plan.links[link].previous


@helper
def _wait_for_crews(shop: Shop, plan: Plan, op: int, mode: Mode) -> None:
    for number in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        use = shop.uses[number]
        if is_held(shop, use, mode):
            ahead = link_ahead(shop, plan, link_of(shop, number), use.pool)
            _wait_for_pool(plan, plan.nodes[op], ahead, shop.resources[use.pool].capacity - use.share)


@inlined
def _wait_for_machine(shop: Shop, plan: Plan, op: int, mode: Mode) -> None:
    if mode.resource == NONE:
        return
    resource = shop.resources[mode.resource]
    ahead = link_ahead(shop, plan, op, mode.resource)
    if resource.kind == POOL:
        _wait_for_pool(plan, plan.nodes[op], ahead, resource.capacity - resource.whole_share)
    else:
        _wait_for_unit(shop, plan, op, mode, plan.links[ahead].op)


@inlined
def _wait_for_unit(shop: Shop, plan: Plan, op: int, mode: Mode, ahead: int) -> None:
    """The lot ahead has to leave, and then the unit is changed over."""
    unit = shop.resources[mode.resource]
    node = plan.nodes[op]
    free = 0
    cause = ahead
    if ahead != NONE:
        free = plan.nodes[ahead].end
        if unit.blocking:
            onward = next_of_lot(shop, plan, ahead)
            if onward != NONE and onward != op:
                free = plan.nodes[onward].start
                cause = onward
    if unit.families:
        node.setup = changeover(shop, plan, unit, ahead, op, mode)
        free = finish(shop, unit.calendar, free, node.setup)
    _wait_for(node, free, cause, ahead)


@inlined
def changeover(shop: Shop, plan: Plan, unit: Resource, ahead: int, op: int, mode: Mode) -> int:
    """Working ticks between two ops on a unit. `ahead` is NONE for the unit's first."""
    if not unit.families:
        return 0
    family = int(unit.first_family)
    if ahead != NONE:
        if shop.ops[ahead].lot == shop.ops[op].lot and not unit.batch_size:
            return 0
        family = shop.modes[plan.nodes[ahead].mode].family
    return shop.setups[unit.setups_from + family * unit.families + mode.family]


@inlined
def _wait_for_pool(plan: Plan, node: Node, ahead: int, room: int) -> None:
    time, rival = pool_free_from(plan, ahead, room, node.ready)
    if rival != NONE:
        _wait_for(node, time, rival, rival)


@helper
def pool_free_from(plan: Plan, link: int, room: int, time: int) -> tuple[int, int]:
    """The first time from which the links up to this one hold no more than `room`, and the op that lets go then.

    An op counts as holding its share from the beginning of time, so none slips in before one that is listed earlier.
    No schedule is lost by that, as any can be listed in order of time.
    """
    rival = NONE
    count = 0
    while plan.links[link].reach > time:
        if plan.links[link].until > time:
            plan.overlapping[count] = link
            count += 1
            room -= plan.links[link].share
        while room < 0:
            soonest = 0
            for index in range(1, count):
                if plan.links[plan.overlapping[index]].until < plan.links[plan.overlapping[soonest]].until:
                    soonest = index
            first_to_end = plan.links[plan.overlapping[soonest]]
            time = first_to_end.until
            rival = first_to_end.op
            room += first_to_end.share
            count -= 1
            plan.overlapping[soonest] = plan.overlapping[count]
        link = plan.links[link].previous
    return time, rival


@inlined
def is_held(shop: Shop, use: Use, mode: Mode) -> bool:
    if use.span == WITH_WAIT:
        return True
    if use.span == IF_CHOSEN:
        return shop.resources[use.pool].machine == mode.machine
    return (mode.attended if use.span == SETUP_ONLY else mode.ticks) > 0


@inlined
def held_until(shop: Shop, use: Use, node: Node) -> int:
    if use.span == SETUP_ONLY:
        mode = shop.modes[node.mode]
        return finish(shop, mode.attended_calendar, node.start, mode.attended)
    return node.end + use.wait


@inlined
def next_of_lot(shop: Shop, plan: Plan, op: int) -> int:
    """The step that the lot takes after this one, on a route that does not fork."""
    rules = shop.ops[op]
    if rules.any_order:
        return plan.links[plan.links[link_of(shop, rules.uses_from)].next].op
    return op + 1 if op + 1 < shop.paths[rules.path].ops_to else NONE


@inlined
def previous_of_lot(shop: Shop, plan: Plan, op: int) -> int:
    rules = shop.ops[op]
    if rules.any_order:
        lot_link = link_of(shop, rules.uses_from)
        return plan.links[link_ahead(shop, plan, lot_link, shop.uses[rules.uses_from].pool)].op
    return op - 1 if rules.path != NONE and op > shop.paths[rules.path].ops_from else NONE


@helper
def _latest_in_open_shop(shop: Shop, plan: Plan, op: int) -> int:
    rules = shop.ops[op]
    previous = previous_of_lot(shop, plan, op)
    if previous == NONE or shop.ops[previous].running:
        return min(rules.latest, shop.paths[rules.path].next_by)
    return rules.latest


@inlined
def first_of_batch(plan: Plan, op: int) -> int:
    while plan.nodes[op].joins:
        op = plan.links[op].previous
    return op


@inlined
def next_of_batch(plan: Plan, op: int) -> int:
    if plan.links[op].resource == NONE:
        return NONE
    behind = plan.links[plan.links[op].next].op
    return behind if behind != NONE and plan.nodes[behind].joins else NONE


@helper
def _time_in_batch(shop: Shop, plan: Plan, op: int, mode: Mode) -> int:
    """A batch starts when its last lot is there, and takes the longest of their times, which is returned."""
    node = plan.nodes[op]
    own_ready = node.ready
    ticks = mode.ticks
    pausable = shop.ops[op].pausable
    first = first_of_batch(plan, op)
    member = first
    while member != NONE:
        if member != op:
            ticks = max(ticks, shop.modes[plan.nodes[member].mode].ticks)
            pausable = pausable and shop.ops[member].pausable
            if plan.nodes[member].ready > node.ready:
                _wait_for(node, plan.nodes[member].ready, member, member)
        member = next_of_batch(plan, member)

    ahead = plan.links[link_ahead(shop, plan, first, mode.resource)].op
    _wait_for_unit(shop, plan, op, mode, ahead)
    if ticks == 0 and ahead != NONE and plan.nodes[ahead].start == plan.nodes[ahead].end:
        _wait_for(node, plan.nodes[ahead].end + 1, ahead, ahead)  # With the same times, they would be one batch.
    node.start, node.end = span(shop, mode, node.ready, ticks, pausable)
    node.is_grouped = True
    if op != first:
        node.setup = 0
    node.ready = own_ready
    return ticks
