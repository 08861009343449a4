"""From an upload to its sheets of rows."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any, NamedTuple

from django.conf import settings
from django.core.files import File

from scheduler.imports.files.delimited import read_delimited
from scheduler.imports.files.encodings import decode
from scheduler.imports.files.grid import Grid, unreadable
from scheduler.imports.files.workbooks.cells import OLD_OFFICE, ZIP, megabytes
from scheduler.imports.files.workbooks.process import open_workbook

SHEETS_KEPT = 4  # Telling which sheet is which reads each, and a workbook may have many.

_MARKUP = re.compile(r"\s*<(!doctype|!--|\?xml|html|head|body|meta|style|div|table|workbook)[\s>]", re.IGNORECASE)


class Source(NamedTuple):
    """A text file has one sheet, without a name. A workbook has no `encoding`."""

    sheets: list[str]
    grid: Callable[[str], Grid]
    encoding: str = ""


@contextmanager
def open_file(
    file: "File[Any]", encoding: str | None, vocabulary: Callable[[], Iterable[str]], score: Callable[[Grid], int]
) -> Iterator[Source]:
    """The content decides the format, since ERPs give text files and web pages names such as `orders.xls`.

    `vocabulary` helps to tell the encoding of a text file, and `score` its separator.
    """
    limit = settings.PETRISHOP_MAX_UPLOAD_BYTES
    if file.size > limit:
        raise unreadable(f"The file is larger than {megabytes(limit)}, the limit. Import it in parts.")
    file.seek(0)
    content = file.read()
    found = ""
    if not content.startswith((ZIP, OLD_OFFICE)):
        content, found = decode(content, encoding, vocabulary)
        if not _MARKUP.match(content):
            yield Source([""], cache(lambda _: read_delimited(content, score)), found)
            return
    with open_workbook(content) as book:
        if not book.sheets:
            raise unreadable("The workbook has no visible sheet.")
        yield Source(book.sheets, lru_cache(SHEETS_KEPT)(book.grid), found)
