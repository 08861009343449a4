"""A run's input in real terms, so that two runs do not differ merely in their ticks or in how they count pieces."""

from collections.abc import Iterable
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from scheduler.models import Run, RunData
from scheduler.operation_names import operation_label
from scheduler.translation.run_context import Document, RunContext, in_units, parse_quantity
from scheduler.translation.timetable import Hours
from solvers.model.values import json_number
from solvers.problem import Problem

Inputs = dict[tuple[str, str], dict[str, Any]]  # The fields of each thing, by its kind and name.

_SETTINGS = (
    *("start", "objective", "solver", "time_limit", "seed", "parameters"),
    *("frozen_minutes", "tick_seconds", "time_zone", "afresh"),
)
# Every other key of a problem is a setting, so that a new one is compared too.
_READ_APART = ("format", "name", "objective", "machines", "job_types", "orders", "fixed", "started", "previous")
_PROBLEM_SETTINGS = [name for name in Problem.model_fields if name not in _READ_APART]


def inputs_of(run: Run, data: RunData, since: datetime) -> Inputs:
    """Stops and overtime that are over by `since` are left out. A value that is a list is too long to show."""
    problem = data.problem
    context: RunContext = data.context
    today = since.astimezone(run.zone).date()
    job_types = {job_type["name"]: _job_type(job_type, context) for job_type in problem["job_types"]}

    inputs: Inputs = {("setting", name): {name: getattr(run, name)} for name in _SETTINGS}
    for name in _PROBLEM_SETTINGS:
        inputs["setting", name] = {name: problem.get(name, _default(name))}
    for order in problem["orders"]:
        inputs["order", order["name"]] = _order(order, job_types[order["job_type"]], context)
    for machine in problem["machines"]:
        inputs["machine", machine["name"]] = _machine(machine, context, since, today)
    for code, timetable in context["calendars"].items():
        inputs["calendar", code] = timetable | {"overtime": _overtime(timetable.get("overtime", []), today)}
    for order in problem["orders"]:
        if "job_type" not in context["orders"][order["name"]]:
            inputs["job type", order["job_type"]] = job_types[order["job_type"]]
    for lot in problem.get("started", []):
        inputs["progress", f"{lot['order']}, lot {lot['lot'] + 1}"] = _progress(run, lot, since)
    return inputs | _pins(run, problem, context)


def _default(setting: str) -> Any:
    """As the problem's document would have it."""
    default = Problem.model_fields[setting].default
    return json_number(default) if isinstance(default, Decimal) else default


def _order(order: Document, job_type: dict[str, Any], context: RunContext) -> dict[str, Any]:
    note = context["orders"][order["name"]]
    lot_size = order.get("lot_size")
    has_own_job_type = "job_type" in note and not note.get("follows_job_type")
    return {
        "job_type": note.get("job_type", order["job_type"]),
        "quantity": parse_quantity(note["quantity"]),
        "unit": note.get("unit", ""),
        "lot_size": lot_size and in_units(context, order["job_type"], lot_size),
        "weight": order.get("weight", 1),
        "early_weight": order.get("early_weight", 0),
        "after": ", ".join(order.get("after", [])),
        "release": note["release"] and datetime.fromisoformat(note["release"]),
        "due": note["due"] and datetime.fromisoformat(note["due"]),
        "materials": tuple(
            (material["name"], material["step_number"], datetime.fromisoformat(material["at"]))
            for material in note.get("materials", [])
        ),
        "own_route": [job_type] if has_own_job_type else [],
    }


def _machine(machine: Document, context: RunContext, since: datetime, today: date) -> dict[str, Any]:
    note = context["machines"][machine["name"]]
    subcontractor = note.get("subcontractor", False)
    stops = [tuple(datetime.fromtimestamp(seconds, UTC) for seconds in stop) for stop in note["stops"]]
    return {
        "capacity": 1 if subcontractor else machine.get("capacity", 1),
        "subcontractor": subcontractor,
        "batch_size": parse_quantity(note["batch_size"]) if "batch_size" in note else None,
        "blocking": machine.get("blocking", False),
        "last_family": machine.get("last_family"),
        "calendar": note["calendar"],
        "changeovers": machine.get("setups", []),
        "downtime": tuple((start, end) for start, end in stops if end > since),
        "overtime": _overtime(note.get("overtime", []), today),
    }


def _overtime(documents: Iterable[list[Any]], today: date) -> tuple[Hours, ...]:
    return tuple(hours for hours in map(Hours.parse, documents) if hours.day >= today)


def _job_type(job_type: Document, context: RunContext) -> dict[str, Any]:
    """With its times for one unit of quantity, to fewer digits than counting in smaller pieces can change."""
    scale = context.get("pieces_per_unit", {}).get(job_type["name"], 1)

    def per_unit(step: Document) -> Document:
        options = [option | {"per_piece": f"{option.get('per_piece', 0) * scale:.12g}"} for option in step["options"]]
        return step | {"options": options}

    routes = [route | {"steps": list(map(per_unit, route["steps"]))} for route in job_type["routes"]]
    return {"family": job_type.get("family"), "routes": routes}


def _pins(run: Run, problem: Document, context: RunContext) -> Inputs:
    """The frozen window follows from a setting and the published plan, so its pins are not listed."""
    inputs: Inputs = {}
    for move in context.get("moves", []):
        label = operation_label(move["order"], move["lot"], move["step_number"])
        start = move["start"] and datetime.fromisoformat(move["start"])
        inputs["move", label] = {"machine": move["machine"], "start": start}
    job_types = {order["name"]: order["job_type"] for order in problem["orders"]}
    for pin in context.get("pins", problem.get("fixed", [])):
        place = {name: pin.get(name) for name in ("machine", "unit", "start")}
        if "route_positions" in context["orders"][pin["order"]] and set(place.values()) == {None}:
            continue  # It only keeps the lot off the route of another.
        routes = context["step_numbers"][job_types[pin["order"]]]
        numbers = max(routes, key=len) if pin.get("route") is None else routes[pin["route"]]
        label = operation_label(pin["order"], pin["lot"], numbers[pin["step"]])
        start = None if place["start"] is None else run.instant(place["start"])
        if ("move", label) not in inputs:
            inputs["pin", label] = place | {"route": pin.get("route"), "start": start}
    return inputs


def _progress(run: Run, lot: Document, since: datetime) -> dict[str, Any]:
    on = lot.get("on", [])
    running = on if isinstance(on, list) else [on]
    ready = run.instant(lot.get("ready") or 0)
    return {
        "steps_done": len(lot.get("done", [])),
        "running_on": ", ".join(step["machine"] for step in running) or None,
        "seconds_left": sum(step["remaining"] for step in running) * run.tick_seconds,
        "ready": ready if ready > since else None,
        "start_by": None if lot.get("by") is None else run.instant(lot["by"]),
    }
