from datetime import datetime
from typing import Annotated, Any, Literal
from uuid import UUID

from pydantic import Field

from scheduler.api.queries import AnyOf, EditedFilters, Query, Where
from scheduler.api.resources.common import Stamp
from scheduler.models import DeliveryState, Event, RunState
from scheduler.services.fields import Code, Schema
from scheduler.services.webhooks.subscriptions import WebhookRow


class WebhookResource(Stamp, WebhookRow):
    id: int
    secret: str | None = Field(description="The key to its signatures. Only the answer that creates it has it.")


class WebhookFilters(EditedFilters):
    plant: Annotated[list[Code], Where("plant__code__in")] = []
    active: Annotated[bool | None, Where("active")] = None


class MessageData(Schema):
    plant: str
    run: int
    state: RunState
    status: Literal["optimal", "feasible", "infeasible", "unknown"] | None
    published_at: datetime | None = Field(None, description="Only with schedule.published.")
    url: str = Field(description="Where to read the run or the schedule.")


class Message(Schema):
    """What a webhook is sent."""

    type: Event
    timestamp: datetime
    data: MessageData


class DeliveryResource(Schema):
    """One message to a webhook, and how the latest attempt to send it went."""

    id: UUID = Field(description="The webhook-id header.")
    event: Event
    state: DeliveryState
    attempts: int
    created_at: datetime
    last_attempt_at: datetime | None
    next_attempt_at: datetime | None
    response_status: int | None
    error: str
    message: dict[str, Any]


class DeliveryFilters(Query):
    state: Annotated[AnyOf[DeliveryState], Where("state__in")] = []
    event: Annotated[AnyOf[Event], Where("event__in")] = []
