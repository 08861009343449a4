"""Resources as machines."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cache, cached_property

from scheduler.imports.files.grid import Grid
from scheduler.imports.peers.frepple.book import Book, Record, as_grid
from scheduler.imports.values.texts import Cell

NO_RESOURCE = "No resource"
HEADERS = ("Machine", "Name", "Capacity", "Subcontractor", "Calendar", "Working hours", "Set up for")


class Resources:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.by_name = book.by_name("resource")
        self._locations = book.by_name("location")
        self._owned: dict[str, list[str]] = defaultdict(list)
        for name, resource in self.by_name.items():
            self._owned[resource.text("owner")].append(name)
        self.members = cache(self._members)

    def _members(self, name: str) -> list[str]:
        """The resources that do the work of a pool, or the resource itself."""
        found = [name]
        seen = {name}
        for owner in found:
            new = [member for member in self._owned.get(owner, []) if member not in seen]
            found += new
            seen.update(new)
        return [member for member in found if member not in self._owned] or [name]

    def is_unlimited(self, name: str) -> bool:
        resource = self.by_name.get(name)
        return resource is not None and (resource.text("type") == "infinite" or not resource.flag("constrained", True))

    def calendar(self, resource: Record) -> str:
        location = self._locations.get(resource.text("location"))
        return resource.text("available") or (location.text("available") if location else "")

    def capacity(self, resource: Record) -> int:
        if resource.text("type").startswith("buckets"):
            self.book.note("A resource with a capacity for each time bucket is a machine for one lot at a time here.")
            return 1
        size = resource.number("maximum", 1)
        if sizes := self._sizes.get(resource.text("maximumcalendar")):
            size = max(sizes)
            if len(sizes) > 1:
                self.book.note("A resource whose size varies by a calendar gets its largest size.")
        if size < 1 or size != int(size):
            self.book.note("A resource's maximum is rounded down to whole units, and is at least 1.")
        return max(int(size), 1)

    @cached_property
    def _sizes(self) -> dict[str, set[Decimal]]:
        sizes = defaultdict(set)
        for bucket in self.book.records("calendarbucket"):
            sizes[bucket.text("calendar")].add(bucket.number("value", 0))
        return sizes


def machines(resources: Resources, calendars: set[str], *, with_stand_in: bool) -> Grid:
    """`calendars` are those that come with the file. `with_stand_in` adds a machine for operations that load none."""
    if resources.book.records("setuprule") or any(each.text("setupmatrix") for each in resources.by_name.values()):
        resources.book.note("frePPLe's setup matrices are not read. Enter the changeovers on the machines.")
    rows = list(_machine_rows(resources, calendars))
    return as_grid(HEADERS, [*rows, _STAND_IN] if with_stand_in else rows)


def stand_in() -> Grid:
    return as_grid(HEADERS, [_STAND_IN])


_STAND_IN: tuple[int, dict[str, Cell]] = (2, {"Machine": NO_RESOURCE, "Subcontractor": True})


def _machine_rows(resources: Resources, calendars: set[str]) -> Iterator[tuple[int, dict[str, Cell]]]:
    records = resources.book.records("resource")
    has_all = all(resources.calendar(resource) in {*calendars, ""} for resource in records)
    for resource in records:
        name = resource.text("name")
        cells: dict[str, Cell] = {
            "Machine": resource.cell("name"),
            "Name": resource.cell("description"),
            "Capacity": sum(resources.capacity(resources.by_name[member]) for member in resources.members(name)),
            "Subcontractor": resources.is_unlimited(name),
            "Calendar" if has_all else "Working hours": resources.calendar(resource),
            "Set up for": resource.cell("setup"),
        }
        if resource.number("efficiency", 100) != 100 and not resources.book.has("operation"):
            resources.book.note("Efficiency is left out. It counts when routings come from the whole workbook.")
        yield resource.row, cells
