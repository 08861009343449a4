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


class WantedResource(Schema):
    """The answer for the date that was asked for. Other orders give up time that they have to spare."""

    met: bool = Field(description="Whether it is planned to finish by then.")
    finish: datetime
    on_time_chance: float = Field(description="That it is finished by `due`, from 0 to 1.")
    likely_finish: datetime = Field(description="Four plays in five end by then.")
    slips: list[SlipResource] = Field(description="Who would be later, the worst hit first.")
    become_late: list[str] = Field(description="Those of them that would then miss their due dates.")


class QuoteResource(Schema):
    """When one more order could be finished. It reserves nothing. Its dates are null until it has succeeded."""

    id: int
    state: RunState
    error: str = Field(description="Why it failed.")
    stale: bool = Field(description="Whether something has happened since that its dates do not allow for.")
    stale_reason: str
    job_type: str
    quantity: Decimal
    release: datetime | None
    due: datetime | None
    run: int = Field(description="The published schedule that it is measured against.")
    wanted: WantedResource | None = Field(description="Null without a `due`.")
    finish: datetime | None = Field(description="With no other order later than published.")
    on_time_chance: float | None = Field(description="That it is then finished by `finish`, from 0 to 1.")
    likely_finish: datetime | None = Field(description="Four plays in five then end by this.")
    rushed_finish: datetime | None = Field(description="If it goes before all work that is not running or held.")
    rushed_chance: float | None
    rushed_likely_finish: datetime | None
    slips: list[SlipResource] = Field(description="Who would be later if it were rushed, the worst hit first.")
    order: str | None = Field(description="The order that was made of it.")
    draft: int | None = Field(description="The run that holds the quoted schedule, once it is accepted.")
    created_at: datetime
    finished_at: datetime | None


class AcceptedQuote(QuoteResource):
    """A quote that has just become an order."""

    run: int = Field(description="The draft that holds the quoted schedule. Publish it once it has succeeded.")
