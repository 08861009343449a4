"""Machines, calendars, job types and orders."""

from collections.abc import Callable
from typing import Any, ClassVar
from urllib.parse import unquote

from django.db.models import F, QuerySet
from django.http import Http404
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract, Own
from scheduler.api.queries import Query
from scheduler.api.resources import records as shapes
from scheduler.api.resources.common import BulkOutcome, Stamp, stamp_of
from scheduler.api.views.base import columns
from scheduler.api.views.editable import Editable
from scheduler.errors import Invalid
from scheduler.models.prepared import Prepared
from scheduler.services.fields import Row, fits_in_path, is_storable, row_of
from scheduler.services.records.calendars import CALENDARS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.kinds import Kind, require_rows
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.moving_over import move_over
from scheduler.services.records.orders import ORDERS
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

    def record(self) -> Any:
        """A stored name such as `..` may come encoded twice, since many clients resolve even `%2E%2E`."""
        try:
            return super().record()
        except Http404:
            name = unquote(self.kwargs[self.lookup[0]])
            if fits_in_path(name) or not is_storable(name):
                raise
            self.kwargs[self.lookup[0]] = name
            return super().record()

    def save(self, data: object, record: Any = None, version: int | None = None) -> Any:
        return self.kind.save(self.plant, data, self.user, record, version)

    def remove(self, record: Any, version: int | None) -> None:
        self.kind.delete(self.plant, [record], self.user, version)

    def location(self, record: Any) -> str:
        return reverse(f"api:{self.lookup[0]}", args=[self.plant.code, getattr(record, self.kind.key)])

    @Contract("Add or change many {noun}s", takes=Own.ROW, many=True, gives=BulkOutcome, query=shapes.DryRun)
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

    listed = (*ORDERS.columns, *ORDERS.annotations, "id", "version", "created_at", "updated_at", "editor")
    prepared = Prepared(lambda plant, key: _orders_of(plant).filter(reference=key))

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

    def kept_unless_given(self, record: Any) -> set[str]:
        """What was decided about begun work outlasts a client that knows nothing of it."""
        return super().kept_unless_given(record) | ({"routes", "shortfall"} if record.progress.exists() else set())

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
        reference = asked.pop("order")
        order = self.plant.orders.filter(reference=reference).first()
        if order is None:
            raise Invalid(f"There is no order “{reference}”.", field="order")
        service(plant=self.plant, order=order, data=asked, user=self.user)
        return Response(self.present(self.records().get(pk=order.pk)))


def _order(record: Any, plan: PlannedDates | None) -> Row:
    dates = {"planned_start": plan and plan.start, "planned_finish": plan and plan.finish}
    return ORDERS.row(record) | row_of(record, Stamp, updated_by=record.editor) | dates
