"""A schedule as a Plotly figure. The scripts in static/gantt/ add the ruler, folding, zooming and highlighting."""

from collections.abc import Iterable
from itertools import groupby, pairwise
from typing import Any

from solvers.charts import hover
from solvers.charts.closed import folds
from solvers.charts.colours import in_turn, order_colours
from solvers.charts.figure import AMBER, BLUE, GRID, INK, RED, SLATE, Figure, Trace, layout, plain
from solvers.charts.rows import Place, rows_by_machine, rows_by_order
from solvers.charts.scale import TickScale
from solvers.charts.sheet import Bar, OrderDates, Sheet
from solvers.charts.traces import Layers, marks
from solvers.model.clock import Span

LABEL_LETTERS = 20
LABEL_HEIGHT = 0.7  # In lines.
MATERIAL_RISE = 0.3  # From the middle of a bar, as a share of its height.
WHISKER_DROP = 0.44  # On a machine's line a whisker lies below the bars, as other orders follow there.
MOST_WITH_DETAILS = 10_000  # Of more operations in one window each is a sliver, and gets a short tooltip.


def gantt_figure(
    sheet: Sheet, *, scale: TickScale | None = None, by_order: bool = False, now: float | None = None
) -> Figure:
    """A line for each machine and person, or for each of the sheet's orders. `now` is a position on the scale."""
    return _Gantt(sheet, scale or TickScale(), by_order).figure(now)


