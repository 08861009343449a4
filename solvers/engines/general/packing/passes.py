"""One pass of packing, forwards or backwards in time, and annealing on the list of priorities.

Packing a schedule backwards in the order of its ends, and then forwards again, closes its gaps and never makes it
worse (the justification of Valls, Ballestín and Quintanilla, 2005).
"""

import math

from solvers.engines.general.chance import log_uniform
from solvers.engines.general.packing.timetable import Timetable, add_load, empty_lane, first_gap, segment_at
from solvers.shop.arrays import Bundle, Index, Record, Table
from solvers.shop.calendars import finish, span
from solvers.shop.kernel import NEVER, Random, below, helper, hot, inlined, uniform
from solvers.shop.tables import ITEM, NONE, SETUP_ONLY, WITH_WAIT, Mode, Shop

MOST_SHIFTS = 4


class Slot(Record):
    """An op's place in the timetable. In a backward pass, times are counted back from the horizon."""

    mode: Index
    """NONE for an op that is off its lot's route."""
    position: Index
    start: int
    end: int


class Standing(Record):
    cost: float
    best_cost: float
    is_reversible: bool
    """The shop has no calendars and no changeovers, so it can be packed backwards."""
    counts_due_dates: bool
    horizon: int
    changeover_weight: float
    """In the choice of a machine, a tick of changeover counts as so many ticks of delay."""


class Packing(Bundle):
    order: Table[int]
    """The ops that are on their lots' routes, each after those that it waits for."""
    slots: Table[Slot]
    kept_order: Table[int]
    kept_slots: Table[Slot]
    best_slots: Table[Slot]
    timetable: Timetable
    standing: Standing
    random: Random


@hot
def anneal_list(shop: Shop, packing: Packing, trials: int, temperature: float) -> None:
    """Each trial shifts a few ops in the list, and packs it. A first one, at an infinite cost, packs it as it is."""
    standing = packing.standing
    for _ in range(trials):
        if standing.cost < math.inf:
            shifts_backwards = (
                standing.is_reversible and not standing.counts_due_dates and below(packing.random, 2) == 0
            )
            if standing.is_reversible:
                _turn_round(packing)
                if shifts_backwards:
                    _shift_some(shop, packing, True)
                if _pack(shop, packing, True):
                    _turn_round(packing)
                else:
                    _copy(packing.kept_order, packing.kept_slots, packing.order, packing.slots)
            if not shifts_backwards:
                _shift_some(shop, packing, False)
        cost = _cost(shop, packing) if _pack(shop, packing, False) else math.inf
        if cost < math.inf and cost <= standing.cost - temperature * math.log(1.0 - uniform(packing.random)):
            standing.cost = cost
            _sort(packing, False)
            _copy(packing.order, packing.slots, packing.kept_order, packing.kept_slots)
            if cost < standing.best_cost:
                standing.best_cost = cost
                _copy(packing.order, packing.slots, packing.kept_order, packing.best_slots)
        else:
            _copy(packing.kept_order, packing.kept_slots, packing.order, packing.slots)


@helper
def _copy(order: Table[int], slots: Table[Slot], to_order: Table[int], to_slots: Table[Slot]) -> None:
    for position in range(len(order)):
        to_order[position] = order[position]
    for op in range(len(slots)):
        to_slots[op] = slots[op]


@helper
def _sort(packing: Packing, by_end: bool) -> None:
    """By insertion, as the list is nearly sorted. Equal times keep their order, and so the arcs."""
    order = packing.order
    for position in range(len(order)):
        op = order[position]
        time = packing.slots[op].end if by_end else packing.slots[op].start
        while position:
            ahead = packing.slots[order[position - 1]]
            if (ahead.end if by_end else ahead.start) <= time:
                break
            order[position] = order[position - 1]
            position -= 1
        order[position] = op


