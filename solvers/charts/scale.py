"""How ticks are placed and worded on a chart: as they are, or as the plant's real times."""

from collections.abc import Callable
from datetime import datetime, time, timedelta
from functools import cache, lru_cache


class TickScale:
    """Ticks shown as ticks, for a problem that belongs to no plant."""

    zone: str | None = None

    def position(self, tick: float) -> float:
        return tick

    def moment(self, tick: int) -> str:
        return str(tick)

    def deadline(self, tick: int) -> str:
        return self.moment(tick)

    def duration(self, ticks: float) -> str:
        return f"{ticks:.10g} tick{'' if ticks == 1 else 's'}"


class ClockScale(TickScale):
    """Ticks placed in seconds since 1970, so that bars keep their length when the clocks change.

    `instant` gives the time of a tick in the plant's zone.
    """

    def __init__(self, instant: Callable[[int], datetime]) -> None:
        self.zone = str(instant(0).tzinfo)
        self._instant = instant
        self._origin = round(instant(0).timestamp())
        self._tick_seconds = round(instant(1).timestamp()) - self._origin
        self._moment = cache(lambda tick: wall_time(instant(tick), seconds=self._tick_seconds % 60 != 0))

    def position(self, tick: float) -> float:
        return self._origin + tick * self._tick_seconds

    def moment(self, tick: int) -> str:
        return self._moment(tick)

    def deadline(self, tick: int) -> str:
        """Midnight is named by the day that it ends.

        A due date is rounded down to a tick, so the last tick before midnight stands for it too.
        """
        due = self._instant(tick)
        if due.time() == time():
            return _day(due - timedelta(days=1))
        next_tick = self._instant(tick + 1)
        if next_tick.date() != due.date() and next_tick.time() != time():
            return _day(due)
        return self.moment(tick)

    def duration(self, ticks: float) -> str:
        return length_of_time(ticks * self._tick_seconds)


def happens_twice(local: datetime) -> bool:
    """Whether the clocks go back over this time of day."""
    return local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()


def _day(instant: datetime) -> str:
    return f"{instant:%a} {instant.day} {instant:%b}"


def wall_time(instant: datetime, *, seconds: bool = False) -> str:
    """A local time such as `Mon 2 Mar 06:00`, followed by its zone's name in the hour that comes twice."""
    clock = instant.strftime("%b %H:%M" + (":%S" if seconds else "") + (" %Z" if happens_twice(instant) else ""))
    return f"{instant:%a} {instant.day} {clock}"


@lru_cache(maxsize=4_096)
def length_of_time(seconds: float) -> str:
    """Seconds in their two largest units, such as `2 d 3 h` or `45 min`."""
    minutes, rest = divmod(round(abs(seconds)), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    parts = [(days, "d"), (hours, "h"), (minutes, "min"), (rest, "s")]
    first = next((k for k, (count, _) in enumerate(parts) if count), None)
    if first is None:
        return "0 min"
    return " ".join(f"{count:,} {unit}" for count, unit in parts[first : first + 2] if count)
