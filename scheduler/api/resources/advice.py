from datetime import datetime

from pydantic import Field

from scheduler.models import RunState
from scheduler.models.advice import AdviceKind
from scheduler.services.fields import Schema


class AdviceOptionResource(Schema):
    id: int
    kind: AdviceKind
    summary: str
    hours: float = Field(description="Those worked or provided, or by which a delivery comes sooner.")
    late_orders_saved: int
    lateness_saved_seconds: int = Field(description="Summed over all orders.")
    run: int | None = Field(description="The draft that achieves it, once it has been applied.")


class AdviceResource(Schema):
    """The changes to the plant that would save the most lateness for each hour."""

    id: int
    state: RunState
    error: str = Field(description="Why it failed.")
    run: int = Field(description="The published schedule that it starts from.")
    late_orders: int | None = Field(description="In the unchanged plant, after the same effort as each option had.")
    lateness_seconds: int | None
    tried: int = Field(description="How many changes were tried.")
    options: list[AdviceOptionResource] = Field(description="Best first. Their savings do not add up.")
    stale_reason: str = Field(description="Why no option can be applied any more. Empty if one can.")
    created_at: datetime
    finished_at: datetime | None


class AdviceChoice(Schema):
    option: int | None = Field(None, ge=1, lt=10**18, description="An option's id. The best, unless given.")
