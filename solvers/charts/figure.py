"""What every chart shares. Figures are plain JSON data: Plotly's own classes take seconds to check a large one."""

import html
from functools import lru_cache
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1f2937"
BLUE = "#1d4ed8"
RED = "#c81e1e"
AMBER = "#d97706"
SLATE = "#475569"
GRID = "#d5dae1"
FONT = {"family": "Inter, system-ui, 'Segoe UI', 'Liberation Sans', sans-serif", "size": 12, "color": INK}


@lru_cache(maxsize=4_096)
def plain(text: str, longest: int = 80) -> str:
    """Shorten a user's text and keep it text: Plotly reads tags in every label."""
    return html.escape(text if len(text) <= longest else text[: longest - 1] + "…", quote=False)


def layout(**settings: Any) -> dict[str, Any]:
    """The common look, with one chart's own settings on top."""
    return {
        "font": FONT,
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "showlegend": False,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "#fff", "bordercolor": "#94a3b8", "font": FONT, "align": "left"},
        **settings,
    }
