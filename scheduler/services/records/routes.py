"""Routes as rows, for a job type or for one order, and the way between those rows and the database."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any, Self

from django.db.models import Q, QuerySet
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)

from scheduler.models import (
    Component,
    During,
    JobType,
    Machine,
    Objective,
    Order,
    Plant,
    Route,
    Shift,
    Step,
    StepNeed,
    StepOption,
)
from scheduler.models.bulk import save_all
from scheduler.operation_names import STEP_SPACING
from scheduler.services.fields import (
    MAX_COUNT,
    MAX_KEY,
    NOT_A_FLAG,
    Amount,
    Code,
    Days,
    Fraction,
    Known,
    MachineCode,
    Row,
    Schema,
    Seconds,
    Share,
    Spread,
    Text,
    Weight,
    Whole,
    refers_to,
    refuse_at,
    refuse_repeats,
)
from scheduler.services.records.combinations import TIMES, PlantTraits, Traits, need_in_full, route_clashes
from scheduler.services.records.families import known_families
from scheduler.services.records.kinds import ids_by_code
from scheduler.services.records.people import SkillName, known_skills, skill_ids
from scheduler.translation import timetable

_STEP_PARTS = ("options", "needs", "components")


class OptionRow(Schema):
    machine: MachineCode
    duration_seconds: Seconds = Decimal(0)
    per_piece_seconds: Seconds = Decimal(0)
    working_days: Days = Field(Decimal(0), description="Further time for each lot, in days of the machine's calendar.")
    cycle_quantity: Amount | None = Field(
        None,
        description="The machine works in cycles of up to this quantity, and each takes `per_piece_seconds`, full or"
        " not: at 12, a lot of 25 takes three.",
    )


class NeedRow(Schema, use_enum_values=True):
    """A crew, a tool or someone with a skill. One unit of a machine for the whole step is written as its bare code."""

    machine: MachineCode | None = None
    skill: SkillName | None = Field(None, description="Anyone who has it. List it twice for two people.")
    share: Share = Field(Decimal(1), description="Units held: 2 for two fitters, 0.25 for one who tends four machines.")
    during: During = Field(
        During.STEP,
        description="`setup` holds it only for the option's time per lot. `changeover`, for a skill, holds it only for"
        " the changeover before the step.",
    )

    @model_validator(mode="after")
    def _machine_or_skill(self) -> Self:
        if (self.machine is None) == (self.skill is None):
            refuse_at([(("machine",), "Give either a machine or a skill.")])
        if self.skill and self.share > 1:
            refuse_at([(("share",), "One person gives at most 1. For two people, list the skill twice.")])
        if self.machine and self.during == During.CHANGEOVER:
            refuse_at([(("during",), "A changeover can need a skill, but not a crew or tool.")])
        return self

    @model_serializer
    def _to_row(self) -> Any:
        return _need_row(self.machine, self.skill, self.share, self.during)


def _need_from_code(need: object, info: ValidationInfo) -> object:
    """A null `during` is the whole step, as in a problem file."""
    if isinstance(need, str):
        return {"machine": (info.context or {})["machine"].require(need)}
    if isinstance(need, Mapping) and need.get("during", "") is None:
        return {**need, "during": During.STEP}
    return need


def _need_row(machine: str | None, skill: str | None, share: Decimal, during: str) -> str | Row:
    if machine and share == 1 and during == During.STEP:
        return machine
    return ({"machine": machine} if machine else {"skill": skill}) | {"share": share, "during": During(during).value}


class ComponentRow(Schema):
    """What a step takes from stock when it starts, in the item's unit."""

    item: Annotated[Code, refers_to("item")]
    per_piece: Weight = Decimal(0)
    per_lot: Weight = Decimal(0)

    @model_validator(mode="after")
    def _takes_some(self) -> Self:
        if not (self.per_piece or self.per_lot):
            refuse_at([(("per_piece",), "Say how much it takes for each piece, or for each lot.")])
        return self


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
    components: list[ComponentRow] = []
    send_ahead: Amount | None = Field(None, description="The next step may start once this quantity is through.")
    planned_scrap: Fraction = Field(Decimal(0), description="The share that it loses: at 0.1, 100 go in for 90 good.")
    spread: Spread | None = Field(None, description="How much its working time varies. Null: as the plant's.")
    untimed: bool = Field(False, description="Its times are not known yet. Until they are, its orders are left out.")
    key: Annotated[int, Field(ge=0, le=MAX_KEY), NOT_A_FLAG] | None = Field(
        None,
        description="What the step is known by when it is moved or renumbered."
        " Null: that of the stored step with its name, machines or number.",
    )

    @field_validator("options")
    @classmethod
    def _each_machine_once(cls, options: list[OptionRow], info: ValidationInfo) -> list[OptionRow]:
        refuse_repeats((part.machine for part in [*options, *info.data.get("needs", [])] if part.machine), "Machine")
        return options

    @field_validator("components")
    @classmethod
    def _each_item_once(cls, components: list[ComponentRow]) -> list[ComponentRow]:
        refuse_repeats((component.item for component in components), "Item")
        return components

    @model_validator(mode="after")
    def _has_time(self, info: ValidationInfo) -> Self:
        """A time of 0 must be meant. Only a step that just waits, or a place in a buffer, may leave it out."""
        self.untimed &= not any(getattr(option, name) for option in self.options for name in TIMES)
        machines = (info.context or {})["shop"].machines
        refuse_at(
            (("options", place, "duration_seconds"), "Give a time per lot or per piece, or 0 if it takes none.")
            for place, option in enumerate(self.options)
            if option.model_fields_set.isdisjoint(TIMES)
            and not (self.untimed or self.wait_seconds or machines[option.machine].blocking)
        )
        return self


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


