"""A released run's problem and its context as one problem that carries its own identity. Keys are only added."""

import copy
import math
from datetime import datetime
from fractions import Fraction
from typing import Any

Document = dict[str, Any]


def upgraded(
    problem: Document,
    context: Document,
    *,
    start: datetime,
    tick_seconds: int,
    time_zone: str,
    ids: dict[str, dict[str, int]],
) -> Document:
    """`ids` are by "order", "machine" and "job type", and then by label."""
    problem = copy.deepcopy(problem)
    source = {"start": int(start.timestamp()), "tick_seconds": tick_seconds, "time_zone": time_zone}
    problem["source"] = source | {"calendars": context["calendars"], "horizon": context["horizon"]}
    _label_master_data(problem, context, ids)
    _give_pins_reasons(problem, context)
    job_types = {job_type["name"]: job_type for job_type in problem["job_types"]}
    for order in problem["orders"]:
        note = context["orders"][order["name"]]
        job_type = job_types[order["job_type"]]
        job_type["key"] = ids["job type"].get(note.get("job_type", job_type["name"]))
        if "job_type" in note:
            job_type["code"] = note["job_type"]
        for route, position in zip(job_type["routes"], note.get("route_positions", ()), strict=False):
            route["position"] = position
        order["key"] = ids["order"].get(order["name"])
        order["source"] = _order_source(note)
        if "step_quantities" in note:
            order["source"]["counted"] = _counted(order, note["step_quantities"], job_type["pieces_per_unit"])
    return problem


def _counted(order: Document, quantities: dict[str, dict[str, Any]], scale: int) -> dict[str, int]:
    """How many pieces fewer than its lot has in the problem each of these steps really treats."""
    quantity = order.get("quantity", 1)
    size = order.get("lot_size") or quantity
    return {
        f"{lot}/{step}": min(size, quantity - int(lot) * size) - math.ceil(Fraction(treated) * scale)
        for lot, by_step in quantities.items()
        for step, treated in by_step.items()
    }


def _label_master_data(problem: Document, context: Document, ids: dict[str, dict[str, int]]) -> None:
    for machine in problem["machines"]:
        note = context["machines"][machine["name"]]
        machine["key"] = ids["machine"].get(machine["name"])
        machine["source"] = {key: value for key, value in note.items() if value and key != "batch_size"}
        if "batch_size" in note:
            problem["source"]["batch_scale"] = int(machine["batch_size"] / Fraction(note["batch_size"]))

    for job_type in problem["job_types"]:
        name = job_type["name"]
        job_type["pieces_per_unit"] = context.get("pieces_per_unit", {}).get(name, 1)
        for position, (route, numbers) in enumerate(
            zip(job_type["routes"], context["step_numbers"][name], strict=True)
        ):
            route["position"] = position
            for step, number in zip(route["steps"], numbers, strict=True):
                step["key"] = step["number"] = number


def _order_source(note: Document) -> Document:
    source = {"quantity": note["quantity"], "release": _unix(note["release"]), "due": _unix(note["due"])}
    if "unit" in note:
        source["unit"] = note["unit"]
    if "materials" in note:
        source["materials"] = [[one["name"], one["step_number"], _unix(one["at"])] for one in note["materials"]]
    return source


def _unix(text: str | None) -> float | None:
    return datetime.fromisoformat(text).timestamp() if text else None


def _give_pins_reasons(problem: Document, context: Document) -> None:
    """The context listed the planner's own pins wherever the problem had others."""

    def place(pin: Document) -> tuple[Any, ...]:
        return tuple(pin.get(name) for name in ("order", "lot", "step", "machine", "unit", "start"))

    own = set(map(place, context["pins"] if "pins" in context else problem.get("fixed", [])))
    moves = {(move["order"], move["lot"], move["step_number"]) for move in context.get("moves", [])}
    job_types = {order["name"]: order["job_type"] for order in problem["orders"]}
    for pin in problem.get("fixed", []):
        numbers = context["step_numbers"][job_types[pin["order"]]][pin.get("route") or 0]
        if (
            pin.get("machine")
            and pin["step"] < len(numbers)
            and (pin["order"], pin["lot"], numbers[pin["step"]]) in moves
        ):
            pin["reason"] = "move"
        elif place(pin) not in own:
            pin["reason"] = "frozen"
