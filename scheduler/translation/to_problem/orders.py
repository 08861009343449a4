"""Which orders a run schedules, and each of them as a part of a problem's document."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from scheduler.instants import TickGrid
from scheduler.translation import snapshot
from scheduler.translation.notices import listed
from scheduler.translation.run_context import Document
from scheduler.translation.to_problem.pieces import in_pieces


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
            "materials": _material_documents(order, grid),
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
