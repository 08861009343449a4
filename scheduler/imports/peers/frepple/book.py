"""frePPLe's tables as records, and lists under our own headers."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Depends
from scheduler.imports.files.grid import Grid, GridRow, require_few_rows
from scheduler.imports.tables.hints import key
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import Cell, is_blank, read_text
from scheduler.imports.values.words import read_flag

# The columns that each table must have to be taken for frePPLe's.
TABLES = {
    "resource": {"name"},
    "resourceskill": {"resource", "skill"},
    "operation": {"name"},
    "suboperation": {"operation", "suboperation"},
    "operationresource": {"operation", "resource"},
    "operationmaterial": {"operation", "quantity"},
    "operationdependency": {"operation", "blockedby"},
    "salesorder": {"name", "quantity"},
    "manufacturingorder": {"operation", "quantity"},
    "calendar": {"name"},
    "calendarbucket": {"calendar", "value"},
    "location": {"name"},
    "buffer": {"location"},
    "parameter": {"name", "value"},
    "setuprule": {"fromsetup", "tosetup"},
}
_ITS_ALONE = {"operationresource", "operationmaterial", "suboperation", "calendarbucket", "buffer", "resourceskill"}
_OLDER_NAMES = {
    "load": "operationresource",
    "flow": "operationmaterial",
    "demand": "salesorder",
    "operationdependencie": "operationdependency",
    "setupmatrixrule": "setuprule",
}
_LABELS = {
    "durationperunit": "durationper",
    "postoptime": "posttime",
    "blockedbyoperation": "blockedby",
    "defaultvalue": "default",
    "start": "startdate",
    "end": "enddate",
}
_OF_RESOURCES = {"type", "location", "maximumcalendar", "constrained", "maxearly", "setupmatrix", "owner"}


class Record(NamedTuple):
    sheet: str
    row: int
    cells: dict[str, Cell]

    def cell(self, name: str) -> Cell:
        return self.cells.get(name, "")

    def text(self, name: str) -> str:
        return str(self.read(name, read_text, ""))

    def flag(self, name: str, default: bool) -> bool:
        return bool(self.read(name, read_flag, default))

    def number(self, name: str, default: int) -> Decimal:
        return Decimal(self.read(name, read_number, default))

    def read(self, name: str, reader: Callable[[Cell], Any], default: Any) -> Any:
        """frePPLe writes a decimal point, and dates with the year or the day first."""
        try:
            value = default if is_blank(self.cell(name)) else reader(self.cell(name))
        except ValueError as error:
            raise self.refusal(name, str(error)) from None
        return next(iter(value.values.values())) if isinstance(value, Depends) else value

    def refusal(self, name: str, message: str) -> Invalid:
        return Invalid([Fault(message, f"{self.sheet}: {name}".removeprefix(": "), self.row)])


class Book:
    """`notes` gathers what does not carry over as it is."""

    def __init__(self, sheets: dict[str, str], grid_of: Callable[[str], Grid]) -> None:
        self.sheets = sheets
        self.notes: list[str] = []
        self._grid_of = cache(grid_of)
        self.records = cache(self._records)

    def grid(self, table: str) -> Grid:
        return self._grid_of(self.sheets[table]) if table in self.sheets else []

    def has(self, table: str) -> bool:
        grid = self.grid(table)
        return bool(grid) and TABLES[table] <= set(_columns(grid[0]))

    def by_name(self, table: str) -> dict[str, Record]:
        return {record.text("name"): record for record in self.records(table)}

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def _records(self, table: str) -> list[Record]:
        if not self.has(table):
            return []
        header, *rows = self.grid(table)
        names = _columns(header)
        return [Record(self.sheets[table], row.number, dict(zip(names, row.cells, strict=False))) for row in rows]


def as_frepple(sheets: list[str], grid_of: Callable[[str], Grid]) -> Book | None:
    """The file as frePPLe's, if the names of its sheets or the headers of its only table show that it is."""
    names = {_table(sheet): sheet for sheet in sheets if _table(sheet) in TABLES}
    book = Book(names, grid_of)
    if any(book.has(table) for table in _ITS_ALONE & names.keys()):
        return book
    if len(sheets) > 1:
        return None
    grid = grid_of(sheets[0])
    columns = set(_columns(grid[0])) if grid else set()
    if {"name", "maximum"} <= columns and columns & _OF_RESOURCES:
        return Book({"resource": sheets[0]}, grid_of)
    if TABLES["calendarbucket"] <= columns:
        return Book({"calendarbucket": sheets[0]}, grid_of)
    return None


def as_grid(headers: Sequence[str], rows: Iterable[tuple[int, dict[str, Cell]]]) -> Grid:
    """Each row keeps the number of the record that it comes from. A column that no row fills is left out."""
    kept = []
    for row in rows:
        kept.append(row)
        require_few_rows(len(kept))
    used = [header for header in headers if not kept or any(cells.get(header, "") != "" for _, cells in kept)]
    return [GridRow(1, used), *(GridRow(number, [cells.get(name, "") for name in used]) for number, cells in kept)]


def _table(sheet: str) -> str:
    name = key(sheet).removesuffix("s")
    return _OLDER_NAMES.get(name, name)


def _columns(header: GridRow) -> list[str]:
    names = [key(str(cell).removesuffix("_id").removesuffix("__name")) for cell in header.cells]
    return [_LABELS.get(name, name) for name in names]
