"""A run's problem in real terms, so that two runs do not differ merely in their ticks or in how they count pieces.

It reads the problem's document, which for a large plant is several times quicker than parsing it.
"""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from scheduler.instants import TickGrid
from scheduler.operation_names import operation_label
from scheduler.translation.reading import in_units, instant, parse_quantity
from scheduler.translation.timetable import Hours

Document = dict[str, Any]
Inputs = dict[tuple[str, str], dict[str, Any]]  # The fields of each thing, by its kind and name.

_SETTINGS = {"permutation": False, "repeat": None, "setup_weight": 0, "spread": 0, "start_late": False}
_STEP_FIELDS = ("name", "number", "needs", "changeover_needs", "pausable", "after")


def inputs_of(problem: Document, since: datetime) -> Inputs:
    """Stops and overtime that are over by `since` are left out. A value that is a list is too long to show."""
    reader = _Reader(problem, since)
    inputs: Inputs = {("setting", name): {name: problem.get(name, default)} for name, default in _SETTINGS.items()}
    inputs["setting", "margin_seconds"] = {"margin_seconds": problem.get("margin", 0) * reader.grid.tick_seconds}
    for order in problem["orders"]:
        if not order.get("proposed") and not order.get("source", {}).get("held"):
            inputs["order", order["name"]] = reader.order(order)
    for machine in problem["machines"]:
        inputs["person" if machine.get("skills") else "machine", machine["name"]] = reader.machine(machine)
    for code, timetable in problem["source"].get("calendars", {}).items():
        overtime = _overtime(timetable.get("overtime", []), reader.today)
        inputs["calendar", code] = {"rota_weeks": 1, "rota_start": None} | timetable | {"overtime": overtime}
    for name, job_type in reader.job_types.items():
        if "code" not in job_type:
            inputs["job type", name] = reader.job_type(job_type)
    for item in problem.get("items", []):
        inputs["item", item["name"]] = reader.item(item)
    for started in problem.get("started", []):
        number, _ = reader.lot(started)
        inputs["progress", f"{started['order']}, lot {number + 1}"] = reader.progress(started)
    # The frozen window follows from a setting and the published plan, so its pins are not listed.
    for pin in problem.get("fixed", []):
        if pin.get("reason") != "frozen":
            label, fields = reader.pin(pin)
            inputs[pin.get("reason", "pin"), label] = fields
    return inputs


