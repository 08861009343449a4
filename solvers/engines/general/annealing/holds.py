"""Moves that keep work back on purpose, for orders that pay for finishing early."""

from solvers.engines.general.annealing.chains import Chain
from solvers.engines.general.annealing.sequence_moves import behind
from solvers.engines.general.chance import log_uniform
from solvers.shop.calendars import ready_to_end_at
from solvers.shop.kernel import NEVER, Random, below, helper, uniform
from solvers.shop.moving import Move, wish
from solvers.shop.plan import Plan
from solvers.shop.tables import NONE, Shop

# So many ops at the root of a chain are shifted together.
SHIFTED = 100


@helper
def change_hold(shop: Shop, plan: Plan, move: Move, chain: Chain, random: Random) -> None:
    """Hold the chain's last op so that it ends on time, or shift the whole chain by its root."""
    last = chain.ops[0]
    node = plan.nodes[last]
    due = shop.orders[shop.ops[last].order].due
    if node.mode == NONE:
        return
    mode = shop.modes[node.mode]
    shift = (2 * below(random, 2) - 1) * log_uniform(random, 2 * shop.facts.mean_ticks)
    if due != NEVER and uniform(random) < 0.6:
        # The calendar may allow no end at the due date itself, only one just before it and one just after.
        is_before = below(random, 2)
        on_time = ready_to_end_at(shop, mode, due + is_before, mode.ticks, shop.ops[last].pausable) - is_before
        shift = on_time - node.start
    length = 1 if uniform(random) < 0.4 else chain.extent.length
    root = plan.nodes[chain.ops[length - 1]]
    for place in range(max(0, length - SHIFTED), length):
        op = chain.ops[place]
        is_root = place == length - 1
        if plan.nodes[op].mode != NONE and (is_root or plan.nodes[op].hold > plan.nodes[op].start + shift):
            wished = wish(shop, plan, move, op, plan.position[op])
            wished.hold = max(0, root.start + shift) if is_root else 0
            wished.joins = plan.nodes[op].joins


@helper
def hand_over_holds(shop: Shop, plan: Plan, move: Move, random: Random) -> None:
    """Let the idle time before an op stay where it is when the move puts another op there."""
    leaver = NONE
    for index in range(move.terms.wishes):
        wished = move.wishes[index]
        node = plan.nodes[wished.op]
        if node.mode == NONE or wished.mode == NONE:
            continue
        if node.hold and node.hold == node.ready:
            leaver = wished.op
        wished.hold = 0
        if wished.position < len(plan.order):
            there = plan.nodes[plan.order[wished.position]]
            if there.hold and there.hold == there.ready:
                wished.hold = max(0, there.hold - below(random, 2) * shop.modes[wished.mode].ticks)
    heir = NONE if leaver == NONE else behind(plan, leaver)
    if heir != NONE and plan.nodes[heir].rival == leaver:
        start = plan.nodes[leaver if uniform(random) < 0.5 else heir].start
        wish(shop, plan, move, heir, plan.position[heir]).hold = start
