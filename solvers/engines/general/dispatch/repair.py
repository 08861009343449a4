"""Turning an earlier schedule, which may be stale or partial, into a plan for the problem as it is now."""

import numpy as np

from solvers.shop.compiled import CompiledShop, Placing
from solvers.shop.disturbance import disturbed
from solvers.shop.goals import for_objective
from solvers.shop.kernel import NEVER, Flags, Ints
from solvers.shop.plan import NOW, Plan, new_plan
from solvers.shop.schedules import operations_of, placing_of, rebuild
from solvers.shop.tables import ITEM, NONE, Shop

# Keeping the old turns on machines of several units may cost this share of the objective.
SHARE_FOR_TURNS = 0.01


def repair(compiled: CompiledShop, known: Placing, fresh: Plan | None = None) -> Plan | None:
    """The known ops keep their machines and their order, and start as soon as they can.

    New lots go where `fresh` has them, or else last.
    """
    shop = compiled.shop
    placing, is_new = _completed(shop, known, fresh)
    variants = [placing]
    if is_new.any():
        starts = np.where(is_new & (shop.details["deadline"] == NEVER), NEVER, placing.starts)
        variants.append(placing._replace(starts=starts, turns=np.where(is_new, np.arange(len(is_new)), placing.turns)))
    if shop.facts.has_stock and ((starts := _once_in_stock(shop, placing)) != placing.starts).any():
        variants += [variant._replace(starts=np.maximum(variant.starts, starts)) for variant in variants]
    if shop.facts.permutation:
        variants.append(_lot_by_lot(shop, placing))
    plans = [plan for variant in variants if rebuild(shop, plan := new_plan(shop), variant)]
    if len(shop.needs):  # Work that starts sooner may take other people, and so make other work later.
        holds = np.where(is_new | (shop.details["deadline"] != NEVER), placing.holds, placing.starts.clip(0))
        if rebuild(shop, held := new_plan(shop), placing._replace(holds=holds), drops_idle_holds=True):
            plans.append(held)
    return min(plans, key=for_objective(compiled).cost, default=None)


def in_old_turns(compiled: CompiledShop, plan: Plan, may_cost: float = SHARE_FOR_TURNS) -> Plan:
    """On a machine of several units, work that is pulled forward can overtake other work. In this plan it does not.

    It is the plan itself where that would cost more than a share of the objective.
    """
    shop = compiled.shop
    placing = placing_of(shop, plan)
    ops = np.flatnonzero((shop.details["price"] > 0) & (placing.modes != NONE) & ~placing.is_disturbed)
    machines = shop.modes["machine"][placing.modes[ops]]
    in_turn = ops[np.lexsort((placing.starts[ops], shop.details["planned_start"][ops], machines))]
    is_same_machine = np.diff(np.sort(machines)) == 0
    if not (is_same_machine & (np.diff(placing.starts[in_turn]) < 0)).any():
        return plan
    # On each machine, the ops take the places in the list that they hold between them in their old order.
    places = placing.turns.copy()
    places[in_turn] = placing.turns[ops[np.lexsort((placing.turns[ops], machines))]]
    held = new_plan(shop)
    goal = for_objective(compiled)
    holds = rebuild(shop, held, placing._replace(turns=places), keeps_list=True, keeps_turns=True)
    is_cheap = holds and not held.totals[NOW].excess and goal.objective(held) / (1 + may_cost) <= goal.objective(plan)
    return held if is_cheap else plan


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
    guess = placing_of(shop, fresh) if fresh else known._replace(starts=ops["earliest"])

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
    starts[~is_step] = 0  # A milestone steps aside for its order's ops, and so holds up nothing that waits for it.
    # What now has to wait, for a pin or for material, must not hold up its machine until then.
    starts = np.where(ops["earliest"] > 0, np.maximum(starts, ops["earliest"]), starts)
    turns = np.where(is_known, known.turns, len(ops) + guess.turns)
    holds = np.where(is_known, known.holds, guess.holds) * (shop.details["deadline"] == NEVER)
    has_moved = (shop.details["price"] > 0) & (modes != shop.details["planned_mode"])
    return Placing(modes, starts, known.lags, turns, holds, has_moved), is_new


def _lot_by_lot(shop: Shop, placing: Placing) -> Placing:
    """For a permutation flow shop: the lots on the line, and then the others as they leave its last machine."""
    last_ops = shop.paths["ops_to"] - 1
    sequence = np.lexsort((placing.starts[last_ops], -shop.details["progress"][last_ops]))
    ranks = np.argsort(sequence)
    return placing._replace(starts=ranks[shop.ops["path"]], lags=0 * placing.lags, turns=np.arange(len(shop.ops)))


def _once_in_stock(shop: Shop, placing: Placing) -> Ints:
    """The starts, with each op that takes an item put back until the supply covers it and the takers before it.

    An op whose delivery is now late then does not hold up its machine.
    """
    starts = placing.starts.copy()
    uses = shop.uses[:][(shop.uses["span"] == ITEM) & (placing.modes[shop.uses["op"]] != NONE)]
    uses = uses[np.lexsort((placing.turns[uses["op"]], starts[uses["op"]], uses["pool"]))]
    for flows in np.split(uses, np.flatnonzero(np.diff(uses["pool"])) + 1) if len(uses) else ():
        item = shop.resources[flows["pool"][0]]
        deliveries = shop.deliveries[item.deliveries_from : item.deliveries_to]
        times = np.append(deliveries["at"], starts[flows["op"]])
        by_time = np.argsort(times, kind="stable")
        supply = np.append(np.diff(deliveries["total"], prepend=0), flows["share"])[by_time].cumsum()
        covered = times[by_time][np.searchsorted(supply, flows["takes"].cumsum()).clip(max=len(times) - 1)]
        waits = (flows["takes"] > 0) & (covered > np.maximum(0, starts[flows["op"]]))
        starts[flows["op"][waits]] = covered[waits]
    return starts
