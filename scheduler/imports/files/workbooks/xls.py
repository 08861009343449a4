"""Surveying XLS, the format of Excel up to 2003. Calamine reads all its sheets at once."""

import io

import xlrd

from scheduler.imports.files.workbooks.cells import Limits
from scheduler.imports.files.workbooks.formats import showing
from scheduler.imports.files.workbooks.survey import Merge, Survey


class Xls:
    def __init__(self, content: bytes, limits: Limits) -> None:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,  # Several programs write a harmless fault into every file.
        )
        self.since_1904 = bool(book.datemode)
        shows = {key: showing(format.format_str or "") for key, format in book.format_map.items()}
        self._shows = [shows.get(style.format_key) for style in book.xf_list]
        self._surveys = {sheet.name: self._survey(sheet, Survey(sheet.name, limits)) for sheet in book.sheets()}

    def survey(self, name: str) -> Survey:
        return self._surveys[name]

    def _survey(self, sheet: xlrd.sheet.Sheet, survey: Survey) -> Survey:
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True)):
                if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    continue
                survey.fill(row, column)
                if kind == xlrd.XL_CELL_TEXT:
                    survey.count_text(len(value))
                elif kind == xlrd.XL_CELL_ERROR:
                    survey.cells[row, column] = xlrd.error_text_from_code.get(value, "#VALUE!")
                elif kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    show = self._shows[sheet.cell_xf_index(row, column)]
                    if show and (cell := show(value)) is not None:
                        survey.cells[row, column] = cell
        survey.merges = [Merge(range(top, end), range(left, right)) for top, end, left, right in sheet.merged_cells]
        return survey
