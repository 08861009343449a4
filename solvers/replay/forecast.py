"""How a plan fares when working times vary. Playing loads numba, so only workers and commands may do it."""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.problem import Problem
from solvers.replay.lists import ListedSchedule
from solvers.result import SURE, Forecast, Operation

MOST_PLAYS = 500
FEWEST_PLAYS = 50
OPERATIONS_PLAYED = 3_000_000
"""A forecast plays about this many operations in all, which takes a few tenths of a second."""

NO_RELEASES: Mapping[str, int] = MappingProxyType({})


class Plays(NamedTuple):
    """`begins` and `finishes` have a row for each play, and a column for each order that has work left."""

    orders: list[str]
    begins: NDArray[np.int64]
    finishes: NDArray[np.int64]
    dues: NDArray[np.float64]
    """Like `weights`, one for each order. It is infinite for an order with no due date."""
    weights: NDArray[np.float64]

    def lateness(self) -> NDArray[np.float64]:
        """Ticks after the due date, and below 0 if early."""
        return self.finishes - self.dues

    def tardiness(self) -> float:
        """The mean weighted tardiness."""
        return float(np.maximum(self.lateness(), 0).mean(axis=0) @ self.weights)

    def late_orders(self) -> float:
        """How many are late, on average."""
        return float((self.lateness() > 0).mean(axis=0).sum())

    def time_in_shop(self) -> float:
        """The mean ticks from an order's first start to its finish."""
        return float((self.finishes - self.begins).mean()) if self.orders else 0.0

    def forecast(self) -> dict[str, Forecast]:
        chances = (self.lateness() <= 0).mean(axis=0).round(3).tolist()
        likely = np.quantile(self.finishes, SURE, axis=0, method="inverted_cdf").tolist()
        return {
            name: Forecast(chance if is_dated else None, finish)
            for name, is_dated, chance, finish in zip(self.orders, np.isfinite(self.dues), chances, likely, strict=True)
        }


class Player:
    """A plan that is ready to be played, again and again if need be.

    An operation's luck depends only on the seed, the play, and its order, lot and step. So two plans that are played
    with one seed meet the same luck, and a difference between them is not chance.
    """

    def __init__(self, problem: Problem, operations: Sequence[Operation]) -> None:
        self.problem = problem
        self._schedule = ListedSchedule(problem, operations, as_planned=True)
        self.orders: list[str] = self._schedule.columns.orders
        self.usual_plays = max(FEWEST_PLAYS, min(MOST_PLAYS, OPERATIONS_PLAYED // max(1, len(operations))))
        orders = [problem.order_named[name] for name in self.orders]
        self._dues = np.array([np.inf if order.due is None else order.due for order in orders], np.float64)
        self._weights = np.array([order.weight for order in orders], np.float64)

    def play(self, releases: Mapping[str, int] = NO_RELEASES, plays: int | None = None, seed: int = 0) -> Plays:
        """No order begins before its release. By default, a larger plan is played less often."""
        begins, finishes, _ = self._schedule.play(self._ticks(releases), plays or self.usual_plays, seed)
        return Plays(self.orders, begins, finishes, self._dues, self._weights)

    def latest_releases(self, goals: NDArray[np.int64], plays: int, seed: int | None) -> NDArray[np.int64]:
        """For each play, how late each order could begin with none ending after its goal, or later than it does.

        With no seed, nothing varies.
        """
        return self._schedule.play(self._ticks(NO_RELEASES), plays, seed, goals)[2]

    def in_plain_times(self, releases: Mapping[str, int]) -> list[Operation]:
        """The lists with nothing varying, in the order of their starts. They have no stints, and may miss a pin."""
        self._schedule.play(self._ticks(releases), 1, None)
        return sorted(self._schedule.last_walked(), key=attrgetter("start"))

    def _ticks(self, releases: Mapping[str, int]) -> list[int]:
        return [releases.get(name, 0) for name in self.orders]


def prepare(problem: Problem, tell_of_compiling: Callable[[], None]) -> None:
    """Load the kernels, by walking none of the problem's operations."""
    ListedSchedule(problem, ()).load_kernels(tell_of_compiling)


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
