"""XLSX, XLS and ODS: Calamine's values, corrected by a survey."""

import io
from collections.abc import Iterator
from typing import Protocol

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from scheduler.imports.files.workbooks.cells import OLD_OFFICE, OUT_OF_RANGE, Cell, Limits, SheetRow, Unreadable
from scheduler.imports.files.workbooks.ods import CONTENT, Ods
from scheduler.imports.files.workbooks.survey import Archive, Survey, marked_as_1904
from scheduler.imports.files.workbooks.xlsx import WORKBOOK, Xlsx

ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


class Surveyor(Protocol):
    since_1904: bool

    def survey(self, name: str) -> Survey: ...


class BinaryWorkbook:
    def __init__(self, content: bytes, limits: Limits) -> None:
        self._surveyor = _surveyor(content, limits)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        self.sheets = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]

    def rows(self, name: str) -> list[SheetRow]:
        survey = self._surveyor.survey(name)
        rows = survey.rows(_values(self._book.get_sheet_by_name(name), survey))
        return marked_as_1904(rows) if self._surveyor.since_1904 else rows


def _surveyor(content: bytes, limits: Limits) -> Surveyor:
    if content.startswith(OLD_OFFICE):
        if ENCRYPTED in content:
            raise Unreadable("This workbook has a password. Save it without one.")
        from scheduler.imports.files.workbooks.xls import Xls  # Its library is slow to load, and seldom needed.

        return Xls(content, limits)
    archive = Archive(content, limits)
    if WORKBOOK in archive.parts:
        return Xlsx(archive, limits)
    if CONTENT in archive.parts:
        return Ods(archive, limits)
    raise Unreadable("This is not an XLSX workbook, nor XLS or ODS. Save it as one of these, or as CSV.")


def _values(sheet: CalamineSheet, survey: Survey) -> Iterator[tuple[int, list[Cell]]]:
    if sheet.start is None:
        return
    margin: list[Cell] = [""] * sheet.start[1]
    rows = sheet.iter_rows()
    for row in range(sheet.start[0] + sheet.height):
        try:
            cells = next(rows)
        except MemoryError:
            raise
        except BaseException:  # Calamine panics at some dates, and a panic is no Exception.
            raise Unreadable(_impossible_value(survey, row)) from None
        yield row, [*margin, *cells]


def _impossible_value(survey: Survey, row: int) -> str:
    columns = [column for (at, column), cell in survey.cells.items() if at == row and cell == OUT_OF_RANGE]
    place = f"Cell {_letters(columns[0])}{row + 1}" if columns else f"Row {row + 1}"
    return f"{place} of the sheet {survey.name} holds a date or a time that cannot be. Correct or clear it."


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
