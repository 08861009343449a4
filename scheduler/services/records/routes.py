"""Routes as rows, for a job type or for one order, and the way between those rows and the database."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Exists, OuterRef, Q
from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator, model_serializer

from scheduler.models import (
    Changeover,
    During,
    JobType,
    Objective,
    Order,
    Plant,
    Route,
    Shift,
    Step,
    StepNeed,
    StepOption,
)
from scheduler.operation_names import STEP_SPACING
from scheduler.services.fields import (
    MAX_COUNT,
    Amount,
    Code,
    Days,
    Known,
    MachineCode,
    Row,
    Schema,
    Seconds,
    Share,
    Text,
    Whole,
    refuse_at,
    refuse_repeats,
    row_of,
)
from scheduler.services.records.combinations import PlantTraits, Traits, need_in_full, route_clashes
from scheduler.services.records.kinds import ids_by_code
from scheduler.translation.timetable import Shifts

ROUTE_PARTS = ("routes__steps__options__machine", "routes__steps__needs__machine")  # To prefetch for `route_rows`.


class OptionRow(Schema):
    machine: MachineCode
    duration_seconds: Seconds = Decimal(0)
    per_piece_seconds: Seconds = Decimal(0)
    working_days: Days = Field(Decimal(0), description="Further time for each lot, in days of the machine's calendar.")


class NeedRow(Schema, use_enum_values=True):
    """A crew or tool. One unit of it for the whole step is written as its bare code."""

    machine: MachineCode
    share: Share = Field(Decimal(1), description="Units held: 2 for two fitters, 0.25 for one who tends four machines.")
    during: During = Field(During.STEP, description="`setup` holds it only for the option's time per lot.")

    @model_serializer
    def _to_row(self) -> Any:
        return _need_row(self.machine, self.share, self.during)


def _need_from_code(need: object, info: ValidationInfo) -> object:
    """A null `during` is the whole step, as in a problem file."""
    if isinstance(need, str):
        return {"machine": (info.context or {})["machine"].require(need)}
    if isinstance(need, Mapping) and need.get("during", "") is None:
        return {**need, "during": During.STEP}
    return need


def _need_row(code: str, share: Decimal, during: str) -> str | Row:
    if share == 1 and during == During.STEP:
        return code
    return {"machine": code, "share": share, "during": During(during).value}


class StepRow(Schema):
    number: Whole | None = None
    name: Text = ""
    pausable: bool = True
    wait_seconds: Seconds = Decimal(0)
    needs: list[Annotated[NeedRow, BeforeValidator(_need_from_code, json_schema_input_type=Code | NeedRow)]] = []
    options: list[OptionRow] = Field(min_length=1)
    max_wait_seconds: Seconds | None = Field(None, description="The next step starts within this time of its end.")
    after: Annotated[list[Whole], AfterValidator(lambda numbers: sorted(set(numbers)))] | None = Field(
        None, description="The numbers of the earlier steps that it waits for. Null: the step before."
    )
    quantity: Amount | None = Field(None, description="In the route of one lot: it treats only this much of the lot.")

    @field_validator("options")
    @classmethod
    def _each_machine_once(cls, options: list[OptionRow], info: ValidationInfo) -> list[OptionRow]:
        refuse_repeats((part.machine for part in [*options, *info.data.get("needs", [])]), "Machine")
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
        return steps


class OwnRouteRow(RouteRow):
    lot: Whole | None = Field(None, description="This lot takes the route, and no other lot does. From 0.")


def check_routes(routes: Sequence[RouteRow], shop: PlantTraits | None) -> None:
    """For a validator. Steps are put in order only afterwards, so that a fault names its place as given."""
    clashes = route_clashes([route.model_dump() for route in routes], shop)
    refuse_at(dict.fromkeys((clash.path, clash.message) for clash in clashes))
    for route in routes:
        route.steps.sort(key=lambda step: step.number or 0)


def load_shop(plant: Plant) -> PlantTraits:
    machines = plant.machines.annotate(has_changeovers=Exists(Changeover.objects.filter(machine=OuterRef("pk"))))
    rows = machines.values_list(
        "code", "capacity", "blocking", "has_changeovers", "batch_size", "subcontractor", "calendar__code"
    )
    traits = {row[0]: Traits(*row[1:]) for row in rows}
    shifts: dict[str, Shifts] = defaultdict(tuple)
    for shift in Shift.objects.filter(calendar__plant=plant).select_related("calendar"):
        shifts[shift.calendar.code] += ((shift.weekday, shift.start, shift.end),)
    return PlantTraits(traits, plant.permutation, Objective(plant.objective).is_cyclic, dict(shifts))


def route_context(plant: Plant) -> dict[str, object]:
    """What routes are validated against."""
    shop = load_shop(plant)
    return {"machine": Known("machine", shop.machines), "shop": shop}


def route_rows(owner: JobType | Order) -> list[Row]:
    schema = OwnRouteRow if isinstance(owner, Order) else RouteRow
    return [row_of(route, schema, steps=list(map(_step_row, route.steps.all()))) for route in owner.routes.all()]


def _step_row(step: Step) -> Row:
    needs = [_need_row(need.machine.code, need.share, need.during) for need in step.needs.all()]
    options = [row_of(option, OptionRow, machine=option.machine.code) for option in step.options.all()]
    return row_of(step, StepRow, needs=needs, options=options)


def store_routes(plant: Plant, rows_of: Mapping[Any, Sequence[Row]]) -> None:
    """Give each of these job types or orders these routes, in place of any that it had."""
    if not rows_of:
        return
    job_types = [owner for owner in rows_of if isinstance(owner, JobType)]
    orders = [owner for owner in rows_of if isinstance(owner, Order)]
    Route.objects.filter(Q(job_type__in=job_types) | Q(order__in=orders)).delete()

    routes = []
    for owner, rows in rows_of.items():
        belongs = {"order" if isinstance(owner, Order) else "job_type": owner}
        for position, row in enumerate(rows):
            routes.append((Route(position=position, **belongs, **_without(row, "steps")), row))
    Route.objects.bulk_create(route for route, _ in routes)

    steps = [
        (Step(route=route, **_without(step, "needs", "options")), step)
        for route, row in routes
        for step in row["steps"]
    ]
    Step.objects.bulk_create(step for step, _ in steps)

    machines = ids_by_code(plant.machines.all())

    def columns(step: Step, part: Row) -> Row:
        return {"step_id": step.pk, "machine_id": machines[part["machine"]], **_without(part, "machine")}

    StepOption.objects.bulk_create(
        StepOption(**columns(step, option)) for step, row in steps for option in row["options"]
    )
    StepNeed.objects.bulk_create(
        StepNeed(**columns(step, need_in_full(need))) for step, row in steps for need in row["needs"]
    )


def _without(row: Row, *names: str) -> Row:
    return {name: value for name, value in row.items() if name not in names}


def is_displaced(position: int, before: Sequence[Row], after: Sequence[Row]) -> bool:
    """Whether a route has left its place, rather than been edited there. One without a name is known by its steps."""
    old, new = ([route["name"] or route["steps"] for route in routes] for routes in (before, after))
    if position >= min(len(old), len(new)):
        return position < len(old)
    return old[position] != new[position] and (old[position] in new or new[position] in old)