@helper
def _turn_round(packing: Packing) -> None:
    """List the ops from the last to end to the first."""
    _sort(packing, True)
    order = packing.order
    last = len(order) - 1
    packing.standing.horizon = packing.slots[order[last]].end
    for position in range(len(order) // 2):
        order[position], order[last - position] = order[last - position], order[position]


@helper
def _shift_some(shop: Shop, packing: Packing, is_backwards: bool) -> None:
    """Each shifted op stays between the ops that it has arcs with."""
    order = packing.order
    for position in range(len(order)):
        packing.slots[order[position]].position = position
    for _ in range(log_uniform(packing.random, MOST_SHIFTS)):
        position = below(packing.random, len(order))
        op = order[position]
        rules = shop.ops[op]
        step = 2 * below(packing.random, 2) - 1
        goes_up = (step < 0) != is_backwards
        room = position if step < 0 else len(order) - 1 - position
        for arc in range(
            rules.before_from if goes_up else rules.after_from, rules.before_to if goes_up else rules.after_to
        ):
            if packing.slots[shop.arcs[arc]].mode != NONE:
                room = min(room, abs(packing.slots[shop.arcs[arc]].position - position) - 1)
        reach = room if below(packing.random, 2) else log_uniform(packing.random, room)
        for _ in range(min(room, 1 + int(reach * uniform(packing.random)))):
            order[position] = order[position + step]
            packing.slots[order[position]].position = position
            position += step
        order[position] = op
        packing.slots[op].position = position


@inlined
def _cost(shop: Shop, packing: Packing) -> float:
    cost = 0.0
    for number in range(len(shop.orders)):
        order = shop.orders[number]
        end = packing.slots[order.closing_op].end
        if not packing.standing.counts_due_dates:
            cost = max(cost, end)
        elif end > order.due:
            cost += order.weight * (end - order.due)
    return cost


@helper
def _pack(shop: Shop, packing: Packing, is_backwards: bool) -> bool:
    """Pinned and running ops go in first. False if an op would wait for ever for stock."""
    _open_lanes(shop, packing, is_backwards)
    horizon = packing.standing.horizon
    for position in range(len(packing.order) if len(shop.pins) or shop.facts.running else 0):
        op = packing.order[position]
        slot = packing.slots[op]
        if shop.ops[op].earliest == shop.ops[op].latest:
            mode = shop.modes[slot.mode]
            start = shop.ops[op].earliest
            end = finish(shop, mode.calendar, start, mode.ticks)
            slot.start = horizon - end if is_backwards else start
            slot.end = horizon - start if is_backwards else end
            _book(shop, packing, op, is_backwards)
    for position in range(len(packing.order)):
        op = packing.order[position]
        if shop.ops[op].earliest != shop.ops[op].latest:
            _place(shop, packing, op, _ready(shop, packing, op, is_backwards), is_backwards)
            if packing.slots[op].start == NEVER:
                return False
            _book(shop, packing, op, is_backwards)
    return True


@inlined
def _open_lanes(shop: Shop, packing: Packing, is_backwards: bool) -> None:
    """An item's load is its level with the sign turned. Backwards, it starts with what is left in the end."""
    for number in range(len(shop.resources)):
        empty_lane(packing.timetable, number)
        resource = shop.resources[number]
        supplied = 0
        for row in range(resource.deliveries_from, resource.deliveries_to):
            delivery = shop.deliveries[row]
            add_load(
                packing.timetable, number, 0 if is_backwards else delivery.at, NEVER, supplied - delivery.total, NONE
            )
            supplied = delivery.total
    for number in range(len(shop.uses) if is_backwards and shop.facts.has_stock else 0):
        use = shop.uses[number]
        if use.span == ITEM and packing.slots[use.op].mode != NONE:
            add_load(packing.timetable, use.pool, 0, NEVER, use.takes - use.share, NONE)


@inlined
def _ready(shop: Shop, packing: Packing, op: int, is_backwards: bool) -> int:
    rules = shop.ops[op]
    if not is_backwards:
        ready = rules.earliest
        for arc in range(rules.before_from, rules.before_to):
            earlier = packing.slots[shop.arcs[arc]]
            if earlier.mode != NONE:
                ready = max(ready, earlier.end - shop.modes[earlier.mode].behind + shop.ops[shop.arcs[arc]].wait)
        return ready
    ready = 0
    if rules.closes_order and packing.standing.counts_due_dates:
        ready = max(0, packing.standing.horizon - max(packing.slots[op].end, shop.orders[rules.order].due))
    for arc in range(rules.after_from, rules.after_to):
        if packing.slots[shop.arcs[arc]].mode != NONE:
            ready = max(ready, packing.slots[shop.arcs[arc]].end + rules.wait)
    return ready


@inlined
def _place(shop: Shop, packing: Packing, op: int, ready: int, is_backwards: bool) -> None:
    """On the machine where it ends soonest, with a price on the changeover that it adds there."""
    slot = packing.slots[op]
    least = math.inf
    for number in range(shop.ops[op].modes_from, shop.ops[op].modes_to):
        start, end, added = _fit(shop, packing, op, shop.modes[number], ready, is_backwards)
        cost = end + packing.standing.changeover_weight * added
        if cost < least:
            least = cost
            slot.mode = number
            slot.start = start
            slot.end = end


@inlined
def _fit(shop: Shop, packing: Packing, op: int, mode: Mode, time: int, is_backwards: bool) -> tuple[int, int, int]:
    """The first start and end at which all has room, and the ticks of changeover that the op adds there."""
    timetable = packing.timetable
    rules = shop.ops[op]
    added = 0
    while time < NEVER:
        start, end = span(shop, mode, time, mode.ticks, rules.pausable)
        time = start
        if mode.resource != NONE and mode.ticks:
            machine = shop.resources[mode.resource]
            time = first_gap(timetable, mode.resource, start, end, mode.ticks, machine.capacity - machine.whole_share)
            if machine.families and time == start:
                time, added = _with_changeovers(shop, packing, mode, start, end)
        for number in range(rules.uses_from, rules.uses_to):
            use = shop.uses[number]
            if time > start:
                break
            if use.span == ITEM:
                if takes := use.share if is_backwards else use.takes:
                    time = first_gap(timetable, use.pool, start, NEVER, NEVER, -takes)
            elif use.span <= WITH_WAIT:
                ticks = mode.attended if use.span == SETUP_ONLY else mode.ticks + use.wait
                until = start + ticks if use.span == SETUP_ONLY else end + use.wait
                if ticks:
                    time = first_gap(
                        timetable, use.pool, start, until, ticks, shop.resources[use.pool].capacity - use.share
                    )
        if time == start:
            return start, end, added
    return NEVER, NEVER, 0


@helper
def _with_changeovers(shop: Shop, packing: Packing, mode: Mode, start: int, end: int) -> tuple[int, int]:
    """`start` if its gap also has room for the changeovers, or else a later time to try. And the ticks they add."""
    segments = packing.timetable.segments
    unit = shop.resources[mode.resource]
    lane = packing.timetable.lanes[mode.resource]
    gap = segment_at(packing.timetable, mode.resource, start)
    before = int(unit.first_family)
    if gap > lane.segments_from:
        before = shop.modes[packing.slots[segments[gap - 1].op].mode].family
    row = unit.setups_from + before * unit.families
    added = shop.setups[row + mode.family]
    changed_over = finish(shop, unit.calendar, segments[gap].time, added)
    if changed_over > start or gap + 2 == lane.segments_to:
        return max(start, changed_over), added
    after = shop.modes[packing.slots[segments[gap + 1].op].mode].family
    back = shop.setups[unit.setups_from + mode.family * unit.families + after]
    if finish(shop, unit.calendar, end, back) > segments[gap + 1].time:
        return segments[gap + 2].time, 0
    return start, added + back - shop.setups[row + after]


@inlined
def _book(shop: Shop, packing: Packing, op: int, is_backwards: bool) -> None:
    timetable = packing.timetable
    slot = packing.slots[op]
    mode = shop.modes[slot.mode]
    if mode.resource != NONE:
        machine = shop.resources[mode.resource]
        add_load(timetable, mode.resource, slot.start, slot.end, machine.whole_share, op if machine.families else NONE)
    for number in range(shop.ops[op].uses_from, shop.ops[op].uses_to):
        use = shop.uses[number]
        if use.span == ITEM:
            add_load(timetable, use.pool, slot.start, NEVER, use.share if is_backwards else use.takes, NONE)
            add_load(timetable, use.pool, slot.end + use.wait, NEVER, -(use.takes if is_backwards else use.share), NONE)
        elif use.span <= WITH_WAIT:
            until = slot.start + mode.attended if use.span == SETUP_ONLY else slot.end + use.wait
            add_load(timetable, use.pool, slot.start, until, use.share, NONE)
