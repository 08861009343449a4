"""How a plan fares when working times vary. Playing loads numba, so only workers and commands may do it."""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Problem
from solvers.replay.lists import ListedSchedule
from solvers.replay.rows import PLAIN_TIMES
from solvers.result import Forecast, Operation

LIKELY = 0.8
MOST_PLAYS = 500
FEWEST_PLAYS = 60
OPERATIONS_PLAYED = 4_000_000
"""A forecast plays about this many operations in all, which takes a few tenths of a second."""

NO_RELEASES: Mapping[str, int] = MappingProxyType({})


class Plays(NamedTuple):
    """Each array has a row for each play, and a column for each order that has work left."""

    problem: Problem
    orders: list[str]
    begins: NDArray[np.int64]
    finishes: NDArray[np.int64]

    def lateness(self) -> NDArray[np.float64]:
        """Ticks after the due date, and below 0 if early. An order without one is infinitely early."""
        dues = [self.problem.order_named[name].due for name in self.orders]
        return self.finishes - np.array([np.inf if due is None else due for due in dues], np.float64)

    def weights(self) -> NDArray[np.float64]:
        return np.array([float(self.problem.order_named[name].weight) for name in self.orders])

    def tardiness(self) -> float:
        """The mean weighted tardiness."""
        return float(np.maximum(self.lateness(), 0).mean(axis=0) @ self.weights())

    def late_orders(self) -> float:
        """How many are late, on average."""
        return float((self.lateness() > 0).mean(axis=0).sum())

    def time_in_shop(self) -> float:
        """The mean ticks from an order's first start to its finish."""
        return float((self.finishes - self.begins).mean()) if self.orders else 0.0

    def forecast(self) -> dict[str, Forecast]:
        chances = (self.lateness() <= 0).mean(axis=0).round(3).tolist()
        likely = np.quantile(self.finishes, LIKELY, axis=0, method="inverted_cdf").tolist()
        return {
            name: Forecast(None if self.problem.order_named[name].due is None else chance, int(finish))
            for name, chance, finish in zip(self.orders, chances, likely, strict=True)
        }


class Player:
    """A plan that is ready to be played, again and again if need be.

    An operation's luck depends only on the seed, the play, and its order, lot and step. So two plans that are played
    with one seed meet the same luck, and a difference between them is not chance.
    """

    def __init__(self, problem: Problem, operations: Sequence[Operation]) -> None:
        from solvers.replay import compiled

        self.schedule = ListedSchedule(problem, operations, as_planned=True)
        self.orders = self.schedule.orders
        self._lists, self._times, self._latest = compiled.as_arrays(self.schedule.lists, self.schedule.new_times())
        self.usual_plays = max(FEWEST_PLAYS, min(MOST_PLAYS, OPERATIONS_PLAYED // max(1, len(self._lists.nodes))))

    def play(self, releases: Mapping[str, int] = NO_RELEASES, plays: int | None = None, seed: int = 0) -> Plays:
        """No order begins before its release. By default, a larger plan is played less often."""
        begins, finishes, _ = self._walk(releases, plays or self.usual_plays, seed, back=False)
        return Plays(self.schedule.problem, self.orders, begins, finishes)

    def latest_releases(self, goals: NDArray[np.int64], plays: int, seed: int) -> NDArray[np.int64]:
        """For each play, how late each order could begin with none ending after its goal, or later than it does."""
        self._latest.goal[:] = goals
        return self._walk(NO_RELEASES, plays, seed, back=True)[2]

    def in_plain_times(self, releases: Mapping[str, int]) -> list[Operation]:
        """The lists with nothing varying, in the order of their starts. They have no stints, and may miss a pin."""
        self._walk(releases, 1, PLAIN_TIMES, back=False)
        operations = self.schedule.timed(np.array(self._times.start).tolist(), np.array(self._times.end).tolist())
        return sorted(operations, key=attrgetter("start"))

    def _walk(self, releases: Mapping[str, int], plays: int, seed: int, *, back: bool) -> tuple[NDArray[np.int64], ...]:
        from solvers.replay import compiled

        tables = (np.zeros((rows, len(self.orders)), np.int64) for rows in (plays, plays, plays * back))
        outcomes = compiled.Outcomes(*tables)
        self._times.release[:] = [releases.get(name, 0) for name in self.orders]
        compiled.play_many(self._lists, self._times, self._latest, compiled.NORMAL_QUANTILES, seed, outcomes)
        return outcomes


def prepare(problem: Problem, when_compiling: Callable[[], None]) -> None:
    """Load the kernel by playing none of the problem's operations."""
    from solvers.replay import compiled

    with compiled.kernel.when_compiling(when_compiling):
        Player(problem, ()).play(plays=1)


def play(
    problem: Problem,
    operations: Sequence[Operation],
    releases: Mapping[str, int] = NO_RELEASES,
    plays: int | None = None,
    seed: int = 0,
) -> Plays:
    return Player(problem, operations).play(releases, plays, seed)


def forecast_of(
    problem: Problem, operations: Sequence[Operation], releases: Mapping[str, int] = NO_RELEASES
) -> dict[str, Forecast]:
    """The forecast that `solve` gives for a plan, by order."""
    return play(problem, operations, releases).forecast()
