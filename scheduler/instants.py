"""Reading what people and ERPs write for a moment, and turning moments into ticks."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

# Far enough inside Python's own range that no zone or calendar look-ahead overflows it.
EARLIEST = datetime(1900, 1, 1, tzinfo=UTC)
LATEST = datetime(9000, 1, 1, tzinfo=UTC)
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
DAY = timedelta(days=1)

_MIDNIGHT_AT_END = re.compile(r"(?<=[T ])24:00(?=(:00(\.0+)?)?($|[Z+-]))")


def read_instant(value: object, zone: ZoneInfo, *, end_of_day: bool = False) -> datetime:
    """A datetime, date or ISO 8601 text as an instant in UTC. Raises ValueError with a message for the user.

    A time without an offset is read in `zone`. A date alone is the start of that day, or its end.
    """
    moment = _parse(value.strip()) if isinstance(value, str) else value
    if not isinstance(moment, date):
        raise ValueError("Give a date and time such as 2027-03-05T14:30.")
    if not EARLIEST.year <= moment.year <= LATEST.year:
        raise ValueError(f"The year must be from {EARLIEST.year} to {LATEST.year}.")
    if not isinstance(moment, datetime):
        return wall_clock(moment + DAY if end_of_day else moment, time(), zone)
    return (moment if moment.tzinfo else _in_zone(moment, zone)).astimezone(UTC)


def _parse(text: str) -> date | None:
    rolled, rolls = _MIDNIGHT_AT_END.subn("00:00", text)
    try:
        return date.fromisoformat(text) if len(text) <= 10 else datetime.fromisoformat(rolled) + DAY * rolls
    except (ValueError, OverflowError):
        return None


def _in_zone(moment: datetime, zone: ZoneInfo) -> datetime:
    first = moment.replace(tzinfo=zone, fold=0)
    second = moment.replace(tzinfo=zone, fold=1)
    shown = f"{moment:%Y-%m-%d %H:%M}"
    if first.timestamp() < second.timestamp():
        raise ValueError(
            f"{shown} happens twice in {zone}, as the clocks go back. Add its offset: {first:%z} or {second:%z}."
        )
    if first.timestamp() > second.timestamp():
        raise ValueError(f"{shown} does not exist in {zone}: the clocks go forward over it.")
    return first


def wall_clock(day: date, at: time, zone: ZoneInfo) -> datetime:
    """The first instant at which the clock on the wall shows this time of this day, or has jumped past it."""
    local = datetime.combine(day, at)
    while local.replace(tzinfo=zone).timestamp() > local.replace(tzinfo=zone, fold=1).timestamp():
        local += timedelta(minutes=1)
    return local.replace(tzinfo=zone).astimezone(UTC)


def due_day(due: datetime, zone: ZoneInfo) -> date | None:
    """The day that ends at `due`, or None if it falls within a day."""
    day = due.astimezone(zone).date()
    return day - DAY if wall_clock(day, time(), zone) == due else None


def end_of_this_week(now: datetime, zone: ZoneInfo) -> datetime:
    """The end of Sunday. On a Saturday or Sunday, "this week" is the one ahead."""
    today = now.astimezone(zone).date()
    return wall_clock(today + DAY * (7 - today.weekday() + (7 if today.weekday() >= 5 else 0)), time(), zone)


def show_instant(moment: datetime, zone: ZoneInfo) -> str:
    """For messages."""
    return f"{moment.astimezone(zone):%Y-%m-%d %H:%M}"


@dataclass(frozen=True)
class TickGrid:
    """Ticks of elapsed time from `start`, which is in UTC so that clock changes do not bend the arithmetic."""

    start: datetime
    tick_seconds: int

    @classmethod
    def starting(cls, moment: datetime, tick_seconds: int) -> "TickGrid":
        """The grid whose tick 0 is the first whole tick at or after `moment`."""
        grid = cls(EPOCH, tick_seconds)
        return cls(grid.instant(grid.ceil(moment)), tick_seconds)

    def floor(self, moment: datetime) -> int:
        return (moment - self.start) // timedelta(seconds=self.tick_seconds)

    def ceil(self, moment: datetime) -> int:
        return -((self.start - moment) // timedelta(seconds=self.tick_seconds))

    def instant(self, tick: int) -> datetime:
        return self.start + timedelta(seconds=tick * self.tick_seconds)

    def unix(self, tick: int) -> int:
        return int(self.start.timestamp()) + tick * self.tick_seconds

    @property
    def last_tick(self) -> int:
        """The last tick that can be shown as a date."""
        return self.floor(LATEST)
