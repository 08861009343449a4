"""The rows of a file, and the limits on them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.conf import settings

from scheduler.errors import Invalid
from scheduler.imports.files.workbooks.cells import Cell, SheetRow, too_many_rows
from scheduler.imports.values.texts import is_blank

HEADER_WITHIN = 50  # Rows that are not empty.
MAX_COLUMNS = 1_000


class GridRow(NamedTuple):
    """A cell that is merged with the one above repeats its value. One that is merged to the left is empty."""

    number: int
    cells: Sequence[Cell]
    from_above: frozenset[int] = frozenset()
    from_left: frozenset[int] = frozenset()

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def has(self, column: int) -> bool:
        """Whether the row has a value of its own there."""
        return not is_blank(self.at(column)) and column not in self.from_above

    def filled(self) -> list[int]:
        return [column for column in range(len(self.cells)) if self.has(column)]


Grid = list[GridRow]


def unreadable(message: str) -> Invalid:
    return Invalid(message, field="file")


def require_few_rows(count: int) -> None:
    if count > settings.PETRISHOP_MAX_ROWS:
        raise unreadable(too_many_rows(settings.PETRISHOP_MAX_ROWS))


def grid_of(rows: Iterable[Sequence[Cell]]) -> Grid:
    return _within_limits(GridRow(number, cells) for number, cells in enumerate(rows, 1))


def grid_of_sheet(rows: Iterable[SheetRow]) -> Grid:
    return _within_limits(GridRow(*row) for row in rows)


def _within_limits(rows: Iterable[GridRow]) -> Grid:
    """The rows that are not empty. It stops reading as soon as there are too many."""
    grid = []
    for row in rows:
        if len(row.cells) > MAX_COLUMNS:
            if not all(map(is_blank, row.cells[MAX_COLUMNS:])):
                raise unreadable(f"Row {row.number} has more than {MAX_COLUMNS:,} columns, the limit.")
            row = row._replace(cells=row.cells[:MAX_COLUMNS])
        if not all(map(is_blank, row.cells)):
            grid.append(row)
            require_few_rows(len(grid) - HEADER_WITHIN)
    return grid
