"""A schedule as a Plotly figure. The scripts in static/gantt/ add the ruler, zooming and highlighting."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

from solvers.charts import hover
from solvers.charts.colours import in_turn, order_colours
from solvers.charts.cycles import unroll
from solvers.charts.figure import BLUE, GRID, INK, RED, Figure, Trace, layout, plain
from solvers.charts.overlay import Overlay
from solvers.charts.rows import rows_by_machine, rows_by_order
from solvers.charts.scale import TickScale
from solvers.charts.traces import Layers
from solvers.problem import Problem
from solvers.result import Operation, Result
from solvers.shop.objective import order_finishes
from solvers.shop.timeline import Timing, step_of, timings

LABEL_LETTERS = 20
LABEL_HEIGHT = 0.7  # In lines.
MATERIAL_RISE = 0.3  # From the middle of a bar, as a share of its height.

Window = tuple[float, float]


def gantt_figure(
    problem: Problem,
    result: Result,
    *,
    scale: TickScale | None = None,
    orders: Sequence[str] | None = None,
    now: float | None = None,
    colours: Mapping[str, str] | None = None,
    overlay: Overlay | None = None,
    window: Window | None = None,
) -> Figure:
    """A line for each machine or, if `orders` names some, for each of those.

    `now` and `window` are positions on the scale. With a window, the figure has the lines of the whole schedule but
    only the bars that reach into it. `colours` gives each order's, so that they look alike in charts of several runs.
    """
    gantt = _Gantt(problem, result, scale or TickScale(), orders, overlay or Overlay(), window)
    if orders is None:
        return gantt.figure(now, colours or order_colours(result.operations))
    return gantt.figure(now, in_turn(problem.machine_named))


class _Gantt:
    def __init__(
        self,
        problem: Problem,
        result: Result,
        scale: TickScale,
        orders: Sequence[str] | None,
        overlay: Overlay,
        window: Window | None,
    ) -> None:
        self.problem = problem
        self.scale = scale
        self.overlay = overlay
        self.window = window
        self.by_machine = orders is None
        self.cycles = unroll(problem, result)
        self.timings = [timing for cycle in self.cycles for timing in timings(problem, cycle)]
        self.finish = order_finishes(result.operations)
        self.orders = [name for name in (problem.order_named if orders is None else orders) if name in self.finish]
        self.number = {name: number for number, name in enumerate(self.orders)}
        dues = [(name, due) for name in self.orders if (due := problem.order_named[name].due) is not None]
        self.due = dict(sorted(dues, key=lambda entry: self.finish[entry[0]] > entry[1]))  # Missed ones lie on top.
        if self.by_machine:
            self.rows = rows_by_machine(problem, self.timings, first=1 if self.due else 0)
        else:
            self.rows = rows_by_order(problem, self.timings, self.orders)
        self.colour: Mapping[str, str] = {}
        self.layers = Layers(scale)

    def figure(self, now: float | None, colours: Mapping[str, str]) -> Figure:
        self.colour = colours
        spans = self._order_spans()
        start = min((first for first, _ in spans.values()), default=0)
        end = max((last for _, last in spans.values()), default=0)
        self._shade_closed(until=max([end, *self.due.values()]))
        if self.by_machine:
            self._shade_breakdowns()
        drawn = [index for index in self.rows.place_of if self._is_in_window(self.timings[index])]
        for index in drawn:
            self._draw(index)
        for index, crew, line in self.rows.assists:
            if self._is_in_window(timing := self.timings[index]):
                about = f"{hover.about_crew(crew, timing)}<br>{self._about(timing)}"
                self.layers.add("assist", crew.working_spans, line, **self._look(timing), hovertext=about)
        position = self.scale.position
        span = [position(start), position(max(end, start + 1))]
        meta = {
            "orders": self.orders,
            "spans": [[position(tick) for tick in spans[name]] for name in self.orders],
            "span": span,
            "window": self.window,
            "zone": self.scale.zone,
            "now": now,
        }
        if self.overlay.key_of:
            meta["tick"] = position(1) - position(0)
            meta["bands"] = [[band.name, band.first, band.lines] for band in self.rows.bands]
            meta["operations"] = [self._handle(index, self.overlay.key_of) for index in drawn]
        traces = self.layers.traces() + self._material_marks(drawn) + self._due_marks()
        return {"data": traces, "layout": self._layout(span, now, meta)}

    def _order_spans(self) -> dict[str, tuple[int, int]]:
        """When each order first takes a machine, and when it leaves the last."""
        spans: dict[str, tuple[int, int]] = {}
        for index in self.rows.place_of:
            timing = self.timings[index]
            op = timing.operation
            first, last = spans.get(op.order, (timing.setup_start, op.leave))
            spans[op.order] = min(first, timing.setup_start), max(last, op.leave)
        return spans

    def _shows(self, start: int, end: int) -> bool:
        if self.window is None:
            return True
        return self.scale.position(start) <= self.window[1] and self.scale.position(end) >= self.window[0]

    def _is_in_window(self, timing: Timing) -> bool:
        return self._shows(timing.setup_start, timing.operation.leave)

    def _handle(self, index: int, key_of: Callable[[Operation], str]) -> dict[str, Any]:
        """Where an operation is, and the machines that it could be moved to."""
        timing = self.timings[index]
        op = timing.operation
        place = self.rows.place_of[index]
        step = step_of(self.problem, op)
        options = [option.machine for option in step.options]
        mark = self.overlay.mark_of(op)
        has_begun = self.problem.running(op.order, op.lot, op.step) or (mark and mark.kind in ("done", "running"))
        return {
            "key": key_of(op),
            "order": op.order,
            "step": step.name or "",
            "machine": op.machine,
            "line": place.line,
            "height": place.height,
            "start": self.scale.position(op.start),
            "end": self.scale.position(op.end),
            "work": self.scale.position(timing.worked) - self.scale.position(0),
            "machines": []
            if has_begun
            else [name for name in options if self.problem.machine_named[name].takes(timing.pieces)],
        }

    def _label(self, timing: Timing) -> str:
        return timing.operation.order if self.by_machine else timing.operation.machine

    def _look(self, timing: Timing) -> dict[str, Any]:
        return {"customdata": self.number[timing.operation.order], "color": self.colour[self._label(timing)]}

    def _about(self, timing: Timing) -> str:
        mark = self.overlay.mark_of(timing.operation)
        contents_of = self.overlay.contents_of
        lines = [
            hover.about_work(self.problem, self.scale, timing, contents_of(timing.operation) if contents_of else None),
            self._about_due(timing.operation.order),
            f"<b>{plain(mark.note, 120)}</b>" if mark else "",
        ]
        return "<br>".join(filter(None, lines))

    def _about_due(self, order: str) -> str:
        return hover.about_due(self.scale, self.problem.order_named[order], self.finish[order])

    def _draw(self, index: int) -> None:
        timing = self.timings[index]
        op = timing.operation
        place = self.rows.place_of[index]
        unit = self.rows.batches.get(index, place)
        add = self.layers.add
        look = self._look(timing)
        owner = self.number[op.order]

        kind = "late" if op.end > self.due.get(op.order, op.end) else "work"
        spans = timing.working_spans or [(op.start, op.end)]
        label = plain(self._label(timing), LABEL_LETTERS) if place.height >= LABEL_HEIGHT else ""
        add(kind, spans, *place, **look, text=label, hovertext=self._about(timing))
        add("pause", _gaps([(op.start, op.start), *spans]), *place, **look)
        if mark := self.overlay.mark_of(op):
            add(mark.kind, spans, *place, customdata=owner)
        if index in self.rows.batches:
            add("batch", spans, *unit)
        if timing.setup:
            about = hover.about_setup(self.problem, self.scale, timing)
            add("setup", timing.setup_spans, *unit, customdata=owner, hovertext=about)
        if op.leave > op.end:
            about = hover.about_blocking(self.scale, timing)
            add("blocked", [(op.end, op.leave)], *place, customdata=owner, hovertext=about)

    def _shade_closed(self, until: int) -> None:
        """Neighbours that close together share one tall bar."""
        for closed, group in groupby(self.rows.bands, key=lambda band: band.closed):
            bands = list(group)
            lines = sum(band.lines for band in bands)
            spans = [span for span in closed if span[0] <= until and self._shows(*span)]
            self.layers.add("closed", spans, bands[0].first + (lines - 1) / 2, lines)

    def _shade_breakdowns(self) -> None:
        bands = {band.name: band for band in self.rows.bands}
        for stop in self.overlay.breakdowns:
            if band := bands.get(stop.machine):
                about = hover.about_breakdown(self.scale, stop)
                self.layers.add("down", [(stop.start, stop.end)], band.middle, band.lines, hovertext=about)

    def _material_marks(self, drawn: Iterable[int]) -> list[Trace]:
        """Each arrival that is still to come, above the line of the operations that wait for it."""
        marks: dict[tuple[int, float, str], str] = {}
        for index in drawn:
            op = self.timings[index].operation
            place = self.rows.place_of[index]
            for material in self.problem.order_named[op.order].materials:
                if (material.route, material.step) == (op.route, op.step) and material.at > 0:
                    about = hover.about_material(self.problem, self.scale, op, material.at)
                    marks[material.at, place.line - place.height * MATERIAL_RISE, op.order] = about
        if not marks:
            return []
        ticks, lines, orders = zip(*marks, strict=True)
        trace = {
            "type": "scatter",
            "mode": "markers",
            "meta": "material",
            "name": "Material arrives",
            "x": [self.scale.position(tick) for tick in ticks],
            "y": list(lines),
            "customdata": [self.number[name] for name in orders],
            "hovertext": list(marks.values()),
            "hoverinfo": "text",
            "marker": {"symbol": "triangle-down", "size": 12, "color": INK, "line": {"color": "#fff", "width": 1}},
        }
        return [trace]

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
            "hovertext": [f"<b>{plain(name)}</b><br>{self._about_due(name)}" for name in self.due],
            "hoverinfo": "text",
            "marker": {"symbol": "diamond", "size": 10, "color": colours, "line": {"color": "#fff", "width": 1}},
        }
        return [trace]

    def _layout(self, span: list[float], now: float | None, meta: dict[str, Any]) -> dict[str, Any]:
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
            meta=meta,
        )

    def _cycle_lines(self) -> list[dict[str, Any]]:
        starts = [min(op.start for op in cycle) for cycle in self.cycles[1:]]
        return [_upright(self.scale.position(start), {"color": "#475569", "dash": "dot"}) for start in starts]


def _upright(position: float, line: dict[str, Any]) -> dict[str, Any]:
    return {"type": "line", "x0": position, "x1": position, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def _gaps(spans: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    return [(end, start) for (_, end), (start, _) in pairwise(spans) if end < start]
