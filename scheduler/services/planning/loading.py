"""Reading a plant into the plain values of `translation.snapshots`, in a fixed number of queries."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import timedelta
from typing import Any

from django.db.models import Exists, Max, OuterRef, Q, QuerySet

from scheduler.models import Material, Objective, Order, OrderStatus, Pin, Plant, Precedence, Progress, Route, Step
from scheduler.services.floor.timings import learn_spreads
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.planning.machines import load_machines
from scheduler.services.planning.routes import StoredRoutes, load_routes
from scheduler.translation import snapshots
from scheduler.translation.notices import listed
from scheduler.translation.to_problem.netting import PART_REFERENCE
from scheduler.units import same_unit
from solvers.collector import collector_paused

_YEAR_SECONDS = 366 * 24 * 3600
_UNFINISHED = (OrderStatus.OPEN, OrderStatus.ON_HOLD)
_COPIED = ("reference", "quantity", "release", "due", "promised", "weight", "early_weight", "to_stock")
_READ = ("pk", "job_type_id", "family__name", "unit", "lot_size", "status", "is_proposed", "booked_quantity", *_COPIED)
_SETTINGS = (
    *("name", "zone", "tick_seconds", "permutation", "repeat_cycles", "repeat_setup_seconds", "setup_weight"),
    *("start_late", "margin_seconds"),
)
_NOTICES = {
    "nothing left": "These orders are still open, but have nothing left to make",
    "surplus": "These orders have begun more than is now ordered",
    "old lot size": "These orders keep the lot size that they began with",
    "cancelled": "These orders come after one that is cancelled, and are planned without it",
    "no item": "These orders are for stock, but their job type has no item to put them in",
}


@collector_paused()
def load_plant(plant: Plant, *, objective: str | None = None, frozen_minutes: int | None = None) -> snapshots.Plant:
    """The plant as it now is. For a consistent picture, call it in one snapshot of the database.

    `objective` and `frozen_minutes` are the plant's unless given.
    """
    orders = plant.orders.filter(status__in=_UNFINISHED)
    catalog = _Catalog(plant, orders, Q(pk__in=orders.values("job_type")))
    shop = catalog.plant(objective, frozen_minutes)
    reader = _Orders(catalog, orders, is_repeated=bool(plant.repeat_cycles) or Objective(shop.objective).is_cyclic)
    statuses = {
        pk: (reference, status) for pk, reference, status in plant.orders.values_list("pk", "reference", "status")
    }
    columns = ("pk", "order", "lot", "step_key", "route", "machine", "unit", "start", "step_number")
    pins = Pin.objects.filter(order__plant=plant, order__status=OrderStatus.OPEN).values_list(*columns)
    return replace(
        shop,
        orders=list(reader.read()),
        pins=[snapshots.Pin(*row) for row in pins],
        notices=[
            f"{words}: {listed(reader.noticed[kind])}." for kind, words in _NOTICES.items() if reader.noticed[kind]
        ],
        statuses=statuses,
    )


@collector_paused()
def load_for_quote(plant: Plant, order: Order) -> tuple[snapshots.Plant, snapshots.Order]:
    """The plant without its orders, and this unsaved one, which has a job type."""
    catalog = _Catalog(plant, plant.orders.none(), Q(pk=order.job_type_id))
    job_type = catalog.job_types[order.job_type_id or 0]
    size = order.lot_size or job_type.lot_size
    lots = snapshots.cut(order.quantity, size, job_type.routes)
    copied: dict[str, Any] = {name: getattr(order, name) for name in _COPIED}
    return catalog.plant(None, None), snapshots.Order(None, job_type=job_type, new_lots=lots, lot_size=size, **copied)


class _Catalog:
    """The master data that some orders need: the job types that are `wanted`, and those that make items."""

    def __init__(self, plant: Plant, orders: QuerySet[Order], wanted: Q) -> None:
        self.stored = plant
        self.machines = load_machines(plant)
        job_types = plant.job_types.filter(wanted | Q(item__isnull=False))
        owned = Route.objects.filter(job_type__in=job_types).values("pk").order_by()
        routes = Route.objects.filter(
            pk__in=owned.union(Route.objects.filter(order__in=orders).values("pk").order_by())
        )
        self.routes: StoredRoutes = load_routes(routes, self.machines, learn_spreads(plant, self.machines))
        rows = job_types.values_list("pk", "code", "family__name", "unit", "lot_size", "item__code")
        self.job_types = {
            pk: snapshots.JobType(pk, code, family, self.routes.of_job_type[pk], unit, lot_size, item)
            for pk, code, family, unit, lot_size, item in rows
        }

    def plant(self, objective: str | None, frozen_minutes: int | None) -> snapshots.Plant:
        plant = self.stored
        goal = Objective(objective or plant.objective)
        # Every cycle is alike, so none of its operations can be held at a time, and it has no dates to keep.
        is_repeated = bool(plant.repeat_cycles) or goal.is_cyclic
        items = self._items()
        parts = plant.orders.filter(reference__iregex=PART_REFERENCE) if items else plant.orders.none()
        return snapshots.Plant(
            **{name: getattr(plant, name) for name in _SETTINGS},
            objective=goal.value,
            frozen_minutes=0 if is_repeated else plant.frozen_minutes if frozen_minutes is None else frozen_minutes,
            spread=plant.spread * (not is_repeated),
            machines=self.machines,
            orders=(),
            items=items,
            resting=list(_resting_lots(plant)),
            part_references=frozenset(reference.lower() for reference in parts.values_list("reference", flat=True)),
        )

    def _items(self) -> dict[str, snapshots.Item]:
        deliveries = defaultdict(list)
        awaited = self.stored.deliveries.filter(received=False)
        for item, pk, reference, at, quantity in awaited.values_list("item", "pk", "reference", "at", "quantity"):
            deliveries[item].append(snapshots.Delivery(pk, reference, at, quantity))
        items = {}
        columns = ("pk", "code", "unit", "stock", "lead_time_days", "order_multiple", "job_type")
        for pk, code, unit, stock, days, multiple, maker in self.stored.items.values_list(*columns):
            job_type = self.job_types.get(maker)
            items[code] = snapshots.Item(pk, code, unit, stock, days, multiple, job_type, tuple(deliveries[pk]))
        return items


class _Orders:
    """Most orders have not begun, and are cut straight from their rows. The others go through `services.lots`."""

    def __init__(self, catalog: _Catalog, orders: QuerySet[Order], *, is_repeated: bool) -> None:
        self.catalog = catalog
        self.orders = orders
        self.is_repeated = is_repeated
        self.noticed: dict[str, list[str]] = defaultdict(list)  # References, by the key of a notice.
        self.materials = defaultdict(list)
        for order, *material in Material.objects.filter(order__in=orders).values_list(
            "order", *snapshots.Material._fields
        ):
            self.materials[order].append(snapshots.Material(*material))
        self.after = defaultdict(list)
        precedences = Precedence.objects.filter(order__in=orders)
        columns = ("order", "order__reference", "order__status", "earlier__reference", "earlier__status")
        for order, reference, status, earlier, earlier_status in precedences.values_list(*columns):
            self.after[order].append(earlier)
            if (status, earlier_status) == (OrderStatus.OPEN, OrderStatus.CANCELLED):
                self.noticed["cancelled"].append(f"{reference} (after {earlier})")
        is_reported = Exists(Progress.objects.filter(order=OuterRef("pk")))
        self.lots = load_lots(
            orders.filter(is_reported | Q(booked_quantity__gt=0) | Q(pk__in=list(catalog.routes.of_lot)))
        )

    def read(self) -> Iterator[snapshots.Order]:
        for row in self.orders.values_list(*_READ, named=True):
            job_type = self._job_type(row)
            size = row.lot_size or job_type.lot_size
            lots = self.lots.get(row.pk)
            new_lots, begun_lots = (
                self._lots(lots, job_type) if lots else (snapshots.cut(row.quantity, size, job_type.routes), ())
            )
            is_open = row.status == OrderStatus.OPEN
            if not new_lots and not begun_lots:
                self.noticed["nothing left"] += [row.reference] * is_open
                continue
            if row.to_stock and is_open and not job_type.item:
                self.noticed["no item"].append(row.reference)
            yield snapshots.Order(
                row.pk,
                row.reference,
                job_type,
                row.quantity,
                new_lots,
                begun_lots,
                lot_size=size,
                release=row.release,
                due=row.due,
                promised=row.promised,
                weight=row.weight,
                early_weight=row.early_weight,
                after=tuple(self.after.get(row.pk, ())),
                materials=tuple(self.materials.get(row.pk, ())),
                to_stock=row.to_stock,
                is_proposed=row.is_proposed and lots is None and job_type.order is None and bool(job_type.item),
                is_held=not is_open,
            )

    def _job_type(self, row: Any) -> snapshots.JobType:
        """The plant's, unless the order has routes, a family or a unit that differ from it."""
        usual = self.catalog.job_types.get(row.job_type_id)
        routes = self.catalog.routes.of_order.get(row.pk)
        if usual is None:
            return snapshots.JobType(None, "", row.family__name, routes or (), row.unit, order=row.reference)
        if not (routes or row.family__name or row.unit):
            return usual
        own: dict[str, Any] = {
            "routes": usual.routes if routes in (None, usual.routes) else routes,
            "family": row.family__name or usual.family,
            "unit": row.unit if row.unit and not same_unit(row.unit, usual.unit) else usual.unit,
        }
        is_usual = all(value == getattr(usual, name) for name, value in own.items())
        return usual if is_usual else replace(usual, order=row.reference, **own)

    def _lots(
        self, lots: Lots, job_type: snapshots.JobType
    ) -> tuple[tuple[snapshots.NewLots, ...], tuple[snapshots.BegunLot, ...]]:
        order = lots.order
        tally = lots.tally()
        if tally.completed >= order.quantity:
            return (), ()
        own = self.catalog.routes.of_lot.get(order.pk, {})
        if self.is_repeated and not lots.begun and not own:  # Cycles are alike, so what is completed comes off the end.
            return snapshots.cut(order.quantity - tally.completed, lots.entered_size, job_type.routes), ()
        if order.status == OrderStatus.OPEN:
            self.noticed["surplus"] += [order.reference] * lots.has_surplus(tally)
            self.noticed["old lot size"] += [order.reference] * lots.keeps_old_size

        new_lots = [
            snapshots.NewLots(numbers, equal.pieces, (own[numbers.start],) if numbers.start in own else job_type.routes)
            for equal in tally.to_begin
            for numbers in _split(equal.numbers, own)
        ]
        routes = {route.position: route for route in (*job_type.routes, *own.values())}
        begun_lots = [
            snapshots.BegunLot(
                number=work.lot.number,
                route=routes[work.lot.first_report.route],
                pieces_left=work.pieces_left,
                good=work.good,
                reports={key: _report(report) for key, report in work.lot.reports.items()},
                booked=work.booked,
                booked_at=order.booked_at,
            )
            for work in lots.under_way(tally)
        ]
        return tuple(new_lots), tuple(begun_lots)


