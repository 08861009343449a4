"""The timing rules: when an op can start and end in a mode, given the times of the ops that are listed before it.

An op that is not in the plan is timed as if it were put at the end of the list.
"""

from solvers.shop.calendars import finish, span
from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.plan import Node, Plan, link_of
from solvers.shop.pools import link_ahead, pool_free_from
from solvers.shop.stints import change_over_in_stints, dismiss_people, work_in_stints
from solvers.shop.stock import in_stock_from
from solvers.shop.tables import (
    CHANGEOVER,
    IF_CHOSEN,
    IN_STINTS,
    NONE,
    POOL,
    SETUP_ONLY,
    WHOLE_STEP,
    Mode,
    Resource,
    Shop,
    Use,
)

# The excess of an op that would wait for ever, for stock or for people.
STRANDED = 2**32


@inlined
def time_op(shop: Shop, plan: Plan, op: int, mode: Mode, floor: int) -> None:
    """Write the op's times into its node. It starts no sooner than `floor`."""
    rules = shop.ops[op]
    node = plan.nodes[op]
    node.ready = max(rules.earliest, node.hold, floor)
    node.cause = NONE
    node.rival = NONE
    node.setup = 0
    node.spare = NEVER
    node.excess = 0
    node.is_apart = False
    node.is_grouped = rules.tied_to > 0 or rules.in_stints
    if rules.in_stints:
        dismiss_people(shop, plan, op)
    if rules.running:
        node.excess = node.ready
        _time_from(shop, node, mode, 0, mode.ticks)
        if rules.in_stints and mode.ticks:
            _time_in_stints(shop, plan, op, mode)
        return

    for arc in range(rules.before_from, rules.before_to):
        earlier = shop.arcs[arc]
        if plan.nodes[earlier].mode != NONE:
            through = plan.nodes[earlier].passes_on if mode.ticks else plan.nodes[earlier].end
            _wait_for(node, through + shop.ops[earlier].wait, earlier, NONE)
    if rules.uses_from < rules.uses_to:
        _wait_for_uses(shop, plan, op, mode)
    ticks = mode.ticks
    if mode.resource != NONE and shop.resources[mode.resource].batch_size:
        ticks = _time_in_batch(shop, plan, op, mode)
        node.passes_on = node.end
    else:
        _wait_for_machine(shop, plan, op, mode)
        if rules.in_stints and ticks:
            _time_in_stints(shop, plan, op, mode)
        else:
            node.start, node.end = span(shop, mode, node.ready, ticks, rules.pausable)
            node.passes_on = node.end
            node.attended_until = finish(shop, mode.attended_calendar, node.start, mode.attended)

    latest = _latest_in_open_shop(shop, plan, op) if rules.any_order else rules.latest
    if node.start > latest:
        node.excess += node.start - latest
        _time_from(shop, node, mode, latest, ticks)


@helper
def _time_from(shop: Shop, node: Node, mode: Mode, start: int, ticks: int) -> None:
    """The times of work that starts at this tick, whatever is in its way."""
    node.start = start
    node.end = finish(shop, mode.calendar, start, ticks)
    node.passes_on = node.end
    node.attended_until = finish(shop, mode.attended_calendar, start, mode.attended)


@helper
def _time_in_stints(shop: Shop, plan: Plan, op: int, mode: Mode) -> None:
    rules = shop.ops[op]
    node = plan.nodes[op]
    last_pieces_at = 0
    sender = NONE
    for arc in range(rules.before_from, rules.before_to if mode.last_load else 0):
        earlier = shop.arcs[arc]
        if plan.nodes[earlier].mode != NONE and plan.nodes[earlier].end + shop.ops[earlier].wait > last_pieces_at:
            last_pieces_at = plan.nodes[earlier].end + shop.ops[earlier].wait
            sender = earlier
    if not work_in_stints(shop, plan, op, mode, node.ready, last_pieces_at):
        node.excess += STRANDED
        _time_from(shop, node, mode, node.ready, mode.ticks)
    if rules.running:
        node.start = 0
        node.passes_on = 0 if mode.behind >= mode.ticks else node.passes_on
    elif node.start > node.ready and last_pieces_at > node.ready:
        node.cause = sender
    elif node.start > node.ready:
        _blame_people(shop, plan, op)


@inlined
def _blame_people(shop: Shop, plan: Plan, op: int) -> None:
    """If another op let go of one of its people just as it starts, it queued behind that op."""
    node = plan.nodes[op]
    first = shop.ops[op].uses_from
    for number in range(first, shop.ops[op].uses_to):
        if plan.people[number - first].share:
            link = plan.links[link_ahead(shop, plan, link_of(shop, number), shop.uses[number].pool)]
            while link.reach >= node.start and link.until != node.start:
                link = plan.links[link.previous]
            if link.reach >= node.start:
                node.cause = link.op
                node.rival = link.op


@inlined
def _wait_for(node: Node, time: int, cause: int, rival: int) -> None:
    if time >= node.ready:
        node.ready = time
        node.cause = cause
        node.rival = rival


@helper
def _wait_for_uses(shop: Shop, plan: Plan, op: int, mode: Mode) -> None:
    """Crews and stock. People are waited for stint by stint."""
    node = plan.nodes[op]
    for number in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        use = shop.uses[number]
        if use.takes:
            ahead = link_ahead(shop, plan, link_of(shop, number), use.pool)
            time, giver = in_stock_from(shop, plan, use.pool, ahead, use.takes, node.ready)
            if time == NEVER:
                node.excess += STRANDED
                node.rival = plan.links[ahead].op
            elif time > node.ready:
                _wait_for(node, time, giver, plan.links[ahead].op)
        elif use.span < IN_STINTS and is_held(shop, use, mode):
            ahead = link_ahead(shop, plan, link_of(shop, number), use.pool)
            _wait_for_pool(plan, node, ahead, shop.resources[use.pool].capacity - use.share)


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
    node.is_apart = ahead == NONE or ahead > op or shop.ops[ahead].order != shop.ops[op].order
    if unit.families:
        node.setup = changeover(shop, plan, unit, ahead, op, mode)
        free = _changed_over(shop, plan, op, mode, free)
    _wait_for(node, free, cause, ahead)


@inlined
def _changed_over(shop: Shop, plan: Plan, op: int, mode: Mode, free: int) -> int:
    rules = shop.ops[op]
    node = plan.nodes[op]
    if rules.needs_from == rules.needs_to or shop.needs[rules.needs_from].span != CHANGEOVER:
        return finish(shop, shop.resources[mode.resource].calendar, free, node.setup)
    done = change_over_in_stints(shop, plan, op, mode, free, node.setup)
    if done == NEVER:
        node.excess += STRANDED
        return free
    return done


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
    time, rival, spare = pool_free_from(plan, ahead, room, node.ready)
    node.spare = min(node.spare, spare)
    if rival != NONE:
        _wait_for(node, time, rival, rival)


@inlined
def is_held(shop: Shop, use: Use, mode: Mode) -> bool:
    """Whether the op is in the ring of this use's resource."""
    if use.span == WHOLE_STEP:
        return mode.ticks > 0
    if use.span == SETUP_ONLY:
        return mode.attended > 0
    return use.span != IF_CHOSEN or shop.resources[use.pool].machine == mode.machine


@inlined
def held_until(use: Use, node: Node) -> int:
    return node.attended_until if use.span == SETUP_ONLY else node.end + use.wait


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
