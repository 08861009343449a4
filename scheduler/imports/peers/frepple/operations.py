"""Operations as routings with their components. The job type is the item made, and each way to make it is a route."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from graphlib import CycleError
from typing import NamedTuple

from scheduler.imports.layouts.base import Line
from scheduler.imports.layouts.routes import in_waiting_order
from scheduler.imports.layouts.steps import PER_LOT
from scheduler.imports.peers.frepple.book import Book, Record, by_priority
from scheduler.imports.peers.frepple.resources import Resources
from scheduler.imports.values.needs import Need
from scheduler.imports.values.numbers import divided
from scheduler.operation_names import STEP_SPACING
from scheduler.services.fields import Row

DEEPEST = 20  # Operations within operations.


class Route(NamedTuple):
    """`waits` has the steps in order, with what each waits for. `operations` also has those that hold the steps."""

    name: str
    waits: dict[str, list[str]]
    operations: list[str]


class Operations:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.by_name = book.by_name("operation")
        self._parts = self._suboperations()
        self._materials = book.grouped("operationmaterial", "operation")
        self._dependencies = book.grouped("operationdependency", "operation")
        self._endless = {item_of(each) for each in book.records("buffer") if each.text("type") == "infinite"}
        self.items: dict[str, str] = {}  # For each operation that is part of no other, what it makes.
        self.routes: dict[str, list[Route]] = defaultdict(list)  # By item.
        self.steps: dict[str, list[Record]] = {}  # Each step's own operation, and those that it is part of.
        self._find_routes()
        self.components = {item_of(each) for own in self._materials.values() for each in own if _is_taken(each)}

    def _ways(self, name: str, owners: list[str]) -> list[Route]:
        if len(owners) > DEEPEST or name in owners:
            raise self.by_name[name].refusal("owner", "This operation is part of itself, or is nested too deep.")
        operation = self.by_name[name]
        parts = self._parts.get(name, [])
        if not parts and operation.text("type") in ("routing", "alternate", "split"):
            raise operation.refusal(
                "type", f"This {operation.text('type')} has no operations that are effective today."
            )
        if not parts:
            self.steps[name] = [self.by_name[each] for each in (name, *owners)]
            return [Route(name, {name: []}, [name])]
        if operation.text("type") in ("alternate", "split"):
            if operation.text("type") == "split":
                self.book.note("The operations of a split are alternative routes, in no fixed proportion.")
            ways = [way for part in parts for way in self._ways(part, [name, *owners])]
            return [way._replace(operations=[name, *way.operations]) for way in ways]
        steps = []
        for part in parts:
            way, *others = self._ways(part, [name, *owners])
            steps.append(way)
            if others:
                self.book.object_to(
                    self.by_name[part], "type", "of alternates within a routing, the first would be taken"
                )
        is_linked = any(self._blockers(part, parts) for part in parts)  # Then dependencies alone order the steps.
        blockers = [self._blockers(part, parts) if is_linked else [at - 1] * bool(at) for at, part in enumerate(parts)]
        return [_joined(name, steps, blockers)]

    def _blockers(self, name: str, among: list[str]) -> list[int]:
        names = [each.text("blockedby") for each in self._dependencies.get(name, [])]
        return [among.index(blocker) for blocker in names if blocker in among]

    def _suboperations(self) -> dict[str, list[str]]:
        links = [(each.text("owner"), each, name) for name, each in self.by_name.items()]
        links += [
            (each.text("operation"), each, each.text("suboperation")) for each in self.book.records("suboperation")
        ]
        parts: dict[str, dict[str, None]] = defaultdict(dict)
        for owner, link, name in sorted(links, key=lambda link: link[1].number("priority", 1)):
            is_alternate = owner in self.by_name and self.by_name[owner].text("type") == "alternate"
            if owner and name in self.by_name and (link.number("priority", 1) or not is_alternate):
                parts[owner][name] = None
        self._owned = {name for owner, _, name in links if owner} | {
            each.text("suboperation") for each in self.book.rows("suboperation")
        }
        return {owner: list(names) for owner, names in parts.items()}

    def _find_routes(self) -> None:
        """An operation of priority 0, or one that ships an item, is a route only of an item that has no other."""
        tops = [
            name
            for name in sorted(self.by_name, key=lambda name: by_priority(self.by_name[name]))
            if name not in self._owned
        ]
        ways = {name: self._ways(name, []) for name in tops}
        made = {
            name: next(filter(None, (self._item(each) for way in ways[name] for each in way.operations)), "")
            for name in tops
        }
        shipped = {
            each.text("deliveryoperation") or each.text("operation"): each.text(column)
            for table, column in [("item", "name"), ("salesorder", "item")]
            for each in self.book.records(table)
        }
        blocking = {each.text("blockedby") for own in self._dependencies.values() for each in own}
        for name in sorted(tops, key=lambda name: not made[name]):
            item = made[name] or shipped.get(name) or name
            is_shipping = not made[name] and name in shipped
            if is_shipping and (item in self.routes or self._takes(ways[name], item)):
                self.book.note(
                    f"Delivery operations such as {name} are not planned. Allow for them in the plant's margin."
                )
            elif made[name] or is_shipping or name not in blocking:
                self.items[name] = item
                if self.by_name[name].number("priority", 1) or item not in self.routes:
                    self.routes[item] += [self._with_blockers(way, ways, made) for way in ways[name]]
        used = {step for routes in self.routes.values() for route in routes for step in route.waits}
        self.steps = {name: operations for name, operations in self.steps.items() if name in used}

    def _with_blockers(self, route: Route, ways: dict[str, list[Route]], made: dict[str, str]) -> Route:
        """A project: the operations that block this one and make no item of their own are further steps of it."""
        names = [route.name]
        routes = [route]
        waits: list[list[int]] = []
        for own in routes:
            waits.append([])
            for link in (each for name in own.operations for each in self._dependencies.get(name, [])):
                blocker = link.text("blockedby")
                if link.number("quantity", 1) != 1:
                    self.book.object_to(link, "quantity", "all steps of a route treat the same quantity")
                if blocker in own.operations:
                    continue
                if blocker not in ways or made[blocker] or own.waits.get(link.text("operation")):
                    self.book.object_to(link, "blockedby", "link different items through their bills instead")
                    continue
                if blocker not in names:
                    names.append(blocker)
                    routes.append(ways[blocker][0])
                waits[-1].append(names.index(blocker))
        joined = _joined(route.name, routes, waits)
        try:
            return joined._replace(waits={step: joined.waits[step] for step in in_waiting_order(joined.waits)})
        except CycleError:
            raise self.by_name[route.name].refusal("name", "The steps of this operation block each other.") from None

    def _item(self, name: str) -> str:
        given = (item_of(each) for each in self._materials.get(name, []) if not _is_taken(each))
        return self.by_name[name].text("item") or next(given, "")

    def _takes(self, routes: list[Route], item: str) -> bool:
        return any(
            item_of(each) == item
            for route in routes
            for name in route.operations
            for each in self._materials.get(name, [])
        )

    def lines(self, resources: Resources, families: dict[str, str]) -> Iterator[Line]:
        for item, routes in self.routes.items():
            sizes = [size for route in routes for size in self.sizes(item, route, "sizemaximum")]
            job_type = {
                "code": item,
                "name": routes[0].name,
                "family": families.get(item),
                "lot_size": min(sizes, default=None),
            }
            for position, route in enumerate(routes, 1):
                for step, values in self._steps(item, route):
                    values |= job_type | {"route": route.name, "route_number": position}
                    yield from (Line(self.by_name[step].row, values | option) for option in resources.options(step))

    def sizes(self, item: str, route: Route, column: str) -> list[Decimal]:
        """The limits on the size of an order, in pieces of the item."""
        sizes = (self.by_name[name].number(column, 0) for name in route.operations)
        return [size * self.output(item, route) for size in sizes if size > 0]

    def output(self, item: str, route: Route) -> Decimal:
        """How many of the item one unit of the operation gives."""
        given = [each for name in route.operations for each in self._materials.get(name, []) if not _is_taken(each)]
        taken = {
            item_of(each) for name in route.operations for each in self._materials.get(name, []) if _is_taken(each)
        }
        for each in given:
            if item_of(each) not in {item, *taken}:
                self.book.object_to(each, "item", "an operation gives one item, and no by-products")
            if each.number("quantityfixed", 0):
                self.book.object_to(each, "quantityfixed", "what a step gives or loses goes by its quantity")
        return sum((each.number("quantity", 0) for each in given if item_of(each) == item), Decimal(0)) or Decimal(1)

    def _steps(self, item: str, route: Route) -> Iterator[tuple[str, Row]]:
        """An output of 3 makes times and components a third. One of 0.9 is a planned scrap of 10% in the last step."""
        output = self.output(item, route)
        pieces = max(output, Decimal(1))
        names = list(route.waits)
        numbers = {name: Decimal(at * STEP_SPACING) for at, name in enumerate(names, 1)}
        is_in_turn = all(route.waits[name] == names[:at][-1:] for at, name in enumerate(names))
        inner = {
            item_of(each) for name in route.operations for each in self._materials.get(name, []) if not _is_taken(each)
        }
        seen: set[str] = set()
        for name in names:
            operation = self.by_name[name]
            holders = [each.text("name") for each in self.steps[name] if each.text("name") not in seen]
            seen.update(holders)
            is_last = name == names[-1]
            waits = (self.book.seconds(each, "posttime") for each in (self.steps[name] if is_last else [operation]))
            per_piece = 0 if operation.text("type") == "fixed_time" else self.book.seconds(operation, "durationper")
            yield (
                name,
                {
                    "number": numbers[name],
                    "step_name": name,
                    "duration_seconds": self.book.seconds(operation, "duration"),
                    "per_piece_seconds": divided(Decimal(per_piece), pieces),
                    "wait_seconds": sum(waits) or None,
                    "after_steps": None if is_in_turn else [numbers[before] for before in route.waits[name]],
                    "components": list(self._components(holders, pieces, inner | self._endless)) or None,
                    "planned_scrap": 1 - output if is_last and output < 1 else None,
                },
            )

    def _components(self, operations: list[str], pieces: Decimal, at_hand: set[str]) -> Iterator[Need]:
        """Materials with one name are alternates."""
        groups = set()
        for each in (each for name in operations for each in self._materials.get(name, []) if _is_taken(each)):
            if each.text("name") in groups:
                self.book.object_to(each, "name", "of alternate materials, the preferred one would be taken")
            elif item_of(each) not in at_hand:
                groups.update({each.text("name")} - {""})
                amounts = {"": divided(-each.number("quantity", 0), pieces), PER_LOT: -each.number("quantityfixed", 0)}
                yield from (Need(item_of(each), amount, qualifier) for qualifier, amount in amounts.items() if amount)


def item_of(record: Record) -> str:
    """Older versions name a buffer `item @ location` in place of the item."""
    return record.text("item") or (record.text("buffer") or record.text("name")).partition(" @ ")[0]


def _is_taken(material: Record) -> bool:
    return (material.number("quantity", 0) or material.number("quantityfixed", 0)) <= 0


def _joined(name: str, routes: list[Route], blockers: list[list[int]]) -> Route:
    """One route, in which the first steps of each of these wait for the last steps of those that block it."""
    waits: dict[str, list[str]] = {}
    for route, own in zip(routes, blockers, strict=True):
        before = [
            step
            for at in own
            for step in routes[at].waits
            if not any(step in each for each in routes[at].waits.values())
        ]
        waits |= {step: earlier or before for step, earlier in route.waits.items()}
    return Route(name, waits, list(dict.fromkeys([name, *(each for route in routes for each in route.operations)])))
