"""What a solver sees while it runs: its settings, when to stop, and the best schedule so far."""

import copy
import logging
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self, TypeVar, cast

from solvers.errors import VerificationError
from solvers.problem import Problem
from solvers.result import Operation, Progress
from solvers.search.calm import CalmChoice, Candidate
from solvers.shop.objective import Score, Value, plain, score
from solvers.verify import verify_schedule

logger = logging.getLogger(__name__)
Made = TypeVar("Made")

POLL_SECONDS = 0.05
REPORT_SECONDS = 0.25
# Once tardiness is proved optimal, this share of the time limit goes to the tie-break.
TIE_BREAK_SHARE = 0.1


@dataclass
class Findings:
    """What the engines of one solve have found between them."""

    chosen: Candidate | None = None
    shortlist: list[Candidate] = field(default_factory=list)
    """The chosen one, and where there is a previous plan, those that are calmer or have a better score."""
    made: dict[object, object] = field(default_factory=dict)
    bound: Score = field(default_factory=lambda: Score(0, 0))
    proved_at: float | None = None
    infeasible: bool = False
    cancelled: bool = False
    message: str | None = None
    history: list[tuple[float, float]] = field(default_factory=list)
    offer_seconds: float = 0.0
    """How long the last schedule that was kept took to check."""
    after_first_schedule: Callable[[], None] | None = None
    polled_at: float = -1.0
    reported_at: float = -1.0

    @property
    def score(self) -> Score | None:
        return self.chosen.score if self.chosen else None


class Search:
    """Safe to share between threads."""

    def __init__(
        self,
        problem: Problem,
        *,
        time_limit: float,
        workers: int = 1,
        seed: int = 0,
        parameters: Mapping[str, Any] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self.problem = problem
        self.time_limit = time_limit
        self.workers = workers
        self.seed = seed
        self.parameters = dict(parameters or {})
        self.statistics: dict[str, Any] = {}
        self.findings = Findings()
        self.calm = CalmChoice(problem, problem.previous) if problem.previous else None
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._began = time.monotonic()
        self._deadline = time_limit
        self._until: Callable[[], bool] = lambda: False
        self._lock = threading.RLock()

    def part(self, *, seconds: float | None = None, until: Callable[[], bool] | None = None) -> Self:
        """A share of this search that also stops after `seconds`, or once `until` holds. Findings stay in common."""
        part = copy.copy(self)
        if until is not None:
            part._until = lambda: until() or self._until()
        if seconds is not None:
            part._deadline = min(self._deadline, self.elapsed() + seconds)
        return part

    @property
    def best(self) -> tuple[Operation, ...] | None:
        return self.findings.chosen.operations if self.findings.chosen else None

    @property
    def best_value(self) -> Value | None:
        return self.findings.chosen.score.objective if self.findings.chosen else None

    @property
    def bound(self) -> Value:
        return self.findings.bound.objective

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def remaining(self) -> float:
        return max(0.0, self._deadline - self.elapsed())

    def has_time_to_offer(self) -> bool:
        """Whether one more schedule could be checked within the time limit."""
        return self.remaining() > self.findings.offer_seconds

    def stopped(self) -> bool:
        """Time is up, the caller has cancelled, or nothing is left to find. Cheap enough to ask often."""
        return self.cancelled() or self.elapsed() >= self._deadline or self._settled() or self._until()

    def cancelled(self) -> bool:
        now, findings = self.elapsed(), self.findings
        if now >= findings.polled_at + POLL_SECONDS:
            with self._lock:
                findings.polled_at = now
                if self._should_stop and self._should_stop():
                    findings.cancelled = True
                if now >= findings.reported_at + REPORT_SECONDS:
                    self.report()
        return findings.cancelled

    def offer(
        self, operations: Iterable[Operation], firing_sequence: Iterable[str] = (), wins_ties: bool = False
    ) -> bool:
        """Hand in a schedule, in firing order. True if it is valid, and is now the one to return.

        One that `wins_ties` replaces another of the same score, as when it keeps an order's lots together.
        """
        began = self.elapsed()
        operations = tuple(operations)
        candidate = Candidate(score(self.problem, operations), operations, tuple(firing_sequence))
        if self.calm:
            candidate = self.calm.measured(candidate)
        findings = self.findings

        def is_beaten() -> bool:
            rivals = (kept for kept in findings.shortlist if not (wins_ties and candidate.covers(kept)))
            return any(kept.covers(candidate) for kept in rivals)

        if is_beaten() or not self._is_valid(operations):
            return False
        with self._lock:
            if is_beaten():
                return False
            shortlist = [kept for kept in findings.shortlist if not candidate.covers(kept)] + [candidate]
            chosen = self.calm.choose(shortlist) if self.calm else candidate
            if self.calm and (gain := self.calm.gain_on_offer(chosen, shortlist)):
                self.statistics["gain_on_offer"] = gain
            is_first = findings.chosen is None
            if chosen.score.objective != self.best_value:
                findings.history.append((round(self.elapsed(), 3), plain(chosen.score.objective)))
            findings.shortlist = shortlist
            findings.chosen = chosen
            findings.offer_seconds = self.elapsed() - began
            if is_first:
                self.report()
        if is_first and findings.after_first_schedule:
            findings.after_first_schedule()
        return chosen is candidate

    def _is_valid(self, operations: tuple[Operation, ...]) -> bool:
        """An engine's mistake costs it a candidate, and not the run."""
        try:
            verify_schedule(self.problem, operations)
        except VerificationError as error:
            logger.error("A solver offered a schedule that breaks a rule: %s", error)
            self.statistics["invalid_candidates"] = self.statistics.get("invalid_candidates", 0) + 1
            return False
        return True

    def once(self, make: Callable[..., Made], *further: object) -> Made:
        """What `make` gives for the problem and any further arguments. All the engines of a solve share one answer."""
        with self._lock:
            if make not in self.findings.made:
                self.findings.made[make] = make(self.problem, *further)
            return cast(Made, self.findings.made[make])

    def prove(self, bound: Value, tie_break: Value = 0) -> None:
        """No schedule has an objective below `bound`, and none that reaches it has a tie-break below `tie_break`."""
        with self._lock:
            self.findings.bound = max(self.findings.bound, Score(bound, tie_break))

    def prove_infeasible(self, message: str) -> None:
        """An earlier explanation is kept after the message, as it may name the culprit."""
        if not self.findings.infeasible:
            self.findings.infeasible, self.findings.message = True, f"{message} {self.findings.message or ''}".strip()

    def explain(self, message: str) -> None:
        """Say why there is no schedule, in case none turns up."""
        if not self.findings.infeasible:
            self.findings.message = message

    def report(self) -> None:
        self.findings.reported_at = now = self.elapsed()
        if self._on_progress:
            objective = None if self.best_value is None else plain(self.best_value)
            self._on_progress(Progress("solving", now, objective, plain(self.bound)))

    def _settled(self) -> bool:
        findings = self.findings
        chosen = findings.chosen
        if chosen is None or chosen.score.objective > self.bound or chosen.disturbance:
            return findings.infeasible
        if not self.problem.counts_due_dates or chosen.score <= findings.bound or chosen.is_unchanged:
            return True
        if self.parameters.get("iterations"):
            return False  # A run on a budget is repeatable, so the clock must not end it.
        findings.proved_at = findings.proved_at or self.elapsed()
        return self.elapsed() >= findings.proved_at + TIE_BREAK_SHARE * self.time_limit
