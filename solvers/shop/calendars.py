"""Working time in the compiled shop. Each calendar's last shift never closes."""

from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.tables import ALWAYS_OPEN, Mode, Shop


@inlined
def _shift_at(shop: Shop, calendar: int, time: int) -> int:
    """The first shift that closes after `time`."""
    index = shop.calendars[calendar]
    bucket = min(index.buckets_from + (time >> index.bucket_bits), index.buckets_to - 1)
    shift = int(shop.buckets[bucket])
    while shop.shifts[shift].closes <= time:
        shift += 1
    return shift


@inlined
def next_open(shop: Shop, calendar: int, time: int) -> int:
    if calendar == ALWAYS_OPEN:
        return time
    return max(time, shop.shifts[_shift_at(shop, calendar, time)].opens)


@inlined
def open_span(shop: Shop, calendar: int, time: int) -> tuple[int, int]:
    """The first open tick from `time`, and when its shift closes."""
    if calendar == ALWAYS_OPEN:
        return time, NEVER
    shift = shop.shifts[_shift_at(shop, calendar, time)]
    return max(time, shift.opens), shift.closes


@helper
def _fit(shop: Shop, calendar: int, ready: int, ticks: int, pausable: bool) -> tuple[int, int]:
    shift = _shift_at(shop, calendar, ready)
    start = max(ready, shop.shifts[shift].opens)
    end = start + ticks
    while end > shop.shifts[shift].closes:
        left = end - shop.shifts[shift].closes
        shift += 1
        if pausable:
            end = shop.shifts[shift].opens + left
        else:
            start = shop.shifts[shift].opens
            end = start + ticks
    return start, end


@inlined
def finish(shop: Shop, calendar: int, start: int, ticks: int) -> int:
    """The first time by which so many ticks have been worked since `start`."""
    if calendar == ALWAYS_OPEN or ticks == 0:
        return start + ticks
    return _fit(shop, calendar, start, ticks, True)[1]


@inlined
def span(shop: Shop, mode: Mode, ready: int, ticks: int, pausable: bool) -> tuple[int, int]:
    """The start and end of work that begins as soon after `ready` as the mode's calendars let it."""
    if mode.attended_calendar == ALWAYS_OPEN or ticks == 0:
        return ready, ready + ticks
    if mode.attended_calendar == mode.calendar:
        return _fit(shop, mode.calendar, ready, ticks, pausable)
    return _attended_span(shop, mode, ready, pausable)


@helper
def _attended_span(shop: Shop, mode: Mode, ready: int, pausable: bool) -> tuple[int, int]:
    """The setup's crew has hours of its own, which bind only the first part."""
    while True:
        start, left_alone = _fit(shop, mode.attended_calendar, ready, mode.attended, pausable)
        if pausable:
            return start, finish(shop, mode.calendar, left_alone, mode.ticks - mode.attended)
        ready, end = _fit(shop, mode.calendar, start, mode.ticks, False)
        if ready == start:
            return start, end


@inlined
def _worked_back(shop: Shop, calendar: int, end: int, ticks: int) -> int:
    """The last time from which so many ticks are worked by `end`, or -1."""
    first = shop.buckets[shop.calendars[calendar].buckets_from]
    for shift in range(_shift_at(shop, calendar, max(0, end)), first - 1, -1):
        end = min(end, shop.shifts[shift].closes)
        worked = max(0, end - shop.shifts[shift].opens)
        if worked >= ticks:
            return end - ticks
        ticks -= worked
    return -1


@helper
def ready_to_end_at(shop: Shop, mode: Mode, end: int, ticks: int, pausable: bool) -> int:
    """The first time from which the work would end no sooner than `end`."""
    high = max(0, end - ticks)
    if mode.attended_calendar == ALWAYS_OPEN:
        return high
    if pausable and ticks and mode.attended_calendar == mode.calendar:
        return _worked_back(shop, mode.calendar, end - 1, ticks) + 1
    low = 0
    while low < high:
        middle = (low + high) >> 1
        if span(shop, mode, middle, ticks, pausable)[1] >= end:
            high = middle
        else:
            low = middle + 1
    return low
