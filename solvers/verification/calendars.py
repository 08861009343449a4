"""Working time, counted as elapsed time less downtime."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable


class Calendar:
    """The ticks at which none of some machines is down."""

    def __init__(self, downtime: Iterable[tuple[int, int]]) -> None:
        # Downtime begins at each even position of `_edges`, and ends at the next.
        self._edges: list[int] = []
        for start, end in sorted(downtime):
            if self._edges and start <= self._edges[-1]:
                self._edges[-1] = max(self._edges[-1], end)
            else:
                self._edges += start, end
        self._lost_by_edge = [0] * len(self._edges)
        for position in range(1, len(self._edges)):
            lost = self._edges[position] - self._edges[position - 1] if position % 2 else 0
            self._lost_by_edge[position] = self._lost_by_edge[position - 1] + lost

    def open_until(self, time: int) -> float:
        """The first tick of downtime from `time` on."""
        position = bisect_right(self._edges, time)
        if position % 2:
            return time
        return self._edges[position] if position < len(self._edges) else math.inf

    def is_open(self, time: int) -> bool:
        return bisect_right(self._edges, time) % 2 == 0

    def worked(self, start: int, end: int) -> int:
        return end - start - self._lost_by(end) + self._lost_by(start)

    def time_after(self, start: int, ticks: int, limit: int) -> int:
        """The first time by which `ticks` have been worked since `start`; beyond `limit` if that is too soon."""
        return start + bisect_left(range(start, limit + 1), ticks, key=lambda time: self.worked(start, time))

    def _lost_by(self, time: int) -> int:
        position = bisect_right(self._edges, time)
        if position == 0:
            return 0
        ongoing = time - self._edges[position - 1] if position % 2 else 0
        return self._lost_by_edge[position - 1] + ongoing
