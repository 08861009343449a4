"""Building a plan from an outline: decisions in order, which may come from another schedule and not quite hold."""

from solvers.shop.arrays import Bundle, Index, Record, Table, numbers
from solvers.shop.building import (
    append,
    finish_building,
    holder_in_the_way,
    pin_in_the_way,
    wake_followers,
    wake_one_despite_pins,
)
from solvers.shop.kernel import hot, inlined
from solvers.shop.plan import NOW, Plan, clear, commit, undo
from solvers.shop.tables import NONE, Shop
from solvers.shop.waiting import Queue, empty, new_queue, pop, push, step_aside


class Entry(Record):
    op: Index
    mode: Index
    start: int
    """The entries are sorted by it, unless the outline keeps a list."""
    delay: int
    """How far it has been put back since."""
    hold: int
    joins: bool
    is_disturbed: bool


class Terms(Record):
    keeps_turns: bool
    """On a machine of several units, no undisturbed op of a previous plan starts before one that is listed earlier."""
    drops_idle_holds: bool
    """A hold is kept only if the op would start sooner without it."""
    patience: int
    """An op whose lot comes so many ticks after its entry's start loses its turn to those that can go before it."""


class Outline(Bundle):
    entries: Table[Entry]
    """One for each op of each lot's route, and for each milestone. Running ops come first."""
    terms: Terms
    entry_of: Table[int]
    last_starts: Table[int]
    """By machine, for keeping turns."""
    queue: Queue


def new_outline(shop: Shop, entries: Table[Entry], keeps_turns: bool, drops_idle_holds: bool, patience: int) -> Outline:
    return Outline(
        entries=entries,
        terms=Terms.single(keeps_turns=keeps_turns, drops_idle_holds=drops_idle_holds, patience=patience),
        entry_of=numbers(len(shop.ops)),
        last_starts=numbers(shop.modes["machine"].max() + 1, int),
        queue=new_queue(len(shop.ops) + len(shop.resources)),
    )


@hot
def follow(shop: Shop, plan: Plan, outline: Outline) -> bool:
    """Build the plan in the outline's order, as far as that holds. False if lots deadlock, or a wait cannot be kept.

    An op steps aside for those that it waits for, for stock that others give, for a lot that blocks its unit, and for a
    pin that it would delay.
    """
    queue = outline.queue
    clear(shop, plan)
    empty(queue)
    for op in range(len(shop.ops)):
        outline.entry_of[op] = NONE
    for index in range(len(outline.entries)):
        outline.entry_of[outline.entries[index].op] = index

    index = 0
    forced = NONE
    while plan.totals[NOW].listed < len(outline.entries):
        if index < len(outline.entries) and (queue.count.queued == 0 or queue.heap[0].key > index):
            push(queue, outline.entries[index].op, index)
            index += 1
        if queue.count.queued == 0:
            forced = wake_one_despite_pins(shop, queue)
            if forced == NONE:
                return False
        op = pop(queue)
        if not _place_or_step_aside(shop, plan, outline, op, op == forced):
            return False

    for op in range(len(shop.ops)):
        if plan.nodes[op].mode == NONE or outline.entries[outline.entry_of[op]].is_disturbed:
            plan.nodes[op].is_disturbed = True
            plan.totals[NOW].disturbance += shop.details[op].price
    finish_building(plan)
    return True


@inlined
def _place_or_step_aside(shop: Shop, plan: Plan, outline: Outline, op: int, is_forced: bool) -> bool:
    queue = outline.queue
    entry = outline.entries[outline.entry_of[op]]
    first = holder_in_the_way(shop, plan, op, entry.mode)
    for arc in range(shop.ops[op].before_from, shop.ops[op].before_to):
        earlier = shop.arcs[arc]
        if outline.entry_of[earlier] != NONE and plan.nodes[earlier].mode == NONE:
            first = earlier
    queue.items[op].is_yielding = first == NONE
    if first == NONE:
        if not _append_held(shop, plan, outline, entry):
            undo(plan)
            return False
        if _is_overdue(shop, plan, outline, entry):
            entry.delay = plan.nodes[op].start - entry.start
            undo(plan)
            push(queue, op, _index_at(outline, entry.start + entry.delay))
            return True
        first = NONE if is_forced else pin_in_the_way(shop, plan, op)
    if first == NONE:
        commit(plan)
        if _keeps_turn(shop, outline, entry):
            outline.last_starts[shop.modes[entry.mode].machine] = plan.nodes[op].start
        wake_followers(shop, queue, op)
    else:
        undo(plan)
        step_aside(queue, op, first)
    return True


@inlined
def _is_overdue(shop: Shop, plan: Plan, outline: Outline, entry: Entry) -> bool:
    """Whether the op, just listed, keeps its machine waiting for its lot."""
    node = plan.nodes[entry.op]
    is_late = node.start - entry.start - entry.delay > outline.terms.patience
    return is_late and node.rival == NONE and shop.modes[entry.mode].resource != NONE


@inlined
def _index_at(outline: Outline, time: int) -> int:
    """Of the first entry that starts at this time or later."""
    low = 0
    high = len(outline.entries)
    while low < high:
        middle = (low + high) >> 1
        if outline.entries[middle].start < time:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _keeps_turn(shop: Shop, outline: Outline, entry: Entry) -> bool:
    return outline.terms.keeps_turns and shop.details[entry.op].price > 0 and not entry.is_disturbed


@inlined
def _append_held(shop: Shop, plan: Plan, outline: Outline, entry: Entry) -> bool:
    hold = entry.hold
    if _keeps_turn(shop, outline, entry):
        hold = max(hold, outline.last_starts[shop.modes[entry.mode].machine])
    node = plan.nodes[entry.op]
    node.hold = 0 if outline.terms.drops_idle_holds else entry.hold
    while append(shop, plan, entry.op, entry.mode, entry.joins):
        if node.start >= hold or node.hold == hold:
            return True
        undo(plan)
        node.hold = hold
    return False
