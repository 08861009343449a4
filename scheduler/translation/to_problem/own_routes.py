"""Routes that are meant for one lot, such as one with rework.

In a problem every lot may take every route of its job type. So each lot of such an order that has not begun is
pinned to a route: its own if it has one, else the one that it is pinned or planned on, else the first that it fits.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from scheduler.translation import snapshot


def with_routes_kept(plant: snapshot.Plant, orders: Sequence[snapshot.Order]) -> snapshot.Plant:
    """The plant with those pins among the planner's. The added ones have negative ids."""
    orders = [order for order in orders if order.job_type.has_lot_routes]
    if not orders:
        return plant
    pins = defaultdict(list)
    for pin in plant.pins:
        pins[pin.order, pin.lot].append(pin)
    planned = {(row.order_reference, row.lot): row.route for row in plant.plan}

    for order in orders:
        for lot in _lots_not_begun(order):
            key = order.reference, lot
            route = _route_for(plant, order, lot, pins[key], planned.get(key))
            kept = snapshot.Pin(-len(pins), order.reference, lot, route.steps[0].number)
            pins[key] = [replace(pin, route=route.position) for pin in pins[key] or [kept]]
    return replace(plant, pins=tuple(pin for of_lot in pins.values() for pin in of_lot))


def _lots_not_begun(order: snapshot.Order) -> Iterator[int]:
    taken = {lot.number for lot in order.begun_lots}.union(order.surplus_lots)
    count = math.ceil(Fraction(order.planned_quantity) / Fraction(order.lot_size or order.planned_quantity))
    return (lot for lot in range(count) if lot not in taken)


def _route_for(
    plant: snapshot.Plant, order: snapshot.Order, lot: int, pins: list[snapshot.Pin], planned: int | None
) -> snapshot.Route:
    routes = order.job_type.routes
    if own := next((route for route in routes if route.lot == lot), None):
        return own
    quantity = order.lot_quantity(lot)

    def takes(option: snapshot.Option) -> bool:
        return quantity <= (plant.machine_named[option.machine].batch_size or quantity)

    def rank(route: snapshot.Route) -> tuple[bool, bool, bool]:
        fits = all(any(map(takes, step.options)) for step in route.steps)
        return fits, all(_honours(route, pin) for pin in pins), route.position == planned

    return max((route for route in routes if route.lot is None), key=rank)


def _honours(route: snapshot.Route, pin: snapshot.Pin) -> bool:
    step = next((step for step in route.steps if step.number == pin.step_number), None)
    if step is None or pin.route not in (None, route.position):
        return False
    return pin.machine is None or step.option_on(pin.machine) is not None
