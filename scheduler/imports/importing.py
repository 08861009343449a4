"""Importing a list, or a workbook with a whole plant: all of it, or nothing and every reason why."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.core.files import File
from django.db import transaction

from scheduler.errors import Fault, Invalid
from scheduler.imports.choices import Choices, one_of
from scheduler.imports.files.delimited import SEPARATORS, top_rows
from scheduler.imports.layouts import LAYOUTS, layout_of
from scheduler.imports.lists import ListImport, SheetImport
from scheduler.imports.peers.dialects import DIALECTS
from scheduler.imports.peers.frepple.lists import frepple_lists
from scheduler.imports.remembering import recall
from scheduler.imports.report import PLANT, Report
from scheduler.imports.settings import import_settings
from scheduler.imports.sheets import Contents, read_contents
from scheduler.imports.tables.headers import headers_for
from scheduler.imports.values.texts import shown
from scheduler.models import Plant, User
from scheduler.services.audit import writing

KINDS = (*LAYOUTS, PLANT)
NO_CHOICES = Choices()
WHOLE_PLANT = "To import all of its sheets, choose “A whole plant”, which is the kind plant."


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
    with _refusals_in(report):
        kinds = list(LAYOUTS) if kind == PLANT else [layout_of(kind).name]
        fields = [
            field for each in kinds for owner in (LAYOUTS[each], *DIALECTS.get(each, ())) for field in owner.fields
        ]
        choices.check(list(dict.fromkeys(field.name for field in fields)))
        contents = _read(file, plant, user, choices, report)
        if contents.book:
            lists = frepple_lists(contents.book, plant, user, choices, report)
        else:
            lists = _lists(contents, plant, user, choices, report)
        headers = {match.header for each in [report, *report.parts] for match in each.columns}
        report.notes += [
            f"The file has no column {shown(name)} to match." for name in choices.columns if name not in headers
        ]
        if lists and len(lists) >= len(contents.sheets):
            _store(contents, lists, plant, user, report)
        if report.faults and contents.others:
            report.faults.insert(
                0, Fault(f"This workbook also has {one_of(contents.others, 'and')}. {WHOLE_PLANT}", "kind")
            )
    for each in [report, *report.parts]:
        each.faults.sort(key=lambda fault: fault.row or 0)
        each.skipped.sort()
    if kind == PLANT:
        report.rows = sum(part.rows for part in report.parts)
    return report


def has_header(*, kind: str, text: str) -> bool:
    """Whether a row near the top names two fields. One alone could be a value, such as `No`."""
    headers = headers_for(layout_of(kind))
    return max(headers.score(top_rows(text, separator)) for separator in SEPARATORS) > 1


@contextmanager
def _refusals_in(report: Report) -> Iterator[None]:
    try:
        yield
    except Invalid as refusal:
        report.faults += refusal.faults


def _read(file: "File[Any]", plant: Plant, user: User | None, choices: Choices, report: Report) -> Contents:
    """Only its header shows that an encoding was chosen for such a file before, so then it is read twice."""
    contents = read_contents(file, plant, choices, report)
    if choices.encoding or contents.book or not report.encoding or report.encoding.startswith("utf"):
        return contents
    sheet = contents.sheets[-1]
    encoding = recall(plant, sheet.headers.layout.name, sheet.grid, user).choices.encoding
    if not encoding or encoding.startswith("utf"):
        return contents
    report.notes.clear()
    return read_contents(file, plant, replace(choices, encoding=encoding), report)


def _lists(contents: Contents, plant: Plant, user: User | None, choices: Choices, report: Report) -> list[ListImport]:
    """Those that can be read. The user's answers hold for all, and a sheet or header row for the one asked for."""
    lists: list[ListImport] = []
    for sheet in contents.sheets:
        part = report.part(sheet.headers.layout.name)
        own = choices
        if sheet.is_brought:
            own = replace(
                choices, columns={name: "" for name in choices.columns if sheet.headers.dialect.objection_to(name)}
            )
        elif part is not report:
            own = replace(choices, sheet=None, header_row=None)
        with _refusals_in(part):
            lists.append(SheetImport(sheet, plant, user, own, part))
    return lists


def _store(contents: Contents, lists: list[ListImport], plant: Plant, user: User | None, report: Report) -> None:
    """A list is checked against those before it, so even a dry run writes these, and then takes all of it back."""
    with writing(plant) as plant:
        if contents.settings:
            plant = import_settings(plant, contents.settings, user, report)
        for each in lists:
            with _refusals_in(each.report):
                each.store(plant, user, dry_run=report.dry_run and each is lists[-1])
            if each.report.obstacles:
                break
        if report.dry_run or report.obstacles:
            transaction.set_rollback(True)
            return
        for each in lists:
            each.remember(plant, user)