def with_changeovers(machines: QuerySet[Machine]) -> QuerySet[Any]:
    """Annotate machines with `has_changeovers`."""
    return machines.annotate(has_changeovers=Q(changeover_table__isnull=False) | Q(default_changeover_seconds__gt=0))


def load_shop(plant: Plant) -> PlantTraits:
    rows = with_changeovers(plant.machines.all()).values_list(
        "code", "capacity", "blocking", "has_changeovers", "batch_size", "subcontractor", "calendar__code"
    )
    traits = {row[0]: Traits(*row[1:]) for row in rows}
    shifts: dict[str, timetable.Shifts] = defaultdict(tuple)
    for code, *shift in Shift.objects.filter(calendar__plant=plant).values_list(
        "calendar__code", *timetable.Shift._fields
    ):
        shifts[code] += (timetable.Shift(*shift),)
    return PlantTraits(traits, plant.permutation, Objective(plant.objective).is_cyclic, dict(shifts))


def route_context(plant: Plant) -> dict[str, object]:
    """What job types and orders are validated against."""
    shop = load_shop(plant)
    return {
        "shop": shop,
        "machine": Known("machine", shop.machines),
        "item": Known("item", plant.items.values_list("code", flat=True)),
        "skill": known_skills(plant),
        "family": known_families(plant),
    }


def route_rows(owner: JobType | Order) -> list[Row]:
    return routes_of([owner])[owner.pk]


def routes_of(owners: Sequence[JobType | Order]) -> dict[int, list[Row]]:
    """The routes of these job types, or of these orders, by their ids. It takes five queries and makes no records."""
    rows: dict[int, list[Row]] = {owner.pk: [] for owner in owners}
    if not owners:
        return rows
    link, schema = ("order", OwnRouteRow) if isinstance(owners[0], Order) else ("job_type", RouteRow)

    def read(model: Any, link: str, parents: Mapping[int, Any], names: Iterable[str], **codes: str) -> Iterator[Any]:
        """Each record's id, its parent and its row. `codes` are the fields that name another record."""
        names = list(names)
        records = model.objects.filter(**{f"{link}__in": parents})
        for pk, parent, *values in records.values_list("pk", link, *(codes.get(name, name) for name in names)):
            yield pk, parents[parent], dict(zip(names, values, strict=True))

    routes = {}
    for pk, owned, route in read(Route, link, rows, (name for name in schema.model_fields if name != "steps")):
        routes[pk] = route | {"steps": []}
        owned.append(routes[pk])
    steps = {}
    for pk, route, step in read(Step, "route", routes, (n for n in StepRow.model_fields if n not in _STEP_PARTS)):
        steps[pk] = step | {name: [] for name in _STEP_PARTS}
        route["steps"].append(steps[pk])
    machine = {"machine": "machine__code"}
    for _, step, option in read(StepOption, "step", steps, OptionRow.model_fields, **machine):
        step["options"].append(option)
    for _, step, need in read(StepNeed, "step", steps, NeedRow.model_fields, **machine, skill="skill__name"):
        step["needs"].append(_need_row(**need))
    for _, step, component in read(Component, "step", steps, ComponentRow.model_fields, item="item__code"):
        step["components"].append(component)
    return rows


def store_routes(plant: Plant, rows_of: Mapping[Any, Sequence[Row]]) -> None:
    """Give each of these job types or orders these routes, in place of any that it had. Each step has its key."""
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
    save_all([route for route, _ in routes])

    steps = [
        (Step(route_id=route.pk, **_without(step, *_STEP_PARTS)), step)
        for route, row in routes
        for step in row["steps"]
    ]
    Step.objects.bulk_create(step for step, _ in steps)

    options = [(step, option) for step, row in steps for option in row["options"]]
    needs = [(step, need_in_full(need)) for step, row in steps for need in row["needs"]]
    components = [(step, component) for step, row in steps for component in row["components"]]
    ids = {
        "machine": ids_by_code(plant.machines.all()),
        "skill": skill_ids(plant, {need["skill"] for _, need in needs} - {None}),
        "item": ids_by_code(plant.items.filter(code__in={component["item"] for _, component in components})),
    }

    def columns(step: Step, part: Row) -> Row:
        links = {f"{name}_id": ids[name].get(part[name]) for name in ids if name in part}
        return {"step_id": step.pk, **links, **_without(part, *ids)}

    for model, parts in ((StepOption, options), (StepNeed, needs), (Component, components)):
        save_all([model(**columns(step, part)) for step, part in parts])


def _without(row: Row, *names: str) -> Row:
    return {name: value for name, value in row.items() if name not in names}
