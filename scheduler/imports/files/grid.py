"""The rows of a file, and the limits on them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.conf import settings

from scheduler.errors import Invalid
from scheduler.imports.values.texts import Cell, is_blank

HEADER_WITHIN = 50  # Rows that are not empty.
MAX_COLUMNS = 1_000


class GridRow(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if not is_blank(cell)]


Grid = list[GridRow]


def unreadable(message: str) -> Invalid:
    return Invalid(message, field="file")


def require_few_rows(count: int) -> None:
    if count > settings.PETRISHOP_MAX_ROWS:
        raise unreadable(f"The file has more than {settings.PETRISHOP_MAX_ROWS:,} rows, the limit. Import it in parts.")


def grid_of(rows: Iterable[Sequence[Cell]]) -> Grid:
    """The rows that are not empty. It stops reading as soon as there are too many."""
    grid = []
    for number, cells in enumerate(rows, 1):
        if len(cells) > MAX_COLUMNS and not all(map(is_blank, cells[MAX_COLUMNS:])):
            raise unreadable(f"Row {number} has more than {MAX_COLUMNS:,} columns, the limit.")
        if not all(map(is_blank, cells)):
            grid.append(GridRow(number, cells[:MAX_COLUMNS]))
            require_few_rows(len(grid) - HEADER_WITHIN)
    return grid


def megabytes(size: int) -> str:
    return f"{size / 2**20:.3g} MB"
