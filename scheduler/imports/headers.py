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
LOOSE = 1_000  # Added to the rank of a header that fits only without its brackets.

_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_WORD = re.compile(r"[^\W_]+")
_MASS = {"kg", "g", "t", "lb", "lbs"}  # Such a weight is no priority, and such a quantity counts no pieces.
_DOUBTFUL_UNITS = {"d", "m", "std", "tag"}  # Outside brackets, as in `Std. time`, they are other words.
_ANY_CLOCK = re.compile(r"\b(h+:mm(:ss)?|m+:ss)\b")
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
                key = _duration_key(spelling) if field.is_duration else _key(spelling)
                self._fits[key].setdefault(field.name, Fit(rank, field))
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
        if fits := self._fits.get(_key(cell)):
            return list(fits.values())
        timed = [fit for fit in self._fits.get(_duration_key(cell), {}).values() if fit.field.is_duration]
        loose = self._fits.get(_key(_BRACKETS.sub(" ", cell)), {}).values()
        # What stands in brackets may change a duration altogether, as in `Run time (min per 100)`.
        return timed or [Fit(fit.rank + LOOSE, fit.field) for fit in loose if not fit.field.is_duration]


def unit_in(header: str) -> str | None:
    units = {UNITS[word] for word in _unit_words(header)}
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


def _key(text: str) -> str:
    return "".join(_words(text))


def _unit_words(header: str) -> set[str]:
    bracketed = _words(" ".join(_BRACKETS.findall(header)))
    return {word for word in _words(header) if word in UNITS and (word not in _DOUBTFUL_UNITS or word in bracketed)}


def _duration_key(header: str) -> str:
    units = _unit_words(header)
    words = _words(_ANY_CLOCK.sub(" ", header.lower()))
    return "".join(word for word in words if word not in {*units, "in"}) or ("time" if units else "")
