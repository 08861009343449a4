"""XLSX. Calamine reads the values, once a pass of our own has found that a sheet is safe to give to it."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat

from django.conf import settings
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from scheduler.imports.files.grid import HEADER_WITHIN, Grid, grid_of, megabytes, require_few_rows, unreadable
from scheduler.imports.values.texts import UNCALCULATED

MAX_AREA = 10_000_000  # Calamine sets aside room for every cell up to the last, filled or not.

_ADDRESS = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, LookupError, ValueError, expat.ExpatError)


class Workbook:
    def __init__(self, content: bytes) -> None:
        with _refusing_damage():
            unpacked = _unpack(content)
            self._archive = zipfile.ZipFile(io.BytesIO(unpacked))
            self._parts = _sheet_parts(self._archive)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(unpacked))
        self.sheets = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
        ]

    def grid(self, name: str) -> Grid:
        with _refusing_damage():
            survey = _Survey(name)
            _parse(self._archive, self._parts[name], survey.start, survey.text)
            rows: list[list[Any]] = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        for (row, column), error in survey.errors.items():
            rows += ([] for _ in range(row - len(rows)))
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = error
        return grid_of(rows)


class _Survey:
    """Refuses a sheet that is too large, and finds the errors and bare formulas that Calamine reads as empty."""

    def __init__(self, name: str) -> None:
        self.name, self.tag, self.type = name, "", ""
        self.row = self.column = self.height = self.width = self.filled_rows = 0
        self.errors: dict[tuple[int, int], str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag = tag.rpartition(":")[2]
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.type, self.column = attributes.get("t", ""), self.column + 1
            if "r" in attributes:
                self.row, self.column = _position(attributes["r"])
        elif tag in ("v", "is", "f"):
            self._fill()
            if tag == "f" and self.type != "str":
                self.errors[self.row, self.column] = UNCALCULATED

    def text(self, text: str) -> None:
        if self.tag == "v" and text.strip():
            self.errors.pop((self.row, self.column), None)
            if self.type == "e":
                self.errors[self.row, self.column] = text

    def _fill(self) -> None:
        if self.row > self.height or self.column > self.width:
            self.filled_rows += self.row > self.height
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            require_few_rows(self.filled_rows - HEADER_WITHIN)
            if self.height * self.width > MAX_AREA:
                raise unreadable(
                    f"The sheet {self.name} reaches row {self.height:,} and column {self.width:,}, which is more than "
                    f"the limit of {MAX_AREA:,} cells. Delete what lies outside the table."
                )


def _position(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if not match:
        raise ValueError(address)
    column = 0
    for letter in match[1].upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, CalamineError):
        raise unreadable("This is not an XLSX workbook, or it is damaged. Save it again as XLSX or CSV.") from None


def _unpack(content: bytes) -> bytes:
    """A copy without compression, so that no part can be larger than it claims to be."""
    packed, unpacked, limit = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO(), settings.PETRISHOP_MAX_UNPACKED_BYTES
    if sum(part.file_size for part in packed.infolist()) > limit:
        raise unreadable(f"Unpacked, the workbook is larger than {megabytes(limit)}, the limit. Import it in parts.")
    with zipfile.ZipFile(unpacked, "w") as copy:
        for name, part in {part.filename.replace("\\", "/"): part for part in packed.infolist()}.items():
            if name.endswith((".xml", ".rels")):
                with packed.open(part) as stream:
                    copy.writestr(name, stream.read(part.file_size))
    return unpacked.getvalue()


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The part of the archive that holds each sheet."""
    found: list[dict[str, str]] = []
    for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels"):
        _parse(archive, part, lambda _, given: found.append({key.rpartition(":")[2]: given[key] for key in given}))
    targets = {link["Id"]: posixpath.join("/xl", link["Target"]) for link in found if "Target" in link}
    return {sheet["name"]: posixpath.normpath(targets[sheet["id"]])[1:] for sheet in found if "sheetId" in sheet}


def _parse(archive: zipfile.ZipFile, part: str, start: Callable[..., None], text: Any = None) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("No workbook has a document type, which could define entities.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler, parser.StartElementHandler, parser.CharacterDataHandler = refuse, start, text
    with archive.open({name.lower(): name for name in archive.namelist()}[part.lower()]) as stream:
        parser.ParseFile(stream)
