"""Telling a table's data from its decoration: repeated headers, lines, headings, child rows and totals."""

import re
from collections import defaultdict
from decimal import Decimal

from scheduler.imports.files.grid import Grid, GridRow
from scheduler.imports.layouts.base import Field
from scheduler.imports.report import Report, Skipped
from scheduler.imports.values.durations import UNITS
from scheduler.imports.values.numbers import readings
from scheduler.imports.values.texts import Cell, fold, is_blank, shown, unaccented
from scheduler.units import PIECES

_TOTALS = (
    r"((grand|sub|overall|sous|gran)[ -]?)?(totals?|totale|totali|totaal|totales|totaux|sum|somme|suma|somma|result"
    r"|(gesamt|zwischen|end)?(summe|ergebnis)|gesamt|insgesamt|合計|合计)"
)
_TOTAL = re.compile(rf"\*+|{_TOTALS}( general| generale| complessivo)?( ?\(.*\))? ?:?")
_LABELLED_TOTAL = re.compile(rf"(\*+ ?)?{_TOTALS}[ :].+|.+ {_TOTALS}( ?\(.*\))? ?:?")
_HINT_OF_TOTAL = re.compile(rf"\*|{_TOTALS}", re.IGNORECASE)  # Spares most rows a closer look.
_UNIT = re.compile(rf"[(\[].*[)\]]|-|%|({PIECES}|{'|'.join(UNITS)}|kg|h+:mm(:ss)?|m+:ss)\.?( ?/ ?[\w .]+)?")
_GROUP = re.compile(r".+ \(\d+\)")
_RULE = re.compile(r"[-=_+|:~ ]{3,}|```\w*")


def without_decoration(body: Grid, header_rows: Grid, report: Report) -> Grid:
    rows = []
    for row in body:
        if any(row.cells == header.cells for header in header_rows):
            report.skipped.append(Skipped(row.number, "the header again"))
        elif all(is_blank(cell) or _RULE.fullmatch(str(cell)) for cell in row.cells):
            report.skipped.append(Skipped(row.number, "a dividing line"))
        else:
            rows.append(row)
    return rows


def gives_units(row: GridRow) -> bool:
    """A machine may well be called `M` or `ST`, so a bare word in the first column makes it a row of data."""
    first = shown(row.cells[0]) if row.has(0) else ""
    return (not first or first[0] in "([-") and all(_UNIT.fullmatch(_word(row.cells[at])) for at in row.filled())


def data_rows(body: Grid, fields: dict[int, Field], report: Report) -> Grid:
    filled = [[position for position in fields if row.has(position)] for row in body]
    worded = {at for at, field in fields.items() if not field.is_number and not field.name.endswith("unit")}
    last = max((at for at, own in enumerate(filled) if worded.intersection(own)), default=-1)
    rows: Grid = []
    sums = _Sums(rows, fields)
    is_grouped = len(worded) > 1 and len(body) > 1 and _heads_a_group(body[0]) and not _heads_a_group(body[-1])
    for at, (row, own) in enumerate(zip(body, filled, strict=True)):
        words = [row.cells[position] for position in own if position in worded]
        if is_grouped and _heads_a_group(row):
            reason = "the heading of a group"
        elif not own:
            reason = "a child row, with nothing in the matched columns"
        elif _is_total(row, words, fields, sums, is_last=at > last):
            reason = "a total"
            sums.start_section()
        elif len(own) == 1 and len(row.filled()) == 1 and row.from_left & fields.keys():
            reason = "a heading across the columns"
        else:
            rows.append(row)
            continue
        report.skipped.append(Skipped(row.number, reason))
    return rows


def _heads_a_group(row: GridRow) -> bool:
    """As `Confirmed (3)` in a grouped list from Odoo, with nothing beside it but sums."""
    if not (isinstance(row.at(0), str) and _GROUP.fullmatch(shown(row.at(0)))):
        return False
    return all(readings(shown(row.at(position))) for position in row.filled()[1:])


def within_header(rows: Grid, width: int) -> tuple[Grid, Grid]:
    """The rows that fit, and the others. A bare separator, as in 1,200, shifts every later value to the right."""
    fitting: Grid = []
    shifted: Grid = []
    for row in rows:
        (fitting if all(map(is_blank, row.cells[width:])) else shifted).append(row)
    return fitting, shifted


class _Sums:
    """The sums of the columns of numbers in `rows`, a list that grows. They are worked out only when asked for."""

    def __init__(self, rows: Grid, fields: dict[int, Field]) -> None:
        self._rows = rows
        self._positions = [position for position, field in fields.items() if field.is_number]
        self._counted = 0
        self._section_start = 0
        self._all: dict[int, Decimal] = defaultdict(Decimal)
        self._section: dict[int, Decimal] = defaultdict(Decimal)

    def start_section(self) -> None:
        self._catch_up()
        self._section.clear()
        self._section_start = self._counted

    def are_in(self, row: GridRow) -> bool:
        """Whether the row holds the sum of at least two rows: all above it, or those since the last total."""
        self._catch_up()
        sums = [self._all] * (self._counted > 1) + [self._section] * (self._counted - self._section_start > 1)
        return any(each[at] and each[at] == _number(row.at(at)) for each in sums for at in self._positions)

    def _catch_up(self) -> None:
        for row in self._rows[self._counted :]:
            for position in self._positions:
                number = _number(row.at(position))
                self._all[position] += number
                self._section[position] += number
        self._counted = len(self._rows)


def _is_total(row: GridRow, words: list[Cell], fields: dict[int, Field], sums: _Sums, *, is_last: bool) -> bool:
    """A row of nothing but numbers and their units is a total if it says so, or if no data follows it.

    `Total March` could also be a name. It is a total if the row lacks what a record needs, or if its sum is right.
    """
    if not words:
        is_step = any(field.name == "number" and row.has(at) for at, field in fields.items())
        is_continued = is_step or row.from_above & fields.keys()
        return (is_last and not is_continued) or any(map(_may_say_total, row.cells))
    if len(words) > 2 or not any(map(_may_say_total, words)) or len(row.filled()) == 1:
        return False
    if len(words) == 1 and _TOTAL.fullmatch(_word(words[0])):
        return True
    lacks_name = any(field.required and field.is_text and is_blank(row.at(at)) for at, field in fields.items())
    if len(words) == 1 and lacks_name:
        return True
    return (len(words) == 1 or bool(_TOTAL.fullmatch(_word(words[0])))) and sums.are_in(row)


def _may_say_total(cell: Cell) -> bool:
    if not isinstance(cell, str) or not _HINT_OF_TOTAL.search(cell):
        return False
    word = _word(cell)
    return bool(_TOTAL.fullmatch(word) or _LABELLED_TOTAL.fullmatch(word))


def _word(cell: Cell) -> str:
    return unaccented(fold(shown(cell)))


def _number(cell: Cell) -> Decimal:
    return next(iter(readings(shown(cell)).values()), Decimal(0))
