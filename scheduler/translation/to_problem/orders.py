"""Which orders a run schedules, and each of them as a part of a problem's document."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from scheduler.errors import Fault, Invalid
from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.notices import listed
from scheduler.translation.run_context import Document
from scheduler.translation.to_problem.pieces import in_pieces
from scheduler.translation.to_problem.possible_routes import keep_possible


def orders_to_schedule(plant: snapshot.Plant, grid: TickGrid) -> tuple[list[snapshot.Order], list[str]]:
    """The orders, and a notice for each open one that is left out. Raises Invalid if none of them can be made."""
    possible = keep_possible(plant, grid)
    if possible.impossible and not possible.orders:
        raise Invalid(map(Fault, possible.impossible.values()))

    orders = possible.orders
    notices = possible.notices
    for missing, why in ((plant.on_hold, "is on hold"), (possible.impossible, "cannot be made")):
        if waiting := _waiting_for(missing, orders):
            notices.append(f"These orders wait for one that {why}, and are left out: {listed(list(waiting))}.")
            orders = [order for order in orders if order.reference not in waiting]
    if plant.nothing_left:
        notices.append(f"These orders are still open, but have nothing left to make: {listed(plant.nothing_left)}.")
    if plant.with_surplus:
        notices.append(f"These orders have begun more than is now ordered, and make it: {listed(plant.with_surplus)}.")
    if plant.with_old_lot_size:
        notices.append(f"These orders keep the lot size that they began with: {listed(plant.with_old_lot_size)}.")
    if undated := [order.reference for order in orders if order.early_weight and order.due is None]:
        notices.append(f"These orders have no due date, so their cost of being early has no effect: {listed(undated)}.")
    return orders, notices


def _waiting_for(missing: Iterable[str], orders: Sequence[snapshot.Order]) -> dict[str, None]:
    """The orders that come after these, directly or through others, and have not begun. It is a set in order."""
    followers = defaultdict(list)
    for order in orders:
        for earlier in order.after:
            followers[earlier].append(order)

    found: dict[str, None] = {}
    waiting = list(missing)
    while waiting:
        for order in followers[waiting.pop()]:
            if order.reference not in found and not (order.begun_lots or order.lots_left_out):
                found[order.reference] = None
                waiting.append(order.reference)
    return found


def order_documents(orders: Sequence[snapshot.Order], grid: TickGrid, scales: Mapping[str, int]) -> list[Document]:
    """A release is rounded up and a due date down, so that neither is missed within a tick."""
    scheduled = {order.reference for order in orders}
    return [
        {
            "name": order.reference,
            "job_type": order.job_type.code,
            "quantity": in_pieces(order.planned_quantity, scales[order.job_type.code]),
            "lot_size": in_pieces(order.lot_size, scales[order.job_type.code]),
            "release": max(0, grid.ceil(order.release)) if order.release else 0,
            "due": grid.floor(order.due) if order.due else None,
            "weight": order.weight,
            "after": [earlier for earlier in order.after if earlier in scheduled],
            "early_weight": order.early_weight,
            "materials": _material_documents(order, grid) + _hold_documents(order),
        }
        for order in orders
    ]


def _material_documents(order: snapshot.Order, grid: TickGrid) -> list[Document]:
    """What has not arrived by tick 0, once for each route that waits for it."""
    return [
        {"step": index, "at": grid.ceil(material.at), "route": position}
        for material in order.materials
        if material.at > grid.start
        for position, route in enumerate(order.job_type.routes)
        if material.route in (None, route.position)
        for index, step in enumerate(route.steps)
        if step.number == material.step_number
    ]


def _hold_documents(order: snapshot.Order) -> list[Document]:
    """A problem holds a step of a lot under way in the same way as it lets one wait for material."""
    return [
        {"step": index, "at": hold.tick, "route": hold.route}
        for hold in dict.fromkeys(order.holds)
        for index, step in enumerate(order.job_type.routes[hold.route].steps)
        if step.number == hold.step_number
    ]
