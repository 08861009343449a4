"""Reading a table column by column, since only a whole column shows how its dates and numbers are written."""

from collections import Counter
from datetime import date
from functools import partial
from typing import Any

from scheduler.errors import Fault
from scheduler.imports.choices import ANSWERS, Choices, Depends
from scheduler.imports.files.grid import GridRow
from scheduler.imports.layouts.base import Field, Layout, Line
from scheduler.imports.report import Question, Report
from scheduler.imports.tables.hints import hints_in
from scheduler.imports.tables.table import Column, Table
from scheduler.imports.values.dates import as_week, is_midnight, lacks_year, read_time, with_time
from scheduler.imports.values.durations import answered, as_typed
from scheduler.imports.values.numbers import divided, mapped
from scheduler.imports.values.quantities import read_quantity, unit_after
from scheduler.imports.values.rates import PieceUnit
from scheduler.imports.values.texts import Cell, is_blank, shown


def read_lines(table: Table, layout: Layout, choices: Choices, defaults: Choices, report: Report) -> list[Line]:
    """An answer in `choices` holds for every column. One in `defaults` holds where a column leaves doubt."""
    columns = {name: ColumnValues(table, column, choices, report) for name, column in table.columns.items()}
    for values in columns.values():
        field = values.column.field
        helpers = [columns[name] for name in field.completed_by if name in columns]
        if field.is_duration:
            values.give_units(helpers)
        values.warn_of_swapped_dates()
        values.settle_all(choices, defaults)
        if helpers and helpers[0].column.field.read is read_time:
            values.give_times(helpers[0])
    if "due" in columns:
        columns["due"].take_midnights_as_days()
    wanted = {name: values.by_row for name, values in columns.items() if name not in layout.helpers}
    measured = columns.get("quantity") or columns.get("stock")
    if measured and (units := measured.units(wanted.get("quantity_unit", {}))):
        wanted["quantity_unit"] = units
    name_at = {column.position: name for name, column in table.columns.items()}
    lines = []
    for at, row in enumerate(table.rows):
        merged = tuple(name_at[position] for position in row.from_above if position in name_at)
        lines.append(Line(row.number, {name: by_row[at] for name, by_row in wanted.items() if at in by_row}, merged))
    if layout.across and table.across:
        _read_matrix(table, layout.across, lines, choices, defaults, report)
    return lines


def _read_matrix(
    table: Table, field: Field, lines: list[Line], choices: Choices, defaults: Choices, report: Report
) -> None:
    """Give each line its filled cells by their columns' names. The distinct cells are read once, as one column."""
    first_rows: dict[Cell, int] = {}
    for row in reversed(table.rows):
        first_rows |= {row.at(position): row.number for position in table.across}
    hints = hints_in(table.across_header.rpartition(":")[0])
    column = Column(0, field.label, field, hints, None)
    rows = [GridRow(number, [cell]) for cell, number in first_rows.items()]
    values = ColumnValues(Table({}, rows), column, choices, report)
    if field.is_duration:
        values.give_units([])
    values.settle_all(choices, defaults)
    read = {cell: values.by_row.get(at) for at, cell in enumerate(first_rows)}
    for line, row in zip(lines, table.rows, strict=True):
        cells = ((name, read[row.at(position)]) for position, name in table.across.items())
        line.values[field.name] = {name: value for name, value in cells if value is not None} or None


