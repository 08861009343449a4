"""Reading a table column by column, since only a whole column shows how its dates and numbers are written."""

from collections import Counter
from datetime import date
from typing import Any

from scheduler.errors import Fault
from scheduler.imports.choices import ANSWERS, Choices, Depends
from scheduler.imports.layouts.base import Layout, Line
from scheduler.imports.report import Question, Report
from scheduler.imports.table import Column, Table
from scheduler.imports.values.dates import with_time
from scheduler.imports.values.durations import answered
from scheduler.imports.values.texts import is_blank, shown


def read_lines(table: Table, layout: Layout, choices: Choices, report: Report) -> list[Line]:
    columns = {name: ColumnValues(table, column, report) for name, column in table.columns.items()}
    for values in columns.values():
        helpers = [columns[name] for name in values.column.field.completed_by if name in columns]
        if values.column.field.is_duration:
            values.give_units(helpers)
        values.warn_of_swapped_dates()
        for choice in ANSWERS:
            values.settle(choice, getattr(choices, choice))
        if helpers and not values.column.field.is_duration:
            values.give_times(helpers[0])
    wanted = {field.name: columns[field.name].by_row for field in layout.exported if field.name in columns}
    return [
        Line(row.number, {name: by_row[row.number] for name, by_row in wanted.items() if row.number in by_row})
        for row in table.rows
    ]


class ColumnValues:
    """`by_row` has None for an empty cell, and loses each cell that turns out to be unreadable."""

    def __init__(self, table: Table, column: Column, report: Report) -> None:
        self.column, self.report = column, report
        self.cells = {row.number: row.at(column.position) for row in table.rows}
        self.by_row: dict[int, Any] = {}
        seen: dict[object, Any] = {}
        for row, cell in self.cells.items():
            key = type(cell), cell
            try:
                if key not in seen:
                    seen[key] = None if is_blank(cell) else column.field.read(cell)
                self.by_row[row] = None if seen[key] == "" else seen[key]
            except ValueError as error:
                self._refuse(row, str(error))

    def give_units(self, helpers: list["ColumnValues"]) -> None:
        """A value's own unit comes first, then its row's, then the header's. The unit of all times yields to that."""
        helpers = [helper for helper in helpers if helper.column.field.name != "unit" or not self.column.unit]
        for row, value in self.by_row.items():
            unit = next(filter(None, (helper.by_row.get(row) for helper in helpers)), self.column.unit)
            self.by_row[row] = answered(answered(value, "duration_unit", unit), "clock_durations", self.column.clock)

    def give_times(self, times: "ColumnValues") -> None:
        for row, moment in list(self.by_row.items()):
            try:
                self.by_row[row] = with_time(moment, times.by_row.get(row))
            except ValueError as error:
                self._refuse(row, str(error))

    def warn_of_swapped_dates(self) -> None:
        """A spreadsheet of another country makes 5 March into 3 May, and leaves as text only what it cannot swap."""
        days = [cell.day for cell in self.cells.values() if isinstance(cell, date)]
        if days and max(days) <= 12 and self._depending_on("date_order"):
            self.report.notes.append(
                f"{self.column.header} holds both dates and text. Check that the spreadsheet has not swapped their "
                "days and months."
            )

    def settle(self, choice: str, answer: str | None) -> None:
        """Take the user's answer, or the one that fits more cells than any other. If there is none, ask."""
        open_cells = self._depending_on(choice)
        if not open_cells:
            return
        votes = Counter(option for values in open_cells.values() for option in values)
        best = [option for option in ANSWERS[choice] if votes[option] == max(votes.values())]
        doubts = [row for row, values in open_cells.items() if any(values.get(o) != values.get(best[0]) for o in best)]
        if doubts or answer:
            row = next(iter(doubts or open_cells))
            readings = {option: open_cells[row].get(option) for option in ANSWERS[choice] if option in (*best, answer)}
            header, example, is_duration = self.column.header, shown(self.cells[row]), self.column.field.is_duration
            self.report.questions.append(Question(choice, header, example, readings, answer, is_duration))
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
        self.report.faults.append(Fault(message, self.column.header, row))