def _split(numbers: range, alone: Iterable[int]) -> Iterator[range]:
    """These lot numbers, with each of `alone` in a range by itself."""
    edges = sorted({numbers.start, numbers.stop, *(n + step for n in alone if n in numbers for step in (0, 1))})
    return map(range, edges, edges[1:])


def _report(report: Progress) -> snapshots.Report:
    values: Mapping[str, Any] = {name: getattr(report, name) for name in snapshots.Report._fields}
    return snapshots.Report(**{**values, "machine": report.machine and report.machine.code})


def _resting_lots(plant: Plant) -> Iterator[snapshots.RestingLot]:
    """The lots that were finished most recently, if their last step has a wait."""
    steps = Step.objects.filter(Q(route__job_type__plant=plant) | Q(route__order__plant=plant), wait_seconds__gt=0)
    longest = steps.aggregate(seconds=Max("wait_seconds"))["seconds"]
    closing = Progress.objects.filter(order__plant=plant, closed_lot=True, finished_at__isnull=False)
    latest = closing.aggregate(at=Max("finished_at"))["at"] if longest else None
    if latest is None:
        return
    recent = closing.filter(finished_at__gte=latest - timedelta(seconds=min(float(longest), _YEAR_SECONDS)))
    matters = Q(to_stock=True) | Q(pk__in=Precedence.objects.filter(order__plant=plant).values("earlier"))
    orders = plant.orders.filter(matters, pk__in=recent.values("order"))
    items = dict(orders.filter(to_stock=True).values_list("pk", "job_type__item__code"))
    for pk, lots in load_lots(orders).items():
        for lot in lots.begun.values():
            report = lot.closing_report
            step = report and lot.steps.get(report.step_key)
            if report and report.finished_at and step and step.wait_seconds:
                until = report.finished_at + timedelta(seconds=min(float(step.wait_seconds), _YEAR_SECONDS))
                yield snapshots.RestingLot(lots.order.reference, until, items.get(pk), lot.pieces)
