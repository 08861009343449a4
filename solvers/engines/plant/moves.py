"""The moves. Each starts at the operation under the cursor, and sets some lots floating."""

from solvers.engines.plant.replay import float_lot
from solvers.engines.plant.tables import BEST, DONE, KEEP, Plan, Record, Shop, Trial
from solvers.shop.kernel import below, inlined, uniform

OPERATION, LOT, ORDER = range(3)
# The chances that a move changes a route, changes a machine, pulls its partner forward, and pushes its own lot back.
REROUTE, REASSIGN, PULL, PUSH = 0.25, 0.4, 0.6, 0.4
# The partner of a move is one of the next so many operations on a machine, the nearer ones more likely.
OPERATION_REACH, LOT_REACH = 6.0, 30.0
# The most that a floating lot lingers between two steps, in typical operations.
PATIENCE = 2.0


@inlined
def propose(shop: Shop, plan: Plan, trial: Trial, cursor: int, typical: int) -> bool:
    """Set up a random move. False if the one that was drawn does not apply here."""
    entry, random = plan.entries[cursor], trial.random
    if shop.choices[entry.choice].pinned >= 0:
        return False
    if uniform(random) < REROUTE and _reroute(shop, plan, trial, entry):
        return True
    task = shop.tasks[shop.choices[entry.choice].task]
    choice = entry.choice
    if uniform(random) < REASSIGN:
        choice = task.first_choice + below(random, task.end_choice - task.first_choice)
    scope = (OPERATION, OPERATION, LOT, ORDER)[below(random, 4)]
    skipped = int((OPERATION_REACH if scope == OPERATION else LOT_REACH) ** uniform(random)) - 1
    found = _next_on(shop, plan, cursor, shop.choices[choice].machine, skipped)
    pulls, pushes = uniform(random) < PULL, choice != entry.choice or uniform(random) < PUSH
    if found < 0:
        return choice != entry.choice and float_lot(trial, entry.lot, entry.slot + 1, 0, choice)
    partner = plan.entries[found]
    patience = int(typical * PATIENCE * uniform(random) ** 3)
    if pushes or not pulls:
        until = partner.start + (choice == entry.choice or pulls or uniform(random) < 0.5)
        _float(shop, plan, trial, entry, scope, until if choice == entry.choice or skipped else 0, choice, patience)
    if pulls:
        target = _choice_on(shop, partner.choice, shop.choices[entry.choice].machine)
        _float(shop, plan, trial, partner, scope, 0, target, patience)
    return True


@inlined
def _next_on(shop: Shop, plan: Plan, cursor: int, machine: int, skipped: int) -> int:
    """The position of a later operation of another lot on a machine, or of the last there is, or -1."""
    found = -1
    for position in range(cursor + 1, plan.totals[0].fired):
        entry = plan.entries[position]
        if shop.choices[entry.choice].machine == machine and entry.lot != plan.entries[cursor].lot:
            found, skipped = position, skipped - 1
            if skipped < 0:
                break
    return found


@inlined
def _choice_on(shop: Shop, choice: int, machine: int) -> int:
    """The same task on another machine if it can run there, else unchanged."""
    task = shop.tasks[shop.choices[choice].task]
    for other in range(task.first_choice, task.end_choice):
        if shop.choices[other].machine == machine and shop.choices[other].pinned < 0:
            return other
    return choice


@inlined
def _float(
    shop: Shop, plan: Plan, trial: Trial, entry: Record, scope: int, not_before: int, choice: int, patience: int
) -> None:
    """Float an operation with the steps that lead up to it, or its lot, or its order."""
    order = shop.orders[shop.lots[entry.lot].order]
    first, end = (order.first_lot, order.end_lot) if scope == ORDER else (entry.lot, entry.lot + 1)
    for lot in range(first, end):
        state = trial.floor.lots[lot]
        limit = entry.slot + 1 if scope == OPERATION or (not_before and scope == LOT) else plan.end_slots[lot]
        is_next = lot == entry.lot and state.slot == entry.slot
        if state.slot != DONE and float_lot(trial, lot, limit, not_before, choice if is_next else BEST):
            floater = trial.floaters[state.seat]
            floater.patience = patience
            floater.at_once = is_next and not not_before


@inlined
def _reroute(shop: Shop, plan: Plan, trial: Trial, entry: Record) -> bool:
    """Give a lot another route, or in an open shop another next step. This edits the plan's slots."""
    lot, random = shop.lots[entry.lot], trial.random
    end_slot = plan.end_slots[entry.lot]
    if lot.is_pinned:
        return False
    if entry.slot == lot.first_slot and lot.end_path - lot.first_path > 1 and uniform(random) < 0.7:
        path = shop.paths[lot.first_path + below(random, lot.end_path - lot.first_path)]
        for task in range(path.first_task, path.end_task):
            plan.choices[lot.first_slot + task - path.first_task] = shop.tasks[task].first_choice
        plan.end_slots[entry.lot] = lot.first_slot + path.end_task - path.first_task
        return float_lot(trial, entry.lot, plan.end_slots[entry.lot], 0, BEST)
    if shop.tasks[shop.choices[entry.choice].task].any_order and entry.slot + 1 < end_slot:
        other = entry.slot + 1 + below(random, end_slot - entry.slot - 1)
        plan.choices[entry.slot], plan.choices[other] = plan.choices[other], plan.choices[entry.slot]
        return float_lot(trial, entry.lot, other + 1, 0, KEEP)
    return False
