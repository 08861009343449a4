"""One list of a file, from its rows to the services."""

from dataclasses import replace
from typing import Any

from scheduler.errors import Fault, Invalid
from scheduler.imports import remembering
from scheduler.imports.choices import Choices
from scheduler.imports.layouts.base import Layout, Line, Reading
from scheduler.imports.peers.dialect import PLAIN
from scheduler.imports.report import Report
from scheduler.imports.sheets import ListSheet
from scheduler.imports.tables.columns import read_lines
from scheduler.imports.tables.table import find_header, find_table
from scheduler.imports.values.names import Names
from scheduler.imports.values.texts import fold, shown
from scheduler.models import Plant, User

NOTES_SHOWN = 20


class ListImport:
    """Lines of values, and the header that each of their fields has in the file."""

    def __init__(self, layout: Layout, lines: list[Line], headers: dict[str, str], report: Report) -> None:
        self.layout = layout
        self.lines = lines
        self.headers = headers
        self.report = report
        self.dialect = PLAIN
        self.choices = self.defaults = Choices()

    def store(self, plant: Plant, user: User | None, *, dry_run: bool) -> None:
        """The services check the rows even if some cells are unreadable, so that one attempt shows every fault."""
        layout = self.layout
        report = self.report
        headers = self.headers
        named = {"quantity_unit": headers.get("quantity", ""), **headers}  # A unit may stand in the quantity's cell.
        unreadable = {(line.row, name) for line in self.lines for name in headers.keys() - line.values.keys()}
        reading = Reading(plant, user, headers, self.choices, self.defaults, report)
        lines = layout.prepare(self.dialect.prepare(self.lines, reading), reading)
        self._match_keys(lines, reading)
        drafts = layout.assemble(lines, reading)
        try:
            dry_run = (dry_run and not reading.afterwards) or bool(reading.faults or report.obstacles)
            report.outcome = layout.kind.write(plant, [draft.values for draft in drafts], user, dry_run)
        except Invalid as refusal:
            reading.faults += [
                Fault(fault.message, layout.field_at(fault.field), drafts[fault.row or 0].row_at(fault.field))
                for fault in refusal.faults
            ]
        for entry, draft in zip(report.outcome.entries, drafts, strict=False):
            entry.row = draft.row
        notes = list(dict.fromkeys(note for entry in report.outcome.entries for note in entry.notes))
        report.notes += notes[:NOTES_SHOWN] + [f"{len(notes) - NOTES_SHOWN:,} more such notes."] * (
            len(notes) > NOTES_SHOWN
        )
        # A cell that could not be read has its fault already, and is not missing as well.
        report.faults += [
            Fault(fault.message, named.get(fault.field, ""), fault.row)
            for fault in dict.fromkeys(reading.faults)
            if (fault.row, fault.field) not in unreadable
        ]
        for step in [] if report.obstacles else reading.afterwards:
            step()

    def remember(self, plant: Plant, user: User | None) -> None:
        """Keep what the user said, for the next such file."""

    def _match_keys(self, lines: list[Line], reading: Reading) -> None:
        """`saw` is the plant's `SAW`, or else the `SAW` of an earlier row."""
        key = self.layout.key.name
        stored = set(self.layout.kind.model._default_manager.filter(plant=reading.plant).values_list(key, flat=True))
        given = dict.fromkeys(line.values[key] for line in lines if line.has([key]))
        _warn_of_lost_zeros(given.keys() - stored, stored - given.keys(), self.report)
        known = Names((name, "") for name in stored)
        new = {fold(name): name for name in reversed(given) if name not in known}
        reading.respell(lines, key, Names((name, "") for name in [*stored, *new.values()]))
        self._require_columns(adds=bool(new))

    def _require_columns(self, *, adds: bool) -> None:
        """Lines that were not read from columns have every field that they need."""


class SheetImport(ListImport):
    """Making one reads the sheet, which needs no lock on the plant. `store` does."""

    def __init__(self, sheet: ListSheet, plant: Plant, user: User | None, choices: Choices, report: Report) -> None:
        self.sheet = sheet
        layout = sheet.headers.layout
        report.sheet = sheet.name
        self.header = find_header(sheet.grid, sheet.headers, choices.header_row)
        recalled = remembering.recall(plant, layout.name, sheet.grid, user)
        earlier = recalled.choices
        if choices.header_row is None and earlier.header_row:
            self.header = find_header(sheet.grid, sheet.headers, recalled.header_row)
        self.all_choices = remembering.over(choices, earlier)
        choices = replace(choices, columns=self.all_choices.columns)
        if said := remembering.in_words(earlier):
            report.notes.append(f"Unless said otherwise, this is read like the last file with these headers: {said}.")
        report.notes += filter(None, [sheet.headers.dialect.note])
        table = find_table(sheet.grid, self.header, sheet.headers, choices, plant, report)
        headers = {name: column.header for name, column in table.columns.items()}
        if layout.across and table.across:
            headers[layout.across.name] = layout.across.label
            report.notes.append(f"{len(table.across):,} columns are read as a matrix of {layout.across.label.lower()}.")
        super().__init__(layout, [], headers, report)
        self.dialect = sheet.headers.dialect
        self.choices = choices
        self.defaults = remembering.over(earlier, self.dialect.defaults)
        self._require_columns(adds=False)
        self.lines = read_lines(table, layout, choices, self.defaults, report)

    def remember(self, plant: Plant, user: User | None) -> None:
        """The pages send the matching of every column, which is worth keeping only if it is not the usual one."""
        if not self.header.number:
            return
        labels = {match.header for match in self.report.columns}
        columns = {label: name for label, name in self.choices.columns.items() if label in labels}
        choices = replace(
            self.all_choices,
            columns={} if columns and self._is_matched_as_usual(plant) else columns,
            sheet=self.sheet.name if self.all_choices.sheet else None,
        )
        row = next(row for row in self.sheet.grid if row.number == self.header.number)
        remembering.remember(plant, self.layout.name, row, self.sheet.grid, choices, user)

    def _is_matched_as_usual(self, plant: Plant) -> bool:
        usual = Report(self.layout.name, dry_run=True, sheet=self.sheet.name)
        try:
            find_table(self.sheet.grid, self.header, self.sheet.headers, Choices(), plant, usual)
        except Invalid:
            return False
        return usual.columns == self.report.columns

    def _require_columns(self, *, adds: bool) -> None:
        present = {*self.headers, *self.dialect.implies}
        if not self.layout.lacking(present, adds=adds):
            return
        others = ", ".join([shown(match.header) for match in self.report.columns if not match.field][:10])
        advice = f"Add one, or match one of these to it: {others}." if others else "Add one."
        lacking = self.layout.lacking(present, adds=True)
        raise Invalid(Fault(f"There is no column for {field.label}. {advice}", "file") for field in lacking)


def _warn_of_lost_zeros(new: set[Any], others: set[str], report: Report) -> None:
    padded = {name.lstrip("0"): name for name in others if name.startswith("0")}
    if lost := sorted(new & padded.keys()):
        report.notes.append(
            f"{lost[0]} is new, but the plant has {padded[lost[0]]}. If a spreadsheet dropped the zeros, format that "
            "column as text."
        )
