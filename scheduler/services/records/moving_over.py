"""Moving an order that has routes of its own over to its job type's, with the work that it has done.

A lot that cannot simply go on along the new route, because it has rework to do or has yet to make a step that now
stands before one that it has begun, gets the new steps in an order of its own.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import Action, Order, Plant, Progress, User
from scheduler.models.bulk import save_all
from scheduler.models.floor import StockMove
from scheduler.operation_names import STEP_SPACING
from scheduler.services.audit import Trace, log_changes, require_current, stamp, writing
from scheduler.services.fields import MAX_KEY, Row, Schema, Whole, validated
from scheduler.services.lots.begun import Lot
from scheduler.services.lots.orders import Lots, load_lots
from scheduler.services.records.booking import relabel
from scheduler.services.records.routes import route_rows, store_routes
from scheduler.services.records.step_keys import machines_of

Matches = Mapping[int, Row | None]  # The new step that each old one becomes, by the old one's key.

_LIKENESSES: tuple[Callable[[Row, Row], object], ...] = (
    lambda old, new: old["key"] == new["key"] and old["name"] == new["name"] and machines_of(old) & machines_of(new),
    lambda old, new: old["name"] and old["name"] == new["name"],
    lambda old, new: old["key"] == new["key"] and machines_of(old) & machines_of(new),
    lambda old, new: machines_of(old) & machines_of(new),
)


class StepMatch(Schema):
    step_number: Whole
    becomes: Whole | None = Field(description="Its number in the job type's route. Null if that has no such step.")


class MoveOverRow(Schema):
    route: Whole = Field(0, description="The job type's route on which the lots under way go on. From 0.")
    steps: list[StepMatch] = Field([], description="A step that is left out is matched by its name and machines.")


def matching_steps(old_steps: Sequence[Row], new_steps: Sequence[Row]) -> dict[int, Row | None]:
    """By the old step's key: the new one that is most like it, wherever that now stands."""
    matches: dict[int, Row | None] = {old["key"]: None for old in old_steps}
    free = list(new_steps)
    for is_alike in _LIKENESSES:
        for old in old_steps:
            if matches[old["key"]] is None and (new := next((new for new in free if is_alike(old, new)), None)):
                matches[old["key"]] = new
                free.remove(new)
    return matches


def steps_to_match(order: Order) -> list[Row]:
    """Those of the routes that its lots under way follow, without rework, each once."""
    [lots] = load_lots([order]).values()
    followed = {lot.first_report.route for lot in lots.begun.values() if not lot.closing_report} or {0}
    routes = route_rows(order)
    steps = {step["key"]: step for place, route in enumerate(routes) if place in followed for step in route["steps"]}
    # Rework may have moved a lot's later steps up, so a step has the number of the route that all lots share.
    for step in (step for route in reversed(routes) if route["lot"] is None for step in route["steps"]):
        if step["key"] in steps and machines_of(step) == machines_of(steps[step["key"]]):
            steps[step["key"]] = step
    return sorted((step for step in steps.values() if step["quantity"] is None), key=lambda step: step["number"])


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
        usual: list[Row] = [route | {"lot": None} for route in route_rows(order.job_type)]
        if asked.route >= len(usual):
            raise Invalid("Its job type has no such route.", field="route")
        route = usual[asked.route]
        matches = _matches(asked, steps_to_match(order), route["steps"])

        [lots] = load_lots([order]).values()
        lot_routes: list[Row] = []
        positions = dict.fromkeys(lots.begun, asked.route)
        for lot in lots.begun.values():
            if not lot.closing_report and (own := _route_for(lot, own_routes, matches, route)):
                positions[lot.number] = len(usual) + len(lot_routes)
                lot_routes.append(own)
        routes = usual + lot_routes if lot_routes else []
        rework = {step["key"] for own in lot_routes for step in own["steps"] if step["quantity"] is not None}
        keys = {key: key for key in rework} | {old: new["key"] for old, new in matches.items() if new}

        _move_reports(lots, keys, positions, {step["key"] for step in route["steps"]}, user)
        _move_pins_and_materials(order, keys, own_routes)
        store_routes(plant, {order: routes})
        relabel(plant.orders.filter(pk=order.pk))
        stamp([order], user)
        order.save()
        log_changes(plant, [Trace(order, Action.UPDATED, {"routes": [own_routes, routes]})], user)
    return order


