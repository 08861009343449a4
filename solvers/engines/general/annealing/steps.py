"""The annealing loop: draw a kind of move, try it, and keep it or take it back."""

import math

from solvers.engines.general.annealing.chains import Chain, any_op, queued_op, trace
from solvers.engines.general.annealing.estimate import cost_to_come
from solvers.engines.general.annealing.holds import change_hold, hand_over_holds
from solvers.engines.general.annealing.lot_moves import change_route, move_lot, shift_lots, trade_times
from solvers.engines.general.annealing.memory import Loss, recall
from solvers.engines.general.annealing.sequence_moves import (
    FARTHEST,
    exchange,
    join_batch,
    join_twin,
    move_ahead,
    move_rival_behind,
    move_run,
    overtake,
    reassign,
    return_to_plan,
)
from solvers.engines.general.chance import log_uniform
from solvers.shop.arrays import Bundle, Record, Table
from solvers.shop.kernel import NEVER, Random, helper, hot, inlined, uniform
from solvers.shop.latest import Tail, note_tails
from solvers.shop.moving import Move, apply, begin_move
from solvers.shop.plan import COMMITTED, NOW, Plan, commit, copy_committed, cost_of, undo
from solvers.shop.retiming import retime_part
from solvers.shop.tables import NONE, Shop

# The kinds of move. Those up to PUT_BACK start from an op that queues for a resource.
SWAP, AHEAD, TO_FRONT, BEHIND, TO_BACK, OVERTAKE, GIVE_WAY, TRADE, PUT_BACK = range(9)
RUSH, REASSIGN, EXCHANGE, RUN, MOVE_LOT, EXCHANGE_LOTS, ROUTE, BATCH, HOLD, RETURN, TWIN = range(9, 20)
KINDS = 20

# Rounds of retiming before a move is taken to contradict a batch or a longest wait.
ROUNDS = 8
# A move that ripples through thousands of ops hardly ever pays. One that retimes n times this many has one chance in n
# of being timed to its end, unless it is expected to gain so many times the temperature.
PATIENCE = 400
CLEAR_GAIN = 30
# What drawing and applying any move cost, in ops retimed.
EFFORT_TO_DRAW = 4
EFFORT_TO_APPLY = 10


class Kind(Record):
    up_to: float
    """It is drawn when a number in [0, 1) falls below this, and not below the kind before it."""
    effort: float
    reward: float


class Tally(Record):
    temperature: float
    best_cost: float
    saved_cost: float
    is_best_unsaved: bool
    """The walk stands on its best plan. That is copied only when the walk is about to leave it."""
    may_save_at: int
    changes: int
    """The moves so far that changed the cost."""
    tails_span: int
    """The tails are worked out again after so much effort. With 0, moves are not estimated."""
    tails_due_at: int
    tails_noted_after: int
    """So many changes."""
    memory_span: float
    """A move's last loss is believed for about so many changes."""


class Walk(Bundle):
    plan: Plan
    best: Plan
    move: Move
    chain: Chain
    kinds: Table[Kind]
    tally: Tally
    memory: Table[Loss]
    tails: Table[Tail]
    random: Random


@hot
def anneal(shop: Shop, walk: Walk, moves: int) -> None:
    plan = walk.plan
    random = walk.random
    tally = walk.tally
    for _ in range(moves):
        if tally.tails_span and plan.change.effort >= tally.tails_due_at and tally.tails_noted_after != tally.changes:
            note_tails(shop, plan, walk.tails)
            tally.tails_due_at = plan.change.effort + tally.tails_span
            tally.tails_noted_after = tally.changes
        effort_before = plan.change.effort
        if walk.chain.extent.length == 0 or uniform(random) < 4 / (8 + walk.chain.extent.length):
            trace(shop, plan, walk.chain, random)
        draw = uniform(random)
        number = 0
        while draw >= walk.kinds[number].up_to:
            number += 1
        begin_move(walk.move)
        if walk.chain.extent.length:
            _propose(shop, walk, number)
        kind = walk.kinds[number]
        if walk.move.terms.wishes:
            kind.reward += _try_move(shop, walk)
        plan.change.effort += EFFORT_TO_DRAW
        kind.effort += plan.change.effort - effort_before


@inlined
def _try_move(shop: Shop, walk: Walk) -> float:
    """Metropolis rule: take any gain, and a loss with probability exp(-loss / temperature).

    Returns the reward for this kind of move. As the root of the gain, it keeps one stroke of luck from counting much.
    """
    plan = walk.plan
    tally = walk.tally
    cost = cost_of(plan)
    # The loss that would be taken is drawn first, so that retiming can stop once the move is sure to lose more.
    allowed = -tally.temperature * math.log(1.0 - uniform(walk.random))
    loss = recall(walk.memory, plan, walk.move)
    age = 1 + tally.changes - loss.noted_at
    if loss.at_least > allowed and uniform(walk.random) * (age + tally.memory_span) > age:
        return 0.0
    plan.change.effort += EFFORT_TO_APPLY
    loss.noted_at = tally.changes
    loss.at_least = math.inf
    if not apply(shop, plan, walk.move) or _disturbs_too_much(plan, cost + allowed):
        undo(plan)
        return 0.0
    new_cost = _timed_cost(shop, walk, cost + allowed)
    loss.at_least = new_cost - cost
    if new_cost > cost + allowed:
        undo(plan)
        return 0.0

    if new_cost > cost and tally.is_best_unsaved:
        _save_plan_before_move(walk)
    commit(plan)
    loss.at_least = 0.0
    tally.changes += new_cost != cost
    if new_cost < tally.best_cost:
        tally.best_cost = new_cost
        tally.is_best_unsaved = True
    if new_cost != cost and walk.chain.extent.length < 100:
        walk.chain.extent.length = 0
    return math.sqrt(max(0.0, cost - new_cost) / tally.temperature)


