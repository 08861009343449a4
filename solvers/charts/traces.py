"""The layers of a Gantt chart. Each kind of bar is one trace, however many orders there are, which keeps it fast."""

from collections.abc import Iterable
from typing import Any

from solvers.charts.figure import AMBER, INK, RED, Trace
from solvers.model.clock import Span


def _hatched(shape: str, ink: str, ground: str) -> dict[str, Any]:
    pattern = {"shape": shape, "fgcolor": ink, "bgcolor": ground, "fgopacity": 1, "size": 5, "solidity": 0.3}
    return {"color": ground, "pattern": pattern, "line": {"width": 0}}


def _outlined(ink: str) -> dict[str, Any]:
    return {"color": "rgba(0,0,0,0)", "line": {"color": ink, "width": 2.5}}


# From back to front: name, thickness as a share of a line, and look.
KINDS: dict[str, tuple[str, float, dict[str, Any]]] = {
    "closed": ("Closed", 1, {"color": "rgba(100,116,139,0.15)", "line": {"width": 0}}),
    "away": ("Absent", 1, _hatched("x", "#a8b1bf", "#f1f3f6") | {"line": {"color": "#64748b", "width": 1}}),
    "down": ("Machine down", 1, _hatched("x", "#e5827a", "#fdecea") | {"line": {"color": RED, "width": 2}}),
    "batch": ("Batch", 0.94, {"color": "rgba(71,85,105,0.10)", "line": {"color": "#475569", "width": 1}}),
    "pause": ("Paused", 0.05, {"line": {"width": 0}}),
    "blocked": ("Blocked", 0.5, _hatched("\\", "#b45309", "#fef3c7")),
    "setup": ("Changeover", 0.5, _hatched("/", "#4b5563", "#e5e7eb")),
    "assist": ("Assisting", 0.42, {"line": {"color": "rgba(31,41,55,0.25)", "width": 0.5}}),
    "stint": ("Person's stint", 0.6, {"line": {"color": "rgba(31,41,55,0.35)", "width": 0.5}}),
    "late": ("Past due", 0.74, {"line": {"color": RED, "width": 1.3}}),
    "work": ("Work", 0.74, {"line": {"color": "rgba(31,41,55,0.35)", "width": 0.5}}),
    # These lie over a bar of work, which shows through them.
    "done": ("Done", 0.78, {"color": "rgba(255,255,255,0.72)", "line": {"width": 0}}),
    "behind": ("Behind", 0.82, _outlined(AMBER)),
    "running": ("Running", 0.82, _outlined("#047857")),
    "moved": ("Moved", 0.82, _outlined("#1e1b6e")),
    "whisker": ("Likely finish", 0.07, {"line": {"width": 0}}),
}


class Layers:
    """Collects bars by kind. A trace's `meta` is its kind and its `customdata` the number of each bar's order."""

    def __init__(self) -> None:
        self._bars: dict[str, list[dict[str, Any]]] = {kind: [] for kind in KINDS}

    def add(self, kind: str, spans: Iterable[Span], line: float, height: float = 1, **fields: Any) -> None:
        """`fields` are `color` and Plotly's own, and must be the same set for every bar of a kind."""
        _, thickness, _ = KINDS[kind]
        fields["width"] = round(height - (1 - thickness) * min(height, 1), 3)  # A tall bar keeps the margin of a line.
        for start, end in spans:
            self._bars[kind].append({"base": start, "x": end - start, "y": line, **fields})

    def traces(self) -> list[Trace]:
        return [_trace(kind, bars) for kind, bars in self._bars.items() if bars]


def _trace(kind: str, bars: list[dict[str, Any]]) -> Trace:
    name, _, marker = KINDS[kind]
    columns: dict[str, Any] = {field: [bar[field] for bar in bars] for field in bars[0]}
    if len(set(columns["width"])) == 1:
        columns["width"] = columns["width"][0]
    if "color" in columns:
        marker = {**marker, "color": columns.pop("color")}
    return {
        "type": "bar",
        "orientation": "h",
        "meta": kind,
        "name": name,
        "marker": marker,
        "hoverinfo": "text" if "hovertext" in columns else "skip",
        "textposition": "inside" if "text" in columns else "none",
        "insidetextanchor": "middle",
        "textangle": 0,
        "textfont": {"size": 11, "color": INK},
        **columns,
    }


def marks(kind: str, name: str, points: list[dict[str, Any]], **look: Any) -> list[Trace]:
    """A trace of symbols, or none without points. Each point has `x`, `y`, `customdata`, `hovertext` and `color`."""
    if not points:
        return []
    columns = {field: [point[field] for point in points] for field in points[0]}
    marker = {"color": columns.pop("color"), "line": {"color": "#fff", "width": 1}, **look}
    trace = {"type": "scatter", "mode": "markers", "meta": kind, "name": name, "hoverinfo": "text", "marker": marker}
    return [trace | columns]