class ColumnValues:
    """`by_row` goes by a row's place in the table. It has None for an empty cell, and loses each unreadable one."""

    def __init__(self, table: Table, column: Column, choices: Choices, report: Report) -> None:
        self.column = column
        self.report = report
        self.rows = table.rows
        self.cells = [row.at(column.position) for row in table.rows]
        if column.rewrite:
            self.cells = list(map(column.rewrite, self.cells))
        if column.field.is_duration:
            clock = column.hints.clock or choices.clock_durations
            self.cells = [as_typed(cell, column.hints.unit, clock) for cell in self.cells]
        if column.field.is_date:
            self._take_weeks(table.columns.get(f"{column.field.name}_year"))
        self.by_row: dict[int, Any] = {}
        seen: dict[object, Any] = {}
        for row, cell in enumerate(self.cells):
            key = type(cell), cell
            try:
                if key not in seen:
                    seen[key] = None if is_blank(cell) else column.field.read(cell)
                self.by_row[row] = None if seen[key] == "" else seen[key]
            except ValueError as error:
                self._refuse(row, str(error))

    def _take_weeks(self, years: Column | None) -> None:
        if self.column.hints.holds_weeks:
            self.cells = list(map(as_week, self.cells))
        for at, row in enumerate(self.rows):
            if years and row.has(years.position) and lacks_year(self.cells[at]):
                self.cells[at] = f"{self.cells[at]} {shown(row.at(years.position))}"
        if any(map(lacks_year, set(self.cells))):
            self.report.notes.append(
                f"{self.column.header} has weeks without a year. Each is taken as the next of its number, "
                "or as overdue if that was within the last 13 weeks."
            )

    def give_units(self, helpers: list["ColumnValues"]) -> None:
        """A value's own unit comes first, then its row's, then the header's. The unit of all times yields to that.

        So does any unit beside a rate, since it is then more likely to be that of a time.
        """
        hints = self.column.hints
        if hints.unit:
            is_rate = self.column.field.name == "pieces_per_hour"
            helpers = [helper for helper in helpers if helper.column.field.name != "unit" and not is_rate]
        for row, value in list(self.by_row.items()):
            unit = next(filter(None, (helper.by_row.get(row) for helper in helpers)), hints.unit)
            if isinstance(unit, PieceUnit):
                if isinstance(value, Depends) and value.choice == "duration_unit":
                    self.by_row[row] = mapped(read_quantity(self.cells[row]), unit.seconds_each)
                continue
            value = answered(answered(value, "duration_unit", unit), "clock_durations", hints.clock)
            if value and hints.pieces and self.column.field.name == "per_piece_seconds":
                value = mapped(value, partial(divided, divisor=hints.pieces))
            self.by_row[row] = value

    def give_times(self, times: "ColumnValues") -> None:
        for row, moment in list(self.by_row.items()):
            try:
                self.by_row[row] = with_time(moment, times.by_row.get(row))
            except ValueError as error:
                self._refuse(row, str(error))

    def take_midnights_as_days(self) -> None:
        """Databases give a date the time 00:00. An order that is due on a day is not late all through it."""
        timed = {row: moment for row, moment in self.by_row.items() if moment and "T" in moment}
        if timed and all(map(is_midnight, timed.values())):
            self.by_row |= {row: moment[:10] for row, moment in timed.items()}
            self.report.notes.append(f"Every time in {self.column.header} is midnight, so these are read as days.")

    def units(self, in_own_column: dict[int, Any]) -> dict[int, str | None]:
        """Each quantity's unit: from its cell, a column for units, or its header. Empty if none of them gives any."""
        of_cell: dict[Cell, str | None] = {self.cells[row]: None for row in self.by_row}
        of_cell = {cell: unit_after(cell) for cell in of_cell}
        in_header = self.column.hints.quantity_unit
        if not (in_header or any(of_cell.values())):
            return {}
        return {row: of_cell[self.cells[row]] or in_own_column.get(row) or in_header or None for row in self.by_row}

    def warn_of_swapped_dates(self) -> None:
        """A spreadsheet of another country makes 5 March into 3 May, and leaves as text only what it cannot swap."""
        days = [cell.day for cell in self.cells if isinstance(cell, date)]
        if days and max(days) <= 12 and self._depending_on("date_order"):
            self.report.notes.append(
                f"{self.column.header} holds both dates and text. Check that the spreadsheet has not swapped their "
                "days and months."
            )

    def settle_all(self, choices: Choices, defaults: Choices) -> None:
        if shares := self.column.hints.shares:
            for row, values in self._depending_on("shares").items():
                self.by_row[row] = values.get(shares, values["percent"])
        for choice in ANSWERS:
            self.settle(choice, getattr(choices, choice), getattr(defaults, choice))

    def settle(self, choice: str, answer: str | None, default: str | None) -> None:
        """Take the user's answer, or the one that fits more cells than any other, or the default. Else ask."""
        open_cells = self._depending_on(choice)
        if not open_cells:
            return
        votes = Counter(option for values in open_cells.values() for option in values)
        best = [option for option in ANSWERS[choice] if votes[option] == max(votes.values())]
        doubts = [row for row, values in open_cells.items() if any(values.get(o) != values.get(best[0]) for o in best)]
        if doubts and default in best:
            answer = answer or default
        if doubts or answer:
            row = next(iter(doubts or open_cells))
            readings = {option: open_cells[row].get(option) for option in ANSWERS[choice] if option in (*best, answer)}
            example = shown(self.cells[row])
            is_duration = self.column.field.is_duration
            self.report.questions.append(Question(choice, self.column.header, example, readings, answer, is_duration))
        if doubts and not answer:
            self.by_row = {row: value for row, value in self.by_row.items() if row not in open_cells}
        else:
            self._apply(choice, answer or best[0], open_cells, is_given=bool(answer))

    def _depending_on(self, choice: str) -> dict[int, dict[str, Any]]:
        cells = self.by_row.items()
        return {row: value.values for row, value in cells if isinstance(value, Depends) and value.choice == choice}

    def _apply(self, choice: str, answer: str, open_cells: dict[int, dict[str, Any]], *, is_given: bool) -> None:
        way = ANSWERS[choice][answer]
        if not is_given and any(
            value != values.get(answer) for values in open_cells.values() for value in values.values()
        ):
            self.report.notes.append(f"{self.column.header} is read with {way}, as the column as a whole shows.")
        for row, values in open_cells.items():
            if answer in values:
                self.by_row[row] = values[answer]
            else:
                why = "as was chosen" if is_given else "as the rest of the column is"
                self._refuse(row, f"“{shown(self.cells[row])}” is not written with {way}, {why}.")

    def _refuse(self, row: int, message: str) -> None:
        self.by_row.pop(row, None)
        self.report.faults.append(Fault(message, self.column.header, self.rows[row].number))
