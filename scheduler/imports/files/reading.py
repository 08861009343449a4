"""From an upload to its sheets of rows."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any, NamedTuple

import chardet
from django.conf import settings
from django.core.files import File

from scheduler.imports.choices import ENCODINGS
from scheduler.imports.files.delimited import NOT_A_TABLE, read_delimited
from scheduler.imports.files.grid import Grid, unreadable
from scheduler.imports.files.workbooks.cells import OLD_OFFICE, ZIP, megabytes
from scheduler.imports.files.workbooks.process import open_workbook

SHEETS_KEPT = 4  # Telling which sheet is which reads each, and a workbook may have many.

WESTERN_ODDS = 1.3  # A list of codes with one `Ø` fits several code pages about equally, and Western is the commonest.

_DETECTED = [*ENCODINGS, "ascii", "utf-8-sig", "utf-16", "utf-32"]
_MARKUP = re.compile(
    r"\s*<(!doctype|!--|\?xml|[a-z][\w:]*(\s[^<>]*)?/?>(?=.*?<(\w+:)?table[\s>])|html|table)", re.I | re.S
)


class Source(NamedTuple):
    """A text file has one sheet, without a name. A workbook has no `encoding`."""

    sheets: list[str]
    grid: Callable[[str], Grid]
    encoding: str = ""


@contextmanager
def open_file(file: "File[Any]", encoding: str | None, score: Callable[[Grid], int]) -> Iterator[Source]:
    """The content decides the format, since ERPs give text files and web pages names such as `orders.xls`.

    `score` helps to tell the separator of a text file.
    """
    limit = settings.PETRISHOP_MAX_UPLOAD_BYTES
    if file.size > limit:
        raise unreadable(f"The file is larger than {megabytes(limit)}, the limit. Import it in parts.")
    file.seek(0)
    content = file.read()
    found = ""
    if not content.startswith((ZIP, OLD_OFFICE)):
        content, found = _decode(content, encoding)
        if not _MARKUP.match(content):
            yield Source([""], cache(lambda _: read_delimited(content, score)), found)
            return
    with open_workbook(content) as book:
        if not book.sheets:
            raise unreadable("The workbook has no visible sheet.")
        yield Source(book.sheets, lru_cache(SHEETS_KEPT)(book.grid), found)


def _decode(content: bytes, chosen: str | None) -> tuple[str, str]:
    """The text and its encoding."""
    guesses = chardet.detect_all(
        content, ignore_threshold=True, max_bytes=len(content) + 1, include_encodings=_DETECTED, compat_names=False
    )
    best = max(guesses, key=lambda guess: guess["confidence"] * (WESTERN_ODDS if guess["encoding"] == "cp1252" else 1))
    if not (encoding := chosen or best["encoding"]):
        raise unreadable(NOT_A_TABLE)
    encoding = {"ascii": "utf-8", "mac-roman": "mac_roman", "big5hkscs": "cp950"}.get(encoding, encoding)
    try:
        return content.decode(encoding).removeprefix("\ufeff"), encoding.removesuffix("-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        name = ENCODINGS.get(encoding, "Unicode")
        raise unreadable(f"Line {line} is not in the encoding {name}. Save the file as UTF-8 or XLSX.") from None
