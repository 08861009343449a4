"""A comparison of runs, in a planner's words."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from dashboard import wording
from dashboard.wording.history import label
from scheduler.models import Objective, Run
from scheduler.services.runs.comparison import Figure, InputDifference

UNITS: dict[str, Callable[[Any], str]] = {
    "count": wording.number,
    "seconds": wording.duration,
    "share": wording.percent,
}
FIGURES = {
    "tardiness_seconds": "Total lateness",
    "makespan_seconds": "Time to finish",
    "utilisation": "Machines busy",
    "setup_seconds": "Changeovers",
    "gap": "Room to improve",
}
MACHINE_TIMES = ("setup_seconds", "blocked_seconds")
INPUTS = {"afresh": "Planned afresh", "repeat": "Repeated", "seconds_left": "Work left", "ready": "Next step from"}

VALUES: dict[str, Callable[[Any], str]] = {
    "objective": lambda value: str(Objective(value).label),
    "frozen_minutes": lambda minutes: wording.duration(minutes * 60),
    "tick_seconds": wording.duration,
    "seconds_left": wording.duration,
    "margin_seconds": wording.duration,
    "promised": wording.deadline,
    "repeat": lambda repeat: (
        f"{repeat['cycles']:,} cycles" + (f", {repeat['setup']:,} ticks apart" if "setup" in repeat else "")
    ),
    "time_limit": wording.duration,
    "due": wording.deadline,
    "parameters": lambda given: ", ".join(f"{name} = {value}" for name, value in given.items()) or "defaults",
    "downtime": lambda stops: "; ".join(" to ".join(map(wording.instant, stop)) for stop in stops) or "none",
    "overtime": lambda periods: "; ".join(wording.overtime(*hours) for hours in periods) or "none",
    "materials": lambda materials: "; ".join(wording.material(*material) for material in materials) or "none",
}


class FigureCell(NamedTuple):
    value: str
    difference: str
    tone: str


class ChangedField(NamedTuple):
    """`before` and `after` are empty where the values are too long to show."""

    label: str
    before: str
    after: str


def figure_rows(figures: Sequence[Figure], runs: Sequence[Run]) -> list[tuple[str, list[FigureCell]]]:
    """A label and a cell for each run. A figure that no run has anything to say about is left out."""
    rows = [
        (FIGURES.get(figure.name, figure.label), figure_cells(figure, runs)) for figure in figures if _has_news(figure)
    ]
    return [(name, cells) for name, cells in rows if any(cell.value != wording.NOTHING for cell in cells)]


def _has_news(figure: Figure) -> bool:
    """No order is at risk where times do not vary, and nothing is blocked where no machine blocks."""
    return any(figure.values) or figure.name not in ("orders_at_risk", "blocked_seconds")


def figure_cells(figure: Figure, runs: Sequence[Run]) -> list[FigureCell]:
    if figure.name == "gap":  # It tells how good the bound is as much as the schedule, so it has no difference.
        return [FigureCell(wording.room_to_improve(run) or wording.NOTHING, "", "") for run in runs]
    show = wording.hours if figure.name in MACHINE_TIMES else UNITS[figure.unit]
    cells = []
    for value, difference in zip(figure.values, figure.differences, strict=True):
        if not difference or show(value) == show(figure.values[0]):
            cells.append(FigureCell(show(value), "", ""))
            continue
        tone = (
            "muted"
            if figure.less_is_better is None
            else "better"
            if (difference < 0) == figure.less_is_better
            else "late"
        )
        cells.append(FigureCell(show(value), f"{'+' if difference > 0 else '−'}{show(abs(difference))}", tone))
    return cells


def changed_fields(difference: InputDifference) -> list[ChangedField]:
    return [
        ChangedField(
            _label(name), *(("", "") if pair == [None, None] else (_value(name, pair[0]), _value(name, pair[1])))
        )
        for name, pair in difference.fields.items()
    ]


def _label(name: str) -> str:
    return INPUTS.get(name) or label(name)


def _value(name: str, value: Any) -> str:
    if value is None or value == "":
        return "none"
    if name in VALUES:
        return VALUES[name](value)
    if isinstance(value, datetime):
        return wording.instant(value)
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)
