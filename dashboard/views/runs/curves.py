"""How runs improved while they were solved."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard import wording
from scheduler.models import Run
from solvers.charts.figure import GRID, Figure, Trace, layout, plain

COLOURS = ("#0f6b66", "#b45309", "#5b3fb0", "#23599f")
UNITS = (("hours", 3_600), ("minutes", 60), ("seconds", 1))


class Curve(NamedTuple):
    """Each point is the seconds of solving, and the best value and the lower bound by then, both in seconds."""

    name: str
    points: Sequence[tuple[float, float, float | None]]


def curve_of(run: Run) -> Curve:
    """The worker's notes of progress, carried on to the run's final value."""
    points = list(run.data.curve)
    if run.objective_value is not None:
        points.append([run.solve_seconds or 0, run.objective_value, run.lower_bound])
    if not wording.room_to_improve(run):
        points = [[seconds, value, None] for seconds, value, _ in points]
    tick = run.tick_seconds
    return Curve(str(run), [(seconds, value * tick, bound and bound * tick) for seconds, value, bound in points])


def progress_figure(curves: Sequence[Curve]) -> Figure:
    largest = max((value for curve in curves for _, value, _ in curve.points), default=0)
    unit, size = next(((name, size) for name, size in UNITS if largest >= 3 * size), UNITS[-1])
    traces = []
    for curve, colour in zip(curves, COLOURS, strict=False):
        name = plain(curve.name, 40)
        values = [(seconds, value / size) for seconds, value, _ in curve.points]
        bounds = [(seconds, bound / size) for seconds, _, bound in curve.points if bound]
        traces.append(_steps(name, values, {"color": colour, "width": 2}))
        if bounds:
            traces.append(_steps(f"{name}, lower bound", bounds, {"color": colour, "width": 1.5, "dash": "dot"}))
    axis = {"gridcolor": "#eef0f3", "zerolinecolor": GRID, "fixedrange": True, "automargin": True}
    return {
        "data": traces,
        "layout": layout(
            height=300,
            margin={"l": 8, "r": 8, "t": 8, "b": 8},
            showlegend=True,
            legend={"orientation": "h", "y": 1, "yanchor": "bottom"},
            xaxis={**axis, "title": {"text": "Seconds of solving"}, "rangemode": "tozero"},
            yaxis={**axis, "title": {"text": f"Best value, in {unit}"}, "hoverformat": ",.1f"},
        ),
    }


def _steps(name: str, points: Sequence[tuple[float, float]], line: dict[str, object]) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines" if "dash" in line else "lines+markers",
        "name": name,
        "x": [seconds for seconds, _ in points],
        "y": [value for _, value in points],
        "line": {**line, "shape": "hv"},
        "marker": {"size": 4},
        "hoverinfo": "x+y",
    }
