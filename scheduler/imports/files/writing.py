"""Tables as CSV and XLSX, in which text stays text and every value reads back the same."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

import xlsxwriter

from scheduler.errors import Conflict
from scheduler.imports.values.numbers import write_number
from scheduler.imports.values.texts import EXACT_DIGITS, protect, verbatim
from solvers.charts.scale import happens_twice

Value = str | int | Decimal | bool | date | None

WIDTHS = range(10, 61)
FIRST_SURE_YEAR = 1901  # Spreadsheets disagree about the days of 1900.

_TAKEN_FOR_MARKUP = re.compile("<r>.*</r>", re.DOTALL)  # XlsxWriter would write it as XML.


class ExportSheet(NamedTuple):
    """Instants are in the zone to show. What is typed into `text_columns` later stays text too."""

    name: str
    headers: Sequence[str]
    rows: Iterable[Sequence[Value]]
    text_columns: Sequence[int] = ()


def write_csv(sheet: ExportSheet) -> bytes:
    """With a byte-order mark, without which Excel does not read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows(
        [protect(value, formulas=True) if isinstance(value, str) else _as_text(value) for value in row]
        for row in chain([sheet.headers], sheet.rows)
    )
    return text.getvalue().encode("utf-8-sig")


def write_xlsx(sheets: Sequence[ExportSheet]) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        formats = {
            "header": book.add_format({"bold": True, "bg_color": "#E2F1EE", "bottom": 1}),
            "text": book.add_format({"num_format": "@"}),
            "day": book.add_format({"num_format": "yyyy-mm-dd"}),
            "minute": book.add_format({"num_format": "yyyy-mm-dd hh:mm"}),
            "second": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"}),
        }
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.name), sheet, formats)
    return content.getvalue()


def _fill(page: Any, sheet: ExportSheet, formats: dict[str, Any]) -> None:
    for column, header in enumerate(sheet.headers):
        page.write_string(0, column, protect(header, formulas=False), formats["header"])
    widths = [len(header) + 2 for header in sheet.headers]
    last = 0
    for last, row in enumerate(sheet.rows, 1):
        for column, value in enumerate(row):
            if value is not None and value != "":
                widths[column] = max(widths[column], _write_cell(page, last, column, value, formats))
    for column, width in enumerate(widths):
        style = formats["text"] if column in sheet.text_columns else None
        page.set_column(column, column, min(max(width + 2, WIDTHS.start), WIDTHS[-1]), style)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, last, len(widths) - 1)


def _write_cell(page: Any, row: int, column: int, value: Value, formats: dict[str, Any]) -> int:
    """Returns the width that it needs. A value that a spreadsheet would round or misplace is written as text."""
    if isinstance(value, str):
        text = verbatim(value) if _TAKEN_FOR_MARKUP.fullmatch(value) else protect(value, formulas=False)
    else:
        text = _as_text(value)
    if isinstance(value, int | Decimal) and not isinstance(value, bool) and len(text) <= EXACT_DIGITS:
        failed = page.write_number(row, column, float(value))
    elif isinstance(value, date) and (precision := _precision(value)):
        local = value.replace(tzinfo=None) if isinstance(value, datetime) else value
        failed = page.write_datetime(row, column, local, formats[precision])
        text = str(local)
    else:
        failed = page.write_string(row, column, text, formats["text"])
    if failed:
        raise Conflict(f"Row {row + 1} does not fit into a workbook. Export it as CSV.")
    return len(text)


def _precision(moment: date) -> str | None:
    """None for what a date cell cannot hold, such as the hour that happens twice when the clocks go back."""
    if moment.year < FIRST_SURE_YEAR:
        return None
    if not isinstance(moment, datetime):
        return "day"
    if moment.microsecond or happens_twice(moment):
        return None
    return "second" if moment.second else "minute"


def _as_text(value: Value) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Decimal):
        return write_number(value)
    return value.isoformat() if isinstance(value, date) else value or ""
