"""Arithmetic between elapsed ticks and working ticks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable

Span = tuple[int, int]


class Clock:
    """Working time around half-open spans of downtime. After the last span it works for ever."""

    def __init__(self, downtime: Iterable[Span]) -> None:
        self.downtime = _merged(downtime)
        self._closes = [start for start, _ in self.downtime]
        self._opens = [0] + [end for _, end in self.downtime]
        # Shift k runs from _opens[k] to _closes[k], and _before[k] ticks were worked before it.
        self._before = [0]
        for opens, closes in zip(self._opens, self._closes, strict=False):
            self._before.append(self._before[-1] + closes - opens)

    def worked_until(self, time: int) -> int:
        shift = bisect_right(self._closes, time)
        into = time - self._opens[shift]
        return self._before[shift] + into if into > 0 else self._before[shift]

    def worked(self, start: int, end: int) -> int:
        return self.worked_until(end) - self.worked_until(start)

    def next_open(self, time: int) -> int:
        """The first working tick at or after `time`."""
        return max(time, self._opens[bisect_right(self._closes, time)])

    def finish(self, start: int, work: int) -> int:
        """The earliest time by which `work` ticks have been worked since `start`."""
        if not work:
            return start
        total = self.worked_until(start) + work
        shift = bisect_left(self._before, total) - 1
        return self._opens[shift] + total - self._before[shift]

    def latest_start(self, end: int, work: int) -> int:
        """The latest time that leaves `work` ticks before `end`; negative if there is none."""
        if not work:
            return end
        total = self.worked_until(end) - work
        if total < 0:
            return -1
        shift = bisect_right(self._before, total) - 1
        return self._opens[shift] + total - self._before[shift]

    def fit(self, earliest: int, work: int, pausable: bool = True) -> Span:
        """Start and end of a step that starts as soon after `earliest` as the calendar lets it."""
        closes = self._closes
        if not work or not closes:
            return earliest, earliest + work
        shift = bisect_right(closes, earliest)
        start = max(earliest, self._opens[shift])
        while shift < len(closes) and start + work > closes[shift]:
            if pausable:
                return start, self.finish(start, work)
            shift += 1
            start = self._opens[shift]
        return start, start + work

    def working_spans(self, start: int, end: int) -> list[Span]:
        """The parts of `start` to `end` that are working time."""
        closes, opens = self._closes, self._opens
        shift = bisect_right(closes, start)
        start = max(start, opens[shift])
        spans = []
        while shift < len(closes) and closes[shift] < end:
            if start < closes[shift]:
                spans.append((start, closes[shift]))
            shift += 1
            start = opens[shift]
        if start < end:
            spans.append((start, end))
        return spans


def _merged(spans: Iterable[Span]) -> list[Span]:
    merged: list[Span] = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], end)
        elif start < end:
            merged.append((start, end))
    return merged
