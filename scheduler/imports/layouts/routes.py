"""From lines to routes. What the file has no column for stays as it is stored, but only with its own route and step."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Mapping, Sequence
from graphlib import TopologicalSorter
from statistics import mode
from typing import Any, TypeVar

from scheduler.errors import Fault
from scheduler.imports.layouts.base import Draft, Layout, Line, Reading
from scheduler.imports.layouts.stages import Stage, distinct_numbers, grouped, stages_of
from scheduler.imports.layouts.steps import TIMES
from scheduler.imports.values.texts import fold
from scheduler.services.fields import Row
from scheduler.services.records.combinations import need_in_full

# The key in a step's row for each field.
STEP_KEYS = {
    "step_name": "name",
    "wait_seconds": "wait_seconds",
    "pausable": "pausable",
    "needs": "needs",
    "max_wait_seconds": "max_wait_seconds",
    "after_steps": "after",
    "treats_only": "quantity",
    **{name: name for name in ("skills", "components", "send_ahead", "planned_scrap", "spread", "untimed")},
}
_FIELDS = {key: name for name, key in STEP_KEYS.items()} | {"options": "machine", "steps": "number", "lot": "for_lot"}

T = TypeVar("T")
Key = Callable[[int, Row], Hashable]
"""What identifies a route or step, from its place and its row. None identifies nothing."""


def add_routes(
    draft: Draft, lines: list[Line], stored: list[Row], layout: Layout, reading: Reading, *, numbered_by: str
) -> None:
    """`numbered_by` is the field that tells routes apart where their names do not."""
    groups = _by_route(lines, numbered_by, reading)
    routes = [_route(own, draft, f"routes.{at}", layout, reading) for at, own in enumerate(groups)]
    for route, old in zip(routes, _partners(routes, stored, _route_keys(routes, stored)), strict=True):
        _keep_from(old, route, reading)
        if route["steps"][-1].get("send_ahead"):  # ERPs let every operation have one.
            route["steps"][-1]["send_ahead"] = None
            reading.note("A route's last step has no next one to send pieces ahead to, so it sends none.")
    draft.values["routes"] = routes


def in_waiting_order(waits: Mapping[T, Sequence[T]]) -> list[T]:
    """Steps in their given order, except that each comes after those that it waits for. Raises CycleError."""
    place = {step: at for at, step in enumerate(waits)}
    sorter = TopologicalSorter(waits)
    sorter.prepare()
    ready: list[tuple[int, T]] = []
    ordered = []
    while sorter.is_active():
        ready = sorted([*ready, *((place[step], step) for step in sorter.get_ready())], reverse=True)
        ordered.append(ready.pop()[1])
        sorter.done(ordered[-1])
    return ordered


def field_in_route(path: str) -> str:
    """The field that a fault of the services is about, for a path that starts with `routes`."""
    names = [name for name in path.split(".") if not name.isdigit()]
    if "skill" in names:
        return "skills"
    if listed := {"needs", "components"}.intersection(names):
        return listed.pop()
    if names[-1] == "routes" or names[1:] == ["name"]:
        return "route"
    return _FIELDS.get(names[-1], names[-1])


def _by_route(lines: list[Line], numbered_by: str, reading: Reading) -> list[list[Line]]:
    name = numbered_by if any(line.has([numbered_by]) for line in lines) else "route"
    routes = grouped(lines, lambda line: fold(str(line.values[name])).rstrip(".") if line.has([name]) else "")
    if len(routes) > 1:
        message = "This is required, as other rows give their route."
        reading.faults += [Fault(message, name, line.row) for line in lines if line.is_empty(name)]
    if name == numbered_by:
        routes.sort(key=lambda route: route[0].values.get(name) or 0)
    return routes


def _route(lines: list[Line], draft: Draft, path: str, layout: Layout, reading: Reading) -> Row:
    route = layout.agreed(lines, ["any_order", "for_lot"], reading)
    if "for_lot" in route:
        lot = route.pop("for_lot")
        route["lot"] = None if lot is None else lot - 1
    if "route" in lines[0].values:
        route["name"] = mode(line.values.get("route") or "" for line in lines)
    stages = stages_of(lines, reading)
    steps = [own for stage in stages for own in stage]
    route["steps"] = [_step(own, layout, reading) for own in steps]
    _link(route["steps"], stages)
    draft.parts[path] = lines[0].row
    for at, own in enumerate(steps):
        draft.parts |= {f"{path}.steps.{at}": own[0].row, f"{path}.steps.{at}.options": own[-1].row}
        draft.parts |= {f"{path}.steps.{at}.options.{index}": line.row for index, line in enumerate(own)}
    return route


def _step(lines: list[Line], layout: Layout, reading: Reading) -> Row:
    named = next((line for line in lines if line.has(["step_name"])), lines[0])
    said = layout.agreed([named], ["step_name"], reading)
    said |= layout.agreed(lines, [name for name in STEP_KEYS if name != "step_name"], reading)
    step = {STEP_KEYS[name]: value for name, value in said.items()}
    step["number"] = lines[0].values.get("number")
    for name in step.keys() & {"wait_seconds", "planned_scrap"}:
        step[name] = step[name] or 0
    step["options"] = []
    for line in lines:
        times = {name: line.values[name] for name in TIMES if name in line.values}
        columns = [name for name in (*TIMES, "pieces_per_hour") if name in reading.headers]
        if not (line.has(TIMES) or step.get("untimed")) and columns and all(name in line.values for name in columns):
            reading.faults.append(Fault("Give a time. It may be 0.", columns[0], line.row))
        option = {name: time or 0 for name, time in times.items()} | {"machine": line.values.get("machine")}
        if line.values.keys() & {"cycle_quantity", "per_piece_seconds"}:  # A new time per piece is for no old cycle.
            option["cycle_quantity"] = line.values.get("cycle_quantity") or None
        step["options"].append(option)
    return step


def _link(steps: list[Row], stages: list[Stage]) -> None:
    """Give steps that shared a number one each, and have each wait for the whole stage before it."""
    given = [step["number"] for step in steps]
    if None in given or len(set(given)) == len(given):
        return
    renumbered = defaultdict(list)
    for step, number in zip(steps, distinct_numbers(given), strict=True):
        renumbered[step["number"]].append(number)
        step["number"] = number
    waiting = iter(steps)
    before: list[int] = []
    for stage in stages:
        own = [next(waiting) for _ in stage]
        for at, step in enumerate(own):
            if step.get("after") is not None:
                step["after"] = [number for old in step["after"] for number in renumbered.get(old, [old])]
            elif at or len(before) > 1:
                step["after"] = before
            elif len(stages) < len(steps):
                step["after"] = None
        before = [step["number"] for step in own]


def _route_keys(routes: list[Row], stored: list[Row]) -> list[Key]:
    """A route is known by its name, or by its machines if it was renamed. Only one without a name goes by its place."""
    return [
        lambda _, route: (fold(route.get("name") or ""), _outline(route)),
        lambda _, route: fold(route.get("name") or "") or None,
        lambda _, route: _outline(route),
        lambda at, route: at if len(routes) == len(stored) and not routes[at].get("name") else None,
        lambda at, route: at if len(routes) == 1 and not routes[0].get("name") else None,
    ]


def _outline(route: Row) -> Hashable:
    return tuple(_machines(step) for step in route["steps"])


def _machines(step: Row) -> Hashable:
    return frozenset(option["machine"] for option in step["options"])


def _partners(rows: Sequence[Row], stored: Sequence[Row], keys: list[Key]) -> list[Row]:
    """For each row the stored one that it is, by the first key that pairs them, or else an empty one."""
    partners: list[Row] = [{} for _ in rows]
    free = dict(enumerate(stored))
    for key in keys if stored else []:
        places: dict[Hashable, deque[int]] = defaultdict(deque)
        for at, row in free.items():
            places[key(at, row)].append(at)
        places.pop(None, None)
        for at, row in enumerate(rows):
            if not partners[at] and (fitting := places.get(key(at, row))):
                partners[at] = free.pop(fitting.popleft())
    return partners


def _keep_from(old: Row, route: Row, reading: Reading) -> None:
    steps = route["steps"]
    stored = old.get("steps", [])
    is_numbered = steps[0]["number"] is not None
    keys: list[Key] = [
        lambda _, step: (step["number"], _machines(step)),
        lambda _, step: fold(step.get("name") or "") or None,
        lambda _, step: _machines(step),
        lambda at, step: step["number"] if is_numbered else at if len(steps) == len(stored) else None,
    ]
    partners = [
        {} if _is_another(step, was) else was for step, was in zip(steps, _partners(steps, stored, keys), strict=True)
    ]
    is_same_order = [was.get("number") for was in partners] == [step["number"] for step in stored]
    if is_same_order and not is_numbered:
        for step, was in zip(steps, partners, strict=True):
            step["number"] = was["number"]
    new_numbers = {was["number"]: step["number"] for step, was in zip(steps, partners, strict=True) if was}
    for step, was in zip(steps, partners, strict=True):
        if was.get("after") is not None and "after" not in step:
            step["after"] = [new_numbers[number] for number in was["after"]] if is_same_order else None
            if not is_same_order:
                reading.note("A route whose steps change no longer runs any side by side, unless the file says so.")
        options = {option["machine"]: option for option in was.get("options", [])}
        step["options"] = [options.get(option["machine"], {}) | option for option in step["options"]]
        _join_needs(step, was)
        _fill_in(step, was)
    _fill_in(route, old)


def _join_needs(step: Row, was: Row) -> None:
    """Crews and skills have a column each, and are one list in a step."""
    stored = list(map(need_in_full, was.get("needs", [])))
    crews = step.pop("needs", [need for need in stored if not need.get("skill")])
    skills = step.pop("skills", [need for need in stored if need.get("skill")])
    is_same = sorted(stored, key=lambda need: bool(need.get("skill"))) == crews + skills
    step["needs"] = stored if is_same else crews + skills


def _is_another(step: Row, was: Row) -> bool:
    """A number that has passed to an operation with another name on other machines."""
    if not (was and was["name"] and step.get("name")) or fold(was["name"]) == fold(step["name"]):
        return False
    return not {option["machine"] for option in step["options"]} & {option["machine"] for option in was["options"]}


def _fill_in(row: Row, stored: dict[str, Any]) -> None:
    for key, value in stored.items():
        row.setdefault(key, value)