@inlined
def _timed_cost(shop: Shop, walk: Walk, limit: float) -> float:
    """The cost after the move. If that is over the limit, the retiming may stop early, and this is an estimate."""
    plan = walk.plan
    # Retiming goes a little past the limit, so that the loss that is remembered also answers milder draws.
    beyond = limit + walk.tally.temperature
    patience = NEVER
    if walk.tally.tails_span and not plan.totals[COMMITTED].excess:
        patience = int(PATIENCE / (1.0 - uniform(walk.random)))
        if not retime_part(shop, plan, beyond, ROUNDS, plan.change.window_to, patience):
            return _after_giving_up(plan, limit)
        if plan.change.first_word <= plan.change.last_word:
            estimate = cost_of(plan) + cost_to_come(shop, plan, walk.tails)
            if estimate > limit:
                return estimate
            if estimate < limit - CLEAR_GAIN * walk.tally.temperature:
                patience = NEVER
    return cost_of(plan) if retime_part(shop, plan, beyond, ROUNDS, NEVER, patience) else _after_giving_up(plan, limit)


@inlined
def _after_giving_up(plan: Plan, limit: float) -> float:
    return cost_of(plan) if cost_of(plan) > limit else math.inf


@inlined
def _disturbs_too_much(plan: Plan, limit: float) -> bool:
    return plan.prices.disturbance * plan.totals[NOW].disturbance > limit


@helper
def _save_plan_before_move(walk: Walk) -> None:
    """On a large plan this is skipped while the last copy is recent, as better plans soon follow."""
    plan = walk.plan
    tally = walk.tally
    tally.is_best_unsaved = False
    if plan.change.effort >= tally.may_save_at:
        copy_committed(plan, walk.best)
        tally.may_save_at = max(tally.may_save_at, plan.change.effort - 100_000) + 4 * len(plan.order)
        tally.saved_cost = tally.best_cost
    tally.best_cost = tally.saved_cost


@helper
def _propose(shop: Shop, walk: Walk, kind: int) -> None:
    plan = walk.plan
    random = walk.random
    op = queued_op(plan, walk.chain, random) if kind <= PUT_BACK else any_op(walk.chain, random)
    if op == NONE or plan.nodes[op].mode == NONE:
        return
    if kind <= PUT_BACK:
        _propose_in_queue(shop, walk, kind, op)
    elif kind == HOLD:
        change_hold(shop, plan, walk.move, walk.chain, random)
    elif kind == RETURN:
        return_to_plan(shop, plan, walk.move, random)
    elif kind == TWIN:
        join_twin(shop, plan, walk.move, random)
    else:
        _propose_for_any(shop, walk, kind, op)
    if shop.facts.has_earliness and kind != HOLD and uniform(random) < 0.7:
        hand_over_holds(shop, plan, walk.move, random)


@inlined
def _propose_in_queue(shop: Shop, walk: Walk, kind: int, op: int) -> None:
    plan = walk.plan
    move = walk.move
    places = 1 if kind in (SWAP, TO_BACK) else log_uniform(walk.random, 16 if kind >= OVERTAKE else 64)
    if kind <= TO_FRONT:
        move_ahead(shop, plan, move, op, FARTHEST if kind == TO_FRONT else places)
    elif kind == OVERTAKE:
        overtake(shop, plan, move, op, places)
    elif kind == TRADE:
        trade_times(shop, plan, move, op, walk.random)
    elif kind == PUT_BACK:
        shift_lots(shop, plan, move, plan.nodes[op].rival, False, walk.random)
    else:
        move.terms.keeps_order = kind != GIVE_WAY
        move_rival_behind(shop, plan, move, op, places, FARTHEST if kind == TO_BACK else 0)


@inlined
def _propose_for_any(shop: Shop, walk: Walk, kind: int, op: int) -> None:
    plan = walk.plan
    move = walk.move
    random = walk.random
    if kind == RUSH:
        last = walk.chain.ops[0]
        is_of_costly_order = plan.nodes[last].mode != NONE and uniform(random) < 0.7
        shift_lots(shop, plan, move, last if is_of_costly_order else op, True, random)
    elif kind == REASSIGN:
        reassign(shop, plan, move, op, random)
    elif kind == EXCHANGE:
        exchange(shop, plan, move, op, random)
    elif kind == RUN:
        move_run(shop, plan, move, walk.chain, random)
    elif kind == ROUTE:
        change_route(shop, plan, move, op, random)
    elif kind == BATCH:
        join_batch(shop, plan, move, op, random)
    else:
        move_lot(shop, plan, move, op, kind == EXCHANGE_LOTS, random)
