"""A run's schedule in real time: what an ERP writes back."""

from datetime import datetime
from typing import Annotated

from pydantic import Field

from scheduler.api.queries import AnyOf, From, Query, Until, Where
from scheduler.models import OrderStatus
from scheduler.models.schedules import ProposalKind
from scheduler.services.fields import Amount, Code, Schema


class Span(Schema):
    start: datetime
    end: datetime


class StintResource(Schema):
    person: str = Field(description="The person's code.")
    start: datetime
    end: datetime


class OperationResource(Schema):
    """One step of one lot on one machine."""

    key: str = Field(description="order/lot/step_number: the same in every run, so it can key a work order.")
    order: str = Field(description="The order's reference.")
    job_type: str
    lot: int = Field(description="From 0.")
    route: int = Field(description="From 0.")
    step: int = Field(description="Its place in the route, from 0, as in the result file.")
    step_number: int = Field(description="Its number in the routing: 10, 20, …")
    step_name: str
    machine: str = Field(description="The machine's code.")
    unit: int = Field(description="Which of the machine's units, from 0.")
    needs: list[str] = Field(description="Crews and tools that it also holds.")
    quantity: Amount = Field(description="In this lot, or the part of it that is reworked.")
    setup_start: datetime = Field(description="Equal to `start` when there is no changeover.")
    start: datetime
    end: datetime
    leave: datetime = Field(description="When the lot frees the machine: later than `end` on a blocking one.")
    working_spans: list[Span] = Field(description="From `start` to `end`, without the breaks.")
    pinned: bool
    running: bool = Field(description="Already under way at the run's start.")
    quantity_unit: str = Field(description="Empty for pieces.")
    people: list[StintResource] = Field(description="Who works on it and when, if its step needs a skill.")


class ScheduledOperation(OperationResource):
    """One step of one lot on one machine. In the present schedule, labels follow renames."""

    order_status: OrderStatus | None = Field(description="Today's. Null if the order has been deleted.")


class OperationFilters(Query):
    order: Annotated[list[Code], Where("shown_order_reference__in")] = []
    job_type: Annotated[list[Code], Where("shown_job_type_code__in")] = []
    machine: Annotated[list[Code], Where("shown_machine_code__in")] = []
    ends_after: Annotated[From | None, Where("end__gt")] = None
    starts_before: Annotated[Until | None, Where("setup_start__lt")] = Field(None, description="With its changeover.")


class PlannedOrder(Schema):
    """When a run plans to make an order, beside what was asked for at the time."""

    reference: str
    job_type: str
    quantity: Amount
    release: datetime | None
    due: datetime | None
    planned_start: datetime
    planned_finish: datetime
    late_seconds: int
    quantity_unit: str = Field(description="Empty for pieces.")
    on_time_chance: float | None = Field(description="From 0 to 1. Null without a due date, or if times do not vary.")
    likely_finish: datetime | None = Field(description="Four plays of the plan in five end by then.")
    release_at: datetime | None = Field(description="It should not be begun sooner.")
    proposed: bool = Field(description="A part that the run added. Publishing makes its order.")


class PlannedOrderFilters(Query):
    reference: Annotated[list[Code], Where("shown_reference__in")] = []
    job_type: Annotated[list[Code], Where("shown_job_type_code__in")] = []
    late: Annotated[bool | None, Where("late")] = None
    at_risk: Annotated[bool | None, Where("at_risk")] = Field(None, description="On time, with a chance below 0.8.")
    release_before: Annotated[Until | None, Where("release_at__lte")] = None


class MachineLoad(Schema):
    """Summed over the machine's units, from the run's start to its last work. People are listed too."""

    code: str
    open_seconds: int
    work_seconds: int
    setup_seconds: int
    blocked_seconds: int
    utilisation: float
    skills: list[str] = Field(description="Only a person has any.")


class MachineLoadFilters(Query):
    code: Annotated[list[Code], Where("shown_code__in")] = []


class ProposalResource(Schema):
    """What a run had to add so that every step has its components."""

    kind: ProposalKind
    item: str
    quantity: Amount
    unit: str = Field(description="Empty for pieces.")
    needed_at: datetime
    order_by: datetime = Field(description="The last moment to order it, or to begin making it.")
    orders: list[str] = Field(description="The orders that it serves.")
    reference: str = Field(description="The order that makes it. Empty for a purchase.")


class ProposalFilters(Query):
    kind: Annotated[AnyOf[ProposalKind], Where("kind__in")] = []
    item: Annotated[list[Code], Where("item_code__in")] = []


class At(Query):
    at: Until | None = Field(None, description="The schedule as it was then, or at the end of a date. Now by default.")


class ScheduleFilters(OperationFilters, At):
    pass


class ScheduleOrderFilters(PlannedOrderFilters, At):
    pass


class ScheduleHeader(Schema):
    run: int
    published_at: datetime


class PublicationResource(ScheduleHeader):
    """From `published_at` until the next publication, `run` was the plant's schedule."""

    id: int
    published_by: str | None


class PublicationFilters(Query):
    updated_since: Annotated[From | None, Where("published_at__gte")] = None
