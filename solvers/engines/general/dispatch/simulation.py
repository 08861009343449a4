"""One pass of the shop floor: whenever a machine falls free, it takes the waiting op with the best index.

The simulation decides only the order of the list and the modes. All times come from the shared timing rules, so a
poor guess here costs quality and never validity.
"""

import math

from solvers.engines.general.dispatch.floor import Floor, Rule
from solvers.engines.general.dispatch.index import choose_routes, index_at_best, loss_from_timing, reweigh, weigh
from solvers.engines.general.dispatch.stretches import list_stretch, step_one_lot_aside, try_times
from solvers.shop.building import (
    append,
    finish_building,
    last_on,
    pin_in_the_way,
    wake_followers,
    wake_one_despite_pins,
)
from solvers.shop.calendars import finish, next_open
from solvers.shop.kernel import NEVER, helper, hot, inlined
from solvers.shop.plan import NOW, Plan, clear, commit, ring_of, undo
from solvers.shop.pools import pool_free_from
from solvers.shop.rings import can_join
from solvers.shop.stock import last_item_in_stock
from solvers.shop.tables import NONE, POOL, Shop
from solvers.shop.waiting import empty, pop, push, step_aside

# A jam of blocked lots gets so many single steps to clear, for each lot that is under way.
STEPS_ASIDE = 30
# An event's key is its tick, and then its turn. Arrivals come first, so that a machine sees them when it chooses.
# Ops that compete for a crew or for stock then go in the order of their indexes.
TURN_BITS = 8
ARRIVAL = 0
CHOICE = 1
TURNS_AN_INDEX = 8.0


@hot
def simulate(shop: Shop, plan: Plan, floor: Floor, rule: Rule) -> int:
    """Build the plan. Returns NONE, or else an op for which no way was found."""
    wanted = _open_floor(shop, plan, floor, rule)
    events = floor.events
    steps_aside = STEPS_ASIDE * shop.facts.running
    while plan.totals[NOW].listed < wanted:
        if events.count.queued:
            key = events.heap[0].key
            event = pop(events)
            if event < len(shop.ops):
                _arrive(shop, plan, floor, rule, event)
            else:
                _choose(shop, plan, floor, rule, event - len(shop.ops), key)
            continue
        floor.settings.forced = wake_one_despite_pins(shop, events)
        if floor.settings.forced == NONE:
            stepped = step_one_lot_aside(shop, plan, floor) if steps_aside else NONE
            if stepped == NONE:
                return _first_left(plan, floor)
            steps_aside -= 1
            _note_listed(shop, plan, floor, rule, stepped, stepped + 1)
    finish_building(plan)
    return NONE


@inlined
def _key(time: int, turn: int) -> int:
    return (min(time, NEVER >> TURN_BITS) << TURN_BITS) + turn


@inlined
def _first_left(plan: Plan, floor: Floor) -> int:
    for op in range(len(floor.jobs)):
        if floor.jobs[op].is_on_route and plan.nodes[op].mode == NONE:
            return op
    return NONE


@inlined
def _open_floor(shop: Shop, plan: Plan, floor: Floor, rule: Rule) -> int:
    """List the running ops, and announce those that wait for nothing. Returns the number of ops to list in all."""
    clear(shop, plan)
    empty(floor.events)
    floor.settings.forced = NONE
    for number in range(len(floor.stations)):
        station = floor.stations[number]
        station.queue_to = station.queue_from
        station.rotation = 0
        station.free = 0
    choose_routes(shop, floor, rule)
    weigh(shop, plan, floor, rule)

    wanted = 0
    for op in range(len(shop.ops)):
        job = floor.jobs[op]
        job.pending = 0
        job.queued = 0
        job.arrivals = 0
        job.ready = max(shop.ops[op].earliest, plan.nodes[op].hold, job.gate)
        wanted += job.is_on_route
        for arc in range(shop.ops[op].before_from, shop.ops[op].before_to):
            earlier = shop.arcs[arc]
            floor.jobs[job.stretch_from].pending += earlier < job.stretch_from and floor.jobs[earlier].is_on_route
    for op in range(len(shop.ops)):
        job = floor.jobs[op]
        if job.is_on_route and job.stretch_from == op and job.pending == 0 and not shop.ops[op].running:
            _announce(shop, floor, rule, op)
    for needs_skills in (False, True):  # Those with a choice of people take who is left.
        for op in range(len(shop.ops) if shop.facts.running else 0):
            if shop.ops[op].running and (shop.ops[op].needs_from < shop.ops[op].needs_to) == needs_skills:
                append(shop, plan, op, shop.ops[op].modes_from, True)
                commit(plan)
                _note_listed(shop, plan, floor, rule, op, op + 1)
    return wanted


