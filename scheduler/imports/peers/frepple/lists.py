"""Which of our lists a frePPLe workbook gives."""

from scheduler.imports import remembering
from scheduler.imports.choices import Choices
from scheduler.imports.files.grid import GridRow, require_few_rows
from scheduler.imports.layouts import LAYOUTS
from scheduler.imports.layouts.base import Line
from scheduler.imports.layouts.orders import ROUTE_FIELDS
from scheduler.imports.lists import ListImport
from scheduler.imports.peers.frepple import supply
from scheduler.imports.peers.frepple.book import SOURCES, Book
from scheduler.imports.peers.frepple.calendars import Calendars
from scheduler.imports.peers.frepple.operations import Operations
from scheduler.imports.peers.frepple.resources import Resources
from scheduler.imports.peers.frepple.setups import Setups
from scheduler.imports.peers.frepple.tables import NOT_READ
from scheduler.imports.report import PLANT, Report
from scheduler.models import Plant, User

SYSTEM = "frepple"
# The lists that one of each kind cannot do without.
BRINGS = {
    "machines": ["calendars", "people"],
    "people": ["calendars"],
    "routings": ["calendars", "machines", "people", "items"],
    "deliveries": ["items"],
    PLANT: list(LAYOUTS),
}


class FreppleList(ListImport):
    """A field that no line fills has no column, and so keeps what the plant has."""

    def __init__(self, kind: str, lines: list[Line], book: Book, report: Report) -> None:
        require_few_rows(len(lines))
        layout = LAYOUTS[kind]
        headers = {field.name: field.label for field in layout.fields if any(line.has([field.name]) for line in lines)}
        # An order has only its own fields, so that those without a route in the file keep the one that they have.
        names = [name for name in headers if kind != "orders" or layout.by_name[name] not in ROUTE_FIELDS]
        lines = [
            Line(line.row, dict.fromkeys(names) | {name: line.values[name] for name in headers if name in line.values})
            for line in lines
        ]
        super().__init__(layout, lines, headers, report)
        self.book = book
        self.choices = Choices(same_step="alternatives")
        report.sheet = next((book.sheets[table] for table in SOURCES[kind] if book.has(table)), "")
        report.rows = len(lines)

    def remember(self, plant: Plant, user: User | None) -> None:
        said = Choices(duration_unit=self.book.choices.duration_unit, columns=self.book.choices.columns)
        remembering.remember(plant, SYSTEM, _outline(self.book), [_outline(self.book)], said, user)


def frepple_lists(book: Book, plant: Plant, user: User | None, choices: Choices, report: Report) -> list[ListImport]:
    """The list that was asked for, and those that come with it. None, while something stands in the way."""
    book.report = report
    book.choices = remembering.over(choices, remembering.recall(plant, SYSTEM, [_outline(book)], user).choices)
    report.notes.append("This is read as frePPLe's.")
    kinds = [kind for kind in LAYOUTS if kind in (report.kind, *BRINGS.get(report.kind, []))]
    lines = _lines(book, kinds)
    if "orders" in lines and supply.serve_from_stock(book, lines["orders"], plant):
        lines.setdefault("machines", []).append(Line(2, dict(supply.STOCK)))
        lines["items"] = lines.get("items") or _lines(book, ["items"])["items"]
        kinds = [kind for kind in LAYOUTS if kind in (*kinds, "machines", "items")]
    if report.kind == PLANT:
        report.notes += [note for table, note in NOT_READ.items() if table in book.sheets]
    if report.obstacles:
        return []
    return [FreppleList(kind, lines[kind], book, report.part(kind)) for kind in kinds if lines.get(kind)]


def _lines(book: Book, kinds: list[str]) -> dict[str, list[Line]]:
    operations = Operations(book)
    lines = {}
    if "calendars" in kinds:
        calendars = Calendars(book)
        resources = Resources(book, calendars, operations.steps)
        steps = {item: [step for route in routes for step in route.waits] for item, routes in operations.routes.items()}
        setups = Setups(book, resources, steps)
        lines["routings"] = list(operations.lines(resources, setups.families))
        lines["machines"] = [line for each in resources.machine_lines() for line in (each, *setups.lines(each))]
        lines["people"] = list(resources.person_lines())
        for name in sorted(calendars.names) if kinds == ["calendars"] and not calendars.lines else []:
            calendars.code_of([name])
        lines["calendars"] = [line for own in calendars.lines.values() for line in own]
    if "items" in kinds:
        lines["items"] = list(supply.item_lines(book, operations))
    if "deliveries" in kinds:
        lines["deliveries"] = list(supply.delivery_lines(book))
    if "orders" in kinds:
        lines["orders"] = supply.order_lines(book, operations)
    return lines


def _outline(book: Book) -> GridRow:
    """A workbook is known again by its tables."""
    return GridRow(1, sorted(book.sheets))
