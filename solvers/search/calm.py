"""Choosing between schedules when there is a previous plan to stay near."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from solvers.problem import Previous, Problem
from solvers.result import Operation
from solvers.shop.disturbance import OperationKey, disturbed, price_of_disturbing
from solvers.shop.objective import Score, Value

# Disturbing this share of the operations within the horizon has to gain the whole tolerance.
SHARE_FOR_TOLERANCE = 0.15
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
    """The problem has the work of the previous plan, and nothing within the horizon has moved but for overdue work."""

    def covers(self, other: "Candidate") -> bool:
        """Whether the other one could never be preferred to this one."""
        is_as_calm = self.disturbance <= other.disturbance and self.is_unchanged >= other.is_unchanged
        return is_as_calm and self.score <= other.score


class CalmChoice:
    """A schedule may be worse than the best by the tolerance. Among those, each disturbance has to pay for itself."""

    def __init__(self, problem: Problem, previous: Previous) -> None:
        self._previous = previous
        self._tolerance = Fraction(previous.tolerance)
        self._first_objective: Value | None = None
        self._planned = {(old.order, old.lot, old.step): old for old in previous.operations}
        self._prices = {key: price_of_disturbing(old.start, previous.horizon) for key, old in self._planned.items()}
        self._horizon_price = sum(
            self._prices[key] for key, old in self._planned.items() if old.start < previous.horizon
        )
        running = {(lot.order, lot.lot, step.step) for lot in problem.started for step in lot.on}
        self._overdue = {key for key, old in self._planned.items() if old.start < 0} - running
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
            is_unchanged=not self._has_lost_work and self._keeps_times(candidate.operations, moved),
        )

    def _keeps_times(self, operations: Sequence[Operation], moved: set[OperationKey]) -> bool:
        """Work whose time has passed has to start now, and may push other work along."""
        keys = [(new.order, new.lot, new.step) for new in operations]
        may_be_pushed = not self._overdue.isdisjoint(keys)
        for key, new in zip(keys, operations, strict=True):
            old = self._planned.get(key)
            if old is None:
                return False
            delay = new.start - max(0, old.start)
            has_moved = key in moved or delay < 0 or (delay > 0 and not may_be_pushed)
            if has_moved and min(old.start, new.start) < self._previous.horizon:
                return False
        return True

    def price(self, best: Value | float) -> float:
        """What one unit of disturbance costs in the objective, where `best` is the lowest that has been reached."""
        if self.only_repairs:
            least = LEAST_GAIN_IN_A_REPAIR * self._previous.horizon
            return max(least, GAIN_IN_A_REPAIR * float(self._first_objective or 0))
        return float(self._tolerance * best) / (SHARE_FOR_TOLERANCE * self._horizon_price + 1)

    def ceiling(self, best: Value | float) -> Value | float:
        return best * (1 + self._tolerance)

    def choose(self, candidates: Sequence[Candidate]) -> Candidate:
        best = min(candidate.score.objective for candidate in candidates)
        if self._first_objective is None:
            self._first_objective = best
        allowed = candidates if self.only_repairs else self._within_tolerance(candidates, best)
        price = self.price(best)

        def cost(candidate: Candidate) -> tuple[float, float, Score]:
            return candidate.score.objective + price * candidate.disturbance, candidate.disturbance, candidate.score

        return min(allowed, key=cost)

    def _within_tolerance(self, candidates: Sequence[Candidate], best: Value) -> list[Candidate]:
        allowed = [candidate for candidate in candidates if candidate.score.objective <= self.ceiling(best)]
        if unchanged := [candidate for candidate in candidates if candidate.is_unchanged]:
            worth_a_change = min(candidate.score.objective for candidate in unchanged) * (1 - self._tolerance)
            return [candidate for candidate in allowed if candidate.score.objective < worth_a_change] or unchanged
        return allowed
