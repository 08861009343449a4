"""Surveying ODS. All its sheets are in one part, and Calamine reads them all at once."""

import re
from datetime import timedelta
from itertools import product

from scheduler.imports.files.workbooks.cells import UNCALCULATED, Cell, HoursAndMinutes, Limits
from scheduler.imports.files.workbooks.formats import as_percentage, formatted
from scheduler.imports.files.workbooks.survey import Archive, Merge, Survey, unprefixed

CONTENT = "content.xml"

_CELLS = ("table-cell", "covered-table-cell")
_TIME = re.compile(r"PT(\d{1,6})H(\d{1,2})M(\d{1,2}(?:\.\d+)?)S")


class Ods:
    def __init__(self, archive: Archive, limits: Limits) -> None:
        self._limits = limits
        self._surveys: dict[str, Survey] = {}
        self._sheet = Survey("", limits)
        self._rows = range(0)
        self._columns = range(0)
        self._attributes: dict[str, str] = {}  # Of the present cell.
        self._texts: list[str] = []
        self._has_paragraph = False
        self._in_comment = False
        self.since_1904 = False
        archive.parse(CONTENT, self._start, self._text, self._end)

    def survey(self, name: str) -> Survey:
        return self._surveys[name]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = unprefixed(tag)
        if tag in _CELLS:
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            self._columns = range(self._columns.stop, self._columns.stop + repeats)
            self._attributes = attributes
            self._texts = []
            self._has_paragraph = False
        elif tag == "p":
            self._has_paragraph = True
        elif tag == "table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows = range(self._rows.stop, self._rows.stop + repeats)
            self._columns = range(0)
        elif tag == "table":
            name = attributes.get("table:name", "")
            self._sheet = self._surveys[name] = Survey(name, self._limits)
            self._rows = range(0)
        elif tag == "null-date":
            self.since_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif tag == "annotation":
            self._in_comment = True

    def _text(self, text: str) -> None:
        if not self._in_comment:
            self._texts.append(text)

    def _end(self, tag: str) -> None:
        tag = unprefixed(tag)
        if tag == "annotation":
            self._in_comment = False
        elif tag in _CELLS:
            self._take_cell("".join(self._texts).strip())

    def _take_cell(self, text: str) -> None:
        attributes = self._attributes
        if not (text or "office:value-type" in attributes or "table:formula" in attributes):
            return
        self._sheet.fill(self._rows.start, self._columns.stop - 1, len(self._rows))
        length = max(len(text), len(attributes.get("office:string-value", "")))
        self._sheet.count_text(length * len(self._rows) * len(self._columns))
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            top = self._rows.start
            left = self._columns.start
            self._sheet.merges.append(Merge(range(top, top + height), range(left, left + width)))
        if (cell := _as_shown(text, attributes, is_saved=self._has_paragraph)) is not None:
            self._sheet.cells.update(dict.fromkeys(product(self._rows, self._columns), cell))


def _as_shown(text: str, attributes: dict[str, str], *, is_saved: bool) -> Cell | None:
    """A cell stores the text that it shows beside its value, so its format need not be read.

    A formula without a paragraph was never saved with a result, while one with an empty paragraph gave empty text.
    """
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error":
        return text if text.startswith("#") else "#VALUE!"
    if kind is None and "table:formula" in attributes and not is_saved:
        return UNCALCULATED
    if kind is None:
        return text or None
    if kind == "percentage":
        return as_percentage(float(attributes.get("office:value", 0)))
    if kind == "float":
        number = float(attributes.get("office:value", 0))
        digits = re.sub(r"\D", "", text)
        is_code = number.is_integer() and not re.search("[.,]", text) and text[:1] != "-"
        if is_code and digits.lstrip("0") == f"{number:.0f}" and text != f"{number:.0f}":
            return formatted(text, number)
    elif kind == "time" and (time := _TIME.fullmatch(attributes.get("office:time-value", ""))):
        hours, minutes, seconds = map(float, time.groups())
        shows_hours = re.fullmatch(rf"0*{hours:.0f}:{minutes:02.0f}", text)
        return (HoursAndMinutes if shows_hours else timedelta)(hours=hours, minutes=minutes, seconds=seconds)
    return None
