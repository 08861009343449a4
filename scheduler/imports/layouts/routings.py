"""One row for each machine that can do a step. A job type in the file gets the routes that the file gives it."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from statistics import mode
from typing import Any
from zoneinfo import ZoneInfo

from scheduler.errors import Fault
from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Draft, Field, Layout, Line, names_of
from scheduler.imports.values.durations import as_minutes, read_duration, read_unit
from scheduler.imports.values.names import Names
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import fold, read_code, read_list, read_text, write_list
from scheduler.imports.values.words import read_flag
from scheduler.models import Plant
from scheduler.services.fields import Row
from scheduler.services.records.job_types import JOB_TYPES

# fmt: off
FIELDS = (
    Field("code", "Job type", read_code, synonyms.JOB_TYPE,
          "Its code. Empty: the same as in the row above.", "BRACKET", required=True),
    Field("route", "Route", read_text, "route name, routing, routing no, alternative, arbeitsplan",
          "A name for each way to make it, if there are several.", "main"),
    Field("number", "Step", read_number, synonyms.STEP,
          "Steps run in the order of their numbers. Rows with one number are alternative machines.", "10"),
    Field("machine", "Machine", read_code, synonyms.MACHINE,
          "The code of a machine that can do the step.", "SAW", required=True),
    Field("duration_seconds", "Time per lot", read_duration, synonyms.PER_LOT,
          "The time for a lot of any size.", "5", completed_by=("lot_unit", "unit"), header="Minutes per lot"),
    Field("per_piece_seconds", "Time per piece", read_duration, synonyms.PER_PIECE,
          "The further time for each piece.", "0.5", completed_by=("piece_unit", "unit"), header="Minutes per piece"),
    Field("step_name", "Step name", read_text, synonyms.STEP_NAME, "What is done.", "Cut to length"),
    Field("wait_seconds", "Wait after", read_duration, synonyms.WAIT,
          "Cooling or transport before the next step.", completed_by=("wait_unit", "unit"),
          header="Wait after (minutes)"),
    Field("pausable", "May pause", read_flag, "can pause, interruptible",
          "No if it cannot stand still through closed time.", keeps=True),
    Field("needs", "Also needs", read_list, "crew, tool, tools",
          "Crews and tools that it holds too, with semicolons between them."),
    Field("name", "Job type name", read_text, "product name, item name, material description, part name",
          "What people call the job type."),
    Field("family", "Family", read_text, "setup family, changeover family, product family, rüstfamilie",
          "For changeovers. Empty: its code."),
    Field("lot_size", "Lot size", read_number, synonyms.LOT_SIZE, "For orders that give none."),
    Field("route_number", "Route number", read_number, "route no", "Tells routes apart where their names do not."),
    Field("any_order", "Steps in any order", read_flag, "", "Yes if the route's steps may run in any order.",
          keeps=True),
    Field("unit", "Time unit", read_unit, "unit of time, duration unit, zeiteinheit, einheit",
          "The unit of the row's times, if neither they nor their headers give one."),
    Field("lot_unit", "Unit of time per lot", read_unit, "setup unit, setup time unit, setup time unit of meas code",
          "A unit for that column alone."),
    Field("piece_unit", "Unit of time per piece", read_unit, "run unit, run time unit, run time unit of meas code",
          "A unit for that column alone."),
    Field("wait_unit", "Unit of wait after", read_unit, "wait time unit, wait time unit of meas code",
          "A unit for that column alone."),
)
# fmt: on
TIMES = ("duration_seconds", "per_piece_seconds")


class RoutingLayout(Layout):
    name = "routings"
    kind = JOB_TYPES
    fields = FIELDS
    renamed = {"options": "machine", "steps": "number", "routes": "route"}

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        return super().lacking(present, adds=True) + ([] if present & set(TIMES) else [self.by_name[TIMES[0]]])

    def field_at(self, path: str) -> str:
        if path.startswith("routes.") and path.endswith(".name"):
            return "step_name" if ".steps." in path else "route"
        return super().field_at(path)

    def referred_to(self, plant: Plant, lines: list[Line]) -> dict[str, Names]:
        return dict.fromkeys(("machine", "needs"), names_of(plant.machines))

    def assemble(self, plant: Plant, lines: list[Line], faults: list[Fault]) -> list[Draft]:
        _fill_down(lines)
        stored = JOB_TYPES.stored(plant).filter(code__in={line.values.get("code") for line in lines} - {None})
        routes: dict[Any, list[Row]] = {job_type.code: JOB_TYPES.row(job_type)["routes"] for job_type in stored}
        drafts = []
        for own in _groups(lines, lambda line: _job_type_key(line, routes)):
            draft = Draft(own[0].row, self.agreed(own, ("name", "family", "lot_size"), faults))
            draft.values["code"] = code = own[0].values.get("code")
            draft.values["routes"] = [
                self._route(route, _stored_route(routes.get(code, []), route, at), draft, f"routes.{at}", faults)
                for at, route in enumerate(_routes(own, faults))
            ]
            drafts.append(draft)
        return drafts

    def _route(self, lines: list[Line], stored: Row, draft: Draft, path: str, faults: list[Fault]) -> Row:
        """What the file has no column for stays as it is stored."""
        route = stored | self.agreed(lines, ["any_order"], faults)
        if "route" in lines[0].values:
            route["name"] = mode(line.values.get("route") or "" for line in lines)
        numbered = any(line.values.get("number") is not None for line in lines)
        if numbered:
            faults += _where_empty(lines, "number", "This is required, as the other steps have numbers.")
        steps = _groups(lines, lambda line: line.values.get("number"))
        by_number = {step["number"]: step for step in stored.get("steps", [])}
        by_place = dict(enumerate(by_number.values())) if len(by_number) == len(steps) else {}
        route["steps"], draft.parts[path] = [], lines[0].row
        for at, own in enumerate(steps):
            was = by_number.get(own[0].values.get("number"), {}) if numbered else by_place.get(at, {})
            route["steps"].append(self._step(own, was, faults))
            draft.parts |= {f"{path}.steps.{at}": own[0].row, f"{path}.steps.{at}.options": own[-1].row}
            draft.parts |= {f"{path}.steps.{at}.options.{index}": line.row for index, line in enumerate(own)}
        return route

    def _step(self, lines: list[Line], stored: Row, faults: list[Fault]) -> Row:
        step = stored | self.agreed(lines, ("step_name", "wait_seconds", "pausable", "needs"), faults)
        step["number"] = _first_given(lines[0].values.get("number"), stored.get("number"))
        step["name"] = step.pop("step_name", stored.get("name"))
        step["wait_seconds"] = step.get("wait_seconds") or 0
        options = {option["machine"]: option for option in stored.get("options", [])}
        step["options"] = []
        for line in lines:
            machine, times = line.values.get("machine"), {n: line.values[n] for n in TIMES if n in line.values}
            if times and all(time is None for time in times.values()):
                faults.append(Fault("Give a time. It may be 0.", next(iter(times)), line.row))
            given = {name: time or 0 for name, time in times.items()}
            step["options"].append(options.get(machine, {}) | given | {"machine": machine})
        return step

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        for number, route in enumerate(row["routes"], 1):
            way = row | {"route": route["name"], "route_number": number, "any_order": route["any_order"]}
            for step in route["steps"]:
                line = step | way | {"step_name": step["name"], "needs": write_list(step["needs"])}
                line["wait_seconds"] = as_minutes(step["wait_seconds"])
                for option in step["options"]:
                    yield line | option | {name: as_minutes(option[name]) for name in TIMES}


def _first_given(*values: Any) -> Any:
    return next((value for value in values if value is not None), None)


def _where_empty(lines: list[Line], name: str, message: str) -> list[Fault]:
    return [Fault(message, name, line.row) for line in lines if line.values.get(name, "") is None]


def _groups(lines: Iterable[Line], key: Callable[[Line], Hashable]) -> list[list[Line]]:
    """A line whose key is None stands alone."""
    groups = defaultdict(list)
    for line in lines:
        found = key(line)
        groups[found, line.row if found is None else None].append(line)
    return list(groups.values())


def _fill_down(lines: list[Line]) -> None:
    """Merged cells and ERPs name a job type and its route only in their first row."""
    above: Row = {}
    for line in lines:
        if line.values.get("code", "") is None:
            is_same_route = line.values.get("route") is None and line.values.get("route_number") is None
            names = ("code", "route", "route_number") if is_same_route else ("code",)
            line.values.update({name: above[name] for name in names if name in above})
        above = line.values


def _job_type_key(line: Line, stored: Row) -> Hashable:
    """Letter case tells job types apart only where the plant does so, or in an export, which numbers its routes."""
    code = line.values.get("code")
    return code if code is None or code in stored or "route_number" in line.values else (fold(code),)


def _routes(lines: list[Line], faults: list[Fault]) -> list[list[Line]]:
    name = "route_number" if any(line.values.get("route_number") is not None for line in lines) else "route"
    routes = _groups(lines, lambda line: fold(str(_first_given(line.values.get(name), ""))).rstrip("."))
    if len(routes) > 1:
        faults += _where_empty(lines, name, "This is required, as other rows of this job type give their route.")
    if name == "route_number":
        routes.sort(key=lambda route: route[0].values.get(name) or 0)
    return routes


def _stored_route(routes: list[Row], lines: list[Line], position: int) -> Row:
    named = [route for route in routes if route["name"] == lines[0].values.get("route")]
    return named[0] if len(named) == 1 else routes[position] if position < len(routes) else {}
