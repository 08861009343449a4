"""Shop-floor progress and pins. Both name an operation as the schedule does."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from scheduler.api.queries import AnyOf, EditedFilters, Query, Where
from scheduler.api.resources.common import Stamp
from scheduler.models import ProgressState
from scheduler.services.fields import Amount, AmountOrZero, Code, Schema, Text
from scheduler.services.floor.timings import DAYS
from scheduler.services.records.dividing import DivisionRow


class OfOperation(Schema):
    id: int
    key: str = Field(description="The operation's `key` in the schedule.")
    order: str
    lot: int
    step_number: int
    machine: str | None


class ProgressResource(Stamp, OfOperation):
    """How far an operation has got."""

    state: ProgressState = Field(description="Only a loaded problem file makes a waiting one: it starts from ready_at.")
    route: int
    unit: int
    quantity: Amount = Field(description="The pieces with which this lot began.")
    overrun: AmountOrZero = Field(description="The pieces that a count has found in the lot beyond its `quantity`.")
    good_quantity: AmountOrZero = Field(description="So far. Once it is done, the pieces that went on.")
    scrap_quantity: AmountOrZero
    missing_quantity: AmountOrZero = Field(description="Counted as neither when it was done, and lost as scrap is.")
    paused_at: datetime | None
    ready_at: datetime | None
    started_at: datetime | None
    finished_at: datetime | None
    remaining_seconds: Decimal | None = Field(description="Working time left at `remaining_at`.")
    remaining_at: datetime | None


class Reported(Schema):
    results: list[ProgressResource] = Field(description="One for each row, as it stands after all of them.")


class Division(DivisionRow):
    order: Code


class BreakdownRow(Schema):
    machine: Code
    state: Literal["down", "running"] = "down"
    reason: Text = ""


class BreakdownResource(BreakdownRow):
    since: datetime | None = Field(description="When it broke down. Null while it runs.")


class StepTimesResource(Schema):
    """The lots that one step of a job type has made on one machine, against its routing as it is now."""

    job_type: str
    route: int
    step_number: int
    machine: str
    lots: int
    pieces: AmountOrZero
    planned_seconds: float
    actual_seconds: int = Field(description="Without closed hours, downtime and pauses.")
    ratio: float | None = Field(description="Of actual to planned time: the median of its lots.")
    is_always_off: bool = Field(description="Four in five lots, and three at least, are off by over 10% the same way.")


class ActualTimesResource(Schema):
    steps: list[StepTimesResource] = Field(description="Those that are furthest off come first.")


class LookBack(Query):
    days: int = Field(DAYS, ge=1, le=366, description="Count the steps that were started in this many days.")


class PinResource(Stamp, OfOperation):
    """Keeps an operation on a route, machine, unit or start through every replan. What is null is free."""

    route: int | None
    unit: int | None
    start: datetime | None
    broken: str | None = Field(description="Why it could not hold in a run that started now.")


class PinFilters(EditedFilters):
    order: Annotated[list[Code], Where("order__reference__in")] = []
    machine: Annotated[list[Code], Where("machine__code__in")] = []


class ProgressFilters(PinFilters):
    state: Annotated[AnyOf[ProgressState], Where("state__in")] = []
