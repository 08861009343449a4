"""The rules of the shop: when an operation can start, and what it does to the floor."""

from solvers.engines.plant.calendars import fit
from solvers.engines.plant.tables import DONE, Floor, Plan, Record, Records, Shop, Trial
from solvers.shop.kernel import NEVER, inlined


@inlined
def lot_ready(shop: Shop, floor: Floor, lot: int) -> int:
    """When the lot can take its next step. NEVER while an order that it comes after is not complete."""
    ready, facts = floor.lots[lot].ready, shop.lots[lot]
    if floor.lots[lot].slot == facts.first_slot:
        for index in range(facts.first_after, facts.end_after):
            earlier = floor.orders[shop.after[index]]
            ready = max(ready, NEVER if earlier.lots_left else earlier.finish)
    return int(ready)


@inlined
def with_helpers(shop: Shop, floor: Floor, choice: Record, ready: int) -> int:
    """`ready`, or later if the step must wait for a unit of a machine that it needs."""
    for need in range(choice.first_need, choice.end_need):
        soonest = NEVER
        for helper in range(shop.needs[need].first_unit, shop.needs[need].end_unit):
            soonest = min(soonest, floor.helpers[helper])
        ready = max(ready, soonest)
    return ready


@inlined
def timing(shop: Shop, trial: Trial, lot: int, choice: Record, unit: int, ready: int) -> tuple[int, int, int]:
    """Start, end and changeover of the lot's next step on a unit. It ends NEVER if it must let another go first."""
    state, setup = trial.floor.units[unit], 0
    if state.lot != lot:
        if state.free == NEVER:
            return NEVER, NEVER, 0
        setup = shop.setups[choice.setups + choice.stride * state.family + choice.family]
        ready = max(ready, fit(shop.shifts, trial.shifts, choice.machine_clock, state.free, setup, True)[1])
    if shop.permutation and 0 <= trial.floor.lots[lot].rank != state.turn:
        return NEVER, NEVER, 0
    start, end = fit(shop.shifts, trial.shifts, choice.clock, max(ready, choice.pinned), choice.ticks, choice.pausable)
    pin = shop.pins[state.pin]
    if choice.pinned >= 0:
        if start != choice.pinned or start != pin.start:
            return NEVER, NEVER, 0
    elif pin.start != NEVER and pin.lot != lot:
        change = shop.setups[choice.setups + choice.stride * choice.family + pin.family]
        if fit(shop.shifts, trial.shifts, choice.machine_clock, end, change, True)[1] > pin.start:
            return NEVER, NEVER, 0
    return start, end, setup


@inlined
def fire(shop: Shop, plan: Plan, floor: Floor, entry: Record) -> None:
    """Carry out an operation whose unit and times are settled."""
    choice, lot, unit = shop.choices[entry.choice], floor.lots[entry.lot], floor.units[entry.unit]
    if lot.held >= 0:
        floor.units[lot.held].free = entry.start
    is_last = entry.slot + 1 == plan.end_slots[entry.lot]
    blocks = choice.blocking and not is_last
    lot.slot, lot.ready, lot.held = entry.slot + 1, entry.end + choice.wait, entry.unit if blocks else -1
    unit.free, unit.family, unit.lot = NEVER if blocks else entry.end, choice.family, entry.lot
    unit.pin += choice.pinned >= 0
    if shop.permutation:
        lot.rank = unit.turn
        unit.turn += 1
    for need in range(choice.first_need, choice.end_need):
        _take_helper(floor, shop.needs[need], entry)
    floor.totals[0].fired += 1
    floor.totals[0].flow += entry.end
    if is_last:
        _finish(shop, floor, entry)


@inlined
def _take_helper(floor: Floor, pool: Record, entry: Record) -> None:
    """Of the free units, the one that has been idle least: the others may still suit an earlier start."""
    taken, since = pool.first_unit, -1
    for helper in range(pool.first_unit, pool.end_unit):
        if since < floor.helpers[helper] <= entry.start:
            taken, since = helper, floor.helpers[helper]
    floor.helpers[taken] = entry.end


@inlined
def _finish(shop: Shop, floor: Floor, entry: Record) -> None:
    index = shop.lots[entry.lot].order
    order, totals = floor.orders[index], floor.totals[0]
    floor.lots[entry.lot].slot = DONE
    order.finish = max(order.finish, entry.end)
    order.lots_left -= 1
    totals.makespan = max(totals.makespan, entry.end)
    if not order.lots_left and order.finish > shop.orders[index].due:
        totals.tardiness += shop.orders[index].weight * (order.finish - shop.orders[index].due)


@inlined
def copy_floor(source: Floor, target: Floor) -> None:
    copy(source.units, target.units, 0, len(source.units))
    copy(source.helpers, target.helpers, 0, len(source.helpers))
    copy(source.lots, target.lots, 0, len(source.lots))
    copy(source.orders, target.orders, 0, len(source.orders))
    target.totals[0] = source.totals[0]


@inlined
def copy(source: Records, target: Records, first: int, end: int) -> None:
    for index in range(first, end):
        target[index] = source[index]
