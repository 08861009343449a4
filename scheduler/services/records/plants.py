from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from functools import cache
from typing import Annotated, Any
from zoneinfo import ZoneInfo, available_timezones

from django.db import IntegrityError, transaction
from django.utils import timezone
from pydantic import AfterValidator, Field

from scheduler.errors import Conflict, Fault, Invalid
from scheduler.instants import TickGrid
from scheduler.models import ACTIVE_STATES, Action, Objective, Pin, Plant, Progress, Route, User
from scheduler.services.access.reach import extend_reach, require_all_plants
from scheduler.services.audit import Trace, differences, log_changes, require_current, stamp, writing
from scheduler.services.fields import Code, Count, Instant, Known, Row, Schema, Spread, Weight, Whole, row_of, validated
from scheduler.services.records.combinations import machine_clashes
from scheduler.services.records.copying import copy_records
from scheduler.services.records.items import DELIVERIES, ITEMS
from scheduler.services.records.job_types import JOB_TYPES
from scheduler.services.records.kinds import Kind
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.orders import ORDERS
from scheduler.services.records.people import PEOPLE
from scheduler.services.records.routes import load_shop
from scheduler.services.records.stored_clashes import clashes_in_orders, clashes_in_routes
from scheduler.services.records.zone_change import keep_whole_days
from scheduler.translation import from_problem
from solvers.problem import Problem


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


def _plant_code(code: str) -> str:
    if not (code.isascii() and code.replace("-", "a").replace("_", "a").isalnum()):
        raise ValueError("Use only letters, digits, hyphens and underscores.")
    return code


class PlantRow(Schema, use_enum_values=True):
    code: Annotated[Code, Field(max_length=50), AfterValidator(_plant_code)]
    name: Code
    time_zone: Annotated[Code, AfterValidator(lambda name: Known("time zone", time_zones()).require(name))] = "UTC"
    tick_seconds: Annotated[Count, Field(le=86_400)] = 60
    objective: Objective = Objective.WEIGHTED_TARDINESS
    permutation: bool = False
    repeat_cycles: Count | None = None
    repeat_setup_seconds: Whole = 0
    frozen_minutes: Whole = 0
    setup_weight: Weight = Field(
        Decimal(1), description="Between schedules that are equally late: what changeover time counts against the end."
    )
    spread: Spread = Field(Decimal("0.3"), description="How much working times vary: their deviation over their mean.")
    start_late: bool = Field(False, description="Orders start no sooner than is safe.")
    margin_seconds: Whole = Field(0, description="Aim to finish so long before the due date.")


class _Origin(Schema):
    origin: Instant


def plant_row(plant: Plant) -> Row:
    return row_of(plant, PlantRow)


def create_plant(*, data: object, user: User | None, problem: Problem | None = None, origin: object = None) -> Plant:
    """Make a plant, empty or from a problem whose tick 0 is at `origin`: now unless given, rounded up to a tick."""
    require_all_plants(user=user, action="add a plant")
    return _create(data, user, problem, origin)


@transaction.atomic
def _create(data: object, user: User | None, problem: Problem | None = None, origin: object = None) -> Plant:
    row = validated(PlantRow, data)
    if problem:
        of_file = from_problem.settings_of(problem, row.tick_seconds)
        row = validated(PlantRow, of_file | row.model_dump(exclude_unset=True))
    plant = Plant(**row.model_dump())
    _save(plant, user)
    log_changes(plant, [Trace(plant, Action.CREATED, {})], user)
    start = validated(_Origin, {"origin": timezone.now() if origin is None else origin}, {"zone": plant.zone}).origin
    if problem:
        _load(plant, problem, TickGrid.starting(start, plant.tick_seconds), user)
    return plant


