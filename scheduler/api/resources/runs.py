from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Field

from scheduler.api.queries import AnyOf, From, Query, Until, Where
from scheduler.models import Objective, RunState
from scheduler.models.runs import RunKind
from scheduler.services.fields import Code, Schema, Text
from solvers.result import Status


class RunResource(Schema):
    """One attempt to schedule a plant. Its figures are null until it has a schedule."""

    id: int
    number: int = Field(description="Within its plant, as pages show it.")
    kind: RunKind = Field(description="All but a plan are drafts.")
    name: str
    notes: str
    state: RunState = Field(description="A cancelled run keeps the best schedule that it had found.")
    status: Status | None = Field(description="The result's. There is a schedule if it is optimal or feasible.")
    published: bool = Field(description="Whether it is the plant's schedule now.")
    progress: dict[str, Any] = Field(description="The solver's latest phase, seconds, objective and lower_bound.")
    error: str = Field(description="Why it failed.")
    notices: list[str] = Field(description="What was left out of its problem.")
    cancel_requested: bool
    solver: str
    objective: Objective
    time_limit: float
    seed: int
    parameters: dict[str, Any]
    start: datetime = Field(description="The instant of tick 0.")
    tick_seconds: int
    frozen_minutes: int
    source: int | None = Field(description="The run whose problem it solves again.")
    baseline: int | None = Field(description="The run that it revises: the published one, or the one moved in.")
    gain_on_offer: float | None = Field(
        description="Nothing was new, so it kept its sequence. Solving it again afresh would save this share."
    )
    changes_since: int = Field(description="How many changes to the plant, reports included, it does not know.")
    afresh: bool
    moved_key: str | None = Field(description="The operation that was moved, if this run is a move.")
    disturbed_operations: int | None = Field(
        description="How many of the baseline's are now on another machine, or out of sequence on their own."
    )
    author: str | None
    version: str = Field(description="The release of Petrishop that solved it.")
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    objective_value: float | None = Field(description="In ticks.")
    lower_bound: float | None = Field(description="In ticks.")
    gap: float | None = Field(description="The largest share of the objective that a better schedule could save.")
    end: datetime | None = Field(description="When its last operation ends.")
    order_count: int
    operation_count: int
    orders_with_due: int | None
    late_orders: int | None
    orders_at_risk: int | None = Field(description="Planned on time, with a chance below 0.8.")
    tardiness_seconds: int | None
    makespan_seconds: int | None
    setup_seconds: int | None
    blocked_seconds: int | None
    utilisation: float | None


class Publishing(Schema):
    drop_moves: bool = Field(False, description="Publish it although that drops moves that were published meanwhile.")


class PublishedRun(RunResource):
    """A run that has just been published."""

    stale: bool = Field(description="Whether the plant has changed since the run read it. If so, replan.")
    warnings: list[str] = Field(description="What it does not know.")


class RunFilters(Query):
    state: Annotated[AnyOf[RunState], Where("state__in")] = []
    solver: Annotated[AnyOf[Code], Where("solver__in")] = []
    author: Annotated[list[Code], Where("author__username__in")] = []
    created_after: Annotated[From | None, Where("created_at__gte")] = None
    created_before: Annotated[Until | None, Where("created_at__lte")] = None
    updated_since: Annotated[From | None, Where("created_at__gte", "started_at__gte", "finished_at__gte")] = Field(
        None, description="Only runs that were queued, began or finished at or after this instant."
    )
    search: Annotated[Text, Where("name__icontains", "notes__icontains")] = Field("", description="In name or notes.")


class ResultOperation(Schema):
    order: str
    lot: int
    route: int
    step: int
    machine: str
    unit: int
    start: int
    end: int
    leave: int


class ResultResource(Schema):
    """The solver's result, in ticks from the run's start. It may have further keys."""

    status: Status
    solver: str
    objective: float | None
    lower_bound: float | None
    makespan: int | None
    seconds: float
    operations: list[ResultOperation] = Field(description="In firing order.")


class ParameterResource(Schema):
    name: str
    kind: Literal["integer", "number", "boolean", "text", "list"]
    help: str
    default: Any
    minimum: float | None
    choices: list[str]


class SolverResource(Schema):
    name: str
    summary: str
    features: list[str] = Field(description="Everything that it models. A problem with anything else is refused.")
    requires: list[str]
    parameters: list[ParameterResource]


class Catalog(Schema):
    """A list like any other, which always fits on one page."""

    next: None
    previous: None
    results: list[SolverResource]
