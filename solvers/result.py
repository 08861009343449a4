"""The one kind of result that every solver gives. docs/formats.md gives the meaning of each field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

SURE = 0.8
"""An order whose chance of being on time is below this is at risk. This share of plays end by its likely finish."""


class Stint(NamedTuple):
    """A span of work by the same people: one for each skill that is needed then, in the order of the needs."""

    start: int
    end: int
    people: tuple[str, ...]


class Operation(NamedTuple):
    """One step of one lot on one unit of a machine. The lot frees the unit at `leave`."""

    order: str
    lot: int
    route: int
    step: int
    machine: str
    unit: int
    start: int
    end: int
    leave: int
    stints: tuple[Stint, ...] = ()
    """When it is worked on, if its step names a skill."""
    changeover_stints: tuple[Stint, ...] = ()
    """When its unit is changed over, if its step has `changeover_needs`."""
    turn_lag: int = 0
    """It chose its people as if it started so many ticks later. A replan needs that to give them the same work."""


class Forecast(NamedTuple):
    """How an order fares when working times vary."""

    on_time: float | None
    """Its chance, from 0 to 1. None without a due date."""
    likely_finish: int
    """Four plays in five end by this tick."""


class Progress(NamedTuple):
    """Where a solve stands. While it is `compiling`, the time limit has not begun."""

    phase: Literal["compiling", "solving"]
    seconds: float = 0.0
    objective: float | None = None
    lower_bound: float | None = None


@dataclass(frozen=True, kw_only=True)
class Result:
    status: Status
    solver: str
    objective: float | None = None
    lower_bound: float | None = None
    makespan: int | None = None
    total_time: int | None = None
    seconds: float = 0.0
    message: str | None = None
    operations: tuple[Operation, ...] = ()
    """In firing order."""
    history: tuple[tuple[float, float], ...] = ()
    """Seconds and objective, for each improvement."""
    statistics: Mapping[str, Any] = field(default_factory=dict)
    firing_sequence: tuple[str, ...] = ()
    """Transition names, from the solvers that fire a net."""
    forecast: Mapping[str, Forecast] = field(default_factory=dict)
    """By order, if times vary."""
    releases: Mapping[str, int] = field(default_factory=dict)
    """The tick before which an order should not be begun."""

    @property
    def has_schedule(self) -> bool:
        return self.status in ("optimal", "feasible")

    @property
    def gap(self) -> float | None:
        """The most that the objective can be above the optimum, as a share of the objective."""
        if self.objective is None or self.lower_bound is None:
            return None
        return (self.objective - self.lower_bound) / self.objective if self.objective else 0.0

    def on(self, machine: str) -> list[Operation]:
        return [operation for operation in self.operations if operation.machine == machine]
