"""How late each op of a plan could start, in the same sequences, without making an order cost more."""

from solvers.shop.arrays import Table
from solvers.shop.calendars import ready_to_end_at
from solvers.shop.kernel import NEVER, hot
from solvers.shop.plan import NOW, Plan
from solvers.shop.tables import NONE, UNIT, Shop


@hot
def latest_starts(shop: Shop, plan: Plan, latest: Table[int]) -> None:
    """An estimate. It heeds arcs, calendars and the units' sequences, and pools and stock where they decide a start."""
    for op in range(len(latest)):
        latest[op] = NEVER  # Until an op is reached, this is the latest end that those behind it allow.
    for position in range(plan.totals[NOW].listed - 1, -1, -1):
        op = plan.order[position]
        node = plan.nodes[op]
        rules = shop.ops[op]
        if node.mode == NONE:
            continue
        mode = shop.modes[node.mode]
        end = plan.totals[NOW].makespan
        if rules.closes_order and shop.orders[rules.order].due != NEVER:
            end = shop.orders[rules.order].due
        for arc in range(rules.after_from, rules.after_to):
            if plan.nodes[shop.arcs[arc]].mode != NONE:
                end = min(end, latest[shop.arcs[arc]] - rules.wait + mode.behind)
        if shop.facts.has_earliness or shop.facts.has_blocking or shop.details[op].deadline != NEVER:
            end = node.end
        elif mode.resource != NONE:
            behind = plan.links[plan.links[op].next].op
            if shop.resources[mode.resource].kind == UNIT and behind != NONE and not plan.nodes[behind].joins:
                end = min(end, latest[behind] - plan.nodes[behind].setup)
        end = min(end, latest[op])
        latest[op] = node.start
        if end > node.end:
            latest[op] = max(node.start, ready_to_end_at(shop, mode, end + 1, mode.ticks, rules.pausable) - 1)
        if node.cause != NONE and node.rival != NONE and plan.position[node.cause] < position:
            latest[node.cause] = min(latest[node.cause], latest[op])


@hot
def note_carefree_ends(shop: Shop, latest: Table[int]) -> None:
    """Set `carefree_until` where only ops follow that have one mode and never queue. `latest` is scratch space."""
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
