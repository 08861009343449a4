"""Timing a plan again after a move.

Operations fire in the order of the plan's list, each as early as it can. A move takes a few lots off the list and
lets them float: a floating lot fires as soon as the list has reached its ready time. A lot whose turn comes while its
unit is blocked or kept for a pin floats too, which mends most of the moves that would otherwise deadlock.
"""

from solvers.engines.plant.firing import fire, lot_ready, timing, with_helpers
from solvers.engines.plant.tables import BEST, KEEP, Plan, Record, Shop, Trial
from solvers.shop.kernel import NEVER, hot, inlined, uniform

# How many ticks later a floating operation may end to save one tick of machine time, at most.
THRIFT = 3.0


@inlined
def float_lot(trial: Trial, lot: int, limit: int, not_before: int, choice: int) -> bool:
    """Take a lot off the list until it has fired the slots below `limit`. False if too many are floating."""
    state = trial.floor.lots[lot]
    if state.seat < 0:
        if trial.floating[0] == len(trial.floaters):
            return False
        state.seat = trial.floating[0]
        trial.floating[0] += 1
    floater = trial.floaters[state.seat]
    floater.lot, floater.limit, floater.not_before, floater.choice = lot, limit, not_before, choice
    floater.patience, floater.at_once = 0, False
    return True


@hot
def replay(shop: Shop, plan: Plan, trial: Trial, cursor: int) -> bool:
    """Fire all that the trial's floor has left, into its entries. False if some lot cannot finish."""
    wake = 0 if trial.floating[0] else NEVER
    for position in range(cursor, plan.totals[0].fired):
        entry = plan.entries[position]
        if wake <= max(entry.start, 0):
            wake = _serve(shop, plan, trial, entry.start)
        lot = trial.floor.lots[entry.lot]
        if entry.slot < lot.slot:
            continue
        if lot.seat >= 0:
            trial.floaters[lot.seat].limit = max(trial.floaters[lot.seat].limit, entry.slot + 1)
        elif not _fire_listed(shop, plan, trial, entry):
            if shop.choices[entry.choice].pinned >= 0 and not trial.floating[0]:
                return False
            if not float_lot(trial, entry.lot, entry.slot + 1, 0, KEEP):
                return False
            wake = 0
    _serve(shop, plan, trial, NEVER - 1)
    return not trial.floating[0]


@inlined
def _fire_listed(shop: Shop, plan: Plan, trial: Trial, entry: Record) -> bool:
    choice = shop.choices[entry.choice]
    ready = with_helpers(shop, trial.floor, choice, lot_ready(shop, trial.floor, entry.lot))
    if ready == NEVER:
        return False
    unit = entry.unit
    start, end, _ = timing(shop, trial, entry.lot, choice, unit, ready)
    if not choice.sticky and start > ready:
        for other in range(choice.first_unit, choice.end_unit):
            if trial.floor.units[other].free < min(start, trial.floor.units[unit].free):
                unit = other
        start, end, _ = timing(shop, trial, entry.lot, choice, unit, ready)
    if end == NEVER:
        return False
    _record(shop, plan, trial, entry.lot, entry.choice, unit, start, end)
    return True


@hot
def _serve(shop: Shop, plan: Plan, trial: Trial, now: int) -> int:
    """Fire the floating lots that are due, the one that is ready first each time. Returns when to come again."""
    blocked = 0  # The seats below this hold lots that have been tried since the last firing.
    while True:
        seat, wake = -1, NEVER
        for index in range(blocked, trial.floating[0]):
            due = _due(shop, plan, trial, trial.floaters[index])
            if due < wake:
                seat, wake = index, due
        if wake > max(now, 0):
            return 0 if blocked else wake
        floater = trial.floaters[seat]
        if _fire_floating(shop, plan, trial, floater):
            blocked = 0
            if trial.floor.lots[floater.lot].slot >= floater.limit:
                trial.floating[0] -= 1
                _swap_seats(trial, seat, trial.floating[0])
                trial.floor.lots[trial.floaters[trial.floating[0]].lot].seat = -1
        else:
            _swap_seats(trial, seat, blocked)
            blocked += 1


@inlined
def _due(shop: Shop, plan: Plan, trial: Trial, floater: Record) -> int:
    if floater.at_once:
        return 0
    lot = trial.floor.lots[floater.lot]
    return int(max(floater.not_before, lot.ready, shop.choices[plan.choices[lot.slot]].pinned))


@inlined
def _swap_seats(trial: Trial, first: int, second: int) -> None:
    trial.spare[0] = trial.floaters[first]
    trial.floaters[first] = trial.floaters[second]
    trial.floaters[second] = trial.spare[0]
    trial.floor.lots[trial.floaters[first].lot].seat = first
    trial.floor.lots[trial.floaters[second].lot].seat = second


@inlined
def _fire_floating(shop: Shop, plan: Plan, trial: Trial, floater: Record) -> bool:
    """Fire the lot's next step on the cheapest unit that it may take."""
    ready = lot_ready(shop, trial.floor, floater.lot)
    if ready == NEVER:
        return False
    first = floater.choice if floater.choice >= 0 else plan.choices[trial.floor.lots[floater.lot].slot]
    end_choice, task = first + 1, shop.tasks[shop.choices[first].task]
    if floater.choice == BEST and shop.choices[first].pinned < 0:
        first, end_choice = task.first_choice, task.end_choice
    thrift, cheapest, best = THRIFT * uniform(trial.random) ** 2, float(NEVER), (0, 0, NEVER, NEVER)
    for index in range(first, end_choice):
        choice = shop.choices[index]
        earliest = with_helpers(shop, trial.floor, choice, ready)
        for unit in range(choice.first_unit, choice.end_unit):
            start, end, setup = timing(shop, trial, floater.lot, choice, unit, earliest)
            cost = end + thrift * (choice.ticks + setup)
            if cost < cheapest:
                cheapest, best = cost, (index, unit, start, end)
    if best[3] == NEVER:
        return False
    _record(shop, plan, trial, floater.lot, best[0], best[1], best[2], best[3])
    floater.not_before = best[3] + int(floater.patience * uniform(trial.random))
    floater.at_once = False
    if floater.choice >= 0:
        floater.choice = BEST
    return True


@inlined
def _record(shop: Shop, plan: Plan, trial: Trial, lot: int, choice: int, unit: int, start: int, end: int) -> None:
    entry = trial.entries[trial.floor.totals[0].fired]
    entry.lot, entry.slot, entry.choice, entry.unit = lot, trial.floor.lots[lot].slot, choice, unit
    entry.start, entry.end = start, end
    fire(shop, plan, trial.floor, entry)
