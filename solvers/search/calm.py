"""Choosing between schedules when there is a previous plan to stay near."""

from collections.abc import Sequence
from fractions import Fraction
from operator import attrgetter
from typing import NamedTuple

from solvers.problem import Previous, Problem
from solvers.result import Operation
from solvers.shop.disturbance import disturbed, prices_of_disturbing
from solvers.shop.objective import Score, Value, order_finishes, plain, weighted_tardiness

# Disturbing this share of the operations within the horizon has to gain the whole tolerance.
SHARE_FOR_TOLERANCE = 0.15
# A run takes only this share of the tolerance, since a whole run afresh may do better than its own shorter one.
SHARE_OF_TOLERANCE = 0.5
# In a repair, a disturbance has to gain this share of the first schedule's objective, and this share of the horizon.
GAIN_IN_A_REPAIR = 0.03
LEAST_GAIN_IN_A_REPAIR = 1 / 24


class Candidate(NamedTuple):
    score: Score
    operations: tuple[Operation, ...]
    firing_sequence: tuple[str, ...] = ()
    disturbance: float = 0.0
    """The sum of the prices of its disturbed operations."""
    is_unchanged: bool = False
    """Nothing has happened that calls for a change, and it has the previous plan's machines and sequences."""

    def covers(self, other: "Candidate") -> bool:
        """Whether the other one could never be preferred to this one."""
        return not other.is_unchanged and self.disturbance <= other.disturbance and self.score <= other.score


def price_in_a_repair(first_objective: Value | float, horizon: int) -> float:
    return max(LEAST_GAIN_IN_A_REPAIR * horizon, GAIN_IN_A_REPAIR * float(first_objective))


class CalmChoice:
    """A schedule may be worse than the best by the tolerance. Among those, each disturbance has to pay for itself.

    If nothing has happened since the previous plan, its sequences are kept whatever another would gain.
    """

    def __init__(self, problem: Problem, previous: Previous) -> None:
        self._problem = problem
        self._previous = previous
        self._tolerance = Fraction(previous.tolerance)
        self._first_objective: Value | None = None
        self._planned = {(old.order, old.lot, old.step): old for old in previous.operations}
        prices = prices_of_disturbing([old.start for old in self._planned.values()], previous.horizon)
        self._prices: dict[tuple[str, int, int], float] = dict(zip(self._planned, prices.tolist(), strict=True))
        self._horizon_price = sum(
            self._prices[key] for key, old in self._planned.items() if old.start < previous.horizon
        )
        self._has_lost_work = any(
            old.start >= 0 and old.order not in problem.order_named for old in previous.operations
        )

    @property
    def only_repairs(self) -> bool:
        """Nothing is planned afresh, and only a large gain is worth a disturbance."""
        return self._tolerance >= 1

    def measured(self, candidate: Candidate) -> Candidate:
        moved = disturbed(self._previous.operations, candidate.operations)
        return candidate._replace(
            disturbance=round(sum(sorted(self._prices[key] for key in moved)), 9),
            is_unchanged=not moved and not self._has_news(candidate),
        )

    def _has_news(self, candidate: Candidate) -> bool:
        """Whether work has come or gone, or the delays since the previous plan cost more than the tolerance."""
        if self._previous.has_news is not None:
            return self._previous.has_news
        delays: dict[str, int] = {}
        for new in sorted(candidate.operations, key=attrgetter("end")):
            if (old := self._planned.get((new.order, new.lot, new.step))) is None:
                return True
            delays[new.order] = new.start - max(0, old.start)
        undelayed = {name: end - max(0, delays[name]) for name, end in order_finishes(candidate.operations).items()}
        problem = self._problem
        before = (
            weighted_tardiness(problem, undelayed) if problem.counts_due_dates else max(undelayed.values(), default=0)
        )
        allowed = before if self.only_repairs else self.ceiling(before)
        return self._has_lost_work or candidate.score.objective > allowed

    def price(self, best: Value | float) -> float:
        """What one unit of disturbance costs in the objective, where `best` is the lowest that has been reached."""
        if self.only_repairs:
            return price_in_a_repair(self._first_objective or 0, self._previous.horizon)
        return float(self._tolerance * best) / (SHARE_FOR_TOLERANCE * self._horizon_price + 1)

    def ceiling(self, best: Value | float) -> Value | float:
        return best * (1 + SHARE_OF_TOLERANCE * float(self._tolerance))

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        best = min(candidate.score.objective for candidate in candidates)
        if self._first_objective is None:
            self._first_objective = best
        # The first is the plain repair. Later ones may keep the machines' sequences, and still reshuffle the people.
        allowed = [candidate for candidate in candidates if candidate.is_unchanged][:1] or [
            candidate
            for candidate in candidates
            if self.only_repairs or candidate.score.objective <= max(best, self.ceiling(best))
        ]
        price = self.price(best)

        def cost(candidate: Candidate) -> tuple[float, float, Score]:
            return candidate.score.objective + price * candidate.disturbance, candidate.disturbance, candidate.score

        return min(allowed, key=cost)

    def gain_on_offer(self, chosen: Candidate, candidates: Sequence[Candidate]) -> dict[str, float] | None:
        """What the best of the candidates would save, if an unchanged plan gives up more than the tolerance."""
        best = min(candidate.score.objective for candidate in candidates)
        if not chosen.is_unchanged or chosen.score.objective <= best * (1 + self._tolerance):
            return None
        return {"objective": plain(best), "share": float(1 - best / chosen.score.objective)}
