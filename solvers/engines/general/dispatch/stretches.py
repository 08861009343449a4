"""Listing a stretch of a lot's steps in one go, so that the lot is never left on a machine with no way on."""

from solvers.engines.general.dispatch.floor import Floor
from solvers.shop.building import append, holder_in_the_way, last_on
from solvers.shop.kernel import NEVER, below, helper, inlined, uniform
from solvers.shop.plan import NOW, Plan, commit, undo
from solvers.shop.rings import can_join
from solvers.shop.tables import NONE, Shop
from solvers.shop.timing import time_op


@helper
def try_times(shop: Shop, plan: Plan, floor: Floor, op: int, mode: int) -> tuple[int, int]:
    """The start and end that an op would get if it were listed now, looking one step along its stretch."""
    way = shop.modes[mode]
    earliest = 0
    if op + 1 < floor.jobs[op].stretch_to:
        free = NEVER
        for onward in range(shop.ops[op + 1].modes_from, shop.ops[op + 1].modes_to):
            resource = shop.modes[onward].resource
            free = min(free, 0 if resource == NONE else floor.stations[resource].free)
        longest_wait = shop.ops[op].max_wait if shop.ops[op].max_wait != NEVER else shop.ops[op].wait
        earliest = max(0, free - longest_wait - way.ticks)
    time_op(shop, plan, op, way, earliest)
    node = plan.nodes[op]
    return node.start + node.excess, node.end + node.excess


@helper
def list_stretch(shop: Shop, plan: Plan, floor: Floor, first: int, mode: int, joins: bool) -> tuple[bool, int]:
    """List `first` in this mode, and each further op where it ends soonest. The caller commits or undoes it.

    Returns whether all are listed, and if not, any step that has to take another lot out of the way first.
    """
    for op in range(first, floor.jobs[first].stretch_to):
        if op > first:
            mode = _soonest_mode(shop, plan, floor, op)
            joins = False
        in_the_way = holder_in_the_way(shop, plan, op, mode)
        if in_the_way != NONE:
            return False, in_the_way
        if not append(shop, plan, op, mode, joins or _fits_last_batch(shop, plan, floor, op, mode)):
            return False, NONE
    return True, NONE


@helper
def _soonest_mode(shop: Shop, plan: Plan, floor: Floor, op: int) -> int:
    """Of those that no other lot blocks, if there are any."""
    rules = shop.ops[op]
    chosen = int(rules.modes_from)
    soonest = float(NEVER)
    for mode in range(rules.modes_from, rules.modes_to if rules.modes_to > rules.modes_from + 1 else 0):
        if holder_in_the_way(shop, plan, op, mode) == NONE:
            end = try_times(shop, plan, floor, op, mode)[1] * (1 + floor.settings.noise * uniform(floor.random))
            if end < soonest:
                chosen = mode
                soonest = end
    return chosen


@inlined
def _fits_last_batch(shop: Shop, plan: Plan, floor: Floor, op: int, mode: int) -> bool:
    """Whether the op is there in time for its unit's last batch, and would not make it longer."""
    unit = shop.modes[mode].resource
    if unit == NONE or not shop.resources[unit].batch_size or floor.settings.noise > 2 * uniform(floor.random):
        return False
    ahead = last_on(shop, plan, unit)
    if not can_join(shop, plan, op, ahead) or shop.modes[mode].ticks > shop.modes[plan.nodes[ahead].mode].ticks:
        return False
    try_times(shop, plan, floor, op, mode)
    return plan.nodes[op].ready <= plan.nodes[ahead].start and shop.ops[op].pausable >= shop.ops[ahead].pausable


@helper
def step_one_lot_aside(shop: Shop, plan: Plan, floor: Floor) -> int:
    """In a jam of lots that were under way, move one of them, chosen by chance, on by one step. Returns that op."""
    chosen = NONE
    chosen_mode = NONE
    possible = 0
    for position in range(plan.totals[NOW].listed):
        op = plan.order[position] + 1
        if op == len(shop.ops) or shop.ops[op].lot != shop.ops[op - 1].lot or plan.nodes[op].mode != NONE:
            continue
        if not floor.jobs[op].is_on_route or floor.events.items[op].waits_for == NONE:
            continue
        for mode in range(shop.ops[op].modes_from, shop.ops[op].modes_to):
            if holder_in_the_way(shop, plan, op, mode) == NONE:
                possible += 1
                if below(floor.random, possible) == 0:
                    chosen = op
                    chosen_mode = mode
    if chosen != NONE and append(shop, plan, chosen, chosen_mode, False):
        commit(plan)
        return chosen
    undo(plan)
    return NONE
