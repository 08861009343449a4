"""A released run's problem and its context as one problem that carries its own identity. It means the same."""

import copy
import math
from collections import defaultdict
from datetime import datetime
from fractions import Fraction
from typing import Any

Document = dict[str, Any]


def upgraded(
    problem: Document,
    result: Document | None,
    context: Document,
    *,
    start: datetime,
    tick_seconds: int,
    time_zone: str,
    ids: dict[str, dict[str, int]],
) -> tuple[Document, Document | None]:
    """The problem and its result. `ids` are by "order", "machine" and "job type", and then by label."""
    problem, result = copy.deepcopy((problem, result))
    source = {"start": int(start.timestamp()), "tick_seconds": tick_seconds, "time_zone": time_zone}
    problem["source"] = source | {"calendars": context["calendars"], "horizon": context["horizon"]}
    _label_master_data(problem, context, ids)
    job_types = {job_type["name"]: job_type for job_type in problem["job_types"]}
    _give_pins_reasons(problem, context)

    # Everything that names a route of a lot by its index.
    entries = defaultdict(list)
    planned = problem.get("previous", {}).get("operations", [])
    for entry in (*problem.get("started", []), *problem.get("fixed", []), *(result or {}).get("operations", [])):
        entries[entry["order"]].append(entry)
    earlier = defaultdict(list)
    for entry in planned:
        earlier[entry["order"]].append(entry)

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
        positions = note.get("route_positions", [])
        if "step_quantities" in note or len(set(positions)) < len(positions):
            _list_lots(order, job_type, note, entries[order["name"]], earlier[order["name"]])
    if "fixed" in problem:
        problem["fixed"] = [pin for pin in problem["fixed"] if not _only_kept_a_lot_on_its_route(pin, context)]
    return problem, result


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

    own = set(map(place, context.get("pins", problem.get("fixed", []))))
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


def _only_kept_a_lot_on_its_route(pin: Document, context: Document) -> bool:
    positions = context["orders"][pin["order"]].get("route_positions", [])
    return len(set(positions)) < len(positions) and not {"machine", "unit", "start"} & pin.keys()


def _list_lots(
    order: Document, job_type: Document, note: Document, entries: list[Document], earlier: list[Document]
) -> None:
    """Each lot gets the one route that it was held to, with the pieces that its steps really treat."""
    quantity = order.pop("quantity", 1)
    size = order.pop("lot_size", None)
    scale = job_type["pieces_per_unit"]
    if size:
        order["source"]["lot_size"] = size // scale if size % scale == 0 else str(size / scale)
    sizes = [min(size or quantity, quantity - done) for done in range(0, quantity, size or quantity)]
    materials = order.pop("materials", [])
    positions = note.get("route_positions", [])
    has_copies = len(set(positions)) < len(positions)
    of_lot = defaultdict(list)
    for entry in entries:
        of_lot[entry["lot"]].append(entry)

    order["lots"] = []
    only_route = {}
    for number, pieces in enumerate(sizes):
        routes = copy.deepcopy(job_type["routes"])
        for material in materials:
            step = routes[material.get("route", 0)]["steps"][material["step"]]
            step["earliest"] = max(step.get("earliest", 0), material["at"])
        treated = note.get("step_quantities", {}).get(str(number), {})
        for step in (step for route in routes for step in route["steps"] if str(step["number"]) in treated):
            _set_pieces(step, math.ceil(Fraction(treated[str(step["number"])]) * scale), of=pieces)
        if has_copies:
            only_route[number] = next((one["route"] for one in of_lot[number] if one.get("route") is not None), 0)
            routes = [routes[only_route[number]]]
            for entry in of_lot[number]:
                entry["route"] = 0
        order["lots"].append(
            {"pieces": pieces} if routes == job_type["routes"] else {"pieces": pieces, "routes": routes}
        )
    for entry in earlier:
        if entry["lot"] in only_route:
            entry["route"] = int(entry.get("route", 0) != only_route[entry["lot"]])


def _set_pieces(step: Document, pieces: int, *, of: int) -> None:
    """The step takes as long as it did for the whole lot."""
    if pieces > of:
        return
    step["pieces"] = pieces
    for option in step["options"]:
        total = Fraction(repr(option.get("per_piece", 0))) * of
        if total and not pieces:
            option["duration"] = math.ceil(Fraction(repr(option.get("duration", 0))) + total)
        elif total:
            per_piece = float(total / pieces)
            while Fraction(repr(per_piece)) * pieces > total:
                per_piece = math.nextafter(per_piece, 0)
            option["per_piece"] = per_piece