def _matches(asked: MoveOverRow, old_steps: list[Row], new_steps: list[Row]) -> Matches:
    given = {match.step_number: match.becomes for match in asked.steps}
    numbered = {step["number"]: step for step in new_steps}
    if unknown := given.keys() - {step["number"] for step in old_steps}:
        raise Invalid(f"The order's own route has no step {min(unknown)}.", field="steps")
    if unknown := {number for number in given.values() if number is not None} - numbered.keys():
        raise Invalid(f"The job type's route has no step {min(unknown)}.", field="steps")
    chosen = {old["key"]: numbered.get(given[old["number"]]) for old in old_steps if old["number"] in given}
    others = [old for old in old_steps if old["key"] not in chosen]
    return matching_steps(others, [new for new in new_steps if new not in chosen.values()]) | chosen


def _route_for(lot: Lot, own_routes: list[Row], matches: Matches, route: Row) -> Row | None:
    """The route of its own that the lot needs, if any."""
    old_steps = own_routes[lot.first_report.route]["steps"]
    done = lot.steps_done()
    begun = done | lot.steps_under_way
    _require_fit(lot, matches)

    # What has begun stays in the order in which it was made, and rework follows it.
    has_rework = any(step["quantity"] is not None and step["key"] not in done for step in old_steps)
    kept = [old for old in old_steps if old["key"] in begun or old["quantity"] is not None]
    rework = {old["key"]: old for old in kept if old["quantity"] is not None and has_rework}
    head = [new for old in kept if (new := rework.get(old["key"]) or matches.get(old["key"]))]
    unmade = [matches.get(old["key"]) for old in old_steps if old["key"] not in begun]
    reached = 0 if route["any_order"] else max((step["number"] for step in head if step["quantity"] is None), default=0)
    rest = [step for step in route["steps"] if step not in head and (step in unmade or step["number"] > reached)]

    made = [matches.get(key) for key in done]
    if not rest and all(step in made for step in head):
        raise Invalid(f"{lot.first_report} belongs to a lot that would have no step left.", field="steps")
    numbers = [step["number"] for step in head + rest]
    if not has_rework and (route["any_order"] or numbers == sorted(numbers)):
        return None
    unlinked = {"max_wait_seconds": None, "send_ahead": None}
    steps = [step | unlinked for step in head] + rest
    in_line = [step | {"number": STEP_SPACING * place, "after": None} for place, step in enumerate(steps, start=1)]
    in_line[-1] |= unlinked
    return route | {"lot": lot.number, "steps": in_line}


def _require_fit(lot: Lot, matches: Matches) -> None:
    targets = [new["key"] for key in lot.steps if (new := matches.get(key))]
    if len(set(targets)) < len(targets):
        raise Invalid("Two steps of a lot cannot become the same one.", field="steps")
    for key in lot.steps_under_way:
        report, new = lot.reports[key], matches.get(key)
        if new is None and key in matches:
            raise Invalid(f"{report} is under way, so say which step it becomes.", field="steps")
        if new and report.machine and report.machine.code not in machines_of(new):
            raise Invalid(f"{report} is on {report.machine}, where step {new['number']} cannot run.", field="steps")


def _move_reports(
    lots: Lots, keys: Mapping[int, int], positions: Mapping[int, int], new_keys: set[int], user: User | None
) -> None:
    """A finished step that the new route lacks keeps its report, with its scrap and what it took from stock."""

    def new_key(key: int) -> int:
        return keys.get(key, MAX_KEY - key if key in new_keys else key)

    reports = [report for lot in lots.begun.values() for report in lot.reports.values()]
    moved = [report for report in reports if report.has_begun or report.step_key in keys]
    for report in moved:
        report.step_key = new_key(report.step_key)
        report.route = positions[report.lot]
    stamp(moved, user)
    lots.order.progress.all().delete()  # The rows are written afresh, since two steps may trade keys.
    Progress.objects.bulk_create(moved)

    takes = list(StockMove.objects.filter(order=lots.order, step_key__isnull=False))
    for take in takes:
        take.step_key = new_key(take.step_key or 0)
    save_all(takes)


def _move_pins_and_materials(order: Order, keys: Mapping[int, int], own_routes: list[Row]) -> None:
    numbers = {step["key"]: step["number"] for route in reversed(own_routes) for step in route["steps"]}
    managers: tuple[Any, ...] = (order.pins, order.materials)
    for notes in managers:
        moved = [note for note in notes.all() if note.step_key in numbers]
        notes.all().delete()
        for note in moved:
            if note.step_key not in keys:
                message = f"Step {numbers[note.step_key]} has a pin or a material. Say what it becomes."
                raise Invalid(message, field="steps")
            note.step_key = keys[note.step_key]
            note.route = None
        notes.model.objects.bulk_create(moved)
