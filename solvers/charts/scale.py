"""How times are placed and worded on a chart: as ticks, or as the plant's real times."""

from datetime import datetime, time, timedelta, tzinfo
from functools import cache, lru_cache


class TickScale:
    """Ticks shown as ticks, for a problem that belongs to no plant. All methods but `position` take positions."""

    zone: str | None = None

    def position(self, tick: int) -> int:
        return tick

    def moment(self, position: int) -> str:
        return str(position)

    def deadline(self, position: int) -> str:
        return self.moment(position)

    def duration(self, length: float) -> str:
        return f"{length:.10g} tick{'' if length == 1 else 's'}"


class ClockScale(TickScale):
    """Positions are seconds since 1970, so that bars keep their length when the clocks change."""

    def __init__(self, zone: tzinfo, start: datetime, tick_seconds: int) -> None:
        self.zone = str(zone)
        self._zone = zone
        self._origin = round(start.timestamp())
        self._tick_seconds = tick_seconds
        self._moment = cache(lambda at: wall_time(datetime.fromtimestamp(at, zone), seconds=at % 60 != 0))

    def position(self, tick: int) -> int:
        return self._origin + tick * self._tick_seconds

    def moment(self, position: int) -> str:
        return self._moment(position)

    def deadline(self, position: int) -> str:
        """Midnight is named by the day that it ends."""
        due = datetime.fromtimestamp(position, self._zone)
        return _day(due - timedelta(days=1)) if due.time() == time() else self.moment(position)

    def duration(self, length: float) -> str:
        return length_of_time(length)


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
