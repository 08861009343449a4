"""Timing work stint by stint: where it needs people with skills, or overlaps the step before or after it.

A stint lasts while the machine, its crews and its people all stay open. At its end the work is handed over, or
stands until someone is free. Each person is a pool, and is free once the ops listed earlier have let go.
"""

from solvers.shop.calendars import open_span
from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.plan import Plan, link_of
from solvers.shop.pools import link_ahead, pool_free_from
from solvers.shop.tables import CHANGEOVER, NONE, SETUP_ONLY, WHOLE_STEP, Mode, Need, Shop

# What speaks for one free person against another. Each reason outweighs all those below it.
IS_ON_THE_JOB = 8
WAS_PLANNED = 4
IS_TENDING = 2
CAN_FINISH = 1


@helper
def dismiss_people(shop: Shop, plan: Plan, op: int) -> None:
    """Begin timing an op: nobody has worked on it."""
    for offset in range(shop.ops[op].uses_to - shop.ops[op].uses_from):
        plan.people[offset].until = -NEVER
        plan.people[offset].share = 0


@helper
def work_in_stints(shop: Shop, plan: Plan, op: int, mode: Mode, ready: int, last_pieces_at: int) -> bool:
    """Write the op's times into its node. False if its skills can never be had together.

    It starts late enough to have `mode.last_load` ticks left when the last pieces of its lot arrive.
    """
    node = plan.nodes[op]
    time = ready
    worked = 0
    while worked < mode.ticks:
        if worked == 0:
            _begin_attempt(shop, plan, op, False)
        in_setup = worked < mode.attended
        calendar = mode.attended_calendar if in_setup else mode.calendar
        ticks = (mode.attended if in_setup else mode.ticks) - worked
        start, end = _next_stint(shop, plan, op, mode, SETUP_ONLY if in_setup else WHOLE_STEP, calendar, time, ticks)
        if start == NEVER:
            return False
        if worked == 0:
            node.start = start
            node.passes_on = start
        elif start > time and not shop.ops[op].pausable:
            time = start
            worked = 0
            continue
        ahead_of_pieces = worked + min(end, last_pieces_at) - start - (mode.ticks - mode.last_load)
        if start < last_pieces_at and ahead_of_pieces > 0:
            time = node.start + min(ahead_of_pieces, last_pieces_at - start)
            worked = 0
            continue
        _note_stint(shop, plan, op, start, end, False)
        if worked < mode.ticks - mode.behind:
            node.passes_on = min(end, start + mode.ticks - mode.behind - worked)
        if in_setup:
            node.attended_until = end
        worked += end - start
        time = end
    node.end = time
    _keep_attempt(shop, plan, op)
    return True


@helper
def change_over_in_stints(shop: Shop, plan: Plan, op: int, mode: Mode, free: int, ticks: int) -> int:
    """When the unit is changed over, beginning as soon after `free` as someone can. NEVER if nobody ever can."""
    _begin_attempt(shop, plan, op, True)
    calendar = shop.resources[mode.resource].calendar
    while ticks:
        start, free = _next_stint(shop, plan, op, mode, CHANGEOVER, calendar, free, ticks)
        if start == NEVER:
            return NEVER
        _note_stint(shop, plan, op, start, free, True)
        ticks -= free - start
    _keep_attempt(shop, plan, op)
    return free


@helper
def has_people_at(shop: Shop, plan: Plan, op: int, time: int) -> bool:
    """Whether an op with one mode would find its people at this tick."""
    mode = shop.modes[shop.ops[op].modes_from]
    _begin_attempt(shop, plan, op, False)
    phase = SETUP_ONLY if mode.attended else WHOLE_STEP
    return _next_stint(shop, plan, op, mode, phase, mode.attended_calendar, time, mode.ticks)[0] == time


@inlined
def _begin_attempt(shop: Shop, plan: Plan, op: int, is_changeover: bool) -> None:
    plan.log.attempt += 1
    for offset in range(shop.ops[op].uses_to - shop.ops[op].uses_from):
        person = plan.people[offset]
        person.attempt_until = -NEVER
        person.attempt_share = 0
    if len(plan.stints):
        plan.last_attempts[2 * op + is_changeover] = plan.log.attempt


@inlined
def _keep_attempt(shop: Shop, plan: Plan, op: int) -> None:
    for offset in range(shop.ops[op].uses_to - shop.ops[op].uses_from):
        person = plan.people[offset]
        person.until = max(person.until, person.attempt_until)
        person.share = max(person.share, person.attempt_share)


