"""Changing the routes of an order whose work may have begun.

Reports and pins know a route by its place in the order's list, so they are moved along with it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Q

from scheduler.models import Order, Pin, Progress, ProgressState
from scheduler.services.fields import Row
from scheduler.services.records.routes import is_displaced
from scheduler.services.records.step_keys import machines_of


class Rerouting(NamedTuple):
    """The routes that an order takes before and after a change: its own, or else its job type's."""

    order: Order
    before: Sequence[Row]
    after: Sequence[Row]


def reports_by_lot(orders: Sequence[Order]) -> dict[int, dict[int, list[Progress]]]:
    """By the order's id and the lot."""
    found: dict[int, dict[int, list[Progress]]] = defaultdict(lambda: defaultdict(list))
    for report in Progress.objects.filter(order__in=orders):
        found[report.order_id][report.lot].append(report)
    return found


def objections(change: Rerouting, lots: Mapping[int, Sequence[Progress]]) -> Iterator[str]:
    """Why the lots that have begun cannot go on along the new routes. What has been done must not be lost."""
    passed_by: dict[int, list[Progress]] = defaultdict(list)  # For a new step, a report of each lot that is beyond it.
    for lot, reports in lots.items():
        if any(report.closed_lot for report in reports):
            continue
        position = _new_position(change, lot, reports[0].route)
        if position is None:
            yield f"Lot {lot + 1} is under way on route {reports[0].route + 1}, which cannot be moved or removed."
            continue
        route = change.after[position]
        numbers = _numbers(route)
        begun = {report.step_number for report in reports if report.state != ProgressState.WAITING}
        done = {report.step_number for report in reports if report.state == ProgressState.DONE}
        old_numbers = _numbers(change.before[reports[0].route]) if reports[0].route < len(change.before) else set()
        if lost := sorted((begun & old_numbers) - numbers):
            yield f"Lot {lot + 1} has begun step {lost[0]}, so its route must keep a step with that number."
        elif replaced := _replaced(change.before[reports[0].route : reports[0].route + 1], route, begun):
            yield f"Lot {lot + 1} has begun step {replaced[0]}, so that number cannot go to other work."
        elif numbers <= done:
            yield f"Lot {lot + 1} would have no step left. To complete it, report its last step as done."
        elif not route["any_order"] and all(step["after"] is None for step in route["steps"]):
            for number in numbers - old_numbers:
                if number < max(begun, default=0):
                    passed_by[number].append(reports[0])
    for number, reports in sorted(passed_by.items()):
        if sum(report.quantity for report in reports) + change.order.completed_quantity >= change.order.quantity:
            yield f"The work has already passed the place of step {number}. Put that step after those that have begun."


def move_reports_and_pins(change: Rerouting, lots: Mapping[int, Sequence[Progress]]) -> None:
    """Call it once the new routes are stored."""
    for lot, reports in lots.items():
        position = _new_position(change, lot, reports[0].route) or 0
        of_lot = Q(order=change.order, lot=lot)
        if position != reports[0].route:
            Progress.objects.filter(of_lot).update(route=position)
            Pin.objects.filter(of_lot, route__isnull=False).update(route=position)
        # A lot that was waiting for a step that is now skipped waits for the next one instead.
        numbers = _numbers(change.after[position])
        reported = {report.step_number for report in reports}
        for report in reports:
            following = [number for number in numbers - reported if number > report.step_number]
            if report.state == ProgressState.WAITING and report.step_number not in numbers and following:
                Progress.objects.filter(pk=report.pk).update(step_number=min(following))


def _new_position(change: Rerouting, lot: int, position: int) -> int | None:
    """Where the lot's route now stands. One that loses a route of its own goes back to the one most like it."""
    for place, route in enumerate(change.after):
        if route.get("lot") == lot:
            return place
    old_shared, new_shared = (_shared(routes) for routes in (change.before, change.after))
    if len(old_shared) <= position < len(change.before):
        own = _numbers(change.before[position])
        return max(range(len(new_shared)), key=lambda place: len(own & _numbers(new_shared[place])))
    return None if position >= len(new_shared) or is_displaced(position, old_shared, new_shared) else position


def _replaced(old_routes: Sequence[Row], route: Row, begun: set[int]) -> list[int]:
    """The steps that have begun and whose numbers now stand for a step with neither their name nor their machines."""
    old_steps = {step["number"]: step for old in old_routes for step in old["steps"] if step["number"] in begun}
    return [
        step["number"]
        for step in route["steps"]
        if (old := old_steps.get(step["number"]))
        and not (old["name"] and old["name"] == step["name"])
        and machines_of(old).isdisjoint(machines_of(step))
    ]


def _shared(routes: Sequence[Row]) -> list[Row]:
    """The routes that any lot may take. They stand before the others."""
    return [route for route in routes if route.get("lot") is None]


def _numbers(route: Row) -> set[int]:
    return {step["number"] for step in route["steps"]}
