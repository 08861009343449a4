"""A problem's routes as a plant's."""

from collections import defaultdict
from decimal import ROUND_DOWN, Decimal
from typing import Any, NoReturn

from scheduler.errors import Invalid
from scheduler.operation_names import STEP_SPACING
from scheduler.translation.reading import in_units
from solvers.problem import JobType, Need, Problem, Route, Step

Row = dict[str, Any]


def refuse(message: str) -> NoReturn:
    raise Invalid(message, field="problem")


class RouteWriter:
    def __init__(self, problem: Problem, tick_seconds: int) -> None:
        self.problem = problem
        self.tick = tick_seconds
        self.has_followers = bool(problem.items) or any(order.after for order in problem.orders)

    def route(self, route: Route, job_type: JobType, lot_pieces: int | None) -> Row:
        """`lot_pieces` is given where every lot that takes the route has so many."""
        followed = {before for index in range(len(route.steps)) for before in route.steps_before(index)}
        steps = []
        for index, step in enumerate(route.steps):
            row = self._step(index, step, job_type, lot_pieces)
            if index not in followed:
                row["send_ahead"] = None  # A problem may say it of a last step, where it binds nothing.
            # In a plant, a wait after a last step holds back other orders. In a problem only its `lag` does.
            if index not in followed and not route.any_order and self.has_followers:
                row |= {"wait_seconds": step.lag * self.tick, "max_wait_seconds": None}
            elif step.lag > step.wait:
                refuse(f"Job type {job_type.name} has a lag on a step that others follow. A plant has only waits.")
            steps.append(row)
        return {"name": route.name, "any_order": route.any_order, "steps": steps}

    def _step(self, index: int, step: Step, job_type: JobType, lot_pieces: int | None) -> Row:
        scale = job_type.pieces_per_unit
        per_unit = Decimal(scale)  # How many of the step's pieces one unit of the lot stands for.
        quantity = None
        if step.pieces not in (None, lot_pieces):
            if lot_pieces is None:
                refuse(f"A step of {job_type.name} has pieces of its own. In a plant, only a single lot's step can.")
            if step.pieces and step.pieces < lot_pieces and not step.takes:
                quantity = in_units(step.pieces, scale)
            else:
                per_unit = per_unit * (step.pieces or 0) / lot_pieces
        for name in (*step.crew_names, *(option.machine for option in step.options)):
            if self.problem.machine_named[name].skills:
                refuse(f"A step of {job_type.name} names the person {name}. In a plant, it asks for a skill.")
        options = [
            {"machine": one.machine, "duration_seconds": one.duration * self.tick}
            | {"per_piece_seconds": _cut_short(one.per_piece * per_unit * self.tick)}
            for one in step.options
        ]
        per_lot: dict[str, Decimal] = defaultdict(Decimal)
        per_piece: dict[str, Decimal] = defaultdict(Decimal)
        for flow in step.takes:
            per_lot[flow.item] += flow.per_lot
            per_piece[flow.item] += _cut_short(flow.per_piece * per_unit)
        return {
            "name": step.name,
            "pausable": step.pausable,
            "wait_seconds": step.wait * self.tick,
            "max_wait_seconds": None if step.max_wait is None else step.max_wait * self.tick,
            "after": None if step.after is None else list(map(step_number, step.after)),
            "needs": [_need(need, need.during) for need in (*step.crews, *step.skills)]
            + [_need(need, "changeover") for need in step.changeover_needs],
            "options": options,
            "key": step_number(index),
            "quantity": quantity,
            "components": [
                {"item": item, "per_lot": amount, "per_piece": per_piece[item]}
                for item, amount in per_lot.items()
                if amount or per_piece[item]
            ],
            "send_ahead": step.send_ahead and in_units(step.send_ahead, scale),
            "spread": step.spread,
        }


def _need(need: Need, during: str | None) -> Row:
    return ({"machine": need.machine} if need.machine else {"skill": need.skill}) | {
        "share": need.share,
        "during": during,
    }


def _cut_short(amount: Decimal) -> Decimal:
    """To the places that a plant stores. Rounding up could add a tick."""
    return amount if int(amount.as_tuple().exponent) >= -20 else amount.quantize(Decimal("1e-16"), ROUND_DOWN)


def step_number(step: int) -> int:
    return (step + 1) * STEP_SPACING


def step_columns(index: int) -> Row:
    """A new route's steps have their numbers as keys."""
    return {"step_key": step_number(index), "step_number": step_number(index)}
