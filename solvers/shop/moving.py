"""Applying a move to a plan. Every kind of move is a few wishes: this op, in that mode, at that place in the list.

The stretch of the list that the wishes span is written again. An op that comes too soon, before one that it waits
for or while a lot blocks its unit, steps aside until it can go. So a move drags along what it must, and fails only
where ops would wait for each other in a circle.
"""

from solvers.shop.arrays import Bundle, Index, Record, Table, numbers
from solvers.shop.kernel import helper, inlined
from solvers.shop.plan import NOW, Plan, edit_node, is_listed, mark
from solvers.shop.rings import (
    enter_crews,
    enter_machine,
    hint_for,
    last_link_before,
    leave_crews,
    leave_machine,
    set_mode,
)
from solvers.shop.tables import NONE, UNIT, Shop
from solvers.shop.waiting import Queue, forget, new_queue, pop, step_aside, step_that_frees, wake

# A move has room for every step of two lots, and for so many wishes more.
SPARE_WISHES = 200
# How far along a machine to look for the undisturbed ops between which a moved one has landed.
NEIGHBOURS = 40


class Wish(Record):
    op: Index
    position: Index
    """It goes just before the op that is there now."""
    mode: Index
    hold: int
    joins: bool


class Terms(Record):
    number: int
    wishes: Index
    displaced: Index
    keeps_order: bool
    """An op that steps aside holds up those behind it on its unit. Otherwise they overtake it."""
    holds_up_a_unit: bool
    listed: Index
    last_read: Index
    window_from: Index
    window_to: Index
    """A move that would rewrite the list outside these places fails."""


class OpNote(Record):
    wished_in: int
    displaced_in: int
    ahead: Index
    joins: bool


class UnitNote(Record):
    noted_in: int
    held_up_in: int
    """An op has stepped aside on it, and holds up those behind."""
    last_read: Index
    last_listed: Index


class Move(Bundle):
    wishes: Table[Wish]
    terms: Terms
    displaced: Table[int]
    """The ops that were wished or stepped aside. All others keep their order."""
    watched_in: Table[int]
    """For each op, the last move in which it was wished, waited for, or had to wait for a displaced op."""
    ops: Table[OpNote]
    units: Table[UnitNote]
    queue: Queue


def new_move(shop: Shop) -> Move:
    ops = len(shop.ops)
    longest_route = int((shop.paths["ops_to"] - shop.paths["ops_from"]).max())
    return Move(
        wishes=Wish.table(2 * longest_route + SPARE_WISHES),
        terms=Terms.single(window_to=ops),
        displaced=numbers(ops),
        watched_in=numbers(ops, int),
        ops=OpNote.table(ops),
        units=UnitNote.table(len(shop.resources)),
        queue=new_queue(ops),
    )


@inlined
def begin_move(move: Move) -> None:
    move.terms.number += 1
    move.terms.wishes = 0
    move.terms.displaced = 0
    move.terms.keeps_order = True
    move.terms.holds_up_a_unit = False


@helper
def wish(shop: Shop, plan: Plan, move: Move, op: int, position: int) -> Wish:
    """Add a wish, which keeps the op's other decisions unless the caller changes them.

    Wishes for one place keep their order. One for a running op, or a second for any op, has no effect.
    """
    terms = move.terms
    index = int(terms.wishes)
    if index < len(move.wishes) - 1 and not shop.ops[op].running and move.ops[op].wished_in != terms.number:
        move.ops[op].wished_in = terms.number
        terms.wishes += 1
        position = max(position, shop.facts.running)
        while index > 0 and move.wishes[index - 1].position > position:
            move.wishes[index] = move.wishes[index - 1]
            index -= 1
    added = move.wishes[index]
    added.op = op
    added.position = position
    added.mode = plan.nodes[op].mode
    added.hold = plan.nodes[op].hold
    added.joins = False
    return added