def update_plant(*, plant: Plant, data: object, user: User | None, version: int | None = None) -> Plant:
    with writing(plant):
        current = require_current(plant, version)
        old = plant_row(current)
        changes = differences(old, validated(PlantRow, _over(old, data)).model_dump())
        if changes:
            for name, (_, value) in changes.items():
                setattr(current, name, value)
            if field := next((name for name in ("objective", "permutation") if name in changes), None):
                _refuse_if_rules_clash(current, field)
            _save(current, user)
            if "time_zone" in changes:
                keep_whole_days(current, ZoneInfo(old["time_zone"]))
            log_changes(current, [Trace(current, Action.UPDATED, changes)], user)
    return current


def copy_plant(*, plant: Plant, data: object, user: User | None) -> Plant:
    """A plant for a what-if, with this one's master data, orders, pins and progress, but none of its runs."""
    with transaction.atomic():
        copy = _create(_over(plant_row(require_current(plant, None)), data), user)
        extend_reach(user=user, plant=copy)
        copy.original = plant
        copy.save(update_fields=["original"])
        copy_records(plant, copy)
    return copy


def delete_plant(*, plant: Plant, version: int | None = None) -> None:
    """Delete a plant with all that it owns, its runs included."""
    with writing(plant):
        current = require_current(plant, version)
        if current.runs.filter(state__in=ACTIVE_STATES).exists():
            raise Conflict(f"{current} has a run that has not finished. Stop it first.")
        current.delete()


def _refuse_if_rules_clash(plant: Plant, field: str) -> None:
    """One sequence, and a repeating cycle, each rule out some of what the plant's records may say."""
    shop = load_shop(plant)
    if not (shop.permutation or shop.is_cyclic):
        return
    clashes = [clash for machine in MACHINES.rows(plant) for clash in machine_clashes(machine, shop)]
    clashes += clashes_in_routes(plant, shop, Route.objects.all())
    clashes += (clash for _, clash in clashes_in_orders(plant.orders.all(), shop))
    if clashes:
        raise Invalid(Fault(clash.message, field) for clash in clashes[: Invalid.SHOWN])


def _over(row: Row, data: object) -> object:
    return {**row, **data} if isinstance(data, Mapping) else data


def _save(plant: Plant, user: User | None) -> None:
    stamp([plant], user)
    try:
        with transaction.atomic():
            plant.save()
    except IntegrityError:
        raise Invalid(f"There is already a plant with the code {plant.code}.", field="code") from None


def _load(plant: Plant, problem: Problem, grid: TickGrid, user: User | None) -> None:
    rows = from_problem.rows_of(problem, grid)
    kinds: dict[str, Kind[Any]] = {
        "machines": MACHINES,
        "people": PEOPLE,
        "items": ITEMS,
        "deliveries": DELIVERIES,
        "job_types": JOB_TYPES,
        "orders": ORDERS,
    }
    for section, kind in kinds.items():
        with _faults_in(section):
            kind.write(plant, getattr(rows, section), user, exactly=True)
    plant.orders.filter(completed_quantity__gt=0).update(booked_quantity=0, opening_quantity=0)  # Reports say it all.
    _store_on_operations(plant, Pin, rows.pins)
    _store_on_operations(plant, Progress, rows.reports)
    # The file's stock is the level at tick 0, when its running steps have taken their components.
    counted_at = grid.start if rows.reports else min(grid.start, timezone.now())
    plant.items.update(counted_at=counted_at, stock_at=counted_at)


def _store_on_operations(plant: Plant, model: Any, rows: list[Row]) -> None:
    """Write pins or reports whose rows give their order and machine by name."""
    if not rows:
        return
    orders = {order.reference: order for order in plant.orders.all()}
    machines = {machine.code: machine for machine in plant.machines.all()}
    model.objects.bulk_create(
        model(**row | {"order": orders[row["order"]], "machine": machines.get(row.get("machine", ""))}) for row in rows
    )


@contextmanager
def _faults_in(section: str) -> Iterator[None]:
    """A valid problem can still hold a value that is too large for a plant."""
    try:
        yield
    except Invalid as error:
        raise Invalid(Fault(f"{section}[{f.row}], {f.field}: {f.message}", "problem") for f in error.faults) from None
