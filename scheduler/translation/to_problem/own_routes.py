"""Routes that are meant for one lot: one with rework, or one that has other pieces left than its order's cut gives it.

In a problem all lots of an order but the last are equally large, and each may take every route of its job type. So
such a lot gets a copy of its route with shorter steps, in a job type made for its order. Each lot of that order that
has not begun is pinned to a route: its own if it has one, else the one that it is pinned or planned on, else the
first that it fits.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count

from scheduler.translation import snapshot
from scheduler.translation.to_problem.occupants import LotKey
from scheduler.translation.to_problem.under_way import Resumption

NAME_LENGTH = 200


def name_for_one_order(job_type: str, reference: str, taken: Collection[str]) -> str:
    """Of a job type that is made for this order."""
    stem = f"{job_type} for {reference}" if job_type else reference
    endings = chain([""], (f" ({number})" for number in count(2)))
    return next(name for ending in endings if (name := stem[: NAME_LENGTH - len(ending)] + ending) not in taken)


def with_lot_routes(
    plant: snapshot.Plant, orders: Sequence[snapshot.Order], resumptions: Mapping[LotKey, Resumption]
) -> snapshot.Plant:
    """The plant with only these orders, their job types, and the pins that keep lots on their routes.

    Pins and planned operations then name a route by its index in the job type. The added pins have negative ids.
    """
    routing = _Routing(plant, resumptions)
    routed = tuple(routing.route(order) for order in orders)
    pins = tuple(pin for of_lot in routing.pins.values() for pin in of_lot)
    plan = tuple(routing.planned_operation(row) for row in plant.plan) if routing.changed else plant.plan
    moves = tuple(routing.on_its_route(move) for move in plant.moves)
    job_types = tuple(routing.job_types.values())
    return replace(plant, orders=routed, job_types=job_types, pins=pins, plan=plan, moves=moves)


class _Routing:
    def __init__(self, plant: snapshot.Plant, resumptions: Mapping[LotKey, Resumption]) -> None:
        self.plant = plant
        self.resumptions = resumptions
        self.job_types = {job_type.code: job_type for job_type in plant.job_types}
        self.planned = {(row.order_reference, row.lot): row.route for row in plant.plan}
        self.pins: dict[LotKey, list[snapshot.Pin]] = defaultdict(list)
        for pin in plant.pins:
            self.pins[pin.order, pin.lot].append(pin)
        self.changed: dict[str, snapshot.Order] = {}  # The orders whose routes are not the plant's as they stand.
        self.kept_on: dict[LotKey, int] = {}  # For their lots that have no choice, the route's index.

    def route(self, order: snapshot.Order) -> snapshot.Order:
        job_type = order.job_type
        if not (order.begun_lots or order.odd_lots or job_type.has_lot_routes) and self._is_the_plants(job_type):
            return order

        own = self._own_routes(order)
        shared = [route for route in job_type.routes if route.lot is None]
        if own and not any(number not in own for number in order.lots_with_work()):
            shared = []  # No lot is left to take them.
        if own or job_type.has_lot_routes:
            job_type = replace(job_type, routes=(*shared, *own.values()) or job_type.routes)
        if not self._is_the_plants(job_type):
            job_type = self._made_for(order, job_type)

        begun = tuple(replace(lot, route=own.get(lot.number, lot.route)) for lot in order.begun_lots)
        holds = tuple(
            snapshot.Hold(job_type.index_of(lot.route), step_number, tick)
            for lot in begun
            for step_number, tick in self.resumptions[order.reference, lot.number].holds.items()
        )
        order = replace(order, job_type=job_type, begun_lots=begun, holds=holds)
        if job_type.has_lot_routes or job_type.positions != list(range(len(job_type.routes))):
            self.changed[order.reference] = order
            self._renumber_pins(order)
        return order

    def planned_operation(self, row: snapshot.PlannedOperation) -> snapshot.PlannedOperation:
        order = self.changed.get(row.order_reference)
        if order is None:
            return row
        # A lot that has been given rework since is on a route at another position, with the planned steps still in it.
        own = next((index for index, route in enumerate(order.job_type.routes) if route.lot == row.lot), None)
        return replace(row, route=_index(order, row.lot, row.route) if own is None else own)

    def on_its_route(self, move: snapshot.Pin) -> snapshot.Pin:
        return replace(move, route=self.kept_on.get((move.order, move.lot), move.route))

    def _is_the_plants(self, job_type: snapshot.JobType) -> bool:
        stored = self.job_types[job_type.code]
        return job_type is stored or job_type == stored

    def _own_routes(self, order: snapshot.Order) -> dict[int, snapshot.Route]:
        """By lot. A flow line has one route for all lots, so there a smaller lot is given the time of a full one."""
        with_work = set(order.lots_with_work())
        if self.plant.permutation and len(with_work) > 1:
            return {}
        own = {route.lot: route for route in order.job_type.routes if route.lot is not None and route.lot in with_work}
        for lot in order.begun_lots:
            resumption = self.resumptions[order.reference, lot.number]
            if resumption.needs_own_route or lot.route not in order.job_type.routes:
                own[lot.number] = replace(resumption.route, lot=lot.number)
        for number, pieces in order.odd_lots:
            route = own.get(number) or self._shared_route_for(order, number)
            full = order.lot_quantity(number)
            steps = tuple(step.treating(min(pieces, step.quantity or pieces), of=full) for step in route.steps)
            if steps != route.steps:
                own[number] = replace(route, lot=number, steps=steps)
        return own

    def _made_for(self, order: snapshot.Order, job_type: snapshot.JobType) -> snapshot.JobType:
        if order.job_type_code in (None, job_type.code):  # So far it has shared the plant's.
            code = name_for_one_order(job_type.code, order.reference, self.job_types)
            job_type = replace(job_type, code=code, family=job_type.setup_family, is_adapted=True)
        self.job_types[job_type.code] = job_type
        return job_type

    def _renumber_pins(self, order: snapshot.Order) -> None:
        job_type = order.job_type
        begun = {lot.number: lot.route for lot in order.begun_lots}
        own = {route.lot: route for route in job_type.routes}
        for number in order.lots_with_work():
            pins = self.pins[order.reference, number]
            if number in begun or job_type.has_lot_routes:
                route = begun.get(number) or own.get(number) or self._shared_route_for(order, number)
                if not pins and number not in begun and len(job_type.routes) > 1:
                    pins.append(snapshot.Pin(-len(self.pins), order.reference, number, route.steps[0].number))
                self.kept_on[order.reference, number] = job_type.index_of(route)
                pins[:] = map(self.on_its_route, pins)
            else:
                pins[:] = [
                    pin if pin.route is None else replace(pin, route=_index(order, number, pin.route)) for pin in pins
                ]

    def _shared_route_for(self, order: snapshot.Order, lot: int) -> snapshot.Route:
        quantity = order.lot_quantity(lot)
        pins = self.pins[order.reference, lot]
        planned = self.planned.get((order.reference, lot))

        def takes(option: snapshot.Option) -> bool:
            return quantity <= (self.plant.machine_named[option.machine].batch_size or quantity)

        def rank(route: snapshot.Route) -> tuple[bool, bool, bool]:
            fits = all(any(map(takes, step.options)) for step in route.steps)
            return fits, all(_honours(route, pin) for pin in pins), route.position == planned

        return max((route for route in order.job_type.routes if route.lot is None), key=rank)


def _index(order: snapshot.Order, lot: int, position: int) -> int:
    """Where the problem has the route at this position of the plant's, for this lot. Beyond the last, if nowhere."""
    routes = order.job_type.routes
    for owner in (lot, None):
        for index, route in enumerate(routes):
            if route.position == position and route.lot == owner:
                return index
    return len(routes)


def _honours(route: snapshot.Route, pin: snapshot.Pin) -> bool:
    step = route.step_numbered(pin.step_number)
    if step is None or pin.route not in (None, route.position):
        return False
    return pin.machine is None or step.option_on(pin.machine) is not None
