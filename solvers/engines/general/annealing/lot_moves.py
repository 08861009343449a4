"""Moves of whole lots and orders, over any distance. Each function adds wishes to the move, or none."""

from solvers.engines.general.annealing.chains import lot_ready, position_at
from solvers.engines.general.annealing.sequence_moves import FARTHEST, link_at, position_behind
from solvers.engines.general.chance import log_uniform
from solvers.shop.calendars import span
from solvers.shop.kernel import NEVER, Random, below, helper, inlined, uniform
from solvers.shop.moving import Move, wish
from solvers.shop.plan import NOW, Plan, link_of
from solvers.shop.tables import NONE, POOL, Shop
from solvers.shop.timing import changeover

# Of an order with more ops than this, one lot is moved.
LARGEST_ORDER = 60


@helper
def _place_at(shop: Shop, plan: Plan, move: Move, op: int, time: int, may_reassign: bool) -> int:
    """Wish the op behind what has begun by this time, on the machine where it then ends soonest. Returns that end."""
    rules = shop.ops[op]
    near = position_at(plan, time)
    chosen = NONE
    chosen_position = near
    soonest = NEVER
    for number in range(rules.modes_from, rules.modes_to):
        if not may_reassign and number != plan.nodes[op].mode:
            continue
        mode = shop.modes[number]
        ready = time
        position = near
        if mode.resource != NONE and shop.resources[mode.resource].kind != POOL:
            link = link_at(shop, plan, mode.resource, time)
            ahead = plan.links[link].op
            position = position_behind(plan, link, near)
            if ahead != NONE and shop.ops[ahead].lot != rules.lot:
                setup = changeover(shop, plan, shop.resources[mode.resource], ahead, op, mode)
                ready = max(time, plan.nodes[ahead].end + setup)
        end = span(shop, mode, ready, mode.ticks, rules.pausable)[1]
        if end < soonest:
            chosen = number
            chosen_position = position
            soonest = end
    wished = wish(shop, plan, move, op, chosen_position)
    wished.mode = chosen
    wished.joins = True
    return soonest


@helper
def shift_lots(shop: Shop, plan: Plan, move: Move, op: int, is_sooner: bool, random: Random) -> None:
    """The op's lot, or its whole order, goes sooner or later by some time."""
    rules = shop.ops[op]
    is_whole_order = uniform(random) < 0.6
    first, stop = _lot_or_order(shop, op, is_whole_order)
    if not is_whole_order and not is_sooner and uniform(random) < 0.5:
        first = op
    mean = shop.facts.mean_ticks
    room = plan.nodes[op].end - rules.earliest if is_sooner else plan.totals[NOW].makespan - plan.nodes[op].start
    ticks = int(mean * (log_uniform(random, room / mean) - uniform(random)))
    shift = -ticks if is_sooner else ticks
    may_reassign = uniform(random) < 0.5
    move.terms.keeps_order = shop.facts.has_blocking and uniform(random) < 0.5

    _shift(shop, plan, move, first, stop, shift, may_reassign)


@helper
def _shift(shop: Shop, plan: Plan, move: Move, first: int, stop: int, ticks: int, may_reassign: bool) -> None:
    """These ops of one order go later by so many ticks, or sooner."""
    lot_free = 0
    for step in range(first, stop):
        if plan.nodes[step].mode == NONE or shop.ops[step].path == NONE or shop.ops[step].running:
            continue
        is_next = step > first and _follows(shop, step)
        ready = max(shop.ops[step].earliest, lot_free) if is_next else _ready_outside(shop, plan, step, ticks)
        # Later steps of a lot that is put back use up their slack before they are put back too.
        wanted = plan.nodes[step].start + (0 if is_next and ticks > 0 else ticks)
        end = _place_at(shop, plan, move, step, max(ready, wanted), may_reassign)
        lot_free = end - shop.modes[plan.nodes[step].mode].behind + shop.ops[step].wait


@helper
def trade_times(shop: Shop, plan: Plan, move: Move, op: int, random: Random) -> None:
    """The op's lot or order takes the time of one from up its queue, for a machine or for stock, which takes its."""
    other = plan.nodes[op].rival
    link = other
    for use in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        ahead = plan.links[link_of(shop, use)].previous
        if shop.uses[use].takes and plan.links[ahead].op == other:
            link = ahead
    for _ in range(log_uniform(random, FARTHEST) - 1 if plan.links[link].resource != NONE else 0):
        if plan.links[plan.links[link].previous].op != NONE:
            link = plan.links[link].previous
    other = plan.links[link].op
    ticks = plan.nodes[op].start - plan.nodes[other].start
    if plan.nodes[other].mode == NONE or shop.ops[other].order == shop.ops[op].order or ticks <= 0:
        return
    move.terms.keeps_order = False
    is_whole_order = uniform(random) < 0.5
    may_reassign = uniform(random) < 0.5
    first, stop = _lot_or_order(shop, op, is_whole_order)
    _shift(shop, plan, move, first, stop, -ticks, may_reassign)
    first, stop = _lot_or_order(shop, other, is_whole_order)
    _shift(shop, plan, move, first, stop, ticks, may_reassign)


