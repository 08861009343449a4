"""Which orders a run schedules, and each of them as a part of a problem's document."""

from collections import defaultdict
from collections.abc import Sequence

from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.notices import listed
from scheduler.translation.run_context import Document


def orders_to_schedule(plant: snapshot.Plant) -> tuple[list[snapshot.Order], list[str]]:
    """The orders, and notices about those left out: one that waits for an order on hold waits too, unless begun."""
    followers = defaultdict(list)
    for order in plant.orders:
        for earlier in order.after:
            followers[earlier].append(order)

    left_out: dict[str, None] = {}  # A set that keeps its order.
    waiting = list(plant.on_hold)
    while waiting:
        for order in followers[waiting.pop()]:
            if order.reference not in left_out and not order.begun_lots:
                left_out[order.reference] = None
                waiting.append(order.reference)

    notices = []
    if left_out:
        notices.append(f"These orders wait for one that is on hold, and are left out: {listed(list(left_out))}.")
    return [order for order in plant.orders if order.reference not in left_out], notices


def order_documents(orders: Sequence[snapshot.Order], grid: TickGrid) -> list[Document]:
    """A release is rounded up and a due date down, so that neither is missed within a tick."""
    scheduled = {order.reference for order in orders}
    return [
        {
            "name": order.reference,
            "job_type": order.job_type.code,
            "quantity": order.planned_quantity,
            "lot_size": order.lot_size,
            "release": max(0, grid.ceil(order.release)) if order.release else 0,
            "due": grid.floor(order.due) if order.due else None,
            "weight": order.weight,
            "after": [earlier for earlier in order.after if earlier in scheduled],
        }
        for order in orders
    ]
