"""frePPLe's tables as records."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cache, cached_property
from typing import Any, NamedTuple

from django.utils import timezone

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Choices, Depends
from scheduler.imports.files.grid import Grid, GridRow
from scheduler.imports.peers.frepple import tables
from scheduler.imports.peers.frepple.tables import TABLES
from scheduler.imports.report import PLANT, Match, Question, Report
from scheduler.imports.tables.doubts import WHEN_IT_HOLDS, not_supported
from scheduler.imports.tables.hints import key, words
from scheduler.imports.values.dates import holds_a_date, read_date
from scheduler.imports.values.durations import answered, read_duration
from scheduler.imports.values.numbers import read_number, readings
from scheduler.imports.values.texts import Cell, is_blank, read_text, shown
from scheduler.imports.values.words import read_flag

FOR_EVER = date(2030, 12, 31)  # What frePPLe writes for no end.
SURELY_SECONDS = 300  # Nothing takes so many days.
DURATIONS = {
    "operation": ("duration", "durationper", "posttime"),
    "itemsupplier": ("leadtime",),
    "setuprule": ("duration",),
}
# The table that a workbook must have, to be read as frePPLe's list of this kind.
SOURCES = {
    "calendars": ["calendarbucket"],
    "machines": ["resource"],
    "people": ["resource"],
    "items": ["item", "buffer", "itemsupplier"],
    "routings": ["operation"],
    "deliveries": ["purchaseorder"],
    "orders": ["salesorder", "manufacturingorder"],
    PLANT: list(TABLES),
}
_OF_RESOURCES = {"type", "location", "maximumcalendar", "constrained", "maxearly", "setupmatrix", "owner"}
_NOTHING = re.compile(r"[0:., ]*d?|false", re.IGNORECASE)


class Record(NamedTuple):
    """`labels` has each column's header, after its sheet."""

    row: int
    cells: dict[str, Cell]
    labels: dict[str, str]

    def cell(self, name: str) -> Cell:
        return self.cells.get(name, "")

    def text(self, name: str) -> str:
        return str(self.read(name, read_text, ""))

    def flag(self, name: str, default: bool) -> bool:
        return bool(self.read(name, read_flag, default))

    def number(self, name: str, default: int) -> Decimal:
        return Decimal(self.read(name, read_number, default))

    def day(self, name: str) -> date | None:
        text = self.read(name, read_date, None)
        return date.fromisoformat(text[:10]) if text and text[:10] != FOR_EVER.isoformat() else None

    def read(self, name: str, reader: Callable[[Cell], Any], default: Any) -> Any:
        """frePPLe writes a decimal point, and dates with the year or the day first."""
        try:
            value = default if is_blank(self.cell(name)) else reader(self.cell(name))
        except ValueError as error:
            raise self.refusal(name, str(error)) from None
        return next(iter(value.values.values())) if isinstance(value, Depends) else value

    def refusal(self, name: str, message: str) -> Invalid:
        return Invalid([Fault(message, self.labels.get(name, name), self.row)])


