"""CSV, and text with any other separator."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import chain, islice

from django.conf import settings

from scheduler.imports.files.grid import HEADER_WITHIN, MAX_COLUMNS, Grid, GridRow, grid_of, unreadable

SEPARATORS = "\t;,|"
SAMPLE_CHARACTERS = 200_000
NOT_A_TABLE = "This is neither a CSV nor an XLSX, XLS or ODS file."

_NAMED = re.compile(r'"?sep=(.)"?[\t;,]*(?=[\r\n])', re.IGNORECASE)
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")
_END = "end of the file"


def read_delimited(text: str, score: Callable[[Grid], int]) -> Grid:
    """The separator is the one under which `score` recognises the most headers, else the one that gives most cells."""
    first_line = re.split("[\r\n]", text[:2_000], maxsplit=1)[0]
    if text.startswith("%PDF") or _BINARY.search(first_line):
        raise unreadable(NOT_A_TABLE)
    if (named := _NAMED.match(text)) and named[1] in SEPARATORS:
        return grid_of(_rows(text[named.end() :], named[1]))

    def merit(separator: str) -> tuple[int, int]:
        sample = top_rows(text, separator)
        return score(sample), sum(len(row.cells) > 1 for row in sample)

    return grid_of(_rows(text, max(SEPARATORS, key=merit)))


def top_rows(text: str, separator: str) -> Grid:
    rows = islice(filter(any, _reader(text[:SAMPLE_CHARACTERS], separator)), HEADER_WITHIN)
    return [GridRow(number, cells[:MAX_COLUMNS]) for number, cells in enumerate(rows, 1)]


def _reader(text: str, separator: str, *more: str) -> Iterator[list[str]]:
    csv.field_size_limit(max(csv.field_size_limit(), settings.PETRISHOP_MAX_UPLOAD_BYTES))
    return csv.reader(chain(io.StringIO(text, newline=""), more), delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    """A quote that is never closed swallows the rest of the file, and with it a line that is added at the end."""
    reader = _reader(text, separator, _END)
    row = next(reader)
    number = 1
    for following in reader:
        yield row
        row = following
        number = number + 1
    if row != [_END]:
        raise unreadable(f"A quotation mark in row {number} is never closed.")
