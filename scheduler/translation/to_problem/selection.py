"""Which orders a run plans: those that can be made, and the parts that they need. The others are named."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from scheduler.errors import Fault, Invalid
from scheduler.instants import show_instant
from scheduler.translation import snapshots
from scheduler.translation.notices import NAMED, listed
from scheduler.translation.snapshots import Quantity
from scheduler.translation.to_problem.netting import Bills, Netting
from scheduler.translation.to_problem.possible import Impossible, Possibilities
from scheduler.translation.working_time import assumed_arrival


class Selection(NamedTuple):
    orders: list[snapshots.Order]  # Each with only the routes and machines that it can take.
    items: Mapping[str, snapshots.Item]  # With the stock at the start, and each delivery when it can be counted on.
    netting: Netting
    notices: list[str]


def select_orders(possibilities: Possibilities, start: datetime) -> Selection:
    """Raises Invalid if there are orders and none of them can be made."""
    plant = possibilities.plant
    items, notices = expected_supply(plant, start, possibilities.furthest)
    supply = {code: total_supply(item) for code, item in items.items()}
    bills = Bills(plant, possibilities.narrowed)
    held = [order.reference for order in plant.orders if order.is_held]
    wanted = [order for order in _after_resting(plant) if not order.is_held and not order.is_proposed]

    orders = []
    impossible = {}
    for order in wanted:
        try:
            orders.append(possibilities.narrowed(bills.with_routes_in_stock(order, supply)))
        except Impossible as reason:
            impossible[order.reference] = str(reason)

    # An order that is left out takes with it those that wait for it, and frees or withholds stock.
    after_held = _waiting_for(held, orders)
    while True:
        after_impossible = _waiting_for(impossible, wanted)
        gone = {*impossible, *after_held, *after_impossible}
        orders = [order for order in orders if order.reference not in gone]
        netting = bills.net(orders, supply) if items else Netting()
        if not netting.left_out:
            break
        impossible |= netting.left_out
    if impossible and not orders:
        raise Invalid(map(Fault, impossible.values()))

    notices += _first_of([f"{why} Order {name} is left out." for name, why in impossible.items()], impossible)
    kept = {order.reference for order in orders}
    detours = {name: why for name, why in possibilities.detours.items() if name in kept}
    notices += _first_of(
        [f"{why} Order {name} takes another route or machine." for name, why in detours.items()], detours
    )
    named = set(impossible)
    for waiting, why in ((after_held, "is on hold"), (after_impossible, "cannot be made")):
        if names := [name for name in waiting if name not in named]:
            notices.append(f"These orders wait for one that {why}, and are left out: {listed(names)}.")
            named.update(names)

    if early := [order.reference for order in orders if order.begun_lots and not kept.isdisjoint(order.after)]:
        notices.append(f"These began before an order that they come after. Their begun lots go on: {listed(early)}.")
    if undated := [order.reference for order in orders if order.early_weight and order.due is None]:
        notices.append(f"These orders have no due date, so their cost of being early has no effect: {listed(undated)}.")
    stopped = [order for order in plant.orders if order.begun_lots and order.reference not in kept]
    running = [part for order in stopped if (part := _running_part(order, possibilities))]
    return Selection([*orders, *running, *bills.named(netting.parts)], items, netting, notices)


def _first_of(sentences: list[str], references: Iterable[str]) -> list[str]:
    """The first sentences, and one that names the orders of the rest."""
    if len(sentences) <= NAMED:
        return sentences
    return [
        *sentences[:NAMED],
        f"The same goes for these orders, each for such a reason: {'; '.join(list(references)[NAMED:])}.",
    ]


def total_supply(item: snapshots.Item) -> Quantity:
    return item.stock + sum(delivery.quantity for delivery in item.deliveries)


def expected_supply(
    plant: snapshots.Plant, start: datetime, furthest: datetime
) -> tuple[dict[str, snapshots.Item], list[str]]:
    """The items as they can be counted on, and notices. Pieces that are still drying come like a delivery."""
    resting = defaultdict(list)
    for lot in plant.resting:
        if lot.item and lot.until > start:
            resting[lot.item].append(lot)
    overdue = []
    too_far = []
    items = dict(plant.items)
    for code, item in plant.items.items():
        if item.stock >= 0 and not item.deliveries and code not in resting:
            continue
        stock = max(0, item.stock)
        deliveries = []
        for delivery in item.deliveries:
            if delivery.at > furthest:
                too_far.append(delivery.reference)
                continue
            if delivery.at < start:
                delivery = delivery._replace(at=assumed_arrival(delivery.at, start, item.lead_time_days))
                overdue.append(f"{delivery.reference} ({code}) at {show_instant(delivery.at, plant.zone)}")
            deliveries.append(delivery)
        for lot in resting[code]:
            if good := min(lot.good, stock):
                stock -= good
                deliveries.append(snapshots.Delivery(None, lot.order, lot.until, good))
        items[code] = item._replace(stock=stock, deliveries=tuple(deliveries))
    notices = [f"These deliveries are overdue. This run takes them to come: {listed(overdue)}."] if overdue else []
    if too_far:
        notices.append(f"These deliveries are too far off to count on: {listed(too_far)}.")
    return items, notices


def _after_resting(plant: snapshots.Plant) -> Sequence[snapshots.Order]:
    """The orders, each released no sooner than the finished lots that it comes after have dried or cooled."""
    rested = {lot.order: lot.until for lot in sorted(plant.resting, key=lambda lot: lot.until)}
    if not rested:
        return plant.orders
    return [
        order._replace(ready=max((rested[earlier] for earlier in order.after if earlier in rested), default=None))
        for order in plant.orders
    ]


def _waiting_for(missing: Iterable[str], orders: Collection[snapshots.Order]) -> dict[str, None]:
    """The orders that come after these, directly or through others, and have not begun. It is a set in order."""
    waiting = list(missing)
    followers = defaultdict(list)
    for order in orders if waiting else ():
        if order.after and not order.begun_lots and not order.new_lots[0].numbers.start:
            for earlier in order.after:
                followers[earlier].append(order.reference)

    found: dict[str, None] = {}
    while waiting:
        for reference in followers[waiting.pop()]:
            if reference not in found:
                found[reference] = None
                waiting.append(reference)
    return found


def _running_part(order: snapshots.Order, possibilities: Possibilities) -> snapshots.Order | None:
    """Of an order that is on hold or left out: the steps that are running keep their machines until they end.

    On a flow line no lot can overtake another, so there a running lot goes on to the end of its route.
    """
    lots = []
    for lot in order.begun_lots:
        if lot.running and not possibilities.stuck(lot):
            whole_route = possibilities.plant.permutation
            left = lot.pieces_left if whole_route else {key: lot.pieces_left[key] for key in lot.running}
            steps = tuple(step._replace(components=()) for step in lot.route.steps)
            lots.append(lot._replace(pieces_left=left, route=replace(lot.route, steps=steps)))
    if not lots:
        return None
    return snapshots.Order(order.id, order.reference, order.job_type, order.quantity, (), tuple(lots), is_held=True)
