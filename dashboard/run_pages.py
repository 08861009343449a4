"""What the pages about runs share: finding a run, and reading its stored documents for a chart."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from dashboard import wording
from dashboard.curves import Curve
from scheduler.models import Plant, Run
from scheduler.services.runs.publishing import changes_since, publication_at
from scheduler.services.runs.stored import stored_problem, stored_result
from solvers.charts.cycles import cycle_ticks
from solvers.charts.figure import Figure
from solvers.charts.gantt import gantt_figure
from solvers.charts.scale import ClockScale


class Throughput(NamedTuple):
    cycle_seconds: float
    pieces: int
    cycles: int | None
    total_seconds: int | None

    @property
    def per_hour(self) -> float:
        return self.pieces * 3_600 / self.cycle_seconds


class Schedule:
    """A run that found a schedule, with its problem and result."""

    def __init__(self, run: Run) -> None:
        result = stored_result(run)
        if result is None or not result.has_schedule:
            raise Http404("This run has no schedule.")
        self.run, self.result, self.problem = run, result, stored_problem(run)

    def gantt(self, *, orders: Sequence[str] | None = None, colours: Sequence[str] = ()) -> Figure:
        """In the plant's real times."""
        zone, now = wording.zone(), timezone.now().timestamp()
        scale = ClockScale(lambda tick: self.run.instant(tick).astimezone(zone))
        return gantt_figure(self.problem, self.result, scale=scale, orders=orders, now=now, colours=colours)

    @cached_property
    def throughput(self) -> Throughput | None:
        """Only a cyclic or periodic schedule has one."""
        period, tick = cycle_ticks(self.problem, self.result), self.run.tick_seconds
        if not period:
            return None
        pieces = sum(order.quantity for order in self.problem.orders)
        repeat, total = self.problem.repeat, self.result.total_time
        return Throughput(period * tick, pieces, repeat.cycles if repeat else None, total and total * tick)


def run_of(plant: Plant, pk: int) -> Run:
    return get_object_or_404(plant.runs.select_related("author"), pk=pk)


def published_run(plant: Plant) -> Run | None:
    publication = publication_at(plant=plant)
    return publication.run if publication else None


def render_tab(request: HttpRequest, run: Run, tab: str, **context: Any) -> HttpResponse:
    """One tab of a run's page, under the heading and buttons that all of them have."""
    publication = publication_at(plant=run.plant)
    frame = {
        "plant": run.plant,
        "run": run,
        "publication": publication,
        "is_published": publication is not None and publication.run_id == run.pk,
        "change_count": changes_since(run=run).count(),
    }
    return render(request, f"dashboard/runs/{tab}.html", frame | context)


def curve_of(run: Run) -> Curve:
    """The worker's notes of progress, or else the solver's, carried on to the run's final value."""
    points = list(run.data.curve) or [[*point, None] for point in (run.data.result or {}).get("history", [])]
    if run.objective_value is not None:
        points.append([run.solve_seconds or 0, run.objective_value, run.lower_bound])
    tick = run.tick_seconds
    return Curve(str(run), [(seconds, value * tick, bound and bound * tick) for seconds, value, bound in points])
