"""What is found out about a sheet before its values are read. Rows and columns count from 0."""

import io
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple
from xml.parsers import expat

from scheduler.imports.files.workbooks.cells import (
    Cell,
    Limits,
    SheetRow,
    Since1904,
    Unreadable,
    megabytes,
    too_many_rows,
)

MAX_AREA = 10_000_000  # Calamine sets aside room for every cell up to the last, filled or not.
MAX_CHARACTERS = 50_000_000  # A workbook stores a repeated text once, but each cell gets a copy when it is read.

_NONE: frozenset[int] = frozenset()


class Merge(NamedTuple):
    rows: range
    columns: range


class Survey:
    """Refuses a sheet as soon as it is too large. `cells` has those that Calamine would misread or leave empty."""

    def __init__(self, name: str, limits: Limits) -> None:
        self.name = name
        self.limits = limits
        self.cells: dict[tuple[int, int], Cell] = {}
        self.merges: list[Merge] = []
        self._height = 0
        self._width = 0
        self._filled_rows = 0
        self._characters = 0

    def fill(self, row: int, column: int, rows: int = 1) -> None:
        """Note a value in this column, in `rows` rows from `row` on."""
        end = row + rows
        if end <= self._height and column < self._width:
            return
        self._filled_rows += max(0, end - max(row, self._height))
        self._height = max(self._height, end)
        self._width = max(self._width, column + 1)
        if self._filled_rows > self.limits.rows:
            raise Unreadable(too_many_rows(self.limits.data_rows))
        if self._height * self._width > MAX_AREA:
            raise Unreadable(
                f"The sheet {self.name} reaches row {self._height:,} and column {self._width:,}, which is more than "
                f"the limit of {MAX_AREA:,} cells. Delete what lies outside the table."
            )

    def count_text(self, characters: int) -> None:
        self._characters += characters
        if self._characters > MAX_CHARACTERS:
            raise Unreadable(
                f"The cells of the sheet {self.name} hold more than {MAX_CHARACTERS:,} characters, the limit. "
                "Delete the columns with long texts."
            )

    def rows(self, values: Iterable[tuple[int, list[Cell]]]) -> list[SheetRow]:
        """These rows of values with the survey's findings. A merged cell's value is in each of its rows."""
        texts: dict[str, str] = {}  # Equal texts become one object, which is sent once.
        rows = {}
        for row, cells in values:
            while cells and cells[-1] == "":
                cells.pop()
            if cells:
                rows[row] = [texts.setdefault(cell, cell) if type(cell) is str else cell for cell in cells]
        for (row, column), cell in self.cells.items():
            _put(rows.setdefault(row, []), column, cell)
        from_above: dict[int, set[int]] = {}
        from_left: dict[int, set[int]] = {}
        for merge, cell in self._filled_merges(rows):
            for row in range(merge.rows.start, min(merge.rows.stop, self._height)):
                if row not in rows:
                    continue
                from_left.setdefault(row, set()).update(merge.columns[1 : self._width])
                if row > merge.rows.start:
                    _put(rows[row], merge.columns.start, cell)
                    from_above.setdefault(row, set()).add(merge.columns.start)
                    self.count_text(len(cell) if isinstance(cell, str) else 1)
        return [
            SheetRow(row + 1, rows[row], frozenset(from_above.get(row, _NONE)), frozenset(from_left.get(row, _NONE)))
            for row in sorted(rows)
        ]

    def _filled_merges(self, rows: dict[int, list[Cell]]) -> Iterator[tuple[Merge, Cell]]:
        for merge in self.merges:
            cells: Sequence[Cell] = rows.get(merge.rows.start, ())
            if merge.columns.start < len(cells) and cells[merge.columns.start] != "":
                yield merge, cells[merge.columns.start]


def marked_as_1904(rows: list[SheetRow]) -> list[SheetRow]:
    for row in rows:
        row.cells[:] = [Since1904(cell) if type(cell) is float else cell for cell in row.cells]
    return rows


def _put(cells: list[Cell], column: int, cell: Cell) -> None:
    cells += [""] * (column + 1 - len(cells))
    cells[column] = cell


class Archive:
    """The XML parts of an XLSX or ODS file."""

    def __init__(self, content: bytes, limits: Limits) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        if sum(part.file_size for part in self._zip.infolist()) > limits.unpacked_bytes:
            limit = megabytes(limits.unpacked_bytes)
            raise Unreadable(f"Unpacked, the workbook is larger than {limit}, the limit. Import it in parts.")

    def parse(
        self,
        part: str,
        start: Callable[[str, dict[str, str]], None],
        text: Callable[[str], None] | None = None,
        end: Callable[[str], None] | None = None,
    ) -> None:
        def refuse(*_: object) -> None:
            raise ValueError("No workbook has a document type, which could define entities.")

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse
        parser.StartElementHandler = start
        parser.CharacterDataHandler = text
        parser.EndElementHandler = end
        with self._zip.open(self.parts[part.lower()]) as stream:
            parser.ParseFile(stream)

    def elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        """Each tag of a small part with its attributes, all without their prefixes."""
        found = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            found.append((unprefixed(tag), {unprefixed(name): value for name, value in attributes.items()}))

        if part.lower() in self.parts:
            self.parse(part, start)
        return found


def unprefixed(name: str) -> str:
    return name.rpartition(":")[2]
