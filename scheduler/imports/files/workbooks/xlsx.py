"""Surveying XLSX."""

import posixpath
import re
from contextlib import suppress
from functools import cache

from scheduler.imports.files.workbooks.cells import UNCALCULATED, Limits
from scheduler.imports.files.workbooks.formats import BUILT_IN, Show, showing
from scheduler.imports.files.workbooks.survey import Archive, Merge, Survey, unprefixed

WORKBOOK = "xl/workbook.xml"
SHARED_TEXTS = "xl/sharedstrings.xml"

_ADDRESS = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


class Xlsx:
    def __init__(self, archive: Archive, limits: Limits) -> None:
        self._archive = archive
        self._limits = limits
        self._parts = _sheet_parts(archive)
        self._shows = _shows_by_style(archive)
        self._text_lengths = _shared_text_lengths(archive)
        self.since_1904 = any(each.get("date1904") in ("1", "true") for _, each in archive.elements(WORKBOOK))

    def survey(self, name: str) -> Survey:
        sheet = _Sheet(Survey(name, self._limits), self._shows, self._text_lengths)
        self._archive.parse(self._parts[name], sheet.start, sheet.text)
        return sheet.survey


class _Sheet:
    def __init__(self, survey: Survey, shows: dict[str, Show], text_lengths: list[int]) -> None:
        self.survey = survey
        self.shows = shows
        self.text_lengths = text_lengths
        self.tag = ""
        self.attributes: dict[str, str] = {}  # Of the present cell.
        self.row = -1
        self.column = -1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag = unprefixed(tag)
        if tag == "c":
            self.attributes = attributes
            self.column += 1
            if "r" in attributes:
                self.row, self.column = _position(attributes["r"])
        elif tag in ("v", "is", "f"):
            self.survey.fill(self.row, self.column)
            if tag == "f" and self.attributes.get("t") != "str":
                self.survey.cells[self.row, self.column] = UNCALCULATED
        elif tag == "row":
            self.row = int(attributes["r"]) - 1 if "r" in attributes else self.row + 1
            self.column = -1
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            top, left = _position(first)
            bottom, right = _position(last or first)
            self.survey.merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))

    def text(self, text: str) -> None:
        kind = self.attributes.get("t", "n")
        if self.tag == "t" or kind == "str":
            self.survey.count_text(len(text))
        if self.tag != "v" or not text.strip():
            return
        place = self.row, self.column
        self.survey.cells.pop(place, None)
        if kind == "s":
            self.survey.count_text(self.text_lengths[int(text)])
        elif kind == "e":
            self.survey.cells[place] = text
        elif kind == "n" and (show := self.shows.get(self.attributes.get("s", "0"))):
            with suppress(ValueError):  # Some programs write text without saying so.
                if (cell := show(float(text))) is not None:
                    self.survey.cells[place] = cell


def _position(address: str) -> tuple[int, int]:
    match = _ADDRESS.fullmatch(address)
    if not match:
        raise ValueError(address)
    return int(match[2]) - 1, _column(match[1])


@cache
def _column(letters: str) -> int:
    column = 0
    for letter in letters.upper():
        column = column * 26 + ord(letter) - ord("A") + 1
    return column - 1


def _sheet_parts(archive: Archive) -> dict[str, str]:
    """The part of the archive that holds each sheet."""
    links = [link for _, link in archive.elements("xl/_rels/workbook.xml.rels") if "Target" in link]
    targets = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    return {sheet["name"]: targets[sheet["id"]] for tag, sheet in archive.elements(WORKBOOK) if tag == "sheet"}


def _shows_by_style(archive: Archive) -> dict[str, Show]:
    """For each style whose number format matters, by its index as cells write it."""
    codes = dict(BUILT_IN)
    formats = []
    section = ""
    for tag, attributes in archive.elements("xl/styles.xml"):
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
        elif (section, tag) == ("cellXfs", "xf"):
            formats.append(int(attributes.get("numFmtId", 0)))
    shows = {number: showing(code) for number, code in codes.items()}
    return {str(style): show for style, number in enumerate(formats) if (show := shows.get(number))}


def _shared_text_lengths(archive: Archive) -> list[int]:
    lengths: list[int] = []

    def start(tag: str, _: dict[str, str]) -> None:
        if unprefixed(tag) == "si":
            lengths.append(0)

    def text(text: str) -> None:
        if lengths:
            lengths[-1] += len(text)

    if SHARED_TEXTS in archive.parts:
        archive.parse(SHARED_TEXTS, start, text)
    return lengths
