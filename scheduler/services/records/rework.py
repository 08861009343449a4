"""Rework: some pieces of a lot that is under way go through steps again, and then the whole lot goes on together.

The lot gets a route of its own, with the repeated steps put in after the furthest that it has begun.
"""

from collections.abc import Sequence

from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import Material, Order, Plant, ProgressState, User
from scheduler.models.base import NAME_LENGTH, Quantity
from scheduler.services.audit import require_current, writing
from scheduler.services.fields import Amount, Row, Schema, Whole, validated
from scheduler.services.records.combinations import UNFINISHED
from scheduler.services.records.orders import ORDERS, routes_in_use


class ReworkRow(Schema):
    lot: Whole = Field(0, description="From 0.")
    quantity: Amount = Field(description="How much of the lot needs rework.")
    step_numbers: list[Whole] = Field(min_length=1, description="The steps to do again. The lot has begun them.")


def add_rework(*, plant: Plant, order: Order, data: object, user: User | None) -> Order:
    asked = validated(ReworkRow, data)
    with writing(plant) as plant:
        order = ORDERS.stored(plant).get(pk=require_current(order, None).pk)
        reports = list(order.progress.filter(lot=asked.lot).exclude(state=ProgressState.WAITING))
        routes = routes_in_use(order)
        if not reports or reports[0].route >= len(routes):
            raise Invalid("This lot has not begun, so it has nothing to rework.", field="lot")
        if order.status not in UNFINISHED or any(report.closed_lot for report in reports):
            raise Conflict("This lot is no longer under way. Undo its last report first, or add a one-off order.")
        pieces = reports[0].quantity + reports[0].overrun - sum(report.lost_quantity for report in reports)
        if asked.quantity > pieces:
            raise Invalid(f"The lot has only {pieces}.", field="quantity")

        position = reports[0].route
        route = routes[position]
        reported = {report.step_key for report in reports}
        begun = {step["number"] for step in route["steps"] if step["key"] in reported}
        if untouched := sorted(set(asked.step_numbers) - begun):
            raise Invalid(f"This lot has not begun a step {untouched[0]}.", field="step_numbers")
        repeated = [step for step in route["steps"] if step["number"] in asked.step_numbers]

        # Steps numbered 1, 2, 3 leave no room, so the lot's later steps move up.
        reached = route["steps"][-1]["number"] if route["any_order"] else max(begun)
        later = [step["number"] for step in route["steps"] if step["number"] > reached]
        shift = max(0, reached + len(repeated) + 1 - later[0]) if later else 0

        steps = _with_rework(route, begun, _repeats(repeated, reached, asked.quantity), shift)
        own_position = position if route["lot"] == asked.lot else len(routes)
        routes[own_position : own_position + 1] = [route | {"lot": asked.lot, "steps": steps}]
        order = ORDERS.save(plant, {"routes": routes}, user, order)
        if own_position != position:  # The lot still waits for the material of the route that it has left.
            awaited = order.materials.filter(route=position).values("step_key", "at", "name")
            Material.objects.bulk_create(Material(order=order, route=own_position, **each) for each in awaited)
        return ORDERS.stored(plant).get(pk=order.pk)


def _repeats(steps: Sequence[Row], reached: int, quantity: Quantity) -> list[Row]:
    """The pieces have their components already."""
    return [
        step
        | {
            "number": reached + place,
            "name": f"Rework: {step['name'].removeprefix('Rework: ') or step['number']}"[:NAME_LENGTH],
            "key": None,
            "after": None,
            "components": [],
            "planned_scrap": 0,
            "send_ahead": None,
            "quantity": quantity,
        }
        for place, step in enumerate(steps, start=1)
    ]


def _with_rework(route: Row, begun: set[int], repeats: list[Row], shift: int) -> list[Row]:
    """The rework waits for all that has begun, and the later steps that waited for any of that wait for the rework."""
    reached = repeats[0]["number"] - 1
    forks = any(step["after"] is not None for step in route["steps"])
    if forks:
        repeats = [repeats[0] | {"after": sorted(begun)}, *repeats[1:]]

    def moved(number: int) -> int:
        if number in begun:
            return int(repeats[-1]["number"])
        return number + shift if number > reached else number

    # Work that has begun no longer has to be followed in time: what follows it is the rework.
    earlier = [
        step | {"max_wait_seconds": None, "send_ahead": None} if step["number"] in begun else step
        for step in route["steps"]
        if step["number"] <= reached
    ]
    later = [
        step | {"number": step["number"] + shift, "after": step["after"] and list(map(moved, step["after"]))}
        for step in route["steps"]
        if step["number"] > reached
    ]
    return earlier + repeats + later
