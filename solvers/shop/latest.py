"""Looking back from the due dates: how late each op of a plan could start, and what each tick beyond that costs."""

from solvers.shop.arrays import Record, Table, numbers
from solvers.shop.calendars import ready_to_end_at
from solvers.shop.kernel import NEVER, hot, inlined
from solvers.shop.plan import NOW, Plan
from solvers.shop.tables import NONE, UNIT, Shop


class Tail(Record):
    latest: int
    """The latest start, in the same sequences, that makes no order cost more."""
    weight: float
    """Of the order that a later start would make late first."""
    flow: float
    """The weight of the late orders whose chains pass through the op."""


@hot
def note_tails(shop: Shop, plan: Plan, tails: Table[Tail]) -> None:
    """An estimate. It heeds arcs, calendars and the units' sequences, and pools and stock where they decide a start."""
    for op in range(len(tails)):
        tails[op].latest = NEVER  # Until the op is reached, this is the latest end that those behind it allow.
        tails[op].weight = 0.0
        tails[op].flow = 0.0
    for position in range(plan.totals[NOW].listed - 1, -1, -1):
        op = plan.order[position]
        node = plan.nodes[op]
        rules = shop.ops[op]
        tail = tails[op]
        if node.mode == NONE:
            continue
        mode = shop.modes[node.mode]
        order = shop.orders[rules.order]
        if rules.closes_order and order.due != NEVER:
            _end_by(tail, order.due, order.weight)
            tail.flow += order.weight * (node.end > order.due)
        else:
            _end_by(tail, plan.totals[NOW].makespan, 0.0)
        for arc in range(rules.after_from, rules.after_to):
            later = tails[shop.arcs[arc]]
            if plan.nodes[shop.arcs[arc]].mode != NONE:
                _end_by(tail, later.latest - rules.wait + mode.behind, later.weight)
        if shop.facts.has_earliness or shop.facts.has_blocking or shop.details[op].deadline != NEVER:
            _end_by(tail, node.end, 0.0)
        elif mode.resource != NONE:
            behind = plan.links[plan.links[op].next].op
            if shop.resources[mode.resource].kind == UNIT and behind != NONE and not plan.nodes[behind].joins:
                _end_by(tail, tails[behind].latest - plan.nodes[behind].setup, tails[behind].weight)
        end = tail.latest
        tail.latest = node.start
        if end > node.end:
            tail.latest = max(node.start, ready_to_end_at(shop, mode, end + 1, mode.ticks, rules.pausable) - 1)
        if node.cause != NONE and plan.position[node.cause] < position:
            tails[node.cause].flow += tail.flow
            _end_by(tails[node.cause], NEVER if node.rival == NONE else tail.latest, tail.weight)


@inlined
def _end_by(tail: Tail, end: int, weight: float) -> None:
    tail.weight = weight if end < tail.latest else tail.weight
    tail.latest = min(tail.latest, end)


def note_carefree_ends(shop: Shop) -> None:
    """Set `carefree_until` where only ops follow that have one mode and never queue."""
    _note_carefree_ends(shop, numbers(len(shop.ops), int))


@hot
def _note_carefree_ends(shop: Shop, latest: Table[int]) -> None:
    for op in range(len(shop.ops) - 1, -1, -1):
        rules = shop.ops[op]
        mode = shop.modes[rules.modes_from]
        end = NEVER
        for arc in range(rules.after_from, rules.after_to):
            end = min(end, latest[shop.arcs[arc]] - rules.wait)
        is_plain = not (rules.in_stints or rules.tied_to or rules.any_order or rules.latest != NEVER)
        is_free = mode.resource == NONE and rules.modes_to == rules.modes_from + 1 and rules.uses_from == rules.uses_to
        rules.carefree_until = end + 1 if is_plain and not is_free else 0
        if rules.closes_order:
            end = min(end, shop.orders[rules.order].due)
        latest[op] = NONE
        if is_plain and is_free and end >= 0:
            latest[op] = ready_to_end_at(shop, mode, min(end, NEVER >> 1) + 1, mode.ticks, rules.pausable) - 1
