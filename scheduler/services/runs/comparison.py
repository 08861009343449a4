"""Runs side by side. The first is the baseline that the others are measured against."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from django.db.models import Q, QuerySet

from scheduler.errors import Invalid
from scheduler.models import Plant, Run, User
from scheduler.services.runs.effects import importance, outlooks
from scheduler.services.runs.stored import problem_file
from scheduler.translation.inputs import Inputs, inputs_of

MIN_RUNS = 2
MAX_RUNS = 4

Unit = Literal["count", "seconds", "share"]

_SETTINGS = ("start", "objective", "frozen_minutes", "tick_seconds", "time_zone")
_OF_A_SEARCH = ("solver", "time_limit", "seed", "parameters", "afresh")  # A move is repaired, and has none of these.

# Attribute of a run, label, unit, and whether less is better (None where neither is).
_FIGURES: tuple[tuple[str, str, Unit, bool | None], ...] = (
    ("late_orders", "Late orders", "count", True),
    ("orders_at_risk", "Orders at risk", "count", True),
    ("tardiness_seconds", "Tardiness", "seconds", True),
    ("makespan_seconds", "Makespan", "seconds", True),
    ("utilisation", "Utilisation", "share", False),
    ("setup_seconds", "Changeover time", "seconds", True),
    ("blocked_seconds", "Blocked time", "seconds", True),
    ("gap", "From optimal", "share", True),
    ("order_count", "Orders", "count", None),
    ("operation_count", "Operations", "count", None),
)


@dataclass(frozen=True)
class Figure:
    """`values` and `differences` have one entry for each run, None where it has no schedule."""

    name: str
    label: str
    unit: Unit
    less_is_better: bool | None
    values: list[float | None]
    differences: list[float | None]


@dataclass(frozen=True)
class MovedOrder:
    """The lists have one entry for each run, None where it does not have the order."""

    reference: str
    due: datetime | None
    dues: list[datetime | None]
    finishes: list[datetime | None]
    moved_seconds: list[int | None]
    late_seconds: list[int | None]
    on_time_chances: list[float | None]

    @property
    def matters(self) -> bool:
        """Whether it is late by more in one run than in another."""
        return len({seconds for seconds in self.late_seconds if seconds is not None}) > 1

    @property
    def rank(self) -> tuple[bool, bool, int]:
        furthest = max(abs(seconds or 0) for seconds in self.moved_seconds)
        return importance([seconds for seconds in self.late_seconds if seconds is not None], furthest)


@dataclass(frozen=True)
class InputDifference:
    """One way in which the input of `run` differs from the baseline's."""

    run: int
    kind: str  # setting, order, machine, calendar, job type, pin, move or progress
    name: str
    change: Literal["added", "removed", "changed"]
    fields: dict[str, list[Any]]  # {field: [the baseline's, this run's]}; for a long list both are None.


@dataclass(frozen=True)
class Comparison:
    runs: list[Run]
    figures: list[Figure]
    moved_orders: list[MovedOrder]  # Furthest first.
    input_differences: list[InputDifference]


def comparable_runs(*, plant: Plant, user: User) -> QuerySet[Run]:
    """The plant's runs, and those of its what-if copies, its original and the original's other copies."""
    related = Q(pk=plant.pk) | Q(original=plant)
    if plant.original_id:
        related |= Q(pk=plant.original_id) | Q(original=plant.original_id)
    return Run.objects.filter(plant__in=user.plants_in_reach().filter(related)).select_related("plant", "author")


def compare_runs(*, runs: Sequence[Run], user: User | None) -> Comparison:
    if not MIN_RUNS <= len({run.pk for run in runs}) == len(runs) <= MAX_RUNS:
        raise Invalid(f"Choose {MIN_RUNS} to {MAX_RUNS} different runs to compare.", field="runs")
    return Comparison(list(runs), compare_figures(runs), moved_orders(runs), input_differences(runs, user))


def compare_figures(runs: Sequence[Run]) -> list[Figure]:
    figures = []
    for name, label, unit, less_is_better in _FIGURES:
        values = [getattr(run, name) if run.has_schedule else None for run in runs]
        changes = [None if value is None or values[0] is None else value - values[0] for value in values]
        figures.append(Figure(name, label, unit, less_is_better, values, changes))
    return figures


def moved_orders(runs: Sequence[Run]) -> list[MovedOrder]:
    """The orders whose finish or lateness differs, furthest first. A new due date alone can change the lateness."""
    by_run = [outlooks(run.orders) for run in runs]
    moved = []
    for reference in dict.fromkeys(reference for orders in by_run for reference in orders):
        rows = [orders.get(reference) for orders in by_run]
        if len({(row.finish, row.late_seconds) for row in rows if row}) > 1:
            first = next(row for row in rows if row)
            moved.append(
                MovedOrder(
                    reference=reference,
                    due=first.due,
                    dues=[row.due if row else None for row in rows],
                    finishes=[row.finish if row else None for row in rows],
                    moved_seconds=[int((row.finish - first.finish).total_seconds()) if row else None for row in rows],
                    late_seconds=[row.late_seconds if row else None for row in rows],
                    on_time_chances=[row.on_time_chance if row else None for row in rows],
                )
            )
    return sorted(moved, key=lambda order: -max(abs(seconds or 0) for seconds in order.moved_seconds))


def input_differences(runs: Sequence[Run], user: User | None) -> list[InputDifference]:
    """It reads the runs' problems, which takes a moment for a large plant."""
    return list(_input_differences(runs, [problem_file(run, user) for run in runs]))


def _input_differences(runs: Sequence[Run], problems: Sequence[dict[str, Any]]) -> Iterator[InputDifference]:
    for run, problem in zip(runs[1:], problems[1:], strict=True):
        since = max(run.start, runs[0].start)
        settings = _SETTINGS if run.base_id or runs[0].base_id else _SETTINGS + _OF_A_SEARCH
        old, new = _inputs(runs[0], settings, problems[0], since), _inputs(run, settings, problem, since)
        for (kind, name), before in old.items():
            after = new.get((kind, name))
            if after is not None and after != before:
                fields = {key: _pair(before[key], after[key]) for key in before if before[key] != after[key]}
                yield InputDifference(run.pk, kind, name, "changed", fields)
        # A run holds only the job types that its orders use, so their coming and going is no news.
        for kind, name in sorted(key for key in old.keys() ^ new.keys() if key[0] != "job type"):
            yield InputDifference(run.pk, kind, name, "added" if (kind, name) in new else "removed", {})


def _inputs(run: Run, settings: Sequence[str], problem: dict[str, Any], since: datetime) -> Inputs:
    return {("setting", name): {name: getattr(run, name)} for name in settings} | inputs_of(problem, since)


def _pair(before: object, after: object) -> list[Any]:
    return [None, None] if isinstance(before, list) or isinstance(after, list) else [before, after]
