"""The table within a sheet's rows: its header, its columns and its data."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Choices
from scheduler.imports.files.grid import Grid, GridRow, require_few_rows, unreadable
from scheduler.imports.layouts.base import Field
from scheduler.imports.report import Report, Skipped
from scheduler.imports.tables import rows
from scheduler.imports.tables.headers import Header, Headers, Title
from scheduler.imports.tables.hints import Hints, hints_in
from scheduler.imports.tables.matching import match_columns
from scheduler.imports.values.texts import Cell, shown
from scheduler.models import Plant


class Column(NamedTuple):
    position: int
    header: str
    field: Field
    hints: Hints
    rewrite: Callable[[Cell], Cell] | None


class Table(NamedTuple):
    """`across` has the name of each column of a matrix, by its position."""

    columns: dict[str, Column]
    rows: Grid
    across: Mapping[int, str] = {}
    across_header: str = ""


def find_header(grid: Grid, headers: Headers, number: int | None) -> Header:
    """The header in the row with this number, or else the likeliest. It refuses a table that is too long."""
    if not grid:
        raise unreadable("The file is empty.")
    row = next((row for row in grid if row.number == number), None)
    if number and row is None:
        raise Invalid(f"Row {number} is empty, so it cannot be the header.", field="header_row")
    header = Header(0, 0, []) if number == 0 else headers.at(grid, row) if row else headers.find(grid)
    require_few_rows(len({row.number for row in grid if row.number > header.last}))
    return header


def find_table(grid: Grid, header: Header, headers: Headers, choices: Choices, plant: Plant, report: Report) -> Table:
    report.header_row = header.number
    report.skipped += [Skipped(row.number, "above the header") for row in grid if row.number < header.number]
    header_rows = [row for row in grid if header.number <= row.number <= header.last]
    body = rows.without_decoration([row for row in grid if row.number > header.last], header_rows, report)
    units = body.pop(0) if header.number and body and rows.gives_units(body[0]) else GridRow(0, [])
    if units.number:
        report.skipped.append(Skipped(units.number, "units"))
    fields, across = match_columns(header, body, headers, choices.columns, plant, report)
    labels = header.labels(max(fields, default=0) + 1)
    columns = {}
    for position, field in fields.items():
        title = header.titles[position] if position < len(header.titles) else Title("")
        hints = hints_in(f"{headers.as_meant(title.text)} ({shown(units.at(position))})", title.group)
        columns[field.name] = Column(position, labels[position], field, hints, headers.dialect.cells.get(field.name))
    data = rows.data_rows(body, fields, report) if fields else body
    if header.number and not report.sheet:
        data, shifted = rows.within_header(data, len(header.titles))
        message = "This row has more values than there are headers. Put quotes around a value that holds the separator."
        report.faults += [Fault(message, "", row.number) for row in shifted]
    report.rows = len(data)
    return Table(columns, data, across, header.titles[min(across)].text if across else "")