class _Gantt:
    def __init__(self, sheet: Sheet, scale: TickScale, by_order: bool) -> None:
        self.sheet = sheet
        self.scale = scale
        self.by_order = by_order
        self.has_details = not sheet.window or len(sheet.bars) <= MOST_WITH_DETAILS
        self.resources = {resource.name: resource for resource in sheet.resources}
        self.number = {name: number for number, name in enumerate(sheet.orders)}
        self.rows = rows_by_order(sheet) if by_order else rows_by_machine(sheet)
        self.colour = in_turn(self.resources) if by_order else order_colours(sheet.bars)
        self.layers = Layers()

    def figure(self, now: float | None) -> Figure:
        sheet = self.sheet
        self._shade_closed()
        if not self.by_order:
            self._shade_breakdowns()
        for index, bar in enumerate(sheet.bars):
            self._draw_work(index, bar)
        if self.has_details:
            self._draw_changeovers()
        self._draw_helpers()
        symbols = self._whiskers() + self._material_marks() + self._due_marks()
        meta = {
            "orders": list(sheet.orders),
            "spans": [[order.start, order.finish] for order in sheet.orders.values()],
            "span": [sheet.span[0], max(sheet.span[1], sheet.span[0] + 1)],
            "window": sheet.window,
            "detailed": self.has_details,
            "by_order": self.by_order,
            "folds": folds(sheet.resources, sheet.span) if self.scale.zone else [],
            "zone": self.scale.zone,
            "now": now,
        }
        if sheet.tick:
            meta["tick"] = sheet.tick
            meta["bands"] = [[band.name, band.first, band.lines] for band in self.rows.bands]
            meta["operations"] = [self._handle(*each) for each in self.rows.place_of.items() if self.has_details]
        return {"data": self.layers.traces() + symbols, "layout": self._layout(now, meta)}

    def _handle(self, index: int, place: Place) -> dict[str, Any]:
        """Where an operation is, and the machines that it could be moved to."""
        bar = self.sheet.bars[index]
        has_begun = bar.mark and bar.mark.kind in ("done", "running")
        return {
            "key": bar.key,
            "order": bar.order,
            "lot": bar.lot,
            "step": bar.step,
            "machine": bar.machine,
            **place._asdict(),
            "start": bar.start,
            "end": bar.end,
            "work": hover.length(bar.spans),
            "machines": [] if has_begun else bar.options,
        }

    def _label(self, bar: Bar) -> str:
        return bar.machine if self.by_order else bar.order

    def _look(self, bar: Bar) -> dict[str, Any]:
        return {"customdata": self.number[bar.order], "color": self.colour[self._label(bar)]}

    def _draw_work(self, index: int, bar: Bar) -> None:
        add = self.layers.add
        order = self.sheet.orders[bar.order]
        place = self.rows.place_of[index]
        look = self._look(bar)
        owner = self.number[bar.order]
        spans = bar.spans or [(bar.start, bar.end)]
        kind = "late" if order.due is not None and bar.end > order.due else "work"
        if bar.mark:
            add(bar.mark.kind, spans, *place, customdata=owner)
        if not self.has_details:
            add(kind, spans, *place, **look, hovertext=plain(bar.order))
            return
        has_units = self.resources[bar.machine].capacity > 1
        about = hover.about_work(
            self.scale, bar, order, has_units=has_units, batch=self.rows.batch_notes.get(index, "")
        )
        label = plain(self._label(bar), LABEL_LETTERS) if place.height >= LABEL_HEIGHT else ""
        add(kind, spans, *place, **look, text=label, hovertext=about)
        if gaps := _gaps([(bar.start, bar.start), *spans]):
            add("pause", gaps, *place, **look)
        if index in self.rows.batches:
            add("batch", spans, *self.rows.batches[index])
        if bar.leave > bar.end:
            about = hover.about_blocking(self.scale, bar)
            add("blocked", [(bar.end, bar.leave)], *place, customdata=owner, hovertext=about)

    def _draw_changeovers(self) -> None:
        """A unit's earlier family is known only where the sheet has all of the unit's work."""
        set_up_for: dict[tuple[str, int], str] = {}
        for index, bar in enumerate(self.sheet.bars):
            family = self.sheet.orders[bar.order].family
            if bar.changeover:
                old = set_up_for.get((bar.machine, bar.unit), self.resources[bar.machine].first_family)
                about = hover.about_changeover(self.scale, bar, "" if self.by_order else old, family)
                place = self.rows.batches.get(index, self.rows.place_of[index])
                self.layers.add("setup", bar.changeover, *place, customdata=self.number[bar.order], hovertext=about)
            set_up_for[bar.machine, bar.unit] = family

    def _draw_helpers(self) -> None:
        """A person's stint says which order it is for. A crew's part is a thin bar."""
        for index, helper, line in self.rows.assists:
            bar = self.sheet.bars[index]
            about = hover.about_helper(self.scale, helper, bar) if self.has_details else plain(bar.order)
            if self.resources[helper.name].is_person:
                label = plain(bar.order, LABEL_LETTERS)
                self.layers.add("stint", helper.spans, line, **self._look(bar), text=label, hovertext=about)
            else:
                self.layers.add("assist", helper.spans, line, **self._look(bar), hovertext=about)

    def _shade_closed(self) -> None:
        """Neighbours that close together share one tall bar."""
        dates = [order.due for order in self.sheet.orders.values() if order.due is not None]
        first, last = self.sheet.window or (float("-inf"), max([self.sheet.span[1], *dates]))
        for _, group in groupby(self.rows.bands, key=lambda band: (band.closed, self.rows.section_of(band))):
            bands = list(group)
            lines = sum(band.lines for band in bands)
            spans = [(start, end) for start, end in bands[0].closed if start <= last and end >= first]
            self.layers.add("closed", spans, bands[0].first + (lines - 1) / 2, lines)

    def _shade_breakdowns(self) -> None:
        for band in self.rows.bands:
            resource = self.resources[band.name]
            kind, word = ("away", "Absent") if resource.is_person else ("down", "Down")
            for stop in resource.breakdowns:
                about = hover.about_breakdown(self.scale, band.name, stop, word)
                self.layers.add(kind, [(stop.start, stop.end)], band.middle, band.lines, hovertext=about)

    def _point(self, name: str, at: int, line: float, about: str, colour: str) -> dict[str, Any]:
        return {"x": at, "y": round(line, 3), "customdata": self.number[name], "hovertext": about, "color": colour}

    def _whiskers(self) -> list[Trace]:
        """From an order's last bar to its likely finish. The script shows the quiet ones only where there is room."""
        last = {bar.order: index for index, bar in enumerate(self.sheet.bars) if self._ends_its_order(bar)}
        points = []
        for name, index in last.items() if self.has_details else ():
            order = self.sheet.orders[name]
            if order.likely_finish is not None and order.likely_finish > order.finish:
                place = self.rows.place_of[index]
                line = place.line + (0 if self.by_order else WHISKER_DROP * place.height)
                look: dict[str, Any] = {"customdata": self.number[name], "color": _outlook_colour(order)}
                self.layers.add("whisker", [(order.finish, order.likely_finish)], round(line, 3), **look)
                about = hover.about_order(self.scale, name, order)
                points.append(self._point(name, order.likely_finish, line, about, _outlook_colour(order)))
        return marks("likely", "", points, symbol="circle", size=8)

    def _ends_its_order(self, bar: Bar) -> bool:
        return bar.end == self.sheet.orders[bar.order].finish and not (bar.mark and bar.mark.kind == "done")

    def _material_marks(self) -> list[Trace]:
        """Each arrival that is still to come, above the line of the operations that wait for it."""
        points = {}
        for index, bar in enumerate(self.sheet.bars):
            if bar.arrival is not None:
                place = self.rows.place_of[index]
                line = place.line - place.height * MATERIAL_RISE
                about = hover.about_material(self.scale, bar, bar.arrival)
                points[bar.arrival, line, bar.order] = self._point(bar.order, bar.arrival, line, about, INK)
        return marks("material", "Material arrives", list(points.values()), symbol="triangle-down", size=12)

    def _due_marks(self) -> list[Trace]:
        """Where several orders are due at once, the mark of a missed date lies on top."""
        line = {band.name: band.middle for band in self.rows.bands} if self.by_order else {}
        points = [
            self._point(
                name, order.due, line.get(name, 0), hover.about_order(self.scale, name, order), _outlook_colour(order)
            )
            for name, order in sorted(self.sheet.orders.items(), key=lambda each: (each[1].is_late, each[1].at_risk))
            if order.due is not None
        ]
        return marks("due", "Due date", points, symbol="diamond", size=10)

    def _layout(self, now: float | None, meta: dict[str, Any]) -> dict[str, Any]:
        labels = {band.middle: plain(band.name, LABEL_LETTERS) for band in self.rows.bands}
        labels |= {line: f"<i>{text}</i>" for line, text in self.rows.headings.items()}
        lines = max(self.rows.count, 1)
        borders = sorted({band.first - 0.5 for band in self.rows.bands} | {line - 0.5 for line in self.rows.headings})
        longest = max((min(len(band.name), LABEL_LETTERS) for band in self.rows.bands), default=0)
        shapes = [_upright(start, {"color": SLATE, "dash": "dot"}) for start in self.sheet.cycle_starts]
        return layout(
            barmode="overlay",
            height=lines * (36 if lines <= 10 else 28 if lines <= 40 else 22) + 12,
            margin={"l": 16 + 8 * max(longest, 8), "r": 8, "t": 4, "b": 8, "autoexpand": False},
            xaxis={"type": "linear", "range": meta["span"], "gridcolor": GRID, "zeroline": False},
            yaxis={
                "type": "linear",
                "range": [lines - 0.5, -0.5],
                "tickvals": list(labels),
                "ticktext": list(labels.values()),
                "ticklabelstandoff": 8,
                "ticklabeloverflow": "allow",
                "minor": {"tickvals": [*borders, lines - 0.5], "showgrid": True, "gridcolor": "#e6e9ee"},
                "fixedrange": True,
                "showgrid": False,
                "zeroline": False,
            },
            shapes=shapes + ([] if now is None else [_upright(now, {"color": BLUE, "width": 2})]),
            meta=meta,
        )


def _outlook_colour(order: OrderDates) -> str:
    return RED if order.is_late else AMBER if order.at_risk else SLATE


def _upright(position: float, line: dict[str, Any]) -> dict[str, Any]:
    return {"type": "line", "x0": position, "x1": position, "yref": "paper", "y0": 0, "y1": 1, "line": line}


def _gaps(spans: Iterable[Span]) -> list[Span]:
    return [(end, start) for (_, end), (start, _) in pairwise(spans) if end < start]
