"""Changing the routes of an order whose work may have begun.

Reports and pins know a route by its place in the order's list, so they are moved along with it.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import Case, QuerySet, When

from scheduler.models import Order, Pin, Progress
from scheduler.services.fields import Row
from scheduler.services.records.step_keys import keys_before, machines_of, new_positions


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
    """Why the lots that have begun cannot go on along the new routes. No work may be lost, or pass for done."""
    passed_by: dict[int, list[Progress]] = defaultdict(list)  # For a new step's number, a report of each lot beyond it.
    for lot, reports in lots.items():
        if any(report.closed_lot for report in reports):
            continue
        position = _new_position(change, lot, reports[0].route)
        if position is None:
            yield f"Lot {lot + 1} is under way on route {reports[0].route + 1}, which cannot be removed."
            continue
        old_route, route = change.before[min(reports[0].route, len(change.before) - 1)], change.after[position]
        old_steps, steps = _steps(old_route), _steps(route)
        begun = {report.step_key for report in reports if report.has_begun} & old_steps.keys()
        done = {report.step_key for report in reports if report.is_done}
        if lost := [
            step for key, step in old_steps.items() if key in begun and not _is_same_work(step, steps.get(key))
        ]:
            yield f"Lot {lot + 1} has begun step {lost[0]['number']}, so its route must keep that step."
            continue
        if steps.keys() <= done:
            yield f"Lot {lot + 1} would have no step left. To complete it, report its last step as done."
        # A step without a report that stands before a begun one counts as done.
        for key in sorted(_passed(route, begun) - _passed(old_route, begun) - begun):
            if key in old_steps:
                number = steps[key]["number"]
                yield f"Lot {lot + 1} has yet to make step {number}, so that must come after those that it has begun."
            else:
                passed_by[steps[key]["number"]].append(reports[0])
    for number, reports in sorted(passed_by.items()):
        if sum(report.quantity for report in reports) + change.order.completed_quantity >= change.order.quantity:
            yield f"The work has already passed the place of step {number}. Put that step after those that have begun."


def move_reports_and_pins(change: Rerouting, lots: Mapping[int, Sequence[Progress]]) -> None:
    """Call it once the new routes are stored."""
    pins = Pin.objects.filter(order=change.order)
    follow_routes(pins.exclude(lot__in=lots), new_positions(change.before, change.after))
    for lot, reports in lots.items():
        position = _new_position(change, lot, reports[0].route) or 0
        if position != reports[0].route:
            Progress.objects.filter(order=change.order, lot=lot).update(route=position)
            pins.filter(lot=lot, route__isnull=False).update(route=position)
        # A lot that was waiting for a step that is now skipped waits for the next one instead.
        steps = _steps(change.after[position])
        reported = {report.step_key for report in reports}
        passed = _passed(change.after[position], {report.step_key for report in reports if report.has_begun})
        following = [key for key in steps if key not in reported | passed]
        for report in reports:
            if not report.has_begun and report.step_key not in steps and following:
                Progress.objects.filter(pk=report.pk).update(step_key=following.pop(0))


def follow_routes(notes: QuerySet[Any], positions: Mapping[int, int]) -> None:
    """Move reports, pins or materials from their route's old position to its new one."""
    if moved := {old: new for old, new in positions.items() if old != new}:
        notes.filter(route__in=moved).update(route=Case(*(When(route=old, then=new) for old, new in moved.items())))


def _new_position(change: Rerouting, lot: int, position: int) -> int | None:
    """Where the lot's route now stands. One that loses a route of its own goes back to the one most like it."""
    for place, route in enumerate(change.after):
        if route.get("lot") == lot:
            return place
    if position < len(change.before) and change.before[position].get("lot") is not None:
        own = _steps(change.before[position]).keys()
        shared = [place for place, route in enumerate(change.after) if route.get("lot") is None]
        return max(shared, key=lambda place: len(own & _steps(change.after[place]).keys()))
    return new_positions(change.before, change.after).get(position)


def _is_same_work(old: Row, new: Row | None) -> bool:
    """A step with neither the old name nor an old machine is other work, whatever its key."""
    if new is None:
        return False
    return bool(old["name"] and old["name"] == new["name"]) or not machines_of(old).isdisjoint(machines_of(new))


def _passed(route: Row, begun: set[int]) -> set[int]:
    """The keys of the steps that the begun ones wait for."""
    return {key for later, keys in keys_before(route).items() if later in begun for key in keys}


def _steps(route: Row) -> dict[int, Row]:
    return {step["key"]: step for step in route["steps"]}
