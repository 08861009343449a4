"""A run's Gantt chart, in the plant's real times."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

from scheduler.models import Run
from solvers.charts.figure import Figure
from solvers.charts.gantt import gantt_figure
from solvers.charts.scale import ClockScale
from solvers.problem import Problem
from solvers.result import Result


def run_gantt(
    run: Run,
    problem: Problem,
    result: Result,
    *,
    zone: ZoneInfo,
    now: datetime,
    orders: Sequence[str] | None = None,
    colours: Sequence[str] = (),
) -> Figure:
    scale = ClockScale(lambda tick: run.instant(tick).astimezone(zone))
    return gantt_figure(problem, result, scale=scale, orders=orders, now=now.timestamp(), colours=colours)
