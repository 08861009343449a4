"""The order in which ops choose their people, in a form that a schedule can carry.

Ops choose in the order of the plan's list, which is not quite that of their starts. Say A starts at 13:00 and is handed
to Bob at 15:00, and Bob works on B from 14:00 until then. B has chosen before A, so A's turn lags an hour behind its
start. Listed by start alone, A would take Bob at 14:00, and all later work would fall differently.
"""

from solvers.shop.arrays import Table, numbers
from solvers.shop.kernel import NEVER, Ints, hot, inlined
from solvers.shop.plan import NOW, Plan, link_of
from solvers.shop.tables import IN_STINTS, NONE, Shop


def turn_lags(shop: Shop, plan: Plan) -> Ints:
    """For each op, the fewest ticks to add to its start so that sorting by the sum keeps the plan as it is."""
    lags = numbers(len(shop.ops), int)
    if len(shop.needs):
        _find_lags(shop, plan, lags, numbers(2 * len(shop.resources), int))
    return lags[:]


def load_turns(shop: Shop, plan: Plan) -> None:
    """Compile the kernel, or read it from the cache."""
    _find_lags(shop, plan, numbers(len(shop.ops), int), numbers(2 * len(shop.resources), int))


@hot
def _find_lags(shop: Shop, plan: Plan, lags: Table[int], latest: Table[int]) -> None:
    """`latest` gets two ops for each resource: of those so far, the last to hold it, and the last to ask for it."""
    for row in range(len(latest)):
        latest[row] = NONE
    for position in range(plan.totals[NOW].listed):
        op = plan.order[position]
        rules = shop.ops[op]
        if plan.nodes[op].mode == NONE or rules.running:
            continue
        for arc in range(rules.before_from, rules.before_to):
            _stay_behind(plan, lags, op, shop.arcs[arc])
        # First the op finds its turn on all of its resources, and then it is noted on each.
        for is_noted in (False, True):
            for use in range(rules.uses_from - 1, rules.uses_to):
                is_machine = use < rules.uses_from
                link = plan.links[op if is_machine else link_of(shop, use)]
                if link.resource == NONE:
                    continue
                holds = is_machine or shop.uses[use].span != IN_STINTS or link.until > -NEVER
                holder = 2 * link.resource
                if not is_noted:
                    _stay_behind(plan, lags, op, latest[holder + holds])
                    continue
                if holds:
                    latest[holder] = op
                if _ticks_ahead(plan, lags, op, latest[holder + 1]) <= 0:
                    latest[holder + 1] = op


@inlined
def _stay_behind(plan: Plan, lags: Table[int], op: int, earlier: int) -> None:
    lags[op] += max(0, _ticks_ahead(plan, lags, op, earlier))


@inlined
def _ticks_ahead(plan: Plan, lags: Table[int], op: int, earlier: int) -> int:
    """How much more lag would sort the op behind one that is listed earlier. Of equal turns, the sooner start wins."""
    if earlier == NONE or plan.nodes[earlier].mode == NONE:
        return 0
    lead = plan.nodes[earlier].start - plan.nodes[op].start
    return lead + lags[earlier] - lags[op] + (lead > 0)
