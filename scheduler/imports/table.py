"""The table within a file's rows: which column is which field, and which rows are data."""

import re
from collections import defaultdict
from itertools import islice
from typing import NamedTuple

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Choices
from scheduler.imports.files.grid import HEADER_WITHIN, Grid, GridRow, require_few_rows, unreadable
from scheduler.imports.headers import Headers, clock_in, labels, unit_in
from scheduler.imports.layouts.base import Field
from scheduler.imports.report import Match, Report, Skipped
from scheduler.imports.values.durations import UNITS
from scheduler.imports.values.numbers import PIECES, readings
from scheduler.imports.values.texts import Cell, fold, is_blank, shown

SAMPLES = 3

_TOTALS = "totals?|totale|totaal|sum|result|(gesamt|zwischen)?(summe|ergebnis)|gesamt|合計|合计"
_TOTAL = re.compile(rf"\*+|((grand|sub|overall)[ -]?)?({_TOTALS})( général| general)?( ?\(.*\))? ?:?")
_UNIT = re.compile(rf"[(\[].*[)\]]|-|({PIECES}|{'|'.join(UNITS)}|h+:mm(:ss)?|m+:ss)\.?")
_RULE = re.compile(r"[-=_+|:~ ]{3,}|```\w*")


class Column(NamedTuple):
    """`unit` and `clock` are what the header says about durations."""

    position: int
    header: str
    field: Field
    unit: str | None
    clock: str | None


class Table(NamedTuple):
    columns: dict[str, Column]
    rows: Grid


def find_table(grid: Grid, headers: Headers, choices: Choices, report: Report) -> Table:
    if not grid:
        raise unreadable("The file is empty.")
    header = _header_row(grid, headers, choices.header_row)
    report.header_row = header.number
    report.skipped += [Skipped(row.number, "above the header") for row in grid if row.number < header.number]
    body = _without_decoration([row for row in grid if row.number > header.number], header, report)
    units = body.pop(0) if header.number and body and _gives_units(body[0]) else GridRow(0, [])
    if units.number:
        report.skipped.append(Skipped(units.number, "units"))
    require_few_rows(len(body))
    names = labels(header.cells, max(len(row.cells) for row in [header, *body]))
    columns = {}
    for position, field in _match(header, names, body, headers, choices, report).items():
        said = f"{names[position]} ({units.at(position)})"
        columns[field.name] = Column(position, names[position], field, unit_in(said), clock_in(said))
    rows = _data_rows(body, list(columns.values()), report) if columns else body
    if header.number and not report.sheet:
        rows = _within_header(rows, len(header.cells), report)
    report.skipped.sort()
    report.rows = len(rows)
    return Table(columns, rows)


def _header_row(grid: Grid, headers: Headers, number: int | None) -> GridRow:
    if number is None:
        return headers.find(grid)
    header = GridRow(0, []) if number == 0 else next((row for row in grid if row.number == number), None)
    if header is None:
        raise Invalid(f"Row {number} is empty, so it cannot be the header.", field="header_row")
    return header


def _without_decoration(body: Grid, header: GridRow, report: Report) -> Grid:
    rows = []
    for row in body:
        if row.cells == header.cells:
            report.skipped.append(Skipped(row.number, "the header again"))
        elif all(is_blank(cell) or _RULE.fullmatch(str(cell)) for cell in row.cells):
            report.skipped.append(Skipped(row.number, "a dividing line"))
        else:
            rows.append(row)
    return rows


def _gives_units(row: GridRow) -> bool:
    """A machine may well be called `M` or `ST`, so a bare word in the first column makes it a row of data."""
    first = shown(row.cells[0])
    return (not first or first[0] in "([-") and all(_UNIT.fullmatch(fold(shown(row.cells[at]))) for at in row.filled())


def _match(
    header: GridRow, names: list[str], body: Grid, headers: Headers, choices: Choices, report: Report
) -> dict[int, Field]:
    top = body[:HEADER_WITHIN]
    samples = [[shown(row.at(at)) for row in top if not is_blank(row.at(at))] for at in range(len(names))]
    cells = header.cells if header.number else [field.heading for field in headers.layout.template][: len(names)]
    fits = headers.match(cells, [all(map(readings, column)) for column in samples])
    claims: dict[Field, dict[int, int]] = defaultdict(dict)  # For each field, the rank of each column that could be it.
    for position, name in enumerate(names):
        if choices.columns.get(name):
            claims[headers.layout.by_name[choices.columns[name]]][position] = -1
        elif name not in choices.columns and position in fits:
            rank, field = fits[position]
            claims[field][position] = 0 if field.is_duration else rank  # To drop either of two times would be a guess.
    matched = {at: field for field, ranks in claims.items() for at in _winners(ranks, body)}
    report.columns = [
        Match(name, matched[at].name if at in matched else "", list(islice(dict.fromkeys(samples[at]), SAMPLES)))
        for at, name in enumerate(names)
        if samples[at] or at in matched or not is_blank(header.at(at))
    ]
    report.notes += [f"The file has no column {shown(name)} to match." for name in choices.columns if name not in names]
    if headers.layout.has_durations:
        timed = [name for at, name in enumerate(names) if at not in matched and unit_in(name)]
        report.notes += [f"{name} is left out, though it seems to hold a time." for name in timed]
    _refuse_rivals(matched, names)
    return matched


def _winners(ranks: dict[int, int], body: Grid) -> list[int]:
    first, *others = (position for position, rank in ranks.items() if rank == min(ranks.values()))
    return [first, *(other for other in others if any(row.at(other) != row.at(first) for row in body))]


def _refuse_rivals(matched: dict[int, Field], names: list[str]) -> None:
    first: dict[Field, int] = {}
    faults = [
        Fault(f"Both {names[first[field]]} and {names[at]} could be {field.label}. Match only one to it.", names[at])
        for at, field in matched.items()
        if first.setdefault(field, at) != at
    ]
    if faults:
        raise Invalid(faults)


def _data_rows(body: Grid, columns: list[Column], report: Report) -> Grid:
    """A row of nothing but sums is a total if it says so, or if no data follows it."""
    rows: Grid = []
    for row in reversed(body):
        filled = [column for column in columns if not is_blank(row.at(column.position))]
        words = [row.at(column.position) for column in filled if not column.field.is_number]
        if not filled:
            report.skipped.append(Skipped(row.number, "a child row, with nothing in the matched columns"))
        elif _is_total(row, words, is_last=not rows and all(column.field.name != "number" for column in filled)):
            report.skipped.append(Skipped(row.number, "a total"))
        else:
            rows.append(row)
    return rows[::-1]


def _is_total(row: GridRow, words: list[Cell], *, is_last: bool) -> bool:
    if not words:
        return is_last or any(map(_says_total, row.cells))
    return len(words) == 1 and _says_total(words[0]) and len(row.filled()) > 1


def _says_total(cell: Cell) -> bool:
    return bool(_TOTAL.fullmatch(fold(shown(cell))))


def _within_header(rows: Grid, width: int, report: Report) -> Grid:
    """A separator that is not in quotes, as in 1,200, shifts every later value into the wrong column."""
    shifted = {row.number for row in rows if not all(map(is_blank, row.cells[width:]))}
    message = "This row has more values than there are headers. Put quotes around a value that holds the separator."
    report.faults += [Fault(message, "", number) for number in shifted]
    return [row for row in rows if row.number not in shifted]
