"""Running a kernel in slices short enough to notice a cancel, within a budget of time or of iterations."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from solvers.collector import collector_paused
from solvers.result import Operation
from solvers.search.state import Search

SLICE_SECONDS = 0.04
# Handing in schedules that are still improving takes at most one part in this many of the time.
OFFER_PARTS = 20


class Cooling(NamedTuple):
    """The first and last temperature of an annealing, in units of its goal's scale."""

    hot: float
    cold: float

    def at(self, progress: float) -> float:
        return float(self.hot * (self.cold / self.hot) ** min(1.0, max(0.0, progress)))


class Pace:
    """One thread's budget. The size of a slice follows the clock, so a kernel's result must not depend on it."""

    def __init__(self, search: Search) -> None:
        self.iterations = 0
        self._search = search
        self._seconds = search.remaining()
        self._slice = 1
        self._next_offer = 0.0
        budget = search.parameters.get("iterations")
        self._budget = -(-budget // search.workers) if budget else None

    def share_used(self) -> float:
        if self._budget:
            return self.iterations / self._budget
        return 1 - self._search.remaining() / self._seconds if self._seconds else 1

    def progress(self, began: float, until: float) -> float:
        """How far it has come from one share of the budget to another, from 0 to 1."""
        return min(1.0, max(0.0, self.share_used() - began) / (until - began)) if until > began else 1.0

    def is_over(self) -> bool:
        return self._search.stopped() or self.share_used() >= 1

    def iterations_left(self) -> float:
        """Exact for a budget of iterations, and otherwise a forecast from the speed so far."""
        used = self.share_used()
        return self.iterations * (1 - used) / used if used else math.inf

    def affordable(self, speed: float) -> float:
        """The iterations left to work that runs so many a second."""
        return self._budget - self.iterations if self._budget else speed * self._search.remaining()

    def allowance(self, iterations: int, share: float) -> int:
        """So many, or what is left of this share of a budget."""
        return min(iterations, max(1, int(share * self._budget) - self.iterations)) if self._budget else iterations

    def slices(self, iterations: float = math.inf) -> Iterator[int]:
        """How many iterations to run next, up to so many in all. The caller adds those that it ran to `iterations`."""
        last = min(self.iterations + iterations, self._budget or math.inf)
        while self.iterations < last and not self.is_over():
            began, before = time.monotonic(), self.iterations
            yield math.ceil(min(self._slice, last - before))
            done, seconds = self.iterations - before, time.monotonic() - began
            if seconds > SLICE_SECONDS:
                self._slice = max(1, self._slice // 2)
            elif seconds < SLICE_SECONDS / 2 and done >= self._slice:
                self._slice *= 2

    def may_offer(self) -> bool:
        return time.monotonic() >= self._next_offer

    @collector_paused()
    def offer(self, build: Callable[[], Iterable[Operation]], wins_ties: bool = False) -> None:
        """Build a schedule and hand it in. The longer that takes, the longer `may_offer` says no."""
        began = time.monotonic()
        self._search.offer(build(), wins_ties=wins_ties)
        self._next_offer = began + OFFER_PARTS * (time.monotonic() - began)

    def offer_if_better(self, value: int, build: Callable[[], Iterable[Operation]]) -> None:
        """Like `offer`, but the schedule is built only if its value beats the search's best."""
        if self._search.best_value is None or value < self._search.best_value:
            self.offer(build)
