"""What passes between the child and the web process."""

from datetime import date, time, timedelta
from typing import NamedTuple

Cell = str | float | bool | date | time | timedelta

ZIP = b"PK\x03\x04"
OLD_OFFICE = b"\xd0\xcf\x11\xe0"

DAMAGED = "This workbook has a password, or it is damaged. Save it again as XLSX or CSV."

UNCALCULATED = "#UNCALCULATED"  # A formula that was saved without its result.
OUT_OF_RANGE = "########"  # What a spreadsheet shows for a date that cannot be.


class Formatted(str):
    """A number as its cell's format shows it, where that says more than the number: `007215`, `12.5 kg` or `5%`."""

    number: float


class Since1904(float):
    """A number in a workbook that counts its dates from 1904. It is a date 1,462 days later than in any other."""


class HoursAndMinutes(timedelta):
    """A time that its cell shows as `2:30`. A spreadsheet stores that as hours, whatever was meant."""


class SheetRow(NamedTuple):
    """A row that is not empty. The sets have the columns that are merged into a cell above, or to the left."""

    number: int
    cells: list[Cell]
    from_above: frozenset[int]
    from_left: frozenset[int]


class Limits(NamedTuple):
    """`rows` leaves room for a header and titles, while `data_rows` is the figure to tell the user."""

    unpacked_bytes: int
    rows: int
    data_rows: int
    megabytes: int
    seconds: int


class Unreadable(Exception):
    """The message is the reason, in words for a planner."""


def megabytes(size: int) -> str:
    return f"{size / 2**20:.3g} MB"


def too_many_rows(limit: int) -> str:
    return f"The file has more than {limit:,} rows, the limit. Import it in parts."


def out_of_memory(limits: Limits) -> str:
    return f"Reading this workbook takes more than {limits.megabytes:,} MB of memory, the limit. Save it as CSV."
