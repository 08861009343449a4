"""The operations, orders and machines of one run, or of whichever run is published."""

from functools import cached_property
from typing import Any, ClassVar

from django.db.models import F, Q, QuerySet
from django.http import Http404
from django.urls import path
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from scheduler.api.contract import Contract, Own
from scheduler.api.renderers import CSVRenderer, JSONRenderer
from scheduler.api.resources import schedules as shapes
from scheduler.api.resources.common import username
from scheduler.api.routing import LIST, RUN
from scheduler.api.views.base import Listed, columns
from scheduler.errors import Conflict
from scheduler.models import Publication, Run, RunMachine, RunOperation, RunOrder
from scheduler.models.schedules import AT_RISK, RunProposal, spans_of, stints_of
from scheduler.operation_names import operation_key
from scheduler.services.fields import Row, Schema, row_of
from scheduler.services.runs.publishing import publication_at


class OfRun(Listed):
    tag = "Runs"
    renderer_classes = [JSONRenderer, CSVRenderer]

    @cached_property
    def run(self) -> Run:
        """Without a schedule the answer is a refusal: an empty list would tell an ERP that nothing is planned."""
        run = self.plant.runs.filter(pk=self.kwargs["id"]).first()
        if run is None:
            raise Http404(f"There is no run “{self.kwargs['id']}”.")
        if not run.has_schedule:
            raise Conflict(f"{run} has no schedule: its state is {run.state}.")
        return run

    @cached_property
    def has_labels_of_today(self) -> bool:
        """A run reads as on its day. An open draft is about today, whatever its base called things."""
        return self.run.is_draft and self.run.follows_plant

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

    @cached_property
    def run(self) -> Run:
        return self.publication.run

    @cached_property
    def has_labels_of_today(self) -> bool:
        return self.query.at is None or self.publication == publication_at(plant=self.plant)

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
    resource: ClassVar[type[Schema]] = shapes.OperationResource
    filters = shapes.OperationFilters
    orderings = columns(
        "start",
        "end",
        "lot",
        sequence="place",
        step_number="shown_step_number",
        order="shown_order_reference",
        machine="shown_machine_code",
    )
    default_ordering = "sequence"
    listed: ClassVar[tuple[str, ...]] = (
        *(
            "shown_order_reference",
            "shown_machine_code",
            "shown_step_number",
            "shown_job_type_code",
            "lot",
            "route",
            "step",
        ),
        *("step_name", "unit", "needs", "people", "quantity", "quantity_unit", "pinned", "running"),
        *("setup_start", "start", "end", "leave", "work_times"),
    )

    def records(self) -> QuerySet[RunOperation]:
        # A draft's rows come from two firing orders, so only their starts put them in line.
        place = F("start" if self.run.base_id else "sequence")
        return self.run.operations.labelled(self.has_labels_of_today).alias(place=place)

    @cached_property
    def person_codes(self) -> dict[int, str]:
        return dict(self.plant.people.values_list("pk", "code")) if self.has_labels_of_today else {}

    def present(self, record: Any) -> Row:
        spans = spans_of(record.work_times, record.start, record.end)
        return row_of(
            record,
            self.resource,
            key=operation_key(record.shown_order_reference, record.lot, record.shown_step_number),
            order=record.shown_order_reference,
            step_number=record.shown_step_number,
            job_type=record.shown_job_type_code,
            machine=record.shown_machine_code,
            working_spans=[{"start": start, "end": end} for start, end in spans],
            people=[
                {
                    "person": self.person_codes.get(stint.person_id or 0, stint.person),
                    "start": stint.start,
                    "end": stint.end,
                }
                for stint in stints_of(record.people)
            ],
        )


class RunOrders(OfRun):
    noun = "planned order"
    resource = shapes.PlannedOrder
    filters = shapes.PlannedOrderFilters
    orderings = columns(
        *("due", "late_seconds", "on_time_chance", "likely_finish", "release_at"),
        reference="shown_reference",
        planned_start="start",
        planned_finish="finish",
    )
    default_ordering = "reference"

    def records(self) -> QuerySet[RunOrder]:
        orders = self.run.orders.labelled(self.has_labels_of_today).defer("reasons")
        return orders.alias(late=Q(late_seconds__gt=0), at_risk=AT_RISK)

    def present(self, record: RunOrder) -> Row:
        plan = {"planned_start": record.start, "planned_finish": record.finish}
        return row_of(record, self.resource, job_type=record.job_type_code, **plan)


class RunMachines(OfRun):
    noun = "machine load"
    resource = shapes.MachineLoad
    filters = shapes.MachineLoadFilters
    orderings = columns("work_seconds", code="shown_code")
    default_ordering = "code"

    def records(self) -> QuerySet[RunMachine]:
        return self.run.machines.labelled(self.has_labels_of_today).defer("closed_times", "weeks", "stops")


class RunProposals(OfRun):
    noun = "proposal"
    resource = shapes.ProposalResource
    filters = shapes.ProposalFilters
    orderings = columns("order_by", "needed_at", item="item_code")
    default_ordering = "order_by"

    def records(self) -> QuerySet[RunProposal]:
        return self.run.proposals

    def present(self, record: RunProposal) -> Row:
        return row_of(record, self.resource, item=record.item_code)


class Schedule(OfSchedule, RunOperations):
    resource = shapes.ScheduledOperation
    filters = shapes.ScheduleFilters
    listed = (*RunOperations.listed, "order_status")

    def records(self) -> QuerySet[RunOperation]:
        return super().records().annotate(order_status=F("order__status"))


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


ROUTES = [
    path(f"{RUN}/proposals/", RunProposals.as_view(LIST)),
    path(f"{RUN}/proposals/csv/", RunProposals.as_view({"get": "as_csv"}, renderer_classes=[CSVRenderer])),
]
