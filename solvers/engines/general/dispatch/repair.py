"""Turning an earlier schedule, which may be stale or partial, into a plan for the problem as it is now."""

from collections.abc import Iterator, Sequence

import numpy as np

from solvers.problem import Planned
from solvers.result import Operation
from solvers.search.state import Search
from solvers.shop.compiler import CompiledShop
from solvers.shop.disturbance import disturbed
from solvers.shop.goals import for_objective
from solvers.shop.kernel import NEVER, Flags, Ints
from solvers.shop.plan import NOW, Plan, new_plan
from solvers.shop.schedules import Placing, operations_of, placing_from, placing_of, rebuild
from solvers.shop.tables import NONE, Shop

# Holding one op back can make another lose its turn, so it is done up to so many times.
HOLDING_ROUNDS = 8


def repaired_plans(compiled: CompiledShop, search: Search, fresh: Plan | None) -> Iterator[Plan]:
    """From the problem's previous plan. `fresh` places what it lacks."""
    previous = compiled.problem.previous
    if previous and previous.operations and (plan := repair(compiled, previous.operations, fresh)):
        _offer_at_old_times(compiled, search, plan, float(previous.tolerance))
        yield plan


def repair(compiled: CompiledShop, operations: Sequence[Operation | Planned], fresh: Plan | None = None) -> Plan | None:
    """The operations keep their machines and their order. New lots go where `fresh` has them, or else last."""
    shop = compiled.shop
    placing, is_new = _completed(shop, placing_from(compiled, operations), fresh)
    last = placing._replace(starts=np.where(is_new & (shop.details["deadline"] == NEVER), NEVER, placing.starts))
    last.turns[is_new] = np.flatnonzero(is_new)
    variants = [placing, last] if is_new.any() else [placing]
    if shop.facts.permutation:
        variants.append(_lot_by_lot(shop, placing))
    plans = [plan for variant in variants if rebuild(shop, plan := new_plan(shop), variant)]
    return min(plans, key=for_objective(compiled).cost, default=None)


def with_disturbance(compiled: CompiledShop, placing: Placing) -> Plan | None:
    """The plan for a placing, with the ops that it disturbs marked as such."""
    shop = compiled.shop
    plan = new_plan(shop)
    if compiled.problem.previous is None or not rebuild(shop, plan, placing):
        return None
    moved = disturbed(compiled.problem.previous.operations, operations_of(compiled, plan))
    placing.is_disturbed[:] = [key is not None and (key[0], key[1], key[3]) in moved for key in compiled.keys]
    return plan if rebuild(shop, plan, placing) else None


def _completed(shop: Shop, known: Placing, fresh: Plan | None) -> tuple[Placing, Flags]:
    """Give each lot one route and each op on it a mode and a start. Also returns the ops of lots that are new."""
    ops = shop.ops
    is_step = ops["path"] != NONE
    is_known = known.turns != NONE
    guess = placing_of(fresh) if fresh else known._replace(starts=ops["earliest"])

    # A lot takes the route of which most is known, and failing that the fresh plan's.
    votes = np.bincount(ops["path"][is_step], (is_known + 1e-6 * (guess.modes != NONE))[is_step])
    lot_of_path = ops["lot"][shop.paths["ops_from"]]
    is_taken = np.zeros(len(shop.paths), np.bool_)
    is_taken[np.lexsort((-votes, lot_of_path))[shop.lots["paths_from"]]] = True
    is_new = is_step & (votes < 1)[ops["path"]]

    guessed_modes = np.where(guess.modes != NONE, guess.modes, ops["modes_from"])
    modes = np.where(known.modes != NONE, known.modes, guessed_modes)
    modes[~is_taken[ops["path"]]] = NONE
    starts = np.minimum(np.where(is_known, known.starts, guess.starts), shop.details["deadline"])
    # What now has to wait, for a pin or for material, must not hold up its machine until then.
    starts = np.where(ops["earliest"] > 0, np.maximum(starts, ops["earliest"]), starts)
    turns = np.where(is_known, known.turns, len(ops) + guess.turns)
    holds = np.where(is_known, known.holds, guess.holds)
    has_moved = (shop.details["price"] > 0) & (modes != shop.details["planned_mode"])
    return Placing(modes, starts, turns, holds, has_moved), is_new


def _lot_by_lot(shop: Shop, placing: Placing) -> Placing:
    """For a permutation flow shop: the lots on the line, and then the others as they leave its last machine."""
    last_ops = shop.paths["ops_to"] - 1
    sequence = np.lexsort((placing.starts[last_ops], -shop.details["progress"][last_ops]))
    ranks = np.argsort(sequence)
    return placing._replace(starts=ranks[shop.ops["path"]], turns=np.arange(len(shop.ops)))


def _offer_at_old_times(compiled: CompiledShop, search: Search, plan: Plan, tolerance: float) -> None:
    """A plan starts each op as soon as it can. One that starts none before its old time or turn is a candidate too."""
    shop = compiled.shop
    goal = for_objective(compiled)
    hopeless = goal.objective(plan) / (1 - min(tolerance, 0.5))
    held = plan
    for _ in range(HOLDING_ROUNDS):
        holds = _old_times_and_turns(shop, held)
        if held.totals[NOW].excess or not (held.nodes["start"] < holds)[held.nodes["mode"] != NONE].any():
            break
        placing = placing_of(held)._replace(holds=holds)
        placing.starts[:] = np.maximum(placing.starts, holds)
        if not rebuild(shop, held := new_plan(shop), placing) or goal.objective(held) > hopeless:
            return
    if held is not plan and not held.totals[NOW].excess:
        search.offer(operations_of(compiled, held))


def _old_times_and_turns(shop: Shop, plan: Plan) -> Ints:
    """For each planned op, the later of its old start and the starts of the ops that its machine had before it."""
    holds = np.zeros(len(shop.ops), np.int64)
    ops = np.flatnonzero((shop.details["price"] > 0) & (plan.nodes["mode"] != NONE))
    machines = shop.modes["machine"][plan.nodes["mode"][ops]]
    in_turn = np.lexsort((plan.nodes["start"][ops], shop.details["planned_start"][ops], machines))
    for on_machine in np.split(ops[in_turn], np.flatnonzero(np.diff(machines[in_turn])) + 1):
        starts = plan.nodes["start"][on_machine]
        turns = np.maximum.accumulate(starts)
        kept = np.where(turns > starts, turns, plan.nodes["hold"][on_machine])
        holds[on_machine] = np.maximum(kept, shop.details["planned_start"][on_machine])
    return holds
