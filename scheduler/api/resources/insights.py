"""Comparisons of runs, and the accounts of one order."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from scheduler.api.queries import AnyOf, Query
from scheduler.services.fields import Amount, Code, Schema
from scheduler.services.runs.comparison import MAX_RUNS, MIN_RUNS, Unit
from scheduler.services.runs.delays import Cause
from scheduler.services.runs.effects import Effect


class Compared(Query):
    runs: AnyOf[Annotated[int, Field(ge=1, lt=10**18)]] = Field(
        description=f"{MIN_RUNS} to {MAX_RUNS} ids, joined by commas. The first is the baseline."
    )


class FigureResource(Schema):
    name: str = Field(description="A field of a run.")
    label: str
    unit: Unit
    less_is_better: bool | None
    values: list[float | None]
    differences: list[float | None] = Field(description="From the baseline.")


class MovedOrderResource(Schema):
    reference: str
    due: datetime | None
    dues: list[datetime | None]
    finishes: list[datetime | None]
    moved_seconds: list[int | None] = Field(description="How much later than in the first run that has the order.")
    late_seconds: list[int | None]
    on_time_chances: list[float | None]
    matters: bool = Field(description="Whether it is late by more in one run than in another.")


class InputDifferenceResource(Schema):
    run: int
    kind: str = Field(description="setting, order, machine, calendar, job type, pin, move or progress.")
    name: str
    change: Literal["added", "removed", "changed"]
    fields: dict[str, list[Any]] = Field(description="The baseline's value and this run's; nulls for a long list.")


class ComparisonResource(Schema):
    """The lists within a figure or an order have one entry for each of `runs`, null where that run has none."""

    runs: list[int]
    figures: list[FigureResource]
    moved_orders: list[MovedOrderResource] = Field(description="Furthest first.")
    input_differences: list[InputDifferenceResource]


class ChangedOrderResource(Schema):
    reference: str
    effect: Effect
    due: datetime | None
    planned_finish: datetime | None = Field(description="In the baseline. Null for a new order.")
    new_finish: datetime | None = Field(description="Null for an order that has left the plan.")
    planned_late_seconds: int
    new_late_seconds: int


class RunChanges(Schema):
    """What a replan or a move changed in the schedule that it revises."""

    baseline: int
    disturbed: list[str] = Field(description="Keys of the operations on another machine, or out of sequence.")
    orders: list[ChangedOrderResource] = Field(description="New orders and those that cross their due date first.")


class OneOrder(Query):
    order: Code = Field(description="The order's reference.")


class DelayResource(Schema):
    cause: Cause
    subject: str | None = Field(description="The machine, skill, order, item or material, if the cause has one.")
    seconds: int
    orders: dict[str, int] = Field(description="For a busy machine, the seconds that each order held it.")


class ReasonResource(Schema):
    """What cost one order the most time."""

    order: str
    cause: Cause
    subject: str | None
    detail: str = Field(description="The item of a part, or the reference of a delivery.")
    seconds: int = Field(description="Working time, unless its lot waited for a part, material or the like.")
    until: datetime


class Feed(Schema):
    """Some of one item, from one source."""

    kind: Literal["stock", "delivery", "purchase", "order"]
    item: str
    quantity: Amount
    unit: str = Field(description="Empty for pieces.")
    reference: str = Field(description="The delivery's, or that of the order that makes it.")
    proposed: bool = Field(description="The run added it.")
    at: datetime = Field(description="When it is there.")
    needed_at: datetime = Field(description="When the first step takes from it.")
    binds: bool = Field(description="It is the last of its level to come.")
    feeds: list["Feed"] = Field(description="What feeds the order that makes it.")


class Pegging(Schema):
    """The stock, deliveries and orders that feed an order."""

    order: str
    finish: datetime
    feeds: list[Feed] = Field(description="The latest first.")


class OrderDelays(Schema):
    """Where the time goes from a run's start to an order's finish."""

    order: str
    delays: list[DelayResource] = Field(description="Longest first.")
    reasons: list[ReasonResource] = Field(
        description="The cause that binds, followed through other orders to its root."
    )


class PromiseResource(Schema):
    run: int
    published_at: datetime
    due: datetime | None
    planned_start: datetime
    planned_finish: datetime
    moved_seconds: int | None = Field(description="How much later it finishes than in the schedule before.")


class OrderPromises(Schema):
    """What each published schedule said about an order."""

    order: str
    promises: list[PromiseResource] = Field(description="Oldest first.")