@inlined
def _announce(shop: Shop, floor: Floor, rule: Rule, op: int) -> None:
    is_pinned = shop.ops[op].earliest == shop.ops[op].latest
    lookahead = 0 if is_pinned else int(rule.coefficients.lookahead * shop.facts.mean_ticks)
    is_on_line = shop.facts.permutation and shop.details[op].progress
    time = -shop.details[op].progress if is_on_line else max(0, floor.jobs[op].ready - lookahead)
    push(floor.events, op, _key(time, ARRIVAL))


@helper
def _note_listed(shop: Shop, plan: Plan, floor: Floor, rule: Rule, first: int, stop: int) -> None:
    """These ops of one stretch are now in the plan: free their stations, and announce what waited for them."""
    for op in range(first, stop):
        rules = shop.ops[op]
        node = plan.nodes[op]
        floor.urgencies[rules.order].work_left -= floor.jobs[op].work
        wake_followers(shop, floor.events, op)
        if rules.path != NONE:
            _note_machine(shop, plan, floor, op)
        for arc in range(rules.after_from, rules.after_to):
            later = floor.jobs[shop.arcs[arc]]
            later.ready = max(later.ready, node.passes_on + rules.wait)
            if later.is_on_route and later.stretch_from > op:
                floor.jobs[later.stretch_from].pending -= 1
                if floor.jobs[later.stretch_from].pending == 0:
                    _announce(shop, floor, rule, later.stretch_from)
    if stop < floor.jobs[first].stretch_to:
        _announce(shop, floor, rule, stop)
    reweigh(shop, floor, rule, shop.ops[first].order)


@inlined
def _note_machine(shop: Shop, plan: Plan, floor: Floor, op: int) -> None:
    node = plan.nodes[op]
    mode = shop.modes[node.mode]
    load = floor.loads[mode.machine]
    load.queueing += max(0, node.start - floor.jobs[op].ready)
    load.ops += 1
    if mode.resource == NONE:
        return
    resource = shop.resources[mode.resource]
    free = node.end
    if resource.kind == POOL:
        last = plan.links[ring_of(shop, mode.resource)].previous
        free = pool_free_from(plan, last, resource.capacity - resource.whole_share, 0)[0]
    floor.stations[mode.resource].free = next_open(shop, resource.calendar, free)


@inlined
def _arrive(shop: Shop, plan: Plan, floor: Floor, rule: Rule, op: int) -> None:
    rules = shop.ops[op]
    job = floor.jobs[op]
    if plan.nodes[op].mode != NONE:
        return
    if rules.has_stock and _waits_for_stock(shop, plan, floor, rule, op, job.ready):
        return
    job.arrivals += 1
    job.queued = rules.modes_to - rules.modes_from
    if rules.path == NONE or (shop.facts.permutation and shop.details[op].progress):
        job.queued = 0
        floor.settings.forced = op if rules.path != NONE else floor.settings.forced
        _take(shop, plan, floor, rule, op, rules.modes_from, False)
        return
    for mode in range(rules.modes_from, rules.modes_to):
        resource = shop.modes[mode].resource
        number = len(shop.resources) if resource == NONE else resource
        station = floor.stations[number]
        if station.queue_to == floor.stations[number + 1].queue_from:
            _drop_stale(plan, floor, number, station.queue_from, station.queue_to)
        candidate = floor.candidates[station.queue_to]
        candidate.op = op
        candidate.mode = mode
        candidate.arrival = job.arrivals
        station.queue_to += 1
        push(floor.events, len(shop.ops) + number, _key(max(station.free, job.ready), CHOICE))


@helper
def _waits_for_stock(shop: Shop, plan: Plan, floor: Floor, rule: Rule, op: int, now: int) -> bool:
    """If what the op takes is not there by now, it leaves its queues, and arrives again with its stock."""
    time, item = last_item_in_stock(shop, plan, op)
    job = floor.jobs[op]
    if time <= max(now, job.ready):
        return False
    job.arrivals += 1
    job.queued = 0
    if time < NEVER:
        job.ready = time
        _announce(shop, floor, rule, op)
    elif floor.events.items[op].waits_for == NONE:
        floor.events.items[op].is_yielding = False
        step_aside(floor.events, op, len(shop.ops) + item)
    return True