@inlined
def _note_stint(shop: Shop, plan: Plan, op: int, start: int, end: int, is_changeover: bool) -> None:
    rules = shop.ops[op]
    rows = plan.log.rows
    for place in range(rules.needs_to - rules.needs_from):
        offset = plan.chosen[place]
        if offset != NONE:
            person = plan.people[offset]
            person.attempt_until = end
            person.attempt_share = max(person.attempt_share, person.taken)
            _log(plan, op, shop.resources[shop.uses[rules.uses_from + offset].pool].machine, start, end, is_changeover)
    names_skill = rules.needs_from < rules.needs_to and shop.needs[rules.needs_to - 1].span != CHANGEOVER
    if names_skill and plan.log.rows == rows:
        _log(plan, op, NONE, start, end, is_changeover)


@inlined
def _log(plan: Plan, op: int, person: int, start: int, end: int, is_changeover: bool) -> None:
    if plan.log.rows < len(plan.stints):
        row = plan.stints[plan.log.rows]
        row.op = op
        row.person = person
        row.is_changeover = is_changeover
        row.attempt = plan.log.attempt
        row.start = start
        row.end = end
    plan.log.rows += 1


@helper
def _next_stint(
    shop: Shop, plan: Plan, op: int, mode: Mode, phase: int, calendar: int, time: int, ticks: int
) -> tuple[int, int]:
    """The first span from `time`, of at most so many ticks, in which all is there. Its people are in `plan.chosen`."""
    needs = shop.ops[op].needs_to - shop.ops[op].needs_from
    while time < NEVER:
        time, closes = open_span(shop, calendar, time)
        end = min(closes, time + ticks)
        if needs == 0:
            return time, end
        # One need may take the only person for another, so each need gets a turn at choosing first.
        soonest = NEVER
        for first in range(needs):
            start, until = _choose_people(shop, plan, op, mode, phase, first, time, end)
            if start == time:
                return time, until
            soonest = min(soonest, start)
        time = soonest
    return NEVER, NEVER


@inlined
def _choose_people(
    shop: Shop, plan: Plan, op: int, mode: Mode, phase: int, first: int, time: int, end: int
) -> tuple[int, int]:
    """Returns `time` and when the first of the people leaves, or else a later time at which to ask again."""
    rules = shop.ops[op]
    needs = rules.needs_to - rules.needs_from
    is_first = first == 0 and phase != CHANGEOVER and time >= shop.details[op].planned_start
    for offset in range(rules.uses_to - rules.uses_from):
        plan.people[offset].taken = 0
        is_first = is_first and plan.people[offset].attempt_until == -NEVER
    for turn in range(first, first + needs):
        place = turn - needs if turn >= needs else turn
        need = shop.needs[rules.needs_from + place]
        plan.chosen[place] = NONE
        if need.span == phase or (need.span == WHOLE_STEP and phase == SETUP_ONLY):
            offset, start, leaves = _best_person(shop, plan, op, mode, need, time, end, is_first)
            if start > time:
                return start, start
            is_first = False
            plan.chosen[place] = offset
            plan.people[offset].taken += need.share
            end = min(end, leaves)
    return time, end


@inlined
def _best_person(
    shop: Shop, plan: Plan, op: int, mode: Mode, need: Need, time: int, end: int, is_first: bool
) -> tuple[int, int, int]:
    """Of those who can begin soonest: the person's place among the op's uses, and when that person begins and goes.

    A previous plan tells only who was the first on the op, at its planned start.
    """
    chosen = NONE
    soonest = NEVER
    leaves = NEVER
    best_merit = 0
    planned = shop.details[op].planned_person if is_first else NONE
    for candidate in range(need.people_from, need.people_to):
        offset = shop.candidates[candidate]
        number = shop.ops[op].uses_from + offset
        use = shop.uses[number]
        pool = shop.resources[use.pool]
        room = pool.capacity - need.share - plan.people[offset].taken
        if need.span != CHANGEOVER:
            room -= use.share + (pool.whole_share if pool.machine == mode.machine else 0)
        start, closes = open_span(shop, pool.calendar, time)
        if room < 0 or start > soonest:
            continue
        ahead = link_ahead(shop, plan, link_of(shop, number), use.pool)
        if plan.links[ahead].reach > start:
            start, closes = open_span(shop, pool.calendar, pool_free_from(plan, ahead, room, start)[0])
        merit = (
            IS_ON_THE_JOB * (plan.people[offset].attempt_until > -NEVER)
            + WAS_PLANNED * (pool.machine == planned)
            + IS_TENDING * (plan.links[ahead].reach > start)
            + CAN_FINISH * (closes >= end)
        )
        if start < soonest or (start == soonest and merit > best_merit):
            chosen = offset
            soonest = start
            leaves = closes
            best_merit = merit
    plan.change.effort += 1
    return chosen, soonest, leaves