class Book:
    """It tells `report` what does not carry over as it is. `choices` has the user's answers."""

    def __init__(self, sheets: dict[str, str], grid_of: Callable[[str], Grid]) -> None:
        self.sheets = sheets
        self.grids = {table: grid_of(sheet) for table, sheet in sheets.items() if table in TABLES}
        self.report = Report(PLANT, dry_run=True)
        self.choices = Choices()
        self.today = timezone.now().date()
        self.records = cache(self._records)
        self.by_name = cache(lambda table: {record.text("name"): record for record in self.records(table)})

    def has(self, table: str) -> bool:
        grid = self.grids.get(table)
        return bool(grid and set(TABLES[table].required.split()) <= set(_columns(grid[0])))

    def grouped(self, table: str, name: str) -> dict[str, list[Record]]:
        """By the text in one column, and in the order of their priorities."""
        groups = defaultdict(list)
        for record in sorted(self.records(table), key=by_priority):
            groups[record.text(name)].append(record)
        return groups

    def note(self, text: str) -> None:
        if text not in self.report.notes:
            self.report.notes.append(text)

    def object_to(self, record: Record, name: str, reason: str) -> None:
        """A value that is not supported stops the import, until the user leaves its column out."""
        label = record.labels.get(name, name)
        if all(match.header != label for match in self.report.columns):
            is_left_out = self.choices.columns.keys() & {label, label.partition(": ")[2]}
            self.report.columns.append(Match(label, "", [shown(record.cell(name))], is_doubtful=not is_left_out))
            if not is_left_out:
                self.report.faults.append(Fault(not_supported(label, f"{reason} (see row {record.row})"), label))

    def seconds(self, record: Record, name: str) -> Decimal:
        """A bare number is days or seconds, by a parameter. Without that the cells may show which, or else we ask."""

        def read(cell: Cell) -> Decimal | Depends:
            value = read_duration(cell)
            if not (isinstance(value, Depends) and value.choice == "duration_unit"):
                return value
            unit = self.choices.duration_unit or self._unit
            if not self._unit and not self.report.questions:
                meant = {each: answered(value.values[each], "decimal_mark", ".") for each in ("seconds", "days")}
                self.report.questions.append(
                    Question("duration_unit", record.labels[name], shown(cell), meant, unit, True)
                )
            return value.values[unit or "seconds"]

        return Decimal(record.read(name, read, 0))

    @cached_property
    def _unit(self) -> str | None:
        if parameter := self.by_name("parameter").get("excel_duration_in_days"):
            return "days" if parameter.flag("value", False) else "seconds"
        cells = [each.cell(name) for table, names in DURATIONS.items() for each in self.rows(table) for name in names]
        numbers = [number for cell in cells if not is_blank(cell) for number in readings(shown(cell)).values()]
        if any(isinstance(cell, time | timedelta) for cell in cells) and max(numbers, default=0) < SURELY_SECONDS:
            return "days"
        is_older = self.has("parameter") and all(number == int(number) for number in numbers)
        return "seconds" if is_older or max(numbers, default=0) >= SURELY_SECONDS else None

    def rows(self, table: str) -> list[Record]:
        if not self.has(table):
            return []
        header, *rows = self.grids[table]
        names = _columns(header)
        labels = {
            name: f"{self.sheets[table]}: {shown(cell)}".removeprefix(": ")
            for name, cell in zip(names, header.cells, strict=True)
        }
        return [Record(row.number, dict(zip(names, row.cells, strict=False)), labels) for row in rows]

    def _records(self, table: str) -> list[Record]:
        """Those that are effective today."""
        columns = TABLES[table]
        known = f"{columns.required} {columns.honoured} {columns.irrelevant} {tables.ALWAYS_IRRELEVANT}".split()
        records = self.rows(table)
        if "effectiveend" in known:
            records = [record for record in records if self._is_effective(record)]
        for name, label in records[0].labels.items() if records else []:
            filled = (record for record in records if not _NOTHING.fullmatch(shown(record.cell(name))))
            if name in known or (record := next(filled, None)) is None:
                continue
            if name in columns.unsupported:
                self.object_to(record, name, columns.unsupported[name])
            elif re.search(WHEN_IT_HOLDS.words, " ".join(words(label))) and holds_a_date(record.cell(name)):
                self.object_to(record, name, WHEN_IT_HOLDS.reason)
            else:
                self.note(f"{label} is left out.")
        return records

    def _is_effective(self, record: Record) -> bool:
        """A change that comes before the last open order is due would need two routes or bills in turn."""
        start, end = record.day("effectivestart"), record.day("effectiveend")
        for name, day in [("effectivestart", start), ("effectiveend", end)]:
            if day and self.today < day <= self._last_due:
                self.object_to(record, name, f"it changes on {day}, and what holds today would hold for all orders")
            elif day and self.today < day:
                self.note(f"{record.labels[name]}: what holds today is read. Import the file again when that changes.")
        is_effective = (start or date.min) <= self.today < (end or date.max)
        if not is_effective:
            self.note("Rows that are not effective today are skipped.")
        return is_effective

    @cached_property
    def _last_due(self) -> date:
        orders = [order for order in self.rows("salesorder") if order.text("status") in ("", "open", "quote")]
        return max(filter(None, (order.day("due") for order in orders)), default=date.min)


def by_priority(record: Record) -> tuple[bool, Decimal]:
    """What has the priority 0 is never chosen by frePPLe itself, so it comes last."""
    priority = record.number("priority", 1)
    return not priority, priority


def with_descendants(name: str, members: dict[str, list[Record]]) -> Iterable[str]:
    """Of a resource or an item, given each owner's members."""
    found = [name]
    seen = {name}
    for owner in found:
        new = [each.text("name") for each in members.get(owner, []) if each.text("name") not in seen]
        found += new
        seen.update(new)
    return found


def as_frepple(sheets: list[str], grid_of: Callable[[str], Grid], kind: str, chosen: str | None) -> Book | None:
    """The file as frePPLe's, if the names of its sheets or the headers of its only table show that it is."""
    names = {_table(sheet): sheet for sheet in sheets}
    if len(sheets) == 1:
        grid = grid_of(sheets[0])
        columns = set(_columns(grid[0])) if grid else set()
        if {"name", "maximum"} <= columns and columns & _OF_RESOURCES:
            return Book({"resource": sheets[0]}, grid_of) if kind in (PLANT, "machines") else None
        if {"calendar", "value"} <= columns:
            names = {"calendarbucket": sheets[0]}
    if not names.keys() & {*tables.ITS_ALONE, "operation"}:
        return None
    book = Book(names, grid_of)
    has_operations = book.has("operation") and (book.has("location") or book.has("salesorder"))
    if not (has_operations or any(map(book.has, tables.ITS_ALONE))):
        return None
    sources = [names[table] for table in SOURCES.get(kind, []) if book.has(table)]
    return book if sources and (len(sheets) == 1 or not chosen or chosen in sources) else None


def _table(sheet: str) -> str:
    name = key(sheet).removesuffix("s")
    return tables.OTHER_NAMES.get(name, name)


def _columns(header: GridRow) -> list[str]:
    names = [key(str(cell).removesuffix("_id").removesuffix("__name")) for cell in header.cells]
    return [tables.LABELS.get(name, name) for name in names]
