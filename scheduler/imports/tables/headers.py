"""Which fields a header cell may name, and which row or two rows are the header."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from scheduler.imports.files.grid import HEADER_WITHIN, Grid, GridRow
from scheduler.imports.layouts.base import Field, Layout
from scheduler.imports.peers.dialect import PLAIN, Dialect
from scheduler.imports.peers.dialects import dialect_of
from scheduler.imports.tables import hints
from scheduler.imports.values.durations import read_days
from scheduler.imports.values.texts import Cell, fold, is_blank, shown, spellings

SCORED = 200  # The first columns are enough to tell a header from other rows.
LOOSE = 1_000  # Added to the rank of a header that fits only without its brackets, or without half of it.

_MASS = {"kg", "g", "t", "lb", "lbs"}  # Such a weight is no priority, and such a quantity yields to one in pieces.
_CHILD_TABLE = re.compile(r" \((operations|items)\)$", re.IGNORECASE)  # As ERPNext marks its columns.
_IS_VALUE = re.compile(r"[-+]?\d[\d\s.,:/-]*")


class Fit(NamedTuple):
    rank: int
    field: Field


class Title(NamedTuple):
    """A column's header. In a header of two rows, `group` is the cell above it, which may span several columns."""

    text: str
    group: str = ""
    exact: str = ""  # Neither shortened nor tidied.

    def __str__(self) -> str:
        return f"{self.group} {self.text}".strip()


class Header(NamedTuple):
    """It ends in row `last`. Both numbers are 0 if the file has none."""

    number: int
    last: int
    titles: list[Title]

    def labels(self, width: int) -> list[str]:
        """A distinct name for each column: its header, with its letter where that is needed."""
        texts = [*map(str, self.titles), *[""] * (width - len(self.titles))]
        counts = Counter(texts)
        for column, text in enumerate(texts):
            if not text or counts[text] > 1:
                letter = xl_col_to_name(column)
                texts[column] = f"{text} (column {letter})" if text else f"Column {letter}"
        return texts


