"""A Gantt chart as one HTML file that needs no server and no network."""

import html
import json
from importlib.resources import files

from solvers.charts.gantt import gantt_figure
from solvers.charts.of_result import sheet_of
from solvers.problem import Problem
from solvers.result import Result

SCRIPTS = ("axis.js", "ruler.js", "chart.js", "board.js")

PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>body {{ margin: 24px; font-family: system-ui, sans-serif; color: #1f2937; }} h1 {{ font-size: 20px; }}
{style}</style>
</head>
<body>
<h1>{title}</h1>
<p>{summary}</p>
<div class="gantt"><div data-figure="#figure"></div></div>
<script type="application/json" id="figure">{figure}</script>
{scripts}
</body>
</html>
"""


def gantt_page(problem: Problem, result: Result) -> str:
    """The result's schedule by machine, in ticks."""
    static = files("solvers") / "static" / "gantt"
    scripts = [files("plotly") / "package_data" / "plotly.min.js", *(static / name for name in SCRIPTS)]
    return PAGE.format(
        title=html.escape(problem.name or "Schedule"),
        summary=html.escape(_summary(problem, result)),
        style=(static / "gantt.css").read_text(encoding="utf-8"),
        figure=json.dumps(gantt_figure(sheet_of(problem, result))).replace("<", "\\u003c"),
        scripts="\n".join(f"<script>{script.read_text(encoding='utf-8')}</script>" for script in scripts),
    )


def _summary(problem: Problem, result: Result) -> str:
    if not result.has_schedule:
        return result.message or "There is no schedule."
    objective = problem.objective.replace("_", " ").capitalize()
    return (
        f"{objective} {result.objective:,.10g} ({result.status}), found by {result.solver}. "
        f"{len(result.operations):,} operations; times are in ticks."
    )
