"""A schedule as a Plotly figure. The scripts in static/gantt/ add the ruler, zooming and highlighting."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any

from solvers.charts import hover
from solvers.charts.cycles import unroll
from solvers.charts.figure import BLUE, GRID, RED, Figure, Trace, layout, plain
from solvers.charts.rows import rows_by_machine, rows_by_order
from solvers.charts.scale import TickScale
from solvers.charts.traces import PALETTE, Layers
from solvers.problem import Problem
from solvers.result import Result
from solvers.shop.objective import order_finishes
from solvers.shop.timeline import Timing, timings

LABEL_LETTERS = 20


def gantt_figure(
    problem: Problem,
    result: Result,
    *,
    scale: TickScale | None = None,
    orders: Sequence[str] | None = None,
    now: float | None = None,
    colours: Sequence[str] = (),
) -> Figure:
    """A line for each machine or, if `orders` names some, for each of those.

    `now` is a position on the scale. Orders take the palette in the sequence of `colours`, if given, so that they look
    alike in charts of several runs.
    """
    return _Gantt(problem, result, scale or TickScale(), orders, colours).figure(now)


class _Gantt:
    def __init__(
        self, problem: Problem, result: Result, scale: TickScale, orders: Sequence[str] | None, colours: Sequence[str]
    ) -> None:
        self.problem, self.scale, self.by_machine = problem, scale, orders is None
        self.cycles = unroll(problem, result)
        self.timings = [timing for cycle in self.cycles for timing in timings(problem, cycle)]
        self.finish = order_finishes(result.operations)
        self.orders = [name for name in (problem.order_named if orders is None else orders) if name in self.finish]
        self.number = {name: number for number, name in enumerate(self.orders)}
        dues = [(name, due) for name in self.orders if (due := problem.order_named[name].due) is not None]
        self.due = dict(sorted(dues, key=lambda entry: self.finish[entry[0]] > entry[1]))  # Missed ones lie on top.
        self.due_text = {
            name: hover.about_due(scale, problem.order_named[name], self.finish[name]) for name in self.due
        }
        if self.by_machine:
            self.rows = rows_by_machine(problem, self.timings, first=1 if self.due else 0)
        else:
            self.rows = rows_by_order(problem, self.timings, self.orders)
        coloured = dict.fromkeys([*colours, *self.orders] if self.by_machine else problem.machine_named)
        self.colour = {name: PALETTE[number % len(PALETTE)] for number, name in enumerate(coloured)}
        self.layers = Layers(scale)

    def figure(self, now: float | None) -> Figure:
        drawn = [self.timings[index] for index in self.rows.line_of]
        start = min((timing.setup_start for timing in drawn), default=0)
        end = max((timing.operation.leave for timing in drawn), default=0)
        self._shade_closed(until=max([end, *self.due.values()]))
        for index, line in self.rows.line_of.items():
            self._draw(self.timings[index], line)
        for index, line in self.rows.assists:
            timing = self.timings[index]
            self.layers.add("assist", timing.working_spans, line, **self._look(timing), hovertext=self._about(timing))
        span = [self.scale.position(start), self.scale.position(max(end, start + 1))]
        return {"data": self.layers.traces() + self._due_marks(), "layout": self._layout(span, now)}

    def _label(self, timing: Timing) -> str:
        return timing.operation.order if self.by_machine else timing.operation.machine

    def _look(self, timing: Timing) -> dict[str, Any]:
        return {"customdata": self.number[timing.operation.order], "color": self.colour[self._label(timing)]}

    def _about(self, timing: Timing) -> str:
        due = self.due_text.get(timing.operation.order)
        return hover.about_work(self.problem, self.scale, timing) + (f"<br>{due}" if due else "")

    def _draw(self, timing: Timing, line: int) -> None:
        op, add, look = timing.operation, self.layers.add, self._look(timing)
        about, owner = self._about(timing), self.number[op.order]
        kind = "late" if op.end > self.due.get(op.order, op.end) else "work"
        spans = timing.working_spans or [(op.start, op.end)]
        add(kind, spans, line, **look, text=plain(self._label(timing), LABEL_LETTERS), hovertext=about)
        add("pause", _gaps([(op.start, op.start), *spans]), line, **look)
        if timing.setup:
            about = hover.about_setup(self.problem, self.scale, timing)
            add("setup", timing.setup_spans, line, customdata=owner, hovertext=about)
        if op.leave > op.end:
            about = hover.about_blocking(self.scale, timing)
            add("blocked", [(op.end, op.leave)], line, customdata=owner, hovertext=about)

    def _shade_closed(self, until: int) -> None:
        """Neighbours that close together share one tall bar."""
        for closed, group in groupby(self.rows.bands, key=lambda band: band.closed):
            bands = list(group)
            lines = sum(band.lines for band in bands)
            spans = [span for span in closed if span[0] <= until]
            self.layers.add("closed", spans, bands[0].first + (lines - 1) / 2, width=lines)

    def _due_marks(self) -> list[Trace]:
        if not self.due:
            return []
        line = {} if self.by_machine else {band.name: band.middle for band in self.rows.bands}
        colours = [RED if self.finish[name] > due else "#475569" for name, due in self.due.items()]
        trace = {
            "type": "scatter",
            "mode": "markers",
            "meta": "due",
            "name": "Due date",
            "x": [self.scale.position(due) for due in self.due.values()],
            "y": [line.get(name, 0) for name in self.due],
            "customdata": [self.number[name] for name in self.due],
            "hovertext": [f"<b>{plain(name)}</b><br>{self.due_text[name]}" for name in self.due],
            "hoverinfo": "text",
            "marker": {"symbol": "diamond", "size": 10, "color": colours, "line": {"color": "#fff", "width": 1}},
        }
        return [trace]

    def _layout(self, span: list[float], now: float | None) -> dict[str, Any]:
        labels = {band.middle: plain(band.name, LABEL_LETTERS) for band in self.rows.bands}
        if self.by_machine and self.due:
            labels[0] = "<i>Due dates</i>"
        lines = max(self.rows.count, 1)
        borders = [band.first - 0.5 for band in self.rows.bands] + [lines - 0.5]
        longest = max((min(len(band.name), LABEL_LETTERS) for band in self.rows.bands), default=0)
        return layout(
            barmode="overlay",
            height=lines * (36 if lines <= 10 else 28 if lines <= 40 else 22) + 12,
            margin={"l": 16 + 8 * max(longest, 8), "r": 8, "t": 4, "b": 8, "autoexpand": False},
            xaxis={"type": "linear", "range": span, "gridcolor": GRID, "zeroline": False},
            yaxis={
                "type": "linear",
                "range": [lines - 0.5, -0.5],
                "tickvals": list(labels),
                "ticktext": list(labels.values()),
                "ticklabelstandoff": 8,
                "ticklabeloverflow": "allow",
                "minor": {"tickvals": borders, "showgrid": True, "gridcolor": "#e6e9ee"},
                "fixedrange": True,
                "showgrid": False,
                "zeroline": False,
            },
            shapes=self._cycle_lines() + ([] if now is None else [_upright(now, {"color": BLUE, "width": 2})]),
            meta={"orders": self.orders, "span": span, "zone": self.scale.zone, "now": now},
        )

    def _cycle_lines(self) -> list[dict[str, Any]]:
        starts = [min(op.start for op in cycle) for cycle in self.cycles[1:]]
        return [_upright(self.scale.position(start), {"color": "#475569", "dash": "dot"}) for start in starts]


def _upright(position: float, line: dict[str, Any]) -> dict[str, Any]:
    return {"type": "line", "x0": position, "x1": position, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def _gaps(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    return [(end, start) for (_, end), (start, _) in pairwise(spans) if end < start]
