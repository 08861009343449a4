"""Instants, durations and numbers as a planner reads them."""

from datetime import datetime, timedelta
from decimal import Decimal

from django.utils import dateformat, timezone

NOTHING = "–"
UNITS = (("d", 86_400), ("h", 3_600), ("min", 60), ("s", 1))


def instant(value: datetime | None) -> str:
    """`Mon 21 Dec 14:05` in the active zone, with the year unless it is this one.

    In the hour that comes twice when the clocks go back, the zone's abbreviation says which one is meant.
    """
    if not value:
        return NOTHING
    local = timezone.localtime(value)
    text = (
        f"{day(local)} {local:%H:%M:%S}".removesuffix(":00") if not local.microsecond else f"{day(local)} {local:%H:%M}"
    )
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return f"{text} {local.tzname()}" if repeated else text


def day(value: datetime | None) -> str:
    """`Mon 21 Dec` in the active zone, with the year unless it is this one."""
    if not value:
        return NOTHING
    local = timezone.localtime(value)
    return dateformat.format(local, "D j M" if local.year == timezone.localdate().year else "D j M Y")


def duration(value: timedelta | float | None) -> str:
    """A timedelta or a number of seconds in its two largest units: `2 d 3 h`, `1 h 30 min`, `45 s`."""
    if value is None:
        return NOTHING
    seconds = value.total_seconds() if isinstance(value, timedelta) else float(value)
    if seconds < 0:
        return f"−{duration(-seconds)}"
    if seconds < 10:
        return f"{round(seconds, 1):g} s" if seconds else "0 min"
    rest = round(seconds)
    first = next(index for index, (_, size) in enumerate(UNITS) if rest >= size)
    parts = []
    for name, size in UNITS[first : first + 2]:
        count, rest = divmod(rest, size)
        if count:
            parts.append(f"{count:,} {name}")
    return " ".join(parts)


def number(value: float | Decimal | None) -> str:
    """`12,500` or `0.25`: grouped, and without trailing zeros."""
    if value is None:
        return NOTHING
    if isinstance(value, int):
        return f"{value:,}"
    exact = value if isinstance(value, Decimal) else Decimal(str(round(value, 2)))
    return f"{exact.normalize():,f}"
