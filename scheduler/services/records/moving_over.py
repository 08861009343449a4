"""Moving an order that has routes of its own over to its job type's, with the work that it has done."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import Action, Order, Plant, Progress, User
from scheduler.services.audit import Trace, log_changes, require_current, stamp, writing
from scheduler.services.fields import Row, Schema, Whole, validated
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import load_lots
from scheduler.services.records.kept_routes import machines_of
from scheduler.services.records.routes import route_rows, store_routes

NewNumbers = Mapping[int, int | None]


class StepMatch(Schema):
    step_number: Whole
    becomes: Whole | None = Field(description="Its number in the job type's route. Null if that has no such step.")


class MoveOverRow(Schema):
    route: Whole = Field(0, description="The job type's route on which the lots under way go on. From 0.")
    steps: list[StepMatch] = Field([], description="A step that is left out is matched by its name and machines.")


def matching_steps(old_steps: Sequence[Row], new_steps: Sequence[Row]) -> dict[int, int | None]:
    """For each old step the next new one with its name or, failing that, with one of its machines."""
    matches: dict[int, int | None] = {}
    candidates = list(new_steps)
    for old in old_steps:
        named = [new for new in candidates if old["name"] and new["name"] == old["name"]]
        alike = named or [new for new in candidates if machines_of(old) & machines_of(new)]
        matches[old["number"]] = alike[0]["number"] if alike else None
        if alike:
            candidates = candidates[candidates.index(alike[0]) + 1 :]
    return matches


def steps_to_match(order: Order) -> list[Row]:
    """Those of the routes that its lots under way follow, each number once."""
    [lots] = load_lots([order]).values()
    followed = {lot.first_report.route for lot in lots.begun.values() if not lot.closing_report} or {0}
    routes = [route for position, route in enumerate(route_rows(order)) if position in followed]
    steps = {step["number"]: step for route in routes for step in route["steps"]}
    return [steps[number] for number in sorted(steps)]


def move_over(*, plant: Plant, order: Order, data: object, user: User | None) -> Order:
    """Reports, pins and materials go to the steps that theirs become. A new step behind a lot counts as done."""
    asked = validated(MoveOverRow, data)
    with writing(plant) as plant:
        order = require_current(order, None)
        own_routes = route_rows(order)
        if order.job_type is None:
            raise Conflict(f"Order {order} is a one-off, and has no job type to follow.")
        if not own_routes:
            return order
        usual = route_rows(order.job_type)
        if asked.route >= len(usual):
            raise Invalid("Its job type has no such route.", field="route")
        route = usual[asked.route]
        numbers = _new_numbers(asked, steps_to_match(order), route["steps"])

        [lots] = load_lots([order]).values()
        for lot in lots.begun.values():
            if not lot.closing_report:
                _require_fit(lot, numbers, route)
                _move_lot(lot, numbers, asked.route, user)
        _move_pins_and_materials(order, numbers)
        store_routes(plant, {order: []})
        stamp([order], user)
        order.save()
        log_changes(plant, [Trace(order, Action.UPDATED, {"routes": [own_routes, []]})], user)
    return order


def _new_numbers(asked: MoveOverRow, old_steps: list[Row], new_steps: list[Row]) -> NewNumbers:
    numbers = matching_steps(old_steps, new_steps)
    given = {match.step_number: match.becomes for match in asked.steps}
    if unknown := given.keys() - numbers.keys():
        raise Invalid(f"The order's own route has no step {min(unknown)}.", field="steps")
    if unknown := {number for number in given.values() if number is not None} - {s["number"] for s in new_steps}:
        raise Invalid(f"The job type's route has no step {min(unknown)}.", field="steps")
    return {old: None if new in given.values() else new for old, new in numbers.items()} | given


def _require_fit(lot: Lot, numbers: NewNumbers, route: Row) -> None:
    new_steps = {step["number"]: step for step in route["steps"]}
    kept = []
    for old, report in sorted(lot.reports.items()):
        new = numbers.get(old)
        if new is None:
            if report.is_under_way or report.lost_quantity:
                state = "is under way" if report.is_under_way else "has scrap"
                raise Invalid(f"{report} {state}, so say which step it becomes.", field="steps")
        elif report.is_under_way and report.machine and report.machine.code not in machines_of(new_steps[new]):
            raise Invalid(f"{report} is on {report.machine}, where step {new} cannot run.", field="steps")
        else:
            kept.append(new)
    in_sequence = route["any_order"] or all(earlier < later for earlier, later in pairwise(kept))
    if len(set(kept)) < len(kept) or not in_sequence:
        raise Invalid("Steps that have been reported must stay apart, and in their order.", field="steps")
    done = {numbers.get(old) for old, report in lot.reports.items() if report.is_done}
    if done.issuperset(new_steps) or (not route["any_order"] and max(new_steps) in done):
        raise Invalid(f"{lot.first_report} belongs to a lot that would have no step left.", field="steps")


def _move_lot(lot: Lot, numbers: NewNumbers, position: int, user: User | None) -> None:
    """The rows are written afresh, since two steps may trade numbers."""
    Progress.objects.filter(pk__in=[report.pk for report in lot.reports.values()]).delete()
    moved = []
    for old, report in lot.reports.items():
        if (new := numbers.get(old)) is not None:
            report.step_number = new
            report.route = position
            moved.append(report)
    stamp(moved, user)
    Progress.objects.bulk_create(moved)


def _move_pins_and_materials(order: Order, numbers: NewNumbers) -> None:
    managers: tuple[Any, ...] = (order.pins, order.materials)
    for notes in managers:
        moved = list(notes.all())
        notes.all().delete()
        for note in moved:
            if (new := numbers.get(note.step_number)) is None:
                raise Invalid(f"Step {note.step_number} has a pin or a material. Say what it becomes.", field="steps")
            note.step_number = new
            note.route = None
        notes.model.objects.bulk_create(moved)
