"""A comparison of runs, in a planner's words."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from dashboard import wording
from dashboard.wording.history import LABELS
from scheduler.models import Objective, Run
from scheduler.services.runs.comparison import Figure, InputDifference

UNITS: dict[str, Callable[[Any], str]] = {
    "count": wording.number,
    "seconds": wording.duration,
    "share": wording.percent,
}
MACHINE_TIMES = ("setup_seconds", "blocked_seconds")

VALUES: dict[str, Callable[[Any], str]] = {
    "objective": lambda value: str(Objective(value).label),
    "frozen_minutes": lambda minutes: wording.duration(minutes * 60),
    "tick_seconds": wording.duration,
    "time_limit": wording.duration,
    "due": wording.deadline,
    "parameters": lambda given: ", ".join(f"{name} = {value}" for name, value in given.items()) or "defaults",
    "downtime": lambda stops: "; ".join(" to ".join(map(wording.instant, stop)) for stop in stops) or "none",
    "overtime": lambda periods: "; ".join(wording.overtime(*hours) for hours in periods) or "none",
    "materials": lambda materials: "; ".join(wording.material(*material) for material in materials) or "none",
}


class Cell(NamedTuple):
    value: str
    difference: str
    tone: str


class Field(NamedTuple):
    """`before` and `after` are empty where the values are too long to show."""

    label: str
    before: str
    after: str


def figure_cells(figure: Figure, runs: Sequence[Run]) -> list[Cell]:
    if figure.name == "gap":  # It tells how good the bound is as much as the schedule, so it has no difference.
        return [Cell(wording.from_optimal(run), "", "") for run in runs]
    show = wording.hours if figure.name in MACHINE_TIMES else UNITS[figure.unit]
    cells = []
    for value, difference in zip(figure.values, figure.differences, strict=True):
        if not difference or show(value) == show(figure.values[0]):
            cells.append(Cell(show(value), "", ""))
            continue
        tone = (
            "muted"
            if figure.less_is_better is None
            else "better"
            if (difference < 0) == figure.less_is_better
            else "late"
        )
        cells.append(Cell(show(value), f"{'+' if difference > 0 else '−'}{show(abs(difference))}", tone))
    return cells


def changed_fields(difference: InputDifference) -> list[Field]:
    return [
        Field(_label(name), *(("", "") if pair == [None, None] else (_value(name, pair[0]), _value(name, pair[1]))))
        for name, pair in difference.fields.items()
    ]


def _label(name: str) -> str:
    return LABELS.get(name, name.replace("_", " ").capitalize())


def _value(name: str, value: Any) -> str:
    if value is None or value == "":
        return "none"
    if name in VALUES:
        return VALUES[name](value)
    if isinstance(value, datetime):
        return wording.instant(value)
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)