@helper
def _drop_stale(plan: Plan, floor: Floor, number: int, first: int, stop: int) -> None:
    """From this part of a queue, remove the ops that were listed elsewhere, or have arrived again since."""
    station = floor.stations[number]
    while first < min(stop, station.queue_to):
        candidate = floor.candidates[first]
        if plan.nodes[candidate.op].mode == NONE and candidate.arrival == floor.jobs[candidate.op].arrivals:
            first += 1
        else:
            station.queue_to -= 1
            floor.candidates[first] = floor.candidates[station.queue_to]


@inlined
def _choose(shop: Shop, plan: Plan, floor: Floor, rule: Rule, number: int, key: int) -> None:
    station = floor.stations[number]
    now = key >> TURN_BITS
    stop = _shortlist(plan, floor, number)
    if shop.facts.has_stock:
        for place in range(station.queue_from, stop):
            op = floor.candidates[place].op
            if shop.ops[op].has_stock and floor.candidates[place].arrival == floor.jobs[op].arrivals:
                _waits_for_stock(shop, plan, floor, rule, op, now)
        _drop_stale(plan, floor, number, station.queue_from, stop)
        stop = min(stop, station.queue_to)
    soonest = NEVER
    for place in range(station.queue_from, stop):
        soonest = min(soonest, floor.jobs[floor.candidates[place].op].ready)
    if soonest == NEVER:
        return
    free = max(station.free, soonest)
    if free <= now:
        place = _best_candidate(shop, plan, floor, rule, number, stop, free)
        op = floor.candidates[place].op
        if shop.ops[op].uses_from < shop.ops[op].uses_to:
            # Listed now, it would keep its crew from others until it starts. So the choice is made again then.
            start = try_times(shop, plan, floor, op, floor.candidates[place].mode)[0]
            turn = min(max(128.0 - TURNS_AN_INDEX * floor.candidates[place].index, CHOICE), 2**TURN_BITS - 1)
            own_key = _key(max(start, now), int(turn))
            is_contested = floor.events.count.queued > 0 and floor.events.heap[0].key < own_key
            if own_key > key and (start > now or is_contested):
                push(floor.events, len(shop.ops) + number, own_key)
                return
        _serve(shop, plan, floor, rule, number, place)
    soonest = NEVER if station.queue_to - station.queue_from <= floor.settings.looks else 0
    for place in range(station.queue_from, min(stop, station.queue_to)):
        soonest = min(soonest, floor.jobs[floor.candidates[place].op].ready)
    if soonest != NEVER:
        push(floor.events, len(shop.ops) + number, _key(max(station.free, soonest), CHOICE))


@inlined
def _serve(shop: Shop, plan: Plan, floor: Floor, rule: Rule, number: int, place: int) -> None:
    station = floor.stations[number]
    op = floor.candidates[place].op
    mode = floor.candidates[place].mode
    station.queue_to -= 1
    floor.candidates[place] = floor.candidates[station.queue_to]
    floor.jobs[op].queued -= 1
    if _is_better_elsewhere(shop, plan, floor, rule, op, mode):
        return
    is_batch = number < len(shop.resources) and shop.resources[number].batch_size > 0
    if _take(shop, plan, floor, rule, op, mode, False) and is_batch:
        _fill_batch(shop, plan, floor, rule, number)


@inlined
def _shortlist(plan: Plan, floor: Floor, number: int) -> int:
    """The end of the part of a queue to look at. In a long queue the worst of that part make way for others in turn."""
    station = floor.stations[number]
    stop = station.queue_from + floor.settings.looks
    if station.queue_to > stop:
        total = 0.0
        for place in range(station.queue_from, stop):
            total += floor.candidates[place].index
        for place in range(station.queue_from, stop):
            if floor.candidates[place].index <= total / floor.settings.looks:
                station.rotation = (station.rotation + 1) % (station.queue_to - stop)
                spare = len(floor.candidates) - 1
                floor.candidates[spare] = floor.candidates[place]
                floor.candidates[place] = floor.candidates[stop + station.rotation]
                floor.candidates[stop + station.rotation] = floor.candidates[spare]
    _drop_stale(plan, floor, number, station.queue_from, stop)
    return min(stop, station.queue_to)


