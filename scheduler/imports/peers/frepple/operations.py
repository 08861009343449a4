"""Operations as routings. The job type is the item made, and each way to make it is a route."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import time, timedelta
from decimal import Decimal
from typing import NamedTuple

from scheduler.imports.files.grid import Grid
from scheduler.imports.peers.frepple.book import Book, Record, as_grid
from scheduler.imports.peers.frepple.resources import NO_RESOURCE, Resources
from scheduler.imports.values.needs import write_need, write_steps
from scheduler.imports.values.numbers import readings
from scheduler.imports.values.texts import Cell, is_blank, shown
from scheduler.operation_names import STEP_SPACING

HEADERS = (
    *("Job type", "Job type name", "Route", "Route number", "Step", "Step name", "Machine"),
    *("Time per lot", "Time per piece", "Wait after", "Time unit", "Efficiency", "Also needs", "After steps"),
)
DURATIONS = ("duration", "durationper", "posttime")
DEEPEST = 20  # Operations within operations.
SURELY_SECONDS = 300  # No operation takes so many days.


class Load(NamedTuple):
    """One thing that an operation holds: any of `machines`, which `resource` stands for."""

    resource: str
    machines: list[str]
    quantity: Decimal


class Operations:
    def __init__(self, book: Book, resources: Resources) -> None:
        self.book = book
        self.resources = resources
        self.by_name = book.by_name("operation")
        self._parts = self._suboperations()
        self._loads = _by(book.records("operationresource"), "operation")
        self._materials = _by(book.records("operationmaterial"), "operation")
        self._dependencies = _by(book.records("operationdependency"), "operation")
        self._skills = {(each.text("resource"), each.text("skill")) for each in book.records("resourceskill")}
        self._sold = {each.text("operation"): each.text("item") for each in book.records("salesorder")}
        self.items: dict[str, str] = {}  # For each operation that is part of no other, what it makes.
        self.routes: dict[str, list[tuple[str, list[str]]]] = defaultdict(list)  # By item: a name and its steps.
        self._find_routes()

    @property
    def lack_a_resource(self) -> bool:
        routes = [steps for own in self.routes.values() for _, steps in own]
        return any(name not in self._loads for steps in routes for name in steps)

    def _suboperations(self) -> dict[str, list[str]]:
        links = [(each.text("owner"), each.number("priority", 1), name) for name, each in self.by_name.items()]
        for each in self.book.records("suboperation"):
            links.append((each.text("operation"), each.number("priority", 1), each.text("suboperation")))
        parts: dict[str, dict[str, None]] = defaultdict(dict)
        for owner, _, name in sorted(links, key=lambda link: link[1]):
            if owner in self.by_name and name in self.by_name:
                parts[owner][name] = None
        return {owner: list(names) for owner, names in parts.items()}

    def _find_routes(self) -> None:
        """An operation of priority 0 is never chosen, so it is a route only of an item that has no other."""
        owned = {name for names in self._parts.values() for name in names}
        priorities = {name: each.number("priority", 1) for name, each in self.by_name.items() if name not in owned}
        for name in sorted(priorities, key=lambda name: (not priorities[name], priorities[name])):
            seen: dict[str, None] = {}
            routes = self._ways(name, seen, DEEPEST)
            item = self.items[name] = next(filter(None, map(self._item, seen)), name)
            if priorities[name] or item not in self.routes:
                self.routes[item] += routes

    def _ways(self, name: str, seen: dict[str, None], depth: int) -> list[tuple[str, list[str]]]:
        seen[name] = None
        if not depth:
            raise self.by_name[name].refusal("owner", f"Operations are nested more than {DEEPEST} deep.")
        parts = [self._ways(part, seen, depth - 1) for part in self._parts.get(name, []) if part not in seen]
        if not parts:
            return [(name, [name])]
        if self.by_name[name].text("type") in ("alternate", "split"):
            return [way for ways in parts for way in ways]
        if any(len(ways) > 1 for ways in parts):
            self.book.note("Of alternate operations within a routing, only the preferred one is read.")
        return [(name, [step for ways in parts for step in ways[0][1]])]

    def _item(self, name: str) -> str:
        """Older versions name a buffer `item @ location` in place of the item."""
        made = [each for each in self._materials.get(name, []) if each.number("quantity", 0) > 0]
        named = (each.text("item") or each.text("buffer").partition(" @ ")[0] for each in made)
        return self.by_name[name].text("item") or next(named, "") or self._sold.get(name, "")

    def routings(self) -> Grid:
        if self._materials:
            self.book.note("Bills of material are not read: each item has its own route, and needs its own orders.")
        return as_grid(HEADERS, self._rows())

    def _rows(self) -> Iterator[tuple[int, dict[str, Cell]]]:
        unit = self._unit()
        for item, routes in self.routes.items():
            for position, (route, steps) in enumerate(routes, 1):
                numbers = {name: at * STEP_SPACING for at, name in enumerate(steps, 1)}
                after = self._after(numbers)
                for name, number in numbers.items():
                    operation = self.by_name[name]
                    is_fixed = operation.text("type") == "fixed_time"
                    cells: dict[str, Cell] = {
                        "Job type": item,
                        "Job type name": routes[0][0],
                        "Route": route,
                        "Route number": position,
                        "Step": number,
                        "Step name": name,
                        "Time per lot": operation.cell("duration") or 0,
                        "Time per piece": 0 if is_fixed else operation.cell("durationper") or 0,
                        "Wait after": operation.cell("posttime"),
                        "Time unit": unit,
                        "After steps": write_steps(after.get(name)) or "",
                    }
                    for machine in self._machines(name):
                        yield operation.row, cells | machine

    def _after(self, numbers: dict[str, int]) -> dict[str, list[int]]:
        """Once a routing has dependencies, they alone order its steps."""
        blockers = {name: [each.text("blockedby") for each in self._dependencies.get(name, [])] for name in numbers}
        if any(blocker not in numbers for own in blockers.values() for blocker in own):
            self.book.note("Dependencies between different routings are not read. Link their orders under After.")
        after = {name: [numbers[blocker] for blocker in own if blocker in numbers] for name, own in blockers.items()}
        return after if any(after.values()) else {}

    def _machines(self, name: str) -> Iterator[dict[str, Cell]]:
        """The load with the most choice is the step's machine, and the others are its crews and tools."""
        loads = self._held_by(name)
        if not loads:
            self.book.note(f"Operations that load no resource run on a machine without a limit, {NO_RESOURCE}.")
            yield {"Machine": NO_RESOURCE}
            return
        is_unlimited = self.resources.is_unlimited
        main = max(loads, key=lambda load: (not is_unlimited(load.resource), load.quantity == 1, len(load.machines)))
        if main.quantity != 1:
            self.book.note("An operation holds one unit of its machine, whatever the quantity of that load.")
        others = [load for load in loads if load is not main and not is_unlimited(load.resource)]
        if any(len(load.machines) > 1 for load in others):
            self.book.note(
                "Of an operation's further resources, a pool counts as one crew, and alternates are not read."
            )
        needs = "; ".join(write_need(load.resource, load.quantity, is_for_setup=False) for load in others)
        for machine in main.machines:
            resource = self.resources.by_name.get(machine)
            efficiency = resource.number("efficiency", 100) if resource else 100
            yield {"Machine": machine, "Also needs": needs, "Efficiency": "" if efficiency == 100 else f"{efficiency}%"}

    def _held_by(self, name: str) -> list[Load]:
        """Loads with one name are alternates."""
        loads: dict[object, Load] = {}
        for each in sorted(self._loads.get(name, []), key=lambda each: each.number("priority", 1)):
            resource = each.text("resource")
            members = self.resources.members(resource)
            skilled = [member for member in members if (member, each.text("skill")) in self._skills]
            load = Load(resource, [], each.number("quantity", 1).normalize() or Decimal(1))
            machines = loads.setdefault(each.text("name") or each.row, load).machines
            machines += [member for member in skilled or members if member not in machines]
        return list(loads.values())

    def _unit(self) -> str:
        """A bare number is days or seconds, by a parameter. Without that the cells may show which, or else we ask."""
        if parameter := self.book.by_name("parameter").get("excel_duration_in_days"):
            return "days" if parameter.flag("value", False) else "seconds"
        cells = [each.cell(name) for each in self.by_name.values() for name in DURATIONS]
        numbers = [number for cell in cells if not is_blank(cell) for number in readings(shown(cell)).values()]
        if any(isinstance(cell, time | timedelta) for cell in cells) and max(numbers, default=0) < SURELY_SECONDS:
            return "days"
        is_older = self.book.has("parameter") and all(number == int(number) for number in numbers)
        return "seconds" if is_older or max(numbers, default=0) >= SURELY_SECONDS else ""


def _by(records: list[Record], name: str) -> dict[str, list[Record]]:
    groups = defaultdict(list)
    for record in records:
        groups[record.text(name)].append(record)
    return dict(groups)
