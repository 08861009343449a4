"""Netting: what must be made and bought so that every step has its components.

Items are taken level by level, each after all those that it goes into, so each is netted once and the time grows in
step with the bills. Only quantities are settled here. Who gets a scarce part, and when, is the search's decision.

A shortfall of an item that a job type makes becomes one part order for each week in which the orders above it are
due. Any other is bought. An order that needs what can be neither made nor bought is left out.
"""

from collections import ChainMap, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from heapq import heappop, heappush
from itertools import count

from scheduler.instants import LATEST
from scheduler.translation import snapshots
from scheduler.translation.horizon import MAX_YEARS
from scheduler.translation.snapshots import Quantity
from scheduler.translation.to_problem.possible import Impossible

MOST_PART_ORDERS = 2000  # Beyond this many, weeks are joined, down to one order for each item.
SMALLEST_AMOUNT = Decimal("0.001")  # Of an item that has a unit, such as kg.
PART_REFERENCE = r"-P[0-9]+$"

Demand = dict[str, Quantity]  # By the item's code.


@dataclass
class Netting:
    parts: list[snapshots.Order] = field(default_factory=list)
    purchases: Demand = field(default_factory=dict)
    free: MutableMapping[str, Quantity] = field(default_factory=dict)  # What is left over of each item.
    lacking: dict[str, str] = field(default_factory=dict)  # Why each item that runs short cannot be had.
    left_out: dict[str, str] = field(default_factory=dict)  # Why each of these orders must go, by its reference.


