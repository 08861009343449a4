"""Master data and orders."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ClassVar
from urllib.parse import unquote

from django.db.models import F, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import URLPattern, path, reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract, Own
from scheduler.api.queries import Query
from scheduler.api.resources import records as shapes
from scheduler.api.resources.common import BulkOutcome, Stamp, stamp_of
from scheduler.api.routing import COLLECTION, EDITABLE, PLANT
from scheduler.api.views.base import columns
from scheduler.api.views.editable import Editable
from scheduler.services.fields import Row, fits_in_path, is_storable, row_of
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.families import FAMILIES
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.kinds import Kind, require_rows
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.moving_over import move_over
from scheduler.services.records.orders import ORDERS
from scheduler.services.records.people import PEOPLE
from scheduler.services.records.rework import add_rework
from scheduler.services.runs.publishing import PlannedDates, planned_orders


class Records(Editable):
    kind: ClassVar[Kind[Any]]
    filters: ClassVar[type[Query]] = shapes.CodeFilters
    orderings = columns("code", "name", "created_at", "updated_at")
    default_ordering = "code"

    def records(self) -> QuerySet[Any]:
        return self.kind.stored(self.plant).prefetch_related("updated_by")

    def present(self, record: Any) -> Row:
        return self.kind.row(record) | stamp_of(record)

    def present_page(self, records: list[Any]) -> list[Row]:
        self.kind.load_parts(records)
        return super().present_page(records)

    def kept_unless_given(self, record: Any) -> set[str]:
        return {self.kind.key, "erp_id", *self.kind.kept_unless_given(record)}

    def record(self) -> Any:
        """In any case. A stored name such as `..` may come encoded twice, since many clients resolve even `%2E%2E`."""
        try:
            return super().record()
        except Http404:
            given = self.kwargs[self.lookup[0]]
            name = given if fits_in_path(unquote(given)) else unquote(given)
            if not (is_storable(name) and (stored := self.kind.known(self.plant).find(name))):
                raise
            self.kwargs[self.lookup[0]] = stored
            return super().record()

    def save(self, data: object, record: Any = None, version: int | None = None) -> Any:
        return self.kind.save(self.plant, data, self.user, record, version)

    def remove(self, record: Any, version: int | None) -> None:
        self.kind.delete(self.plant, [record], self.user, version)

    def location(self, record: Any) -> str:
        return reverse(f"api:{self.lookup[0]}", args=[self.plant.code, getattr(record, self.kind.key)])

    @Contract("Add or change many {plural}", takes=Own.ROW, many=True, gives=BulkOutcome, query=shapes.DryRun)
    def bulk(self, request: Request, **path: Any) -> Response:
        """Rows are matched to records by reference or code, and all are stored or none.

        A field that is left out keeps its value, and a row that changes nothing writes nothing.
        """
        require_rows(request.data)
        outcome = self.kind.upsert(self.plant, list(map(self.writable, request.data)), self.user, self.query.dry_run)
        return Response(row_of(outcome, BulkOutcome))


class Machines(Records):
    noun = "machine"
    tag = "Machines"
    lookup = ("machine", "code")
    kind = MACHINES
    row = MACHINES.schema
    resource = shapes.MachineResource
    filters = shapes.MachineFilters


class Calendars(Records):
    noun = "calendar"
    tag = "Calendars"
    lookup = ("calendar", "code")
    kind = CALENDARS
    row = CALENDARS.schema
    resource = shapes.CalendarResource


class JobTypes(Records):
    noun = "job type"
    tag = "Job types"
    lookup = ("job_type", "code")
    kind = JOB_TYPES
    row = JOB_TYPES.schema
    resource = shapes.JobTypeResource
    filters = shapes.JobTypeFilters


class Families(Records):
    noun = "family"
    plural = "families"
    tag = "Families"
    lookup = ("family", "name")
    kind = FAMILIES
    row = FAMILIES.schema
    resource = shapes.FamilyResource
    filters = shapes.FamilyFilters
    orderings = columns("name", "created_at", "updated_at")
    default_ordering = "name"


class Items(Records):
    noun = "item"
    tag = "Stock"
    lookup = ("item", "code")
    kind = ITEMS
    row = ITEMS.schema
    resource = shapes.ItemResource
    orderings = columns("code", "name", "stock", "created_at", "updated_at")

    def etag(self, record: Any) -> str:
        """Reports move the stock without editing the item."""
        return f'"{record.pk}-{record.version}-{record.stock}"'


class ItemDeliveries(Records):
    noun = "delivery"
    plural = "deliveries"
    tag = "Stock"
    lookup = ("delivery", "reference")
    kind = DELIVERIES
    row = DELIVERIES.schema
    resource = shapes.ItemDeliveryResource
    filters = shapes.DeliveryFilters
    orderings = columns("reference", "quantity", "at", "created_at", "updated_at")
    default_ordering = "reference"


class People(Records):
    noun = "person"
    plural = "people"
    tag = "People"
    lookup = ("person", "code")
    kind = PEOPLE
    row = PEOPLE.schema
    resource = shapes.PersonResource
    filters = shapes.PersonFilters


def _orders_of(plant: Any) -> QuerySet[Any]:
    return ORDERS.stored(plant).annotate(editor=F("updated_by__username"))


class Orders(Records):
    noun = "order"
    tag = "Orders"
    lookup = ("reference", "reference")
    kind = ORDERS
    row = ORDERS.schema
    resource = shapes.OrderResource
    filters = shapes.OrderFilters
    orderings = columns("reference", "quantity", "release", "due", "weight", "status", "created_at", "updated_at")
    default_ordering = "reference"

    listed = (
        *ORDERS.columns,
        *ORDERS.annotations,
        "id",
        "version",
        "created_at",
        "updated_at",
        "editor",
        "finished_at",
    )

    def records(self) -> QuerySet[Any]:
        return _orders_of(self.plant)

    def present(self, record: Any) -> Row:
        return self.present_page([record])[0]

    def present_page(self, records: list[Any]) -> list[Row]:
        # The listed columns are enough, but for the few orders that have materials or routes.
        with_parts = [record.id for record in records if record.has_materials or record.has_routes]
        detailed = self.records().in_bulk(with_parts) if with_parts else {}
        ORDERS.load_parts(list(detailed.values()))
        plans = planned_orders(plant=self.plant, references=[record.reference for record in records])
        return [_order(detailed.get(record.id, record), plans.get(record.reference)) for record in records]

    def save(self, data: object, record: Any = None, version: int | None = None) -> Any:
        return self.records().get(pk=super().save(data, record, version).pk)

    @Contract("Enter rework", takes=shapes.Rework)
    def rework(self, request: Request, **path: Any) -> Response:
        """The lot gets a route of its own, with the repeated steps. The answer is its order."""
        return self._change_order(add_rework)

    @Contract("Move an order over to its job type's route", takes=shapes.MoveOver)
    def move_over(self, request: Request, **path: Any) -> Response:
        """Its reports, pins and materials go to the steps that theirs become. The answer is the order."""
        return self._change_order(move_over)

    def _change_order(self, service: Callable[..., object]) -> Response:
        asked = self.arguments()
        order = ORDERS.named(self.plant, asked.pop("order"), field="order")
        service(plant=self.plant, order=order, data=asked, user=self.user)
        return Response(self.present(self.records().get(pk=order.pk)))


def _order(record: Any, plan: PlannedDates | None) -> Row:
    dates = {"planned_start": plan and plan.start, "planned_finish": plan and plan.finish}
    dates["finished_at"] = record.finished_at
    return ORDERS.row(record) | row_of(record, Stamp, updated_by=record.editor) | dates


def _routes(folder: str, view: type[Records]) -> list[URLPattern]:
    part = view.lookup[0]
    one = view.as_view(EDITABLE)
    bulk = view.as_view({"post": "bulk"})

    @wraps(bulk)
    def bulk_or_one(request: HttpRequest, code: str) -> HttpResponseBase:
        """A record may itself be called "bulk". No record takes a POST, so the method tells the two apart."""
        return bulk(request, code=code) if request.method == "POST" else one(request, code=code, **{part: "bulk"})

    return [
        path(f"{PLANT}/{folder}/", view.as_view(COLLECTION), name=folder),
        path(f"{PLANT}/{folder}/bulk/", bulk_or_one),
        path(f"{PLANT}/{folder}/<key:{part}>/", one, name=part),
    ]


ROUTES = [
    *_routes("orders", Orders),
    *_routes("machines", Machines),
    *_routes("calendars", Calendars),
    *_routes("job-types", JobTypes),
    *_routes("families", Families),
    *_routes("items", Items),
    *_routes("deliveries", ItemDeliveries),
    *_routes("people", People),
    path(f"{PLANT}/move-over/", Orders.as_view({"post": "move_over"})),
    path(f"{PLANT}/rework/", Orders.as_view({"post": "rework"})),
]
