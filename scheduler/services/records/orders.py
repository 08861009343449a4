from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any

from django.contrib.postgres.expressions import ArraySubquery
from django.db.models import Exists, F, OuterRef, Q, QuerySet, prefetch_related_objects
from django.utils import timezone
from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from scheduler.errors import Fault, Invalid
from scheduler.models import (
    JobType,
    Material,
    Order,
    OrderStatus,
    PartOf,
    Pin,
    Plant,
    Precedence,
    Progress,
    Route,
    Shortfall,
    User,
)
from scheduler.services.fields import (
    Amount,
    AmountOrZero,
    Code,
    Deadline,
    ErpId,
    Instant,
    Known,
    LongText,
    Row,
    Schema,
    Text,
    Unit,
    Weight,
    refers_to,
    refuse_repeats,
    row_of,
)
from scheduler.services.records.booking import after_saving, settle_orders
from scheduler.services.records.combinations import ORDER_RULES, UNFINISHED, order_clashes
from scheduler.services.records.families import FamilyName, family_ids
from scheduler.services.records.kinds import Entry, Kind, Outcome, cycles, ids_by_code
from scheduler.services.records.materials import MaterialRow, material_rows, materials_of, numbers_by_key
from scheduler.services.records.order_routes import Rerouting, move_reports_and_pins, objections, reports_by_lot
from scheduler.services.records.order_settling import convert_units, job_types_of, keep_finished, settle_routes
from scheduler.services.records.routes import (
    OwnRouteRow,
    check_routes,
    load_shop,
    route_context,
    route_rows,
    routes_of,
    store_routes,
)

_MAY_CLASH = ("job_type", "routes", "quantity", "lot_size", "status", *ORDER_RULES)

OrderReferences = Annotated[
    list[Annotated[Code, refers_to("order")]], AfterValidator(lambda names: list(dict.fromkeys(names)))
]


class OrderRow(Schema, use_enum_values=True):
    reference: Code
    job_type: Annotated[Code, refers_to("job type")] | None = Field(description="Null for a one-off, with `routes`.")
    quantity: Amount
    completed_quantity: AmountOrZero = Decimal(0)
    lot_size: Amount | None = None
    release: Instant | None = None
    due: Deadline | None = None
    weight: Weight = Decimal(1)
    after: OrderReferences = []
    status: OrderStatus = OrderStatus.OPEN
    early_weight: Weight = Field(Decimal(0), description="What finishing before `due` costs, as `weight` does after.")
    materials: list[MaterialRow] = []
    shortfall: Shortfall = Field(Shortfall.MAKE_UP, description="Whether pieces lost as scrap are made again.")
    unit: Unit = Field("", description="Of its quantities, which are converted to the job type's unit.")
    family: FamilyName = Field("", description="For changeovers and batches. Empty: the job type's.")
    routes: list[OwnRouteRow] = Field([], description="Its own, in place of its job type's.")
    to_stock: bool = Field(False, description="Its good pieces go into its item's stock, for other orders to take.")
    customer: Text = ""
    sales_order: Text = ""
    notes: LongText = ""
    erp_id: ErpId = ""
    promised: Deadline | None = Field(None, description="The date of an accepted quote, which replans defend.")
    is_proposed: bool = Field(False, description="A run added it, and it follows its parents until it is begun.")
    parents: OrderReferences = Field([], description="The orders for which a run added it.")

    @model_validator(mode="before")
    @classmethod
    def _job_type_or_routes(cls, data: object) -> object:
        """The job type is required, except of a one-off."""
        if not isinstance(data, Mapping) or data.get("job_type") is not None:
            return data
        others = {name: value for name, value in data.items() if name != "job_type"}
        return others | {"job_type": None} if data.get("routes") else others

    @field_validator("routes")
    @classmethod
    def _possible(cls, routes: list[OwnRouteRow], info: ValidationInfo) -> list[OwnRouteRow]:
        """The machines may have changed since an order was finished, and that is no fault of the order."""
        if not routes:
            return routes
        check_routes(routes, (info.context or {})["shop"] if info.data.get("status") in UNFINISHED else None)
        refuse_repeats((route.lot + 1 for route in routes if route.lot is not None), "The route of lot")
        if all(route.lot is not None for route in routes):
            raise ValueError("Give a route that is not for one lot only, too.")
        return sorted(routes, key=lambda route: route.lot is not None)


def order_row(order: Any) -> Row:
    """Of an order from `ORDERS.stored`."""
    ORDERS.load_parts([order])
    return row_of(
        order,
        OrderRow,
        job_type=order.job_type_code,
        family=order.own_family or "",
        after=order.after_references,
        parents=order.parent_references,
        materials=order.material_rows if order.has_materials else [],
        routes=order.route_rows if order.has_routes else [],
    )


def routes_in_use(order: Order) -> list[Row]:
    """The order's own routes, or else its job type's in the same shape."""
    owner = order if order.job_type is None or order.routes.exists() else order.job_type
    return [{"lot": None} | route for route in route_rows(owner)]


