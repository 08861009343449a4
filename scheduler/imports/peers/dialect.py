"""How one system heads one kind of list, and what the systems that export whole bills have in common."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Caveat, Field, Line, Reading, names_of
from scheduler.imports.values.texts import Cell


@dataclass(frozen=True, eq=False)
class Dialect:
    """Each documented column is honoured (`columns`), `irrelevant` to a schedule, or `unsupported`.

    Headers are listed as `spell` gives them. `signature` finds itself in a header row, written both so and as it is,
    with a bar on either side of each cell. A header that is not listed is matched as in any file, unless the dialect
    `is_closed`. `cells` rewrites the cells of some fields before they are read. `prepare` works the `fields` that only
    this system has into the layout's own, and fills those that it `implies`. `brings` names the other kinds of list
    that the same table may hold.
    """

    signature: str = ""
    spell: Callable[[str], str] = lambda header: header.lower().rstrip("*")
    columns: Mapping[str, str] = field(default_factory=dict)
    irrelevant: str = ""
    unsupported: tuple[Caveat, ...] = ()
    is_closed: bool = False
    fields: tuple[Field, ...] = ()
    defaults: Choices = field(default_factory=Choices)
    cells: Mapping[str, Callable[[Cell], Cell]] = field(default_factory=dict)
    prepare: Callable[[list[Line], Reading], list[Line]] = lambda lines, _: lines
    implies: tuple[str, ...] = ()
    brings: tuple[str, ...] = ()
    note: str = ""

    def is_irrelevant(self, header: str) -> bool:
        return bool(self._irrelevant.fullmatch(self.spell(header))) and not self.objection_to(header)

    def objection_to(self, header: str) -> Caveat | None:
        spelt = self.spell(header)
        return next((each for each in self.unsupported if _any_of(each.headers).fullmatch(spelt)), None)

    @cached_property
    def _irrelevant(self) -> re.Pattern[str]:
        return _any_of(self.irrelevant)


PLAIN = Dialect()


def _any_of(headers: str) -> re.Pattern[str]:
    """A star stands for any text, and a space for an underscore too."""
    patterns = (re.escape(header).replace(r"\*", ".*").replace(r"\ ", "[ _]") for header in headers.split(", "))
    return re.compile("|".join(patterns) if headers else "(?!)")


def own_field(name: str, label: str, read: Callable[[Cell], Any]) -> Field:
    return Field(name, label, read, "", "", is_written=False)


def continue_records(lines: list[Line], names: Iterable[str]) -> None:
    """A record's own fields stand only in its first row, and each further row has one entry of its child tables.

    Without a column for its id, a bill is then known by its first row.
    """
    has_further_rows = any(line.is_empty("code") for line in lines)
    first: Line | None = None
    for line in lines:
        if not line.is_empty("code") or first is None:
            first = line
            if has_further_rows and not line.has(["bill"]):
                line.values["bill"] = f"Row {line.row}"
        else:
            line.values.update({name: first.values[name] for name in ("code", "bill", *names) if name in first.values})


def name_routes(lines: list[Line]) -> None:
    """Several bills for one product are alternative routes. One with no name of its own is called by its id."""
    bills: dict[str, dict[str, int]] = defaultdict(dict)
    for line in lines:
        own = bills[line.values.get("code", "")]
        own.setdefault(line.values.get("bill") or "", len(own) + 1)
    for line in lines:
        own = bills[line.values.get("code", "")]
        if len(own) > 1 and not line.has(["route"]):
            bill = line.values.get("bill") or ""
            line.values["route"] = f"Bill {own[bill]}" if bill.startswith("Row ") else bill


def with_a_routing(lines: list[Line], reading: Reading) -> list[Line]:
    """The lines of bills that can be planned. The components of a bill without operations have no step to go to."""
    names = names_of(reading.plant.job_types)
    routes = defaultdict(set)
    for code, name in reading.plant.job_types.values_list("code", "routes__name"):
        routes[code].add(name)
    lines = [line for line in lines if not line.is_empty("component")]
    bills = defaultdict(set)
    for line in lines:
        code = line.values["code"] = names.code_for(line.values.get("code") or "")
        bills[code].add(line.values.get("route"))
    for line in lines:
        if len(bills[line.values["code"]]) == 1 and line.values.get("route") not in routes[line.values["code"]]:
            line.values["route"] = None

    def lacks_route(line: Line) -> bool:
        own = routes[line.values["code"]]
        return not own or (line.has(["route"]) and line.values["route"] not in own)

    return reading.without(lines, lacks_route, "a bill without operations, which the plant cannot make")
