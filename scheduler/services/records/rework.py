"""Rework: some pieces of a lot that is under way go through steps again, and then the whole lot goes on together.

The lot gets a route of its own, with the repeated steps put in after the furthest that it has begun.
"""

from collections.abc import Sequence

from django.db.models import F
from pydantic import Field

from scheduler.errors import Conflict, Invalid
from scheduler.models import Order, Plant, ProgressState, User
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
        pieces = reports[0].quantity - sum(report.lost_quantity for report in reports)
        if asked.quantity > pieces:
            raise Invalid(f"The lot has only {pieces}.", field="quantity")

        position = reports[0].route
        route = routes[position]
        begun = {report.step_number for report in reports} & {step["number"] for step in route["steps"]}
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
        materials = _materials(ORDERS.row(order)["materials"], routes, position, own_position, reached, shift)
        if shift:
            for notes in (order.pins, order.progress):
                for note in notes.filter(lot=asked.lot, step_number__gt=reached).order_by("-step_number"):
                    notes.filter(pk=note.pk).update(step_number=F("step_number") + shift)
        return ORDERS.save(plant, {"routes": routes, "materials": materials}, user, order)


def _repeats(steps: Sequence[Row], reached: int, quantity: Quantity) -> list[Row]:
    return [
        step
        | {
            "number": reached + place,
            "name": f"Rework: {step['name'].removeprefix('Rework: ') or step['number']}"[:NAME_LENGTH],
            "after": None,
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
        step | {"max_wait_seconds": None} if step["number"] in begun else step
        for step in route["steps"]
        if step["number"] <= reached
    ]
    later = [
        step | {"number": step["number"] + shift, "after": step["after"] and list(map(moved, step["after"]))}
        for step in route["steps"]
        if step["number"] > reached
    ]
    return earlier + repeats + later


def _materials(materials: list[Row], routes: list[Row], source: int, own: int, reached: int, shift: int) -> list[Row]:
    """The order's materials, such that the route `own` waits for those that it waited for as the route `source`."""
    result: list[Row] = []
    for material in materials:
        number = material["step_number"]
        moved = material | {"route": own, "step_number": number + shift if number > reached else number}
        if material["route"] == source:
            result += [moved] if own == source else [material, moved]
        elif material["route"] is None and number > reached:
            # The number may mean another step in the lot's route now, so each route gets an entry of its own.
            places = [
                place
                for place, route in enumerate(routes)
                if place != own and any(step["number"] == number for step in route["steps"])
            ]
            awaited = own == source or source in places
            spread = [material | {"route": place} for place in places] + ([moved] if awaited else [])
            result += spread if shift or not awaited else [material]
        else:
            result.append(material)
    return result