@inlined
def _lot_or_order(shop: Shop, op: int, is_whole_order: bool) -> tuple[int, int]:
    order = shop.orders[shop.ops[op].order]
    if is_whole_order and order.ops_to - order.ops_from <= LARGEST_ORDER:
        return order.ops_from, order.ops_to
    return shop.paths[shop.ops[op].path].ops_from, shop.paths[shop.ops[op].path].ops_to


@inlined
def _follows(shop: Shop, op: int) -> bool:
    """Whether the op waits for the one that is numbered before it, in its own lot."""
    rules = shop.ops[op]
    waits_for_it = rules.before_to > rules.before_from and shop.arcs[rules.before_to - 1] == op - 1
    return waits_for_it and shop.ops[op - 1].lot == rules.lot and not shop.ops[op - 1].running


@inlined
def _ready_outside(shop: Shop, plan: Plan, op: int, shift: int) -> int:
    is_first = op == shop.paths[shop.ops[op].path].ops_from
    return max(shop.ops[op].earliest, lot_ready(shop, plan, op) + (0 if is_first else min(0, shift)))


@helper
def change_route(shop: Shop, plan: Plan, move: Move, op: int, random: Random) -> None:
    lot = shop.lots[shop.ops[op].lot]
    others = lot.paths_to - lot.paths_from - 1
    if others == 0:
        return
    number = lot.paths_from + below(random, others)
    number += number >= shop.ops[op].path
    old = shop.paths[shop.ops[op].path]
    new = shop.paths[number]
    move.terms.keeps_order = False
    for step in range(old.ops_from, old.ops_to):
        wish(shop, plan, move, step, plan.position[step]).mode = NONE
    ready = lot_ready(shop, plan, old.ops_from)
    time = ready + int(uniform(random) * (plan.nodes[old.ops_from].end - ready))
    for step in range(new.ops_from, new.ops_to):
        time = _place_at(shop, plan, move, step, max(time, shop.ops[step].earliest), True) + shop.ops[step].wait


@helper
def lot_nearby(shop: Shop, plan: Plan, op: int, random: Random) -> int:
    """An op of another lot, some places along this op's machine, or NONE."""
    if plan.links[op].resource == NONE:
        return NONE
    backwards = uniform(random) < 0.5
    other = op
    for _ in range(log_uniform(random, len(shop.lots))):
        onward = plan.links[plan.links[other].previous if backwards else plan.links[other].next].op
        if onward == NONE:
            break
        other = onward
    return NONE if shop.ops[other].lot == shop.ops[op].lot else other


@helper
def _can_go_beside(shop: Shop, plan: Plan, op: int, other: int) -> bool:
    """In a permutation flow shop, whether the one lot can go beside the other on every machine that it still visits."""
    own = shop.paths[shop.ops[op].path]
    beside = shop.paths[shop.ops[other].path]
    if own.ops_to - own.ops_from > beside.ops_to - beside.ops_from:
        return False
    for step in range(own.ops_from, own.ops_to):
        twin = step + beside.ops_to - own.ops_to
        if shop.ops[step].running or shop.ops[twin].running or plan.links[step].resource != plan.links[twin].resource:
            return False
    return True


@helper
def _wish_beside(shop: Shop, plan: Plan, move: Move, op: int, other: int, offset: int) -> None:
    """Each step of the op's lot goes beside the other lot's step that is as far from its end."""
    own = shop.paths[shop.ops[op].path]
    beside = shop.paths[shop.ops[other].path]
    for step in range(own.ops_from, own.ops_to):
        twin = max(beside.ops_from, step + beside.ops_to - own.ops_to)
        wished = wish(shop, plan, move, step, plan.position[twin] + offset)
        for mode in range(shop.ops[step].modes_from, shop.ops[step].modes_to):
            if shop.modes[mode].resource == plan.links[twin].resource:
                wished.mode = mode


@helper
def move_lot(shop: Shop, plan: Plan, move: Move, op: int, is_exchange: bool, random: Random) -> None:
    """The op's lot goes beside another on its machine, step for step, or the two trade places."""
    other = lot_nearby(shop, plan, op, random)
    if other == NONE:
        return
    if shop.facts.permutation:
        if not _can_go_beside(shop, plan, op, other) or (is_exchange and not _can_go_beside(shop, plan, other, op)):
            return
    else:
        move.terms.keeps_order = shop.facts.has_blocking and uniform(random) < 0.5
    if is_exchange:
        _wish_beside(shop, plan, move, op, other, 0)
        _wish_beside(shop, plan, move, other, op, 0)
    else:
        _wish_beside(shop, plan, move, op, other, int(plan.position[other] > plan.position[op]))
