"""Tables in HTML or in Excel's XML of 2003, which many programs save under the name `.xls`."""

import re
from datetime import datetime, timedelta
from html.parser import HTMLParser

from scheduler.imports.files.workbooks.cells import Cell, Limits, SheetRow, Unreadable
from scheduler.imports.files.workbooks.formats import Show, showing
from scheduler.imports.files.workbooks.survey import Merge, Survey, marked_as_1904, unprefixed

MAX_SPAN = 1_000  # As in browsers.

_ROWS = ("tr", "row")
_CELLS = ("td", "th", "cell")
_BREAKS = ("br", "p", "div")
_HIDDEN = ("script", "style", "comment")
_NAMED_FORMATS = {"Short Time": "h:mm", "Medium Time": "h:mm AM/PM", "Long Time": "h:mm:ss", "Percent": "0%"}
_TIME_ZERO = datetime.fromisoformat("1899-12-31")  # Excel writes 02:30 as 1899-12-31T02:30:00.000.


class MarkupTable:
    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.values: dict[int, list[Cell]] = {}
        self.width = 0
        self.row = -1
        self._column = 0
        self._taken_until: dict[int, int] = {}  # For a column, the first row below the cell that spans it.
        self._cell: Merge | None = None
        self._kind = ""
        self._show: Show | None = None
        self.texts: list[str] = []

    def start_row(self, attributes: dict[str, str]) -> None:
        self.end_cell()
        self.row = _whole(attributes.get("index"), self.row + 2) - 1
        self._column = 0

    def start_cell(self, attributes: dict[str, str], show: Show | None) -> None:
        self.end_cell()
        self.row = max(self.row, 0)
        self._column = _whole(attributes.get("index"), self._column + 1) - 1
        while self._taken_until.get(self._column, 0) > self.row:
            self._column += 1
        width = _whole(attributes.get("colspan"), 1) + _whole(attributes.get("mergeacross"), 0)
        height = _whole(attributes.get("rowspan"), 1) + _whole(attributes.get("mergedown"), 0)
        columns = range(self._column, self._column + min(width, MAX_SPAN))
        self._cell = Merge(range(self.row, self.row + height), columns)
        if height > 1:
            self._taken_until.update(dict.fromkeys(columns, self.row + height))
        self._column = columns.stop
        self._kind = ""
        self._show = show
        self.texts = []

    def start_data(self, attributes: dict[str, str]) -> None:
        self._kind = attributes.get("type", "")

    def end_cell(self) -> None:
        cell = self._cell
        self._cell = None
        if cell is None or not (text := " ".join("".join(self.texts).split())):
            return
        self.survey.fill(cell.rows.start, cell.columns.start)
        if len(cell.rows) > 1 or len(cell.columns) > 1:
            self.survey.merges.append(cell)
        cells = self.values.setdefault(cell.rows.start, [])
        cells += [""] * (cell.columns.start - len(cells))
        cells.append(self._value(text))
        self.width = max(self.width, len(cells))

    def _value(self, text: str) -> Cell:
        if self._kind == "Number":
            number = float(text)
        elif self._kind == "DateTime" and (text < "1900" or (text < "1900-03" and self._show)):
            number = (datetime.fromisoformat(text) - _TIME_ZERO) / timedelta(days=1)
        else:
            return text
        if self._show and (shown := self._show(number)) is not None:
            return shown
        return number if self._kind == "Number" else timedelta(days=number) if text < "1900" else text


class Markup(HTMLParser):
    """Each table is a sheet. A report that is cut into pages of equal width is one."""

    CDATA_CONTENT_ELEMENTS = ("script",)  # type: ignore[misc]  # A style of Excel's holds elements.

    def __init__(self, text: str, limits: Limits) -> None:
        super().__init__()
        self._limits = limits
        self._open: list[MarkupTable] = []
        self._tables: list[MarkupTable] = []
        self._sheet_name = ""
        self._is_hidden = False
        self._style = ""
        self._shows: dict[str, Show | None] = {}  # By the id of a style of Excel's.
        self._since_1904 = False
        self.feed(text)
        self.close()
        while self._open:
            self.handle_endtag("table")
        self._pages = self._in_sheets()
        self.sheets = list(self._pages)
        if not self.sheets:
            raise Unreadable("This is a web page or XML without a table. Save the list as XLSX or CSV.")

    def rows(self, name: str) -> list[SheetRow]:
        rows: list[SheetRow] = []
        for table in self._pages[name]:
            above = rows[-1].number if rows else 0
            rows += [row._replace(number=above + row.number) for row in table.survey.rows(table.values.items())]
        return marked_as_1904(rows) if self._since_1904 else rows

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = unprefixed(tag)
        attributes = {unprefixed(name): value or "" for name, value in attrs}
        if tag in _HIDDEN:
            self._is_hidden = True
            self._style = attributes.get("id", "")
        elif tag == "numberformat":
            code = attributes.get("format", "")
            self._shows[self._style] = showing(_NAMED_FORMATS.get(code, "d/m/y" if code.endswith(" Date") else code))
        elif tag == "date1904":
            self._since_1904 = True
        elif tag == "worksheet":
            self._sheet_name = attributes.get("name", "")
        elif tag == "table":
            name = self._sheet_name or f"Table {len(self._tables) + len(self._open) + 1}"
            self._open.append(MarkupTable(Survey(name, self._limits)))
        elif not self._open or self._is_hidden:
            return
        elif tag in _ROWS:
            self._open[-1].start_row(attributes)
        elif tag in _CELLS:
            self._open[-1].start_cell(attributes, self._shows.get(attributes.get("styleid", "")))
        elif tag == "data":
            self._open[-1].start_data(attributes)
        elif tag in _BREAKS:
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = unprefixed(tag)
        if tag in _HIDDEN:
            self._is_hidden = False
        elif self._open and tag in (*_CELLS, *_ROWS, "table"):
            self._open[-1].end_cell()
            if tag == "table":
                self._tables.append(self._open.pop())

    def handle_data(self, data: str) -> None:
        if self._open and not self._is_hidden:
            self._open[-1].texts.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))

    def _in_sheets(self) -> dict[str, list[MarkupTable]]:
        sheets: dict[str, list[MarkupTable]] = {}
        pages: list[MarkupTable] = []
        for table in self._tables:
            if not table.values:
                continue
            if self._sheet_name or not pages or pages[-1].width != table.width:
                pages = sheets.setdefault(table.survey.name, [])
            pages.append(table)
        return sheets


def _whole(text: str | None, default: int) -> int:
    return int(text) if text and re.fullmatch("[1-9][0-9]{0,6}", text) else default
