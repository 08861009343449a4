"""Shop-floor progress and pins. Both name an operation as the schedule does."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from scheduler.api.queries import AnyOf, EditedFilters, Where
from scheduler.api.resources.common import Stamp
from scheduler.models import ProgressState
from scheduler.services.fields import Amount, Code, Schema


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
    quantity: Amount = Field(description="In this lot.")
    ready_at: datetime | None
    started_at: datetime | None
    finished_at: datetime | None
    remaining_seconds: Decimal | None = Field(description="Working time left at `remaining_at`.")
    remaining_at: datetime | None


class Reported(Schema):
    results: list[ProgressResource] = Field(description="One for each row, as it stands after all of them.")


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
