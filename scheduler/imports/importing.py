"""Importing a list, or a workbook with a whole plant: all of it, or nothing and every reason why."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django.core.files import File
from django.db import transaction

from scheduler.errors import Invalid
from scheduler.imports.choices import Choices
from scheduler.imports.files.delimited import SEPARATORS, top_rows
from scheduler.imports.layouts import LAYOUTS, layout_of
from scheduler.imports.lists import ListImport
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
        layouts = LAYOUTS.values() if kind == PLANT else [layout_of(kind)]
        choices.check(list(dict.fromkeys(name for layout in layouts for name in layout.by_name)))
        contents = _read(file, plant, choices, report)
        lists = _lists(contents, plant, choices, report)
        if len(lists) == len(contents.sheets):
            _store(contents, lists, plant, user, report)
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


def _read(file: "File[Any]", plant: Plant, choices: Choices, report: Report) -> Contents:
    """Only its header shows that an encoding was chosen for such a file before, so then it is read twice."""
    contents = read_contents(file, plant, choices, report)
    if choices.encoding or not report.encoding or report.encoding.startswith("utf"):
        return contents
    sheet = contents.sheets[-1]
    encoding = recall(plant, sheet.headers.layout.name, sheet.grid).choices.encoding
    if not encoding or encoding.startswith("utf"):
        return contents
    report.notes.clear()
    return read_contents(file, plant, replace(choices, encoding=encoding), report)


def _lists(contents: Contents, plant: Plant, choices: Choices, report: Report) -> list[ListImport]:
    """Those that can be read. The user's answers hold for all, and a sheet or header row for the one asked for."""
    lists = []
    for sheet in contents.sheets:
        kind = sheet.headers.layout.name
        if kind == report.kind:
            lists.append(ListImport(sheet, plant, choices, report))
            continue
        part = Report(kind, report.dry_run)
        report.parts.append(part)
        with _refusals_in(part):
            lists.append(ListImport(sheet, plant, replace(choices, sheet=None, header_row=None), part))
    headers = {match.header for each in [report, *report.parts] for match in each.columns}
    report.notes += [
        f"The file has no column {shown(name)} to match." for name in choices.columns if name not in headers
    ]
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
            each.remember(plant)