@inlined
def _best_candidate(shop: Shop, plan: Plan, floor: Floor, rule: Rule, number: int, stop: int, now: int) -> int:
    station = floor.stations[number]
    ahead = last_on(shop, plan, number) if number < len(shop.resources) else NONE
    best_place = station.queue_from
    for place in range(station.queue_from, stop):
        candidate = floor.candidates[place]
        candidate.index = index_at_best(shop, plan, floor, rule, candidate.op, candidate.mode, ahead, now)
        if candidate.index > floor.candidates[best_place].index:
            best_place = place

    if stop == station.queue_from + 1:
        return best_place

    # Exact times cost more, and are needed only while an op could still beat the best so far.
    likeliest = best_place
    best = _exact_index(shop, plan, floor, rule, likeliest, now)
    for place in range(station.queue_from, stop):
        if floor.candidates[place].index > best and place != likeliest:
            index = _exact_index(shop, plan, floor, rule, place, now)
            if index > best:
                best = index
                best_place = place
    return best_place


@helper
def _exact_index(shop: Shop, plan: Plan, floor: Floor, rule: Rule, place: int, now: int) -> float:
    candidate = floor.candidates[place]
    mode = shop.modes[candidate.mode]
    start, end = try_times(shop, plan, floor, candidate.op, candidate.mode)
    setup = plan.nodes[candidate.op].setup
    if setup:
        unit = shop.resources[mode.resource]
        now = max(now, finish(shop, unit.calendar, floor.stations[mode.resource].free, setup))
    idle = max(0, start - next_open(shop, mode.calendar, now))
    return candidate.index - loss_from_timing(shop, rule, idle, end - start - mode.ticks)


@inlined
def _is_better_elsewhere(shop: Shop, plan: Plan, floor: Floor, rule: Rule, op: int, mode: int) -> bool:
    rules = shop.ops[op]
    if floor.jobs[op].queued == 0:
        return False
    patience = 0 if shop.details[op].deadline != NEVER else int(rule.coefficients.patience * shop.facts.mean_ticks)
    start_here, end_here = try_times(shop, plan, floor, op, mode)
    for other in range(rules.modes_from, rules.modes_to):
        if other != mode:
            start, end = try_times(shop, plan, floor, op, other)
            # A machine that nobody else waits for is worth a wait that its speed makes up for twice over.
            saved = shop.modes[mode].ticks - shop.modes[other].ticks
            is_sure = 2 * (start - start_here) <= max(0, saved) and _is_alone_in_queue(shop, floor, other)
            if end + (0 if is_sure else patience) < end_here:
                return True
    return False


@inlined
def _is_alone_in_queue(shop: Shop, floor: Floor, mode: int) -> bool:
    resource = shop.modes[mode].resource
    return resource == NONE or floor.stations[resource].queue_to <= floor.stations[resource].queue_from + 1


@helper
def _take(shop: Shop, plan: Plan, floor: Floor, rule: Rule, op: int, mode: int, joins: bool) -> bool:
    """List the op and the rest of its stretch. If something is in their way, the op steps aside for that."""
    stop = floor.jobs[op].stretch_to
    is_listed, in_the_way = list_stretch(shop, plan, floor, op, mode, joins)
    for listed in range(op, stop if is_listed and op != floor.settings.forced else op):
        if in_the_way == NONE:
            in_the_way = pin_in_the_way(shop, plan, listed)
    if is_listed and in_the_way == NONE:
        commit(plan)
        _note_listed(shop, plan, floor, rule, op, stop)
        return True
    undo(plan)
    if floor.jobs[op].queued == 0 and in_the_way != NONE and floor.events.items[op].waits_for == NONE:
        floor.events.items[op].is_yielding = is_listed
        step_aside(floor.events, op, in_the_way)
    return False


@helper
def _fill_batch(shop: Shop, plan: Plan, floor: Floor, rule: Rule, unit: int) -> None:
    """Add the waiting lots of the family, best first, and those that will be there soon."""
    station = floor.stations[unit]
    latest = plan.nodes[last_on(shop, plan, unit)].start + int(rule.coefficients.batch_wait * shop.facts.mean_ticks)
    while True:
        _drop_stale(plan, floor, unit, station.queue_from, station.queue_to)
        ahead = last_on(shop, plan, unit)
        chosen = NONE
        best = -math.inf
        for place in range(station.queue_from, station.queue_to):
            op = floor.candidates[place].op
            if floor.jobs[op].ready <= latest and shop.details[op].family == shop.details[ahead].family:
                index = index_at_best(shop, plan, floor, rule, op, floor.candidates[place].mode, ahead, latest)
                if index > best and can_join(shop, plan, op, ahead):
                    chosen = place
                    best = index
        if chosen == NONE:
            return
        candidate = floor.candidates[chosen]
        if not _take(shop, plan, floor, rule, candidate.op, candidate.mode, True):
            return
