"""Importing a file of machines, routings or orders: all of it, or nothing and every reason why."""

from typing import Any

from django.core.files import File

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Choices
from scheduler.imports.columns import read_lines
from scheduler.imports.files.delimited import SEPARATORS, top_rows
from scheduler.imports.files.reading import read_grid
from scheduler.imports.headers import Headers
from scheduler.imports.layouts import LAYOUTS, layout_of
from scheduler.imports.layouts.base import Layout, Line
from scheduler.imports.report import Report
from scheduler.imports.table import Table, find_table
from scheduler.imports.values.names import Names
from scheduler.imports.values.texts import shown
from scheduler.models import Plant, User
from scheduler.services.audit import writing

KINDS = tuple(LAYOUTS)
NO_CHOICES = Choices()


def import_file(
    *,
    plant: Plant,
    kind: str,
    file: "File[Any]",
    user: User | None,
    dry_run: bool = False,
    choices: Choices = NO_CHOICES,
) -> Report:
    """Add the file's records, or change those with the same code or reference. Raises Invalid with every fault."""
    report = try_file(plant=plant, kind=kind, file=file, user=user, dry_run=dry_run, choices=choices)
    if report.obstacles:
        raise Invalid(report.obstacles)
    return report


def try_file(
    *, plant: Plant, kind: str, file: "File[Any]", user: User | None, dry_run: bool, choices: Choices = NO_CHOICES
) -> Report:
    """Like `import_file`, but a refusal is part of the report, beside whatever had been understood by then."""
    report = Report(kind, dry_run)
    try:
        layout = layout_of(kind)
        choices.check(list(layout.by_name))
        headers = Headers(layout)
        table = find_table(read_grid(file, plant, headers, choices, report), headers, choices, report)
        _require_columns(layout, table, report, adds=False)
        lines = read_lines(table, layout, choices, report)
        with writing(plant) as plant:
            _store(plant, layout, table, lines, user, report)
    except Invalid as refusal:
        report.faults += refusal.faults
    report.faults.sort(key=lambda fault: fault.row or 0)
    return report


def has_header(*, kind: str, text: str) -> bool:
    """Whether a row near the top names two fields. One alone could be a value, such as `No`."""
    headers = Headers(layout_of(kind))
    return max(headers.score(top_rows(text, separator)) for separator in SEPARATORS) > 1


def _require_columns(layout: Layout, table: Table, report: Report, *, adds: bool) -> None:
    if not layout.lacking(set(table.columns), adds=adds):
        return
    others = ", ".join([match.header for match in report.columns if not match.field][:10])
    advice = f"Add one, or match one of these to it: {others}." if others else "Add one."
    lacking = layout.lacking(set(table.columns), adds=True)
    raise Invalid(Fault(f"There is no column for {field.label}. {advice}", "file") for field in lacking)


def _store(plant: Plant, layout: Layout, table: Table, lines: list[Line], user: User | None, report: Report) -> None:
    """The services check the rows even if some cells are unreadable, so that one attempt shows every fault."""
    key = layout.key.name
    stored = set(layout.kind.model._default_manager.filter(plant=plant).values_list(key, flat=True))
    given = {line.values.get(key) for line in lines}
    _warn_of_lost_zeros(given - stored, stored - given, report)
    _respell(lines, key, Names((name, "") for name in stored), table, report)
    _require_columns(layout, table, report, adds=any(line.values.get(key) not in stored for line in lines))
    for name, names in layout.referred_to(plant, lines).items():
        _respell(lines, name, names, table, report)
    faults: list[Fault] = []
    drafts = layout.assemble(plant, lines, faults)
    try:
        dry_run = report.dry_run or bool(faults or report.obstacles)
        report.outcome = layout.kind.write(plant, [draft.values for draft in drafts], user, dry_run)
    except Invalid as refusal:
        faults += [
            Fault(fault.message, layout.field_at(fault.field), drafts[fault.row or 0].row_at(fault.field))
            for fault in refusal.faults
        ]
    for entry, draft in zip(report.outcome.entries, drafts, strict=False):
        entry.row = draft.row
    report.faults += _in_the_files_terms(faults, table, lines)


def _in_the_files_terms(faults: list[Fault], table: Table, lines: list[Line]) -> list[Fault]:
    """A cell that could not be read has its fault already, and is not missing as well."""
    read = {line.row: line.values for line in lines}
    return [
        Fault(fault.message, table.columns[fault.field].header if fault.field in table.columns else "", fault.row)
        for fault in dict.fromkeys(faults)
        if fault.field not in table.columns or fault.field in read[fault.row or 0]
    ]


def _respell(lines: list[Line], name: str, names: Names, table: Table, report: Report) -> None:
    """Write the names in one field as the plant does."""
    respelt = {}
    for line in lines:
        if value := line.values.get(name):
            codes = {text: names.code_for(text) for text in (value if isinstance(value, list) else [value])}
            line.values[name] = list(codes.values()) if isinstance(value, list) else codes[value]
            respelt.update({text: code for text, code in codes.items() if code != text})
    if respelt:
        text, code = next(iter(respelt.items()))
        more = f", and {len(respelt) - 1:,} more likewise" if len(respelt) > 1 else ""
        report.notes.append(f"In {table.columns[name].header}, “{shown(text)}” is taken as {code}{more}.")


def _warn_of_lost_zeros(new: set[Any], others: set[str], report: Report) -> None:
    padded = {name.lstrip("0"): name for name in others if name.startswith("0")}
    if lost := sorted(new & padded.keys()):
        report.notes.append(
            f"{lost[0]} is new, but the plant has {padded[lost[0]]}. If a spreadsheet dropped the zeros, format that "
            "column as text."
        )
