"""From an upload to the rows of the one table that it is about."""

from typing import Any

from django.conf import settings
from django.core.files import File

from scheduler.errors import Invalid
from scheduler.imports.choices import ENCODINGS, Choices, one_of
from scheduler.imports.files.delimited import read_delimited
from scheduler.imports.files.encodings import decode
from scheduler.imports.files.grid import Grid, megabytes, unreadable
from scheduler.imports.files.workbooks import Workbook
from scheduler.imports.headers import Headers
from scheduler.imports.report import Report
from scheduler.imports.values.texts import fold
from scheduler.models import Plant

ZIP = b"PK\x03\x04"
OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_grid(file: "File[Any]", plant: Plant, headers: Headers, choices: Choices, report: Report) -> Grid:
    """The content decides the format, since ERPs give text files names such as `orders.xls`."""
    limit = settings.PETRISHOP_MAX_UPLOAD_BYTES
    if file.size > limit:
        raise unreadable(f"The file is larger than {megabytes(limit)}, the limit. Import it in parts.")
    file.seek(0)
    content = file.read()
    if content.startswith(OLD_OFFICE):
        raise unreadable("This workbook has a password or is in the old XLS format. Save it as plain XLSX or CSV.")
    if content.startswith(ZIP):
        return _read_sheet(Workbook(content), headers, choices, report)
    text, report.encoding = decode(content, choices.encoding, lambda: [*headers.spellings(), *_names_in(plant)])
    if not report.encoding.startswith("utf") and not choices.encoding:
        report.notes.append(f"The file is not Unicode. It is read as {ENCODINGS[report.encoding]}: check the accents.")
    return read_delimited(text, headers.score)


def _names_in(plant: Plant) -> list[str]:
    records = [*plant.machines.values_list("code", "name"), *plant.job_types.values_list("code", "name")]
    return [text for record in records for text in record]


def _read_sheet(book: Workbook, headers: Headers, choices: Choices, report: Report) -> Grid:
    report.sheets = book.sheets
    if not book.sheets:
        raise unreadable("The workbook has no visible sheet.")
    if choices.sheet and choices.sheet not in book.sheets:
        raise Invalid(f"The workbook has no such sheet. Choose {one_of(book.sheets)}.", field="sheet")
    named = [name for name in book.sheets if fold(name) == headers.layout.name]
    candidates = [choices.sheet] if choices.sheet else named or book.sheets
    report.sheet = candidates[0] if len(candidates) == 1 else _fitting_sheet(book, headers)
    if len(book.sheets) > 1:
        report.notes.append(f"Of the workbook's {len(book.sheets)} sheets, only {report.sheet} is read.")
    return book.grid(report.sheet)


def _fitting_sheet(book: Workbook, headers: Headers) -> str:
    merits = {}
    for name in book.sheets:
        grid = book.grid(name)
        merits[name] = headers.is_complete(grid), headers.score(grid), bool(grid)
    complete = [name for name, (is_complete, *_) in merits.items() if is_complete]
    if len(complete) > 1:
        raise Invalid(f"Several sheets could hold the {headers.layout.name}. Choose {one_of(complete)}.", field="sheet")
    return max(merits, key=merits.__getitem__)