@helper
def apply(shop: Shop, plan: Plan, move: Move) -> bool:
    """Change the plan's decisions, and mark what must be retimed. After False the change must be undone."""
    terms = move.terms
    first = len(plan.order)
    terms.last_read = 0
    for index in range(terms.wishes):
        wished = move.wishes[index]
        first = min(first, wished.position, plan.position[wished.op])
        terms.last_read = max(terms.last_read, wished.position - 1, plan.position[wished.op])
        set_mode(shop, plan, wished.op, wished.mode)
        plan.nodes[wished.op].hold = wished.hold
        plan.nodes[wished.op].has_slack = False
        _displace(shop, plan, move, wished.op)
        move.ops[wished.op].joins = wished.joins

    plan.change.window_from = first
    terms.listed = first
    holds = terms.window_from <= first and terms.last_read < terms.window_to and _rewrite(shop, plan, move)
    holds = holds and terms.last_read < terms.window_to
    plan.change.window_to = terms.last_read + 1 if terms.listed > first else first
    plan.change.effort += (terms.listed - first) >> 2
    if holds:
        _relink(shop, plan, move)
        return True
    move.queue.count.queued = 0
    for index in range(terms.displaced):
        op = move.displaced[index]
        if move.queue.items[op].waits_for != NONE:
            move.queue.items[move.queue.items[op].waits_for].first_waiting = NONE
        forget(move.queue, op)
    return False


@helper
def _displace(shop: Shop, plan: Plan, move: Move, op: int) -> None:
    terms = move.terms
    if move.ops[op].displaced_in == terms.number:
        return
    move.ops[op].displaced_in = terms.number
    move.ops[op].joins = plan.nodes[op].joins
    move.displaced[terms.displaced] = op
    terms.displaced += 1
    rules = shop.ops[op]
    move.watched_in[op] = terms.number
    for arc in range(rules.after_from, rules.after_to):
        move.watched_in[shop.arcs[arc]] = terms.number
    if shop.facts.has_blocking and rules.path != NONE:
        # Its lot may now block a unit that others wanted, until its next step.
        path = shop.paths[rules.path]
        first = path.ops_from if rules.any_order else op
        stop = path.ops_to if rules.any_order else min(op + 2, path.ops_to)
        for step in range(first, stop):
            terms.last_read = max(terms.last_read, plan.position[step])


@inlined
def _rewrite(shop: Shop, plan: Plan, move: Move) -> bool:
    terms = move.terms
    queue = move.queue
    read = int(terms.listed)
    next_wish = 0
    while True:
        if not queue.count.queued and not shop.facts.has_blocking:
            stop = move.wishes[next_wish].position if next_wish < terms.wishes else terms.last_read + 1
            read = _list_bystanders(plan, move, read, stop)
        if queue.count.queued:
            op = pop(queue)
        elif next_wish < terms.wishes and move.wishes[next_wish].position <= read:
            op = move.wishes[next_wish].op
            next_wish += 1
            _note_turn(shop, plan, move, op, read + next_wish)
        elif read <= terms.last_read:
            op = plan.committed_order[read]
            read += 1
            if move.ops[op].wished_in == terms.number:
                continue
            _note_turn(shop, plan, move, op, read + next_wish)
        else:
            return terms.listed == read
        if not _list_or_step_aside(shop, plan, move, op):
            return False


@inlined
def _list_bystanders(plan: Plan, move: Move, read: int, stop: int) -> int:
    """Copy the ops that the move cannot concern, which are most of a long stretch. Returns how far that got."""
    number = move.terms.number
    holds_up_a_unit = move.terms.holds_up_a_unit
    shift = move.terms.listed - read
    while read < stop:
        op = plan.committed_order[read]
        if move.watched_in[op] == number:
            break
        if holds_up_a_unit and plan.links[op].resource != NONE:  # noqa: SIM102 - the link is seldom read
            if move.units[plan.links[op].resource].held_up_in == number:
                break
        plan.order[read + shift] = op
        plan.position[op] = read + shift
        read += 1
    move.terms.listed = read + shift
    return read


@inlined
def _unit_of(shop: Shop, plan: Plan, op: int) -> int:
    if plan.nodes[op].mode == NONE:
        return NONE
    resource = shop.modes[plan.nodes[op].mode].resource
    return resource if resource != NONE and shop.resources[resource].kind == UNIT else NONE


@inlined
def _note_turn(shop: Shop, plan: Plan, move: Move, op: int, turn: int) -> None:
    move.queue.items[op].key = turn
    move.ops[op].ahead = NONE
    unit = _unit_of(shop, plan, op)
    if unit == NONE:
        return
    note = move.units[unit]
    if note.noted_in != move.terms.number:
        note.noted_in = move.terms.number
        note.last_read = NONE
        if shop.resources[unit].blocking:
            note.last_listed = plan.links[last_link_before(shop, plan, unit, op, plan.change.window_from)].op
    if move.terms.keeps_order:
        move.ops[op].ahead = note.last_read
    note.last_read = op


