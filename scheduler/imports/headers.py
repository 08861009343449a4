"""Finding the header row, and which field each of its cells names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from scheduler.imports.files.grid import HEADER_WITHIN, Grid, GridRow
from scheduler.imports.layouts.base import Field, Layout
from scheduler.imports.values.durations import UNITS
from scheduler.imports.values.texts import Cell, fold, shown

LONGEST_HEADER = 100

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_WORD = re.compile(r"[^\W_]+")
_MASS = {"kg", "g", "t", "lb", "lbs"}  # Such a weight is no priority, and such a quantity counts no pieces.
_CLOCKS = {"h:mm": re.compile(r"\bh+:mm\b(?!:)"), "m:ss": re.compile(r"(?<!:)\bm+:ss\b")}


class Fit(NamedTuple):
    rank: int
    field: Field


class Headers:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self._fits: dict[str, dict[str, Fit]] = defaultdict(dict)
        for field in layout.fields:
            for rank, spelling in enumerate(self._spellings(field)):
                self._fits[_key(spelling, field.is_duration)].setdefault(field.name, Fit(rank, field))
        self.fits = cache(self._look_up)

    def spellings(self) -> Iterator[str]:
        return (spelling for field in self.layout.fields for spelling in self._spellings(field))

    def score(self, grid: Grid) -> int:
        """How many fields the likeliest header row names."""
        return max((len(self._named(row)) for row in grid[:HEADER_WITHIN]), default=0)

    def is_complete(self, grid: Grid) -> bool:
        return bool(grid) and not self.layout.lacking(self._named(self.find(grid)), adds=True)

    def find(self, grid: Grid) -> GridRow:
        """The first of the rows that name the most fields. A title is told from a header by its few cells."""
        top = grid[:HEADER_WITHIN]
        width = max(len(row.filled()) for row in top)
        return max(top, key=lambda row: (len(self._named(row)), 2 * len(row.filled()) > width))

    def match(self, cells: Sequence[Cell], is_numeric: Sequence[bool]) -> dict[int, Fit]:
        """Every column's field, rivals included. `Operation` is a step's number or its name, by what it holds."""
        return {
            column: min(fits, key=lambda fit: (fit.field.is_number != is_numeric[column], fit.rank))
            for column, cell in enumerate(cells)
            if (fits := self.fits(cell))
        }

    @staticmethod
    def _spellings(field: Field) -> list[str]:
        return [field.heading, field.label, field.name, *(field.synonyms.split(", ") if field.synonyms else [])]

    def _named(self, row: GridRow) -> set[str]:
        return {fits[0].field.name for cell in row.cells if (fits := self.fits(cell))}

    def _look_up(self, cell: Cell) -> list[Fit]:
        if not isinstance(cell, str) or len(cell) > LONGEST_HEADER or not _key(cell) or _MASS & set(_words(cell)):
            return []
        for text in (cell, _BRACKETS.sub(" ", cell)):
            if _key(text) and (fits := self._fits.get(_key(text))):
                return list(fits.values())
            timed = self._fits.get(_key(text, without_units=True), {}).values() if _key(text) else ()
            if durations := [fit for fit in timed if fit.field.is_duration]:
                return durations
        return []


def unit_in(header: str) -> str | None:
    units = {UNITS[word] for word in _words(header) if word in UNITS}
    return units.pop() if len(units) == 1 and not clock_in(header) else None


def clock_in(header: str) -> str | None:
    return next((answer for answer, pattern in _CLOCKS.items() if pattern.search(header.lower())), None)


def labels(cells: Sequence[Cell], width: int) -> list[str]:
    """A distinct name for each column: its header, with its letter where that is needed."""
    texts = [" ".join(shown(cell).split()) for cell in cells] + [""] * (width - len(cells))
    counts = Counter(texts)
    for column, text in enumerate(texts):
        if not text or counts[text] > 1:
            texts[column] = f"{text} (column {xl_col_to_name(column)})" if text else f"Column {xl_col_to_name(column)}"
    return texts


def _words(text: str) -> list[str]:
    return _WORD.findall(fold(text))


def _key(text: str, without_units: bool = False) -> str:
    words = _words(text)
    if without_units and any(word in UNITS for word in words):
        words = [word for word in words if word not in UNITS and word != "in"]
    return "".join(words)
