from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Q, QuerySet
from pydantic import AfterValidator, Field, ValidationInfo, field_validator

from scheduler.errors import Fault
from scheduler.models import JobType, Order, OrderStatus, Plant, Progress, Route, Step, StepNeed, StepOption, User
from scheduler.operation_names import STEP_SPACING
from scheduler.services.fields import (
    MAX_COUNT,
    Code,
    Count,
    MachineCode,
    Row,
    Schema,
    Seconds,
    Text,
    Whole,
    refuse_repeats,
    row_of,
)
from scheduler.services.records.kinds import Entry, Kind, Outcome, ids_by_code
from scheduler.services.records.machines import known_machines


def _can_be_needed(code: str, info: ValidationInfo) -> str:
    if code in (info.context or {})["never needed"]:
        raise ValueError(f"{code} is blocking or has changeovers, so a step cannot need it as a crew or tool.")
    return code


class OptionRow(Schema):
    machine: MachineCode
    duration_seconds: Seconds = Decimal(0)
    per_piece_seconds: Seconds = Decimal(0)


class StepRow(Schema):
    number: Whole | None = None
    name: Text = ""
    pausable: bool = True
    wait_seconds: Seconds = Decimal(0)
    needs: list[Annotated[MachineCode, AfterValidator(_can_be_needed)]] = []
    options: list[OptionRow] = Field(min_length=1)

    @field_validator("options")
    @classmethod
    def _each_machine_once(cls, options: list[OptionRow], info: ValidationInfo) -> list[OptionRow]:
        refuse_repeats([*(option.machine for option in options), *info.data.get("needs", [])], "Machine")
        return options


class RouteRow(Schema):
    name: Text = ""
    any_order: bool = False
    steps: list[StepRow] = Field(min_length=1)

    @field_validator("steps")
    @classmethod
    def _numbered(cls, steps: list[StepRow]) -> list[StepRow]:
        """A step without a number follows the one before it."""
        number = 0
        for step in steps:
            number = step.number = min(number + STEP_SPACING, MAX_COUNT) if step.number is None else step.number
        refuse_repeats((step.number for step in steps), "Step")
        return sorted(steps, key=lambda step: step.number or 0)


class JobTypeRow(Schema):
    code: Code
    name: Text = ""
    family: Text = ""
    lot_size: Count | None = None
    routes: list[RouteRow] = Field(min_length=1)


def job_type_row(job_type: JobType) -> Row:
    routes = [row_of(r, RouteRow, steps=[_step_row(step) for step in r.steps.all()]) for r in job_type.routes.all()]
    return row_of(job_type, JobTypeRow, routes=routes)


def _step_row(step: Step) -> Row:
    options = [row_of(option, OptionRow, machine=option.machine.code) for option in step.options.all()]
    return row_of(step, StepRow, needs=[need.machine.code for need in step.needs.all()], options=options)


class JobTypes(Kind[JobType]):
    model = JobType
    schema = JobTypeRow
    columns = ("code", "name", "family", "lot_size")
    related = ("routes__steps__options__machine", "routes__steps__needs__machine")

    def row(self, record: JobType) -> Row:
        return job_type_row(record)

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        unfit = plant.machines.filter(Q(blocking=True) | Q(changeovers__isnull=False)).distinct()
        return {"machine": known_machines(plant), "never needed": set(unfit.values_list("code", flat=True))}

    def check(self, plant: Plant, entries: list[Entry[JobType]]) -> Iterator[Fault]:
        """Lots under way know their route by its place in the list."""
        rerouted = {entry.record.pk: entry for entry in entries if "routes" in entry.changes}
        unfinished = [OrderStatus.OPEN, OrderStatus.ON_HOLD]
        reports = Progress.objects.filter(order__job_type__in=rerouted, order__status__in=unfinished)
        following = {
            (pk, at): name for pk, at, name in reports.values_list("order__job_type", "route", "order__reference")
        }
        for (pk, position), reference in following.items():
            if _is_displaced(position, *rerouted[pk].changes["routes"]):
                message = f"Order {reference} is under way on route {position + 1}, which cannot be moved or removed."
                yield Fault(message, "routes", rerouted[pk].row)

    def store_parts(self, plant: Plant, entries: list[Entry[JobType]]) -> None:
        entries = [entry for entry in entries if entry.touches("routes")]
        Route.objects.filter(job_type__in=[entry.record for entry in entries if entry.changes]).delete()
        routes = [
            (Route(job_type=entry.record, position=position, name=row["name"], any_order=row["any_order"]), row)
            for entry in entries
            for position, row in enumerate(entry.values["routes"])
        ]
        Route.objects.bulk_create(route for route, _ in routes)
        _store_steps(plant, [(route, step) for route, row in routes for step in row["steps"]])

    def uses(self, records: Sequence[JobType]) -> dict[str, QuerySet[Any, str]]:
        orders = Order.objects.filter(job_type__in=records).order_by("reference")
        return {"order": orders.values_list("reference", flat=True)}


def _is_displaced(position: int, before: list[Row], after: list[Row]) -> bool:
    """Whether a route has left its place, rather than been edited there. One without a name is known by its steps."""
    old, new = ([route["name"] or route["steps"] for route in routes] for routes in (before, after))
    if position >= min(len(old), len(new)):
        return position < len(old)
    return old[position] != new[position] and (old[position] in new or new[position] in old)


def _store_steps(plant: Plant, rows: list[tuple[Route, Row]]) -> None:
    machines = ids_by_code(plant.machines.all())
    columns = ("number", "name", "pausable", "wait_seconds")
    steps = [(Step(route=route, **{name: row[name] for name in columns}), row) for route, row in rows]
    Step.objects.bulk_create(step for step, _ in steps)
    StepOption.objects.bulk_create(
        StepOption(
            step_id=step.pk,
            machine_id=machines[option["machine"]],
            duration_seconds=option["duration_seconds"],
            per_piece_seconds=option["per_piece_seconds"],
        )
        for step, row in steps
        for option in row["options"]
    )
    StepNeed.objects.bulk_create(
        StepNeed(step_id=step.pk, machine_id=machines[code]) for step, row in steps for code in row["needs"]
    )


JOB_TYPES = JobTypes()


def upsert_job_types(
    *, plant: Plant, rows: Sequence[object], user: User | None, dry_run: bool = False
) -> Outcome[JobType]:
    return JOB_TYPES.upsert(plant, rows, user, dry_run)