@inlined
def _list_or_step_aside(shop: Shop, plan: Plan, move: Move, op: int) -> bool:
    terms = move.terms
    unit = _unit_of(shop, plan, op)
    first = _must_go_first(shop, plan, move, op, unit)
    if first == NONE:
        plan.order[terms.listed] = op
        plan.position[op] = terms.listed
        terms.listed += 1
        if unit != NONE:
            move.units[unit].last_listed = op
        wake(move.queue, op)
        return True
    _displace(shop, plan, move, op)
    terms.last_read = max(terms.last_read, plan.position[first])
    move.watched_in[first] = terms.number
    if terms.keeps_order and unit != NONE:
        terms.holds_up_a_unit = True
        move.units[unit].held_up_in = terms.number
    waited_for = first
    while waited_for != NONE:
        if waited_for == op:
            return False
        waited_for = move.queue.items[waited_for].waits_for
    step_aside(move.queue, op, first)
    return True


@inlined
def _must_go_first(shop: Shop, plan: Plan, move: Move, op: int, unit: int) -> int:
    listed = move.terms.listed
    if plan.nodes[op].mode == NONE:
        return NONE
    for arc in range(shop.ops[op].before_from, shop.ops[op].before_to):
        earlier = shop.arcs[arc]
        if not is_listed(plan, earlier, listed) and plan.nodes[earlier].mode != NONE:
            return earlier
    ahead = move.ops[op].ahead
    if ahead != NONE and not is_listed(plan, ahead, listed):
        return ahead
    if unit != NONE and shop.resources[unit].blocking:
        return step_that_frees(shop, plan, move.units[unit].last_listed, op, listed)
    return NONE


@inlined
def _changes_place(shop: Shop, plan: Plan, move: Move, op: int) -> bool:
    """Whether a displaced op may have other neighbours on its machine."""
    if move.ops[op].wished_in == move.terms.number or not move.terms.keeps_order:
        return True
    return _unit_of(shop, plan, op) == NONE


@helper
def _relink(shop: Shop, plan: Plan, move: Move) -> None:
    count = move.terms.displaced
    for index in range(count):
        op = move.displaced[index]
        leave_crews(shop, plan, op)
        if _changes_place(shop, plan, move, op):
            leave_machine(shop, plan, op)
            _set_disturbed(shop, plan, op, True)
        # Sorted by insertion, so that a batch is entered from its front.
        while index > 0 and plan.position[move.displaced[index - 1]] > plan.position[op]:
            move.displaced[index] = move.displaced[index - 1]
            index -= 1
        move.displaced[index] = op

    for index in range(count):
        op = move.displaced[index]
        if plan.nodes[op].mode == NONE:
            for arc in range(shop.ops[op].after_from, shop.ops[op].after_to):
                mark(plan, shop.arcs[arc], True)
        elif _changes_place(shop, plan, move, op):
            enter_machine(shop, plan, op, move.ops[op].joins, hint_for(plan, op))
            enter_crews(shop, plan, op, False)
            if shop.details[op].price and _is_as_planned(shop, plan, op):
                _set_disturbed(shop, plan, op, False)
        elif shop.ops[op].uses_from < shop.ops[op].uses_to:
            enter_crews(shop, plan, op, False)


@inlined
def _set_disturbed(shop: Shop, plan: Plan, op: int, is_disturbed: bool) -> None:
    if shop.facts.has_previous and plan.nodes[op].is_disturbed != is_disturbed:
        edit_node(plan, op).is_disturbed = is_disturbed
        plan.totals[NOW].disturbance += shop.details[op].price if is_disturbed else -shop.details[op].price


@helper
def _is_as_planned(shop: Shop, plan: Plan, op: int) -> bool:
    """Whether the op is on its planned machine, in its planned order among the undisturbed ops there."""
    planned = shop.details[op]
    if plan.nodes[op].mode != planned.planned_mode:
        return False
    if plan.links[op].resource == NONE:
        return True
    for is_ahead in (True, False):
        link = plan.links[op]
        for _ in range(NEIGHBOURS):
            link = plan.links[link.previous if is_ahead else link.next]
            if link.op == NONE:
                break
            other = shop.details[link.op]
            if other.price and not plan.nodes[link.op].is_disturbed:
                lead = planned.planned_start - other.planned_start
                if lead < 0 if is_ahead else lead > 0:
                    return False
                break
    return True