class _Reader:
    def __init__(self, problem: Document, since: datetime) -> None:
        self.source = problem["source"]
        self.since = since
        self.grid = TickGrid(instant(self.source["start"]), self.source["tick_seconds"])
        self.today = since.astimezone(ZoneInfo(self.source["time_zone"])).date()
        self.job_types = {job_type["name"]: job_type for job_type in problem["job_types"]}
        self.orders = {order["name"]: order for order in problem["orders"]}

    def order(self, order: Document) -> Document:
        source = order.get("source", {})
        job_type = self.job_types[order["job_type"]]
        scale = job_type.get("pieces_per_unit", 1)
        own_routes = [route for lot in order.get("lots", ()) for route in lot.get("routes", ())]
        usual = {step["key"]: step for route in job_type["routes"] for step in route["steps"]}
        added = [step for route in own_routes for step in route["steps"] if step["key"] not in usual]
        lot_size = in_units(order["lot_size"], scale) if "lot_size" in order else None
        quantity = in_units(order.get("quantity", 1), scale)
        return {
            "job_type": job_type.get("code", job_type["name"]),
            "quantity": parse_quantity(source["quantity"]) if "quantity" in source else quantity,
            "unit": source.get("unit", ""),
            "lot_size": parse_quantity(source["lot_size"]) if "lot_size" in source else lot_size,
            "weight": float(source.get("weight", order.get("weight", 1))),
            "early_weight": order.get("early_weight", 0),
            "after": ", ".join(order.get("after", [])),
            "release": self._date(source, "release", order.get("release") or None),
            "due": self._date(source, "due", order.get("due")),
            "promised": self._date(source, "promised", None),
            "materials": tuple(
                (name, usual[key]["number"] if key in usual else None, instant(at))
                for name, key, at in source.get("materials", [])
            ),
            "own_route": [self.job_type(job_type)] if "code" in job_type else [step["key"] for step in added],
        }

    def _date(self, source: Document, name: str, tick: int | None) -> datetime | None:
        if name in source:
            return None if source[name] is None else instant(source[name])
        return None if tick is None else self.grid.instant(tick)

    def machine(self, machine: Document) -> Document:
        source = machine.get("source", {})
        stops = [(instant(start), instant(end)) for start, end in source.get("stops", [])]
        hours = {
            "calendar": source.get("calendar"),
            "downtime": tuple((start, end) for start, end in stops if end > self.since),
            "overtime": _overtime(source.get("overtime", []), self.today),
        }
        if machine.get("skills"):
            return hours | {"skills": ", ".join(machine["skills"])}
        subcontractor = source.get("subcontractor", False)
        tick = self.grid.tick_seconds
        listed = {(one["from"], one["to"]): one["duration"] * tick for one in machine.get("setups", [])}
        size = machine.get("batch_size")
        return hours | {
            "capacity": 1 if subcontractor else machine.get("capacity", 1),
            "subcontractor": subcontractor,
            "batch_size": size and in_units(size, self.source.get("batch_scale", 1)),
            "blocking": machine.get("blocking", False),
            "last_family": machine.get("last_family"),
            "changeovers": [listed, machine.get("setup_matrix"), machine.get("default_setup", 0) * tick],
        }

    def job_type(self, job_type: Document) -> Document:
        """With its times in seconds for one unit of quantity, to fewer digits than a tick or a piece can change."""
        scale = job_type.get("pieces_per_unit", 1)
        tick = self.grid.tick_seconds

        def described(step: Document) -> list[Any]:
            times = [
                (one["machine"], f"{one.get('duration', 0) * tick:.12g} {one.get('per_piece', 0) * tick * scale:.12g}")
                for one in step["options"]
            ]
            takes = [
                (one["item"], one.get("per_lot"), f"{one.get('per_piece', 0) * scale:.12g}")
                for one in step.get("takes", [])
            ]
            waits = [step.get("wait", 0) * tick, step.get("max_wait") and step["max_wait"] * tick]
            return [times, takes, waits, step.get("send_ahead", 0) / scale, *map(step.get, _STEP_FIELDS)]

        routes = [[route.get("any_order"), *map(described, route["steps"])] for route in job_type["routes"]]
        return {"family": job_type.get("family", job_type["name"]), "routes": routes}

    def item(self, item: Document) -> Document:
        ordered = (delivery for delivery in item.get("deliveries", []) if not delivery.get("proposed"))
        return {
            "stock": item.get("stock", 0),
            "lead_time_days": item.get("source", {}).get("lead_time_days"),
            "deliveries": [(one.get("key"), one["quantity"], self.grid.instant(one["at"])) for one in ordered],
        }

    def lot(self, entry: Document) -> tuple[int, list[Document]]:
        """The plant's number and the routes of the lot that a pin or a started lot names."""
        order = self.orders[entry["order"]]
        lot: Any = order["lots"][entry["lot"]] if "lots" in order else {}
        return lot.get("number", entry["lot"]), lot.get("routes") or self.job_types[order["job_type"]]["routes"]

    def progress(self, started: Document) -> Document:
        on = started.get("on", [])
        running = on if isinstance(on, list) else [on]
        steps = self.lot(started)[1][started.get("route", 0)]["steps"]
        cooling = [step["earliest"] for step in steps if step.get("earliest_reason", {}).get("kind") == "wait"]
        ready = self.grid.instant(max([started.get("ready") or 0, *cooling]))
        return {
            "steps_done": len(started.get("done", [])),
            "running_on": ", ".join(step["machine"] for step in running) or None,
            "seconds_left": sum(step["remaining"] for step in running) * self.grid.tick_seconds,
            "ready": ready if ready > self.since else None,
            "start_by": self._date({}, "by", started.get("by")),
        }

    def pin(self, pin: Document) -> tuple[str, Document]:
        number, routes = self.lot(pin)
        route = routes[pin["route"]] if "route" in pin else max(routes, key=lambda route: len(route["steps"]))
        label = operation_label(pin["order"], number, route["steps"][pin["step"]]["number"])
        fields = {"machine": pin.get("machine"), "start": self._date({}, "start", pin.get("start"))}
        if pin.get("reason") != "move":
            fields |= {"unit": pin.get("unit"), "route": route.get("position") if "route" in pin else None}
        return label, fields


def _overtime(documents: Iterable[list[Any]], today: date) -> tuple[Hours, ...]:
    return tuple(hours for hours in map(Hours.parse, documents) if hours.day >= today)