class Headers:
    """The headers that one kind of file may have, in one ERP's dialect or in none."""

    def __init__(self, layout: Layout, dialect: Dialect) -> None:
        self.layout = layout = type(layout)(*dialect.fields) if dialect.fields else layout
        self.dialect = dialect
        self._fits: dict[str, dict[str, Fit]] = defaultdict(dict)
        self._timed: dict[str, dict[str, Fit]] = defaultdict(dict)
        for field in () if dialect.is_closed else layout.recognised:
            if field in dialect.fields:
                continue
            for rank, spelling in enumerate(self._spellings(field)):
                self._fits[hints.key(spelling)].setdefault(field.name, Fit(rank, field))
                if not spelling.isascii():
                    self._fits[fold(spelling)].setdefault(field.name, Fit(rank, field))
                timed = hints.time_header(spelling) if field.is_duration else None
                if timed and not timed.per and not hints.rate_period(spelling):
                    self._timed[timed.key].setdefault(field.name, Fit(rank, field))
        self._own: dict[str, list[Fit]] = {}
        for name, listed in dialect.columns.items():
            for rank, spelling in enumerate(listed.split(", ")):
                self._own.setdefault(hints.key(spelling), []).append(Fit(rank - LOOSE, layout.by_name[name]))
        self._fits_of = lru_cache(maxsize=4_096)(self._look_up)

    def score(self, grid: Grid) -> int:
        """How many fields the likeliest header row names."""
        return max((len(self._named(titles_of(row))) for row in grid[:HEADER_WITHIN]), default=0)

    def is_complete(self, grid: Grid) -> bool:
        named = self._named(self.find(grid).titles) if grid else set()
        named |= set(self.dialect.implies)
        adopted = self.layout.adopt(named)
        return bool(grid) and not self.layout.lacking({adopted.get(name, name) for name in named}, adds=True)

    def find(self, grid: Grid) -> Header:
        """The first of the rows that name the most fields. A title is told from a header by its few cells."""
        top = grid[:HEADER_WITHIN]
        width = max(len(row.filled()) for row in top)
        best = max(top, key=lambda row: (len(self._named(titles_of(row))), 2 * len(row.filled()) > width))
        return self.at(grid, best)

    def at(self, grid: Grid, row: GridRow) -> Header:
        """The header that this row is, alone or with the row above or below it."""
        near = [other for other in grid if abs(other.number - row.number) <= 1]
        for upper, lower in reversed(list(pairwise(near))):
            if self._are_one_header(upper, lower):
                return Header(upper.number, lower.number, _joined(upper, lower))
        return Header(row.number, row.number, titles_of(row))

    def fits(self, title: Title) -> list[Fit]:
        """A header of two rows is read as a whole in either order, or else by one of its halves."""
        if not title.group:
            return self._fits_of(title.text)
        if whole := self._fits_as_a_whole(
            title
        ):  # `Item` under `Order` is no order line if no other column is the item.
            required = [Fit(fit.rank + LOOSE, fit.field) for fit in self._fits_of(title.text) if fit.field.required]
            return whole + required * (not any(fit.field.required for fit in whole))
        half = self._fits_of(title.text) or self._fits_of(title.group)
        return [Fit(fit.rank + LOOSE, fit.field) for fit in half]

    def as_meant(self, text: str) -> str:
        """A header that the dialect lists, in its usual spelling. Odoo's `Hora de limpieza` is not in hours."""
        spelt = self.dialect.spell(text)
        return spelt if hints.key(spelt) in self._own and "(" not in text else text

    def _fits_as_a_whole(self, title: Title) -> list[Fit]:
        return self._fits_of(str(title)) or self._fits_of(f"{title.text} {title.group}")

    def _are_one_header(self, upper: GridRow, lower: GridRow) -> bool:
        cells = [row.cells[column] for row in (upper, lower) for column in row.filled()]
        if any(not isinstance(cell, str) or _IS_VALUE.fullmatch(cell) for cell in cells) or upper.cells == lower.cells:
            return False
        titles = _joined(upper, lower)
        together = len(self._named(titles))
        alone = max(len(self._named(titles_of(row))) for row in (upper, lower))
        if together != alone or not together:
            return together > alone and not _is_a_title(upper)
        grouped = [title for title in titles if title.group and hints.key(title.text) and self._fits_as_a_whole(title)]
        gives_unit = any(hints.hints_in(title.group).unit for title in grouped)
        return bool(lower.from_above) or (not _is_a_title(upper) and (len(grouped) > 1 or gives_unit))

    @staticmethod
    def _spellings(field: Field) -> list[str]:
        listed = [field.heading, field.label, field.name, *(field.synonyms.split(", ") if field.synonyms else [])]
        return [spelling for text in listed for spelling in dict.fromkeys([text, *spellings(text)])]

    def _named(self, titles: Sequence[Title]) -> set[str]:
        fits = [found for title in titles[:SCORED] if (found := self.fits(title))]
        required = {fit.field.name for found in fits for fit in found if fit.field.required}
        return required | {min(found, key=lambda fit: fit.rank).field.name for found in fits}

    def _look_up(self, text: str) -> list[Fit]:
        key = "" if _IS_VALUE.fullmatch(text) else hints.key(text)
        if not key:
            return []
        if own := self._own.get(hints.key(self.dialect.spell(text))):
            return own
        if self.dialect.is_closed or self.dialect.is_irrelevant(text) or self.dialect.objection_to(text):
            return []
        if "%" in text and f"{key}percent" in self._fits:
            key += "percent"
        accented = self._fits.get(fold(text)) if not text.isascii() else None  # `Référence` is not `Reference`.
        if fits := list((accented or self._fits.get(key, {})).values()) or self._times(_CHILD_TABLE.sub("", text)):
            return fits
        words = hints.words(hints.BRACKETS.sub(" ", text))
        if hints.hints_in(" ".join(words)).quantity_unit is not None:  # As in `Quantity in kg`.
            words = [word for word in words[:-1] if word not in ("in", "en")]
        is_mass = bool(_MASS & set(hints.words(text)))
        # What stands in brackets may change a duration altogether, so that is never matched without them.
        return [
            Fit(fit.rank + LOOSE * (1 + is_mass), fit.field)
            for fit in self._fits.get(hints.key(" ".join(words)), {}).values()
            if not (fit.field.is_duration or fit.field.read is read_days or (is_mass and fit.field.name == "weight"))
        ]

    def _times(self, text: str) -> list[Fit]:
        """The fit of a header that holds a unit of time, or says what the time is for."""
        by_name = self.layout.by_name
        if "pieces_per_hour" in by_name and hints.rate_unit(text):
            return [Fit(0, by_name["pieces_per_hour"])]
        if "working_days" in by_name and hints.counts_working_days(text):
            return [Fit(0, by_name["working_days"])]
        timed = hints.time_header(text)
        fits = self._timed.get(timed.key, {})
        if not timed.per:
            return list(fits.values())
        meant, others = self.layout.times_per.get(timed.per, ("", ()))
        return [Fit(0, by_name[meant])] if fits.keys() & {meant, *others} else []


def headers_for(layout: Layout, grid: Grid | None = None) -> Headers:
    """In the dialect that the rows at the top of `grid` show."""
    return headers_in(layout, dialect_of(layout.name, grid) if grid else PLAIN)


@cache
def headers_in(layout: Layout, dialect: Dialect) -> Headers:
    return Headers(layout, dialect)


def titles_of(row: GridRow) -> list[Title]:
    return [Title(_text(cell), exact=cell if isinstance(cell, str) else shown(cell)) for cell in row.cells]


def _text(cell: Cell) -> str:
    return " ".join(shown(cell).split())


def _is_a_title(row: GridRow) -> bool:
    return row.filled() == [0]


def _joined(upper: GridRow, lower: GridRow) -> list[Title]:
    """A cell of the upper row spans the columns merged with it. Text files lose merges, so there it spans the gap."""
    titles = []
    group = ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        if not is_blank(upper.at(column)):
            group = _text(upper.at(column))
        elif upper.from_left and column not in upper.from_left:
            group = ""
        if lower.has(column):
            titles.append(Title(_text(lower.at(column)), group))
        else:
            titles.append(Title(_text(upper.at(column))))
            group = ""
    return titles