class Orders(Kind[Order]):
    model = Order
    schema = OrderRow
    key = "reference"
    columns = (
        "reference",
        "quantity",
        "completed_quantity",
        "lot_size",
        "release",
        "due",
        "weight",
        "status",
        "early_weight",
        "shortfall",
        "unit",
        "to_stock",
        "customer",
        "sales_order",
        "notes",
        "erp_id",
        "promised",
        "is_proposed",
    )
    annotations = (
        "job_type_code",
        "own_family",
        "after_references",
        "parent_references",
        "has_materials",
        "has_routes",
    )

    def row(self, record: Order) -> Row:
        return order_row(record)

    def stored(self, plant: Plant) -> QuerySet[Order]:
        return self._annotated.filter(plant=plant)

    @cached_property
    def _annotated(self) -> QuerySet[Order]:
        """Annotations, because prefetching costs more than all the rest at 10,000 orders."""
        after = Precedence.objects.filter(order=OuterRef("pk")).values("earlier__reference")
        parents = PartOf.objects.filter(part=OuterRef("pk")).values("parent__reference")
        return Order.objects.annotate(
            own_family=F("family__name"),
            parent_references=ArraySubquery(parents),
            job_type_code=F("job_type__code"),
            after_references=ArraySubquery(after),
            has_materials=Exists(Material.objects.filter(order=OuterRef("pk"))),
            has_routes=Exists(Route.objects.filter(order=OuterRef("pk"))),
        )

    def load_parts(self, records: Sequence[Any]) -> None:
        unread = [o for o in records if (o.has_materials or o.has_routes) and not hasattr(o, "route_rows")]
        if not unread:
            return
        own = routes_of([order for order in unread if order.has_routes])
        prefetch_related_objects([order for order in unread if order.has_materials], "materials")
        usual = routes_of([JobType(pk=pk) for pk in {order.job_type_id for order in unread if not order.has_routes}])
        for order in unread:
            order.route_rows = own.get(order.pk, [])
            numbers = numbers_by_key(order.route_rows or usual[order.job_type_id])
            order.material_rows = material_rows(order.materials.all(), numbers) if order.has_materials else []

    def kept_unless_given(self, record: Order) -> set[str]:
        """What was decided here, or on the floor, outlasts a client that knows nothing of it."""
        kept = {"promised", "is_proposed", "parents"}
        if record.progress.exists():
            kept |= {"routes", "shortfall", *(["status"] if record.status == OrderStatus.DONE else [])}
        return kept

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        """`after` and `parents` may name any order of the plant, or another row."""
        orders = plant.orders.all()
        if not any(isinstance(row, Mapping) and (row.get("after") or row.get("parents")) for row in rows):
            named = Q(pk__in=Precedence.objects.values("earlier")) | Q(pk__in=PartOf.objects.values("parent"))
            orders = orders.filter(named)
        return route_context(plant) | {
            "job type": Known("job type", plant.job_types.values_list("code", flat=True)),
            "order": Known("order", [*orders.values_list("reference", flat=True), *filter(None, self.keys(rows))]),
        }

    def settle(self, plant: Plant, entries: list[Entry[Order]]) -> None:
        if faults := [*convert_units(plant, entries), *settle_routes(plant, entries)]:
            raise Invalid(faults)
        keep_finished(entries)
        settle_orders(entries)

    def check(self, plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
        yield from _changed_under_way(entries)
        yield from _retyped_with_own_routes(entries)
        yield from _clashes(plant, entries)
        for entry, change, lots in _reroutings(plant, entries):
            yield from (Fault(message, "routes", entry.row) for message in objections(change, lots))
        if any(entry.values["after"] and entry.touches("after") for entry in entries):
            yield from _cycles(plant, entries)
        for entry in entries:
            if entry.values["to_stock"] and entry.values["job_type"] is None:
                yield Fault("A one-off makes no item, so it cannot go into stock.", "to_stock", entry.row)
            if entry.key in entry.values["parents"]:
                yield Fault("An order cannot be a part of itself.", "parents", entry.row)

    def link(self, plant: Plant, entries: list[Entry[Order]]) -> None:
        job_types = ids_by_code(plant.job_types.all())
        families = family_ids(plant, (entry.values["family"] for entry in entries))
        now = timezone.now()
        for entry in entries:
            order = entry.record
            order.job_type_id = job_types.get(entry.values["job_type"])
            order.family_id = families.get(entry.values["family"])
            if "status" in entry.changes:
                order.finished_at = now if order.status == OrderStatus.DONE else None

    def store_parts(self, plant: Plant, entries: list[Entry[Order]]) -> None:
        Pin.objects.filter(order__in=[entry.record.pk for entry in entries if "job_type" in entry.changes]).delete()
        _store_links(plant, entries, "after", Precedence, "order_id", "earlier_id")
        _store_links(plant, entries, "parents", PartOf, "part_id", "parent_id")
        _store_materials(plant, entries)
        rerouted = [entry for entry in entries if entry.touches("routes") and (entry.changes or entry.values["routes"])]
        store_routes(plant, {entry.record: entry.values["routes"] for entry in rerouted})
        for _, change, lots in _reroutings(plant, entries):
            move_reports_and_pins(change, lots)
        after_saving(plant, entries)

    def uses(self, records: Sequence[Order]) -> dict[str, QuerySet[Any, str]]:
        later = Order.objects.filter(after__in=records).exclude(pk__in=[order.pk for order in records])
        return {"the later order": later.order_by("reference").values_list("reference", flat=True)}


def _store_links(plant: Plant, entries: list[Entry[Order]], name: str, model: Any, own: str, other: str) -> None:
    """Write the list of references `name` as rows of `model`, whose columns `own` and `other` hold the two orders."""
    model.objects.filter(**{f"{own}__in": [entry.record.pk for entry in entries if name in entry.changes]}).delete()
    pairs = [(entry.record.pk, each) for entry in entries if entry.touches(name) for each in entry.values[name]]
    ids = dict(plant.orders.filter(reference__in={each for _, each in pairs}).values_list("reference", "pk"))
    model.objects.bulk_create(model(**{own: pk, other: ids[reference]}) for pk, reference in pairs)


def _store_materials(plant: Plant, entries: list[Entry[Order]]) -> None:
    entries = [entry for entry in entries if any(map(entry.touches, ("materials", "routes", "job_type")))]
    Material.objects.filter(order__in=[entry.record.pk for entry in entries if entry.old]).delete()
    entries = [entry for entry in entries if entry.values["materials"]]
    job_types = job_types_of(plant, entries)
    materials = []
    for entry in entries:
        routes = entry.values["routes"] or job_types[entry.values["job_type"]][1]
        for material in materials_of(entry.values["materials"], routes):
            material.order = entry.record
            materials.append(material)
    Material.objects.bulk_create(materials)


def _clashes(plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
    shop = load_shop(plant)
    entries = [
        entry for entry in entries if entry.values["status"] in UNFINISHED and any(map(entry.touches, _MAY_CLASH))
    ]
    if not (shop.has_batches or shop.is_cyclic):
        entries = [entry for entry in entries if entry.values["materials"]]
    job_types = job_types_of(plant, entries)
    for entry in entries:
        job_type, usual_routes = job_types.get(entry.values["job_type"], (None, []))
        usual_size = job_type.lot_size if job_type else None
        for clash in order_clashes(entry.values, entry.values["routes"] or usual_routes, usual_size, shop):
            yield Fault(clash.message, clash.field, entry.row)


def _reroutings(
    plant: Plant, entries: list[Entry[Order]]
) -> Iterator[tuple[Entry[Order], Rerouting, dict[int, list[Progress]]]]:
    """The orders whose routes change, with the reports of each lot that has begun."""
    entries = [entry for entry in entries if "routes" in entry.changes]
    reports = reports_by_lot([entry.record for entry in entries])
    job_types = job_types_of(plant, entries)
    for entry in entries:
        _, usual = job_types.get(entry.values["job_type"], (None, []))
        before, after = entry.changes["routes"]
        yield entry, Rerouting(entry.record, before or usual, after or usual), reports[entry.record.pk]


def _changed_under_way(entries: list[Entry[Order]]) -> Iterator[Fault]:
    retyped = {entry.record.pk: entry for entry in entries if "job_type" in entry.changes}
    for pk in set(Progress.objects.filter(order__in=retyped).values_list("order", flat=True)):
        yield Fault("Work on this order has begun, so its job type cannot change.", "job_type", retyped[pk].row)


def _retyped_with_own_routes(entries: list[Entry[Order]]) -> Iterator[Fault]:
    """Otherwise the order would go on making the old product under the new name."""
    for entry in entries:
        is_retyped = "job_type" in entry.changes and all(entry.changes["job_type"])
        if is_retyped and entry.values["routes"] and "routes" not in entry.changes:
            message = "This order has a route of its own. Drop or change that, if it is to be of another job type."
            yield Fault(message, "job_type", entry.row)


def _cycles(plant: Plant, entries: list[Entry[Order]]) -> Iterator[Fault]:
    after: dict[str, list[str]] = defaultdict(list)
    renamed = {entry.changes["reference"][0]: entry.key for entry in entries if "reference" in entry.changes}
    for pair in Precedence.objects.filter(order__plant=plant).values_list("order__reference", "earlier__reference"):
        later, earlier = (renamed.get(name, name) for name in pair)
        after[later].append(earlier)
    after |= {entry.key: [renamed.get(name, name) for name in entry.values["after"]] for entry in entries}
    rows = {entry.key: entry.row for entry in entries if entry.touches("after")}
    for culprit, cycle in cycles(after, rows):
        yield Fault(f"These orders wait for each other: {' after '.join(cycle)}.", "after", rows[culprit])


ORDERS = Orders()


def upsert_orders(*, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False) -> Outcome[Order]:
    """Add or change orders by their references, all or nothing. A row that changes nothing writes nothing."""
    return ORDERS.upsert(plant, rows, user, dry_run)


def delete_orders(*, plant: Plant, orders: Iterable[Order], user: User | None) -> None:
    ORDERS.delete(plant, list(orders), user)
