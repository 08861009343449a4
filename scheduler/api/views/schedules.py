"""The operations, orders and machines of one run, or of whichever run is published."""

from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from scheduler.api.contract import Contract, Own
from scheduler.api.renderers import CSVRenderer, JSONRenderer
from scheduler.api.resources import schedules as shapes
from scheduler.api.resources.common import username
from scheduler.api.views.base import Listed, columns
from scheduler.errors import Conflict
from scheduler.models import Publication, RunMachine, RunOperation, RunOrder
from scheduler.operation_names import operation_key
from scheduler.services.fields import Row, row_of
from scheduler.services.runs.publishing import publication_at


class OfRun(Listed):
    tag = "Runs"
    renderer_classes = [JSONRenderer, CSVRenderer]

    def run_id(self) -> int:
        """Without a schedule the answer is a refusal: an empty list would tell an ERP that nothing is planned."""
        run = self.plant.runs.filter(pk=self.kwargs["id"]).first()
        if run is None:
            raise Http404(f"There is no run “{self.kwargs['id']}”.")
        if not run.has_schedule:
            raise Conflict(f"{run} has no schedule: its state is {run.state}.")
        return run.pk

    @Contract("Read all {noun}s as CSV", query=Own.FILTERS, gives=None, ordered=True, files=(CSVRenderer.media_type,))
    def as_csv(self, request: Request, **path: Any) -> Response:
        """The same as `?format=csv` on the list. A generated client reads only one media type from an operation."""
        return self.listing()


class OfSchedule(OfRun):
    tag = "Schedule"
    page_header = shapes.ScheduleHeader

    @cached_property
    def publication(self) -> Publication:
        if publication := publication_at(plant=self.plant, at=self.query.at):
            return publication
        raise Http404("No schedule had been published by then." if self.query.at else "No schedule is published yet.")

    def run_id(self) -> int:
        return self.publication.run_id

    @Contract("List the published {noun}s", query=Own.FILTERS, paged=True)
    def index(self, request: Request, **path: Any) -> Response:
        """The page links name the publication, so a walk through the pages is not upset by a newer one."""
        response = self.listing()
        published_at = self.publication.published_at
        if isinstance(page := response.data, dict):
            links = {name: page[name] for name in ("next", "previous") if page[name]}
            page |= {name: replace_query_param(link, "at", published_at.isoformat()) for name, link in links.items()}
            response.data = {"run": self.publication.run_id, "published_at": published_at, **page}
        return response


class RunOperations(OfRun):
    noun = "operation"
    resource = shapes.OperationResource
    filters = shapes.OperationFilters
    orderings = columns(
        "sequence", "start", "end", "lot", "step_number", order="order_reference", machine="machine_code"
    )
    default_ordering = "sequence"
    listed = tuple(field.name for field in RunOperation._meta.fields if field.name not in ("id", "run", "setup_times"))

    def records(self) -> QuerySet[RunOperation]:
        return RunOperation.objects.filter(run=self.run_id())

    def present(self, record: Any) -> Row:
        return row_of(
            record,
            self.resource,
            key=operation_key(record.order_reference, record.lot, record.step_number),
            order=record.order_reference,
            job_type=record.job_type_code,
            machine=record.machine_code,
            working_spans=[{"start": _instant(start), "end": _instant(end)} for start, end in record.work_times],
        )


def _instant(unix_seconds: int) -> datetime:
    return datetime.fromtimestamp(unix_seconds, UTC)


class RunOrders(OfRun):
    noun = "planned order"
    resource = shapes.PlannedOrder
    filters = shapes.PlannedOrderFilters
    orderings = columns("reference", "due", "late_seconds", planned_start="start", planned_finish="finish")
    default_ordering = "reference"

    def records(self) -> QuerySet[RunOrder]:
        return RunOrder.objects.filter(run=self.run_id()).alias(late=Q(late_seconds__gt=0))

    def present(self, record: RunOrder) -> Row:
        plan = {"planned_start": record.start, "planned_finish": record.finish}
        return row_of(record, self.resource, job_type=record.job_type_code, **plan)


class RunMachines(OfRun):
    noun = "machine load"
    resource = shapes.MachineLoad
    filters = shapes.MachineLoadFilters
    orderings = columns("code", "work_seconds")
    default_ordering = "code"

    def records(self) -> QuerySet[RunMachine]:
        return RunMachine.objects.filter(run=self.run_id()).defer("closed_times")


class Schedule(OfSchedule, RunOperations):
    filters = shapes.ScheduleFilters


class ScheduleOrders(OfSchedule, RunOrders):
    noun = "order"
    filters = shapes.ScheduleOrderFilters


class Publications(Listed):
    noun = "publication"
    tag = "Schedule"
    resource = shapes.PublicationResource
    filters = shapes.PublicationFilters
    orderings = columns("published_at")
    default_ordering = "-published_at"

    def records(self) -> QuerySet[Publication]:
        return self.plant.publications.select_related("published_by")

    def present(self, record: Publication) -> Row:
        return row_of(record, self.resource, run=record.run_id, published_by=username(record.published_by))
