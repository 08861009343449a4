from datetime import datetime
from decimal import Decimal

from pydantic import Field

from scheduler.models import RunState
from scheduler.services.fields import Schema


class SlipResource(Schema):
    order: str
    planned_finish: datetime = Field(description="As published.")
    new_finish: datetime
    due: datetime | None


class QuoteResource(Schema):
    """When one more order could be finished. It reserves nothing. Its dates are null until it has succeeded."""

    id: int
    state: RunState
    error: str = Field(description="Why it failed.")
    job_type: str
    quantity: Decimal
    release: datetime | None
    due: datetime | None
    run: int = Field(description="The published schedule that it is measured against.")
    finish: datetime | None = Field(description="With no other order later than published.")
    rushed_finish: datetime | None = Field(description="If it goes before all work that is not running or held.")
    slips: list[SlipResource] = Field(description="Who would be later if it were rushed, the worst hit first.")
    order: str | None = Field(description="The order that was made of it.")
    created_at: datetime
    finished_at: datetime | None
