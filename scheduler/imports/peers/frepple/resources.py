"""Resources as machines and people, and what each operation holds of them.

A step has one machine, which is chosen among alternatives. Any further load is a crew, or a skill if it too offers a
choice: the members of such a pool are people.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from scheduler.imports.layouts.base import Line
from scheduler.imports.peers.frepple.book import Book, Record, with_descendants
from scheduler.imports.peers.frepple.calendars import Calendars
from scheduler.imports.values.needs import Need
from scheduler.services.fields import Row

NO_RESOURCE = "No resource"
GATE_CAPACITY = 1_000

_HUMAN = re.compile(r"operator|worker|human|people|staff|crew|labou?r|team|employee|personn?el", re.IGNORECASE)


class Load(NamedTuple):
    """One thing that an operation holds: any of `members`, which `resource` stands for."""

    record: Record
    resource: str
    members: list[str]
    quantity: Decimal


class Resources:
    """`steps` has the operations that make up each step: itself, and those that it is part of."""

    def __init__(self, book: Book, calendars: Calendars, steps: dict[str, list[Record]]) -> None:
        self.book = book
        self.calendars = calendars
        self.by_name = book.by_name("resource")
        self._owned = book.grouped("resource", "owner")
        self._skills = {(each.text("resource"), each.text("skill")) for each in book.records("resourceskill")}
        self._records = book.grouped("operationresource", "operation")
        self.loads = {name: self._loads(operations) for name, operations in steps.items()}
        further = [load for loads in self.loads.values() for load in loads[1:]]
        self.people = {name for load in further if self._are_people(load) for name in load.members}
        self._widen_people()
        self.skills: dict[str, list[str]] = {}  # Who has each.
        self._stand_ins: dict[str, Row] = {}
        self._hours = {name: set().union(*map(calendars.of, operations)) for name, operations in steps.items()}
        self._shared_hours: dict[str, set[str]] = {}  # The calendars that all operations on a machine have.
        for name in steps:
            load = self.machine_load(name)
            for machine in load.members if load else []:
                self._shared_hours[machine] = self._shared_hours.get(machine, self._hours[name]) & self._hours[name]

    def machine_load(self, step: str) -> Load | None:
        """None if the step holds no single machine, as when it takes two of a crew, or only people."""
        loads = (load for load in self.loads[step] if load.quantity == 1 and self.people.isdisjoint(load.members))
        return next(loads, None)

    def options(self, step: str) -> Iterator[Row]:
        """The fields of a routing that say where and with whom a step is done, for each machine that can do it."""
        main = self.machine_load(step)
        others = [load for load in self.loads[step] if load is not main]
        skills = [Need(self._skill(load), load.quantity) for load in others if not self.people.isdisjoint(load.members)]
        crews = [load for load in others if self.people.isdisjoint(load.members)]
        needs = [Need(self._crew(load), load.quantity) for load in crews]
        slowest = min((self._efficiency(name) for load in others for name in load.members), default=None)
        hours = self._hours[step]
        if main is None:
            self.book.note(f"Operations that load no single machine run on one without a limit, {NO_RESOURCE}.")
        machines = main.members if main else [self._stand_in(NO_RESOURCE, hours, {"subcontractor": True})]
        if main and any(hours - self._machine_hours(name) for name in machines):
            self.book.note("An operation with hours of its own needs a machine that stands for them, named Hours.")
            needs.append(Need(self._stand_in("Hours", hours, {"capacity": GATE_CAPACITY}), Decimal(1)))
        for machine in machines:
            own = self._efficiency(machine) if main else None
            efficiency = min(filter(None, [own, slowest]), default=None)
            yield {"machine": machine, "needs": needs or None, "skills": skills or None, "efficiency": efficiency}

    def machine_lines(self) -> Iterator[Line]:
        """After `options` has been asked about every step."""
        for name, resource in self.by_name.items():
            members = self._members(name)
            if self.people.issuperset(members):
                continue
            is_unlimited = self._is_unlimited(name)
            values = {
                "code": name,
                "name": resource.text("description") or None,
                "capacity": 1 if is_unlimited else sum(self._size(self.by_name[member]) for member in members),
                "subcontractor": is_unlimited,
                "calendar": self.calendars.code_of(self._machine_hours(name)),
                "last_family": resource.text("setup") or None,
            }
            if self._efficiency(name) != 100 and not self.book.has("operation"):
                self.book.note("Efficiency is left out. It counts when routings come from the whole workbook.")
            yield Line(resource.row, values)
        yield from (Line(2, values) for values in self._stand_ins.values())

    def person_lines(self) -> Iterator[Line]:
        for name, resource in self.by_name.items():
            if name in self.people:
                values = {
                    "code": name,
                    "name": resource.text("description") or None,
                    "calendar": self.calendars.code_of(self._machine_hours(name)),
                    "skills": [skill for skill, people in self.skills.items() if name in people],
                }
                yield Line(resource.row, values)

    def _loads(self, operations: list[Record]) -> list[Load]:
        """Loads with one name are alternates. The one that is most like a machine comes first."""
        loads: dict[object, Load] = {}
        for each in (load for operation in operations for load in self._records.get(operation.text("name"), [])):
            resource, skill = each.text("resource"), each.text("skill")
            members = [name for name in self._members(resource) if not skill or (name, skill) in self._skills]
            if not members and self.book.has("resourceskill"):
                raise each.refusal("skill", f"No resource of {resource} has the skill {skill}.")
            load = Load(each, resource, [], each.number("quantity", 1).normalize() or Decimal(1))
            chosen = loads.setdefault(each.text("name") or each.row, load).members
            if each.number("priority", 1) or not chosen:
                chosen += [name for name in members or self._members(resource) if name not in chosen]
        ranked = sorted(loads.values(), key=self._likeness_to_a_machine, reverse=True)
        return ranked[:1] + [load for load in ranked[1:] if not self._is_unlimited(load.resource)]

    def _likeness_to_a_machine(self, load: Load) -> tuple[bool | int, ...]:
        records = [self.by_name[name] for name in (load.resource, *load.members) if name in self.by_name]
        labels = " ".join([load.resource, *(each.text("category") for each in records)])
        has_setups = any(each.text("setupmatrix") for each in records)
        is_limited = not self._is_unlimited(load.resource)
        return is_limited, has_setups, load.quantity == 1, not _HUMAN.search(labels), len(load.members)

    def _are_people(self, load: Load) -> bool:
        offers_choice = len(load.members) > 1 or load.resource in self._owned
        return offers_choice and all(
            name in self.by_name and self._size(self.by_name[name]) == 1 for name in load.members
        )

    def _widen_people(self) -> None:
        """Whoever can stand in for a person is one too. So is a pool of which a step takes several."""
        loads = [load for own in self.loads.values() for load in own]
        self.people.update(
            name for load in loads if load.quantity != 1 and self._are_people(load) for name in load.members
        )
        while more := [
            name
            for load in loads
            if not self.people.isdisjoint(load.members)
            for name in load.members
            if name not in self.people
        ]:
            self.people.update(more)

    def _skill(self, load: Load) -> str:
        """It is named after frePPLe's skill or pool, unless that name is taken for other people."""
        record = load.record
        names = [record.text("skill") or record.text("name") or load.resource, f"{load.resource}, row {record.row}"]
        name = next(name for name in names if set(self.skills.get(name, load.members)) == set(load.members))
        self.skills[name] = load.members
        return name

    def _crew(self, load: Load) -> str:
        if len(load.members) > 1:
            self.book.object_to(load.record, "resource", "a step chooses one machine, and takes its crews as they are")
        return load.members[0]

    def _stand_in(self, name: str, hours: set[str], values: Row) -> str:
        calendar = self.calendars.code_of(hours)
        code = f"{name} ({calendar})" if calendar else name
        self._stand_ins[code] = {"code": code, "calendar": calendar} | values
        return code

    def _machine_hours(self, name: str) -> set[str]:
        """A size of 0 closes a resource too."""
        if (resource := self.by_name.get(name)) is None:
            return set()
        sizes = resource.text("maximumcalendar")
        closes = sizes in self.calendars.names and not self._is_unlimited(name) and self.calendars.ever_closes(sizes)
        closes = closes and not resource.text("type").startswith("buckets")
        return self.calendars.of(resource) | self._shared_hours.get(name, set()) | ({sizes} if closes else set())

    def _members(self, name: str) -> list[str]:
        """The resources that do the work of a pool, or the resource itself."""
        return [each for each in with_descendants(name, self._owned) if each not in self._owned] or [name]

    def _is_unlimited(self, name: str) -> bool:
        resource = self.by_name.get(name)
        return resource is not None and (resource.text("type") == "infinite" or not resource.flag("constrained", True))

    def _efficiency(self, name: str) -> Decimal:
        return self.by_name[name].number("efficiency", 100) if name in self.by_name else Decimal(100)

    def _size(self, resource: Record) -> int:
        if resource.text("type").startswith("buckets"):
            self.book.object_to(resource, "type", "a capacity for each week or month would be one lot at a time here")
            return 1
        sizes = {resource.number("maximum", 1)}
        if (name := resource.text("maximumcalendar")) in self.calendars.names:
            sizes = {size for size in self.calendars.get(name).values if size > 0} or sizes
        if len(sizes) > 1 or (name and name not in self.calendars.names):
            self.book.object_to(resource, "maximumcalendar", "a machine has one size, which would be its smallest")
        if min(sizes) < 1 or min(sizes) % 1:
            self.book.note("A resource's maximum is rounded down to whole units, and is at least 1.")
        return max(int(min(sizes)), 1)
