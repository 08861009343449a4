"""Each resource's load over time, as a row of segments, and the first gap in it that is large enough."""

from solvers.shop.arrays import Bundle, Index, Record, Table
from solvers.shop.kernel import NEVER, helper, inlined
from solvers.shop.tables import NONE


class Segment(Record):
    """It lasts until the next one begins. A resource's last begins NEVER."""

    time: int
    load: int
    op: Index
    """Who holds it, on a unit with changeovers. Otherwise NONE."""


class Lane(Record):
    segments_from: Index
    segments_to: Index


class Timetable(Bundle):
    segments: Table[Segment]
    lanes: Table[Lane]
    """One for each resource."""


@inlined
def empty_lane(timetable: Timetable, resource: int) -> None:
    lane = timetable.lanes[resource]
    lane.segments_to = lane.segments_from + 2
    for number in range(lane.segments_from, lane.segments_to):
        segment = timetable.segments[number]
        segment.time = 0 if number == lane.segments_from else NEVER
        segment.load = 0
        segment.op = NONE


@inlined
def segment_at(timetable: Timetable, resource: int, time: int) -> int:
    """Most ops go near the end of what is packed, so the search gallops back from there."""
    first = int(timetable.lanes[resource].segments_from)
    high = timetable.lanes[resource].segments_to - 1
    low = high - 1
    stride = 2
    while timetable.segments[low].time > time:
        high = low
        low = max(first, low - stride)
        stride *= 2
    while high - low > 1:
        middle = (low + high) >> 1
        if timetable.segments[middle].time > time:
            high = middle
        else:
            low = middle
    return low


@inlined
def first_gap(timetable: Timetable, resource: int, start: int, end: int, ticks: int, room: int) -> int:
    """`start` if the load stays within `room` until `end`. Otherwise the next time at which it does for `ticks`."""
    number = segment_at(timetable, resource, start)
    while timetable.segments[number].time < end:
        number += 1
        if timetable.segments[number - 1].load > room:
            start = timetable.segments[number].time
            end = start + min(ticks, NEVER - start)
    return start


@helper
def add_load(timetable: Timetable, resource: int, start: int, end: int, load: int, op: int) -> None:
    """Neighbours that become alike are merged, so that a full stretch is passed in one step."""
    if start >= end:
        return
    segments = timetable.segments
    lane = timetable.lanes[resource]
    first = segment_at(timetable, resource, start)
    if segments[first].time < start:
        first += 1
        _split(timetable, lane, first, start)
    stop = first
    while segments[stop].time < end:
        stop += 1
    if segments[stop].time > end:
        _split(timetable, lane, stop, end)
    for number in range(first, stop):
        segments[number].load += load
        segments[number].op = op
    if op == NONE:
        if stop + 1 < lane.segments_to and segments[stop].load == segments[stop - 1].load:
            _merge(timetable, lane, stop)
        if first > lane.segments_from and segments[first].load == segments[first - 1].load:
            _merge(timetable, lane, first)


@inlined
def _split(timetable: Timetable, lane: Lane, number: int, time: int) -> None:
    for later in range(lane.segments_to, number - 1, -1):
        timetable.segments[later] = timetable.segments[later - 1]
    timetable.segments[number].time = time
    lane.segments_to += 1


@inlined
def _merge(timetable: Timetable, lane: Lane, number: int) -> None:
    lane.segments_to -= 1
    for later in range(number, lane.segments_to):
        timetable.segments[later] = timetable.segments[later + 1]