class Bills:
    """A plant's items, and how more of each can be had."""

    def __init__(self, plant: snapshots.Plant, narrowed: Callable[[snapshots.Order], snapshots.Order]) -> None:
        self.plant = plant
        self.items = plant.items
        self.narrowed = narrowed
        self.bought: set[str] = set()  # Items that a job type makes, but not from what can be had.
        self.on_hold = {order.item: order.reference for order in plant.orders if order.is_held and order.item}
        self._takes: dict[tuple[int, Quantity], tuple[snapshots.Routes, Demand]] = {}
        self._in_stock: dict[int, snapshots.Routes] = {}
        self._below: dict[str, list[str]] = {}

    def net(self, orders: Sequence[snapshots.Order], supply: Mapping[str, Quantity]) -> Netting:
        """`supply` is the stock and the deliveries. If orders are `left_out`, net again without them."""
        free = defaultdict[str, Quantity](int, supply)
        for order in orders:
            if order.item:
                free[order.item] += order.good
        demands = [(order, demand) for order in orders if (demand := self.demand_of(order))]
        sequence = self._level_by_level(item for _, demand in demands for item in demand)
        ranks = {item: rank for rank, item in enumerate(sequence)}
        made = sum(self.items[item].job_type is not None for item in sequence)
        periods = _periods([order for order, _ in demands], most=max(1, MOST_PART_ORDERS // max(1, made)))

        dated = [(periods[order.reference], demand) for order, demand in demands]
        netting = self._explode(dated, ranks, free.copy())
        if netting.lacking:
            # Whatever is made from a lacking item may lack too. What can be bought instead is bought.
            scarce = set(netting.lacking)
            for item in reversed(sequence):
                if not scarce.isdisjoint(self._components(item)):
                    (self.bought if self._can_be_bought(item) else scarce).add(item)
            netting = self._explode(dated, ranks, free.copy())
            if netting.lacking:
                netting.left_out = self._who_goes_short(demands, {item: ranks[item] for item in scarce}, free)
        return netting

    def demand_of(self, order: snapshots.Order) -> Demand:
        """What its steps have yet to take. A lot with a choice of routes is provided for on each of them."""
        demand: Demand = {}
        for lots in order.new_lots:
            for item, quantity in self._taken_by_lot(lots, order.job_type.unit).items():
                demand[item] = demand.get(item, 0) + quantity * len(lots.numbers)
        for lot in order.begun_lots:
            for step in lot.route.steps:
                if step.key in lot.pieces_left and not lot.has_begun(step):
                    _add(demand, step, lot.pieces_left[step.key])
        return demand

    def with_routes_in_stock(self, order: snapshots.Order, supply: Mapping[str, Quantity]) -> snapshots.Order:
        """The order without the routes that need an item of which there is none to be had, if it has others."""
        if not self.items or all(len(lots.routes) == 1 for lots in order.new_lots):
            return order
        new_lots = []
        for lots in order.new_lots:
            if id(lots.routes) not in self._in_stock:
                routes = tuple(route for route in lots.routes if self._can_be_supplied(route, supply))
                kept = routes if 0 < len(routes) < len(lots.routes) else lots.routes
                self._in_stock[id(lots.routes)] = kept
            new_lots.append(lots._replace(routes=self._in_stock[id(lots.routes)]))
        return order._replace(new_lots=tuple(new_lots))

    def _can_be_supplied(self, route: snapshots.Route, supply: Mapping[str, Quantity]) -> bool:
        codes = (component.item for step in route.steps for component in step.components)
        return all(supply[code] or self.items[code].job_type or self._can_be_bought(code) for code in codes)

    def named(self, parts: Iterable[snapshots.Order], taken: Iterable[str] = ()) -> list[snapshots.Order]:
        """Part orders take the place of those that were published and have not begun. The rest get new references."""
        published: dict[str | None, list[snapshots.Order]] = defaultdict(list)
        for order in reversed(self.plant.orders):
            if order.is_proposed and not order.is_held:
                published[order.item].append(order)
        in_use = self.plant.part_references | {reference.lower() for reference in taken}
        references: dict[str, Iterator[str]] = {}
        orders = []
        for part in parts:
            item = part.job_type.item or ""
            if published[item]:
                old = published[item].pop()
                part = part._replace(id=old.id, reference=old.reference, release=old.release, materials=old.materials)
            else:
                names = references.setdefault(item[:190], _references(item[:190]))
                part = part._replace(reference=next(name for name in names if name.lower() not in in_use))
            orders.append(part)
        return orders

    def _explode(
        self, demands: Iterable[tuple[int, Demand]], ranks: Mapping[str, int], free: MutableMapping[str, Quantity]
    ) -> Netting:
        """Meet each period's demands for the ranked items from `free`, and make or buy the rest."""
        netting = Netting(free=free)
        wanted: dict[str, dict[int, Quantity]] = {}
        waiting: list[tuple[int, str]] = []

        def want(period: int, demand: Demand) -> None:
            for code, quantity in demand.items():
                if code in ranks:
                    if code not in wanted:
                        wanted[code] = {}
                        heappush(waiting, (ranks[code], code))
                    wanted[code][period] = wanted[code].get(period, 0) + quantity

        for period, demand in demands:
            want(period, demand)
        while waiting:
            _, code = heappop(waiting)
            item = self.items[code]
            level = free[code]
            for period, quantity in sorted(wanted[code].items()):
                level -= quantity
                if level >= 0:
                    continue
                more = _rounded_up(-level, item)
                try:
                    part = self._part_order(item, more)
                except Impossible as reason:
                    netting.lacking[code] = str(reason)
                    break
                level += more
                if part:
                    netting.parts.append(part)
                    want(period, self.demand_of(part))
                else:
                    netting.purchases[code] = netting.purchases.get(code, 0) + more
            free[code] = level
        return netting

    def _part_order(self, item: snapshots.Item, quantity: Quantity) -> snapshots.Order | None:
        """None if the item is bought. Raises Impossible if it cannot be had."""
        if held := self.on_hold.get(item.code):
            raise Impossible(f"Order {held}, which makes it, is on hold.")
        job_type = item.job_type
        if job_type is None or item.code in self.bought:
            if self._can_be_bought(item.code):
                return None
            raise Impossible("No job type makes it, and it has no lead time to buy it.")

        size = min(job_type.lot_size or quantity, quantity)
        reasons = []
        while True:
            lots = snapshots.cut(quantity, size, job_type.routes)
            part = snapshots.Order(None, f"for {item.code}", job_type, quantity, lots, to_stock=True, is_proposed=True)
            try:
                return self.narrowed(part._replace(lot_size=size) if size < quantity else part)
            except Impossible as reason:
                reasons.append(reason)
            if size <= 1:
                break
            size = int(size + 1) // 2  # Smaller lots may fit the oven, or a shift.
        if self._can_be_bought(item.code):
            return None
        raise reasons[0]

    def _can_be_bought(self, code: str) -> bool:
        days = self.items[code].lead_time_days
        return days is not None and days < MAX_YEARS * 365

    def _who_goes_short(
        self, demands: Sequence[tuple[snapshots.Order, Demand]], ranks: Mapping[str, int], free: dict[str, Quantity]
    ) -> dict[str, str]:
        """Serve the orders one by one, the most pressing first, and name each for which too little is left."""
        rivals = sorted((entry for entry in demands if not ranks.keys().isdisjoint(entry[1])), key=_priority)
        left_out = {}
        for order, demand in rivals:
            changes: dict[str, Quantity] = {}
            trial = self._explode([(0, demand)], ranks, ChainMap(changes, free))
            for code, reason in list(trial.lacking.items())[:1]:
                short = f"{Decimal(-changes[code]).normalize():f} {self.items[code].unit}".strip()
                left_out[order.reference] = f"Order {order.reference} is short of {short} of item {code}. {reason}"
            if not trial.lacking:
                free.update(changes)
        last = rivals[-1][0].reference
        return left_out or {last: f"Order {last} needs more parts than can be made together with the other orders'."}

    def _taken_by_lot(self, lots: snapshots.NewLots, unit: str) -> Demand:
        key = id(lots.routes), lots.good
        if key not in self._takes:
            most: Demand = {}
            for route in lots.routes:
                taken: Demand = {}
                for step, pieces in zip(route.steps, route.pieces_in(lots.good, unit), strict=True):
                    _add(taken, step, pieces)
                most = most | {item: max(quantity, most.get(item, 0)) for item, quantity in taken.items()}
            self._takes[key] = lots.routes, most
        return self._takes[key][1]

    def _components(self, code: str) -> list[str]:
        if code not in self._below:
            job_type = self.items[code].job_type
            steps = (step for route in job_type.routes for step in route.steps) if job_type else ()
            self._below[code] = [component.item for step in steps for component in step.components]
        return self._below[code]

    def _level_by_level(self, wanted: Iterable[str]) -> list[str]:
        """These items and all that go into them, each before its components. No bill contains itself."""
        users = dict.fromkeys(wanted, 0)
        reached = list(users)
        for code in reached:
            for component in self._components(code):
                if component not in users:
                    reached.append(component)
                users[component] = users.get(component, 0) + 1
        ready = [code for code in reached if not users[code]]
        for code in ready:
            for component in self._components(code):
                users[component] -= 1
                if not users[component]:
                    ready.append(component)
        return ready


def _add(demand: Demand, step: snapshots.Step, pieces: Quantity) -> None:
    for item, per_lot, per_piece in step.components:
        demand[item] = demand.get(item, 0) + per_lot + per_piece * pieces


def _rounded_up(quantity: Quantity, item: snapshots.Item) -> Quantity:
    multiple = item.order_multiple or (SMALLEST_AMOUNT if item.unit else 1)
    full, rest = divmod(quantity, multiple)
    rounded = (int(full) + bool(rest)) * multiple
    return int(rounded) if rounded == int(rounded) else rounded


def _references(stem: str) -> Iterator[str]:
    return (f"{stem}-P{number}" for number in count(1))


def _wanted_by(order: snapshots.Order) -> datetime:
    return order.promised or order.due or LATEST


def _priority(entry: tuple[snapshots.Order, Demand]) -> tuple[bool, bool, bool, datetime, Decimal]:
    order = entry[0]
    return not order.begun_lots, not order.to_stock, not order.promised, _wanted_by(order), -order.weight


def _periods(orders: Sequence[snapshots.Order], most: int) -> dict[str, int]:
    """For each order, by its reference, a number below `most` that grows with the week in which it is due.

    Promised orders get the numbers from `most` on. Their quotes had parts of their own, and so they keep them.
    """
    weeks = {order.reference: (_wanted_by(order).toordinal() - 1) // 7 for order in orders if not order.promised}
    distinct = sorted(set(weeks.values()))
    period_of = {week: place * most // len(distinct) for place, week in enumerate(distinct)}
    promised = [order.reference for order in orders if order.promised]
    own = {reference: most + min(place, most) for place, reference in enumerate(promised)}
    return {reference: period_of[week] for reference, week in weeks.items()} | own
