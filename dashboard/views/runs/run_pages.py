"""What the pages about runs share: finding a run, and reading its stored documents for a chart."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple, cast

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from dashboard import wording
from dashboard.views.common.access import user_of
from dashboard.views.runs.curves import Curve
from scheduler.models import Objective, Plant, Run, RunData
from scheduler.services.access.reach import reaches
from scheduler.services.runs.publishing import changes_since, publication_at
from scheduler.services.runs.stored import stored_problem, stored_result
from scheduler.translation.run_context import job_type_code, quantity_treated
from solvers.charts.cycles import cycle_ticks
from solvers.charts.figure import Figure
from solvers.charts.gantt import gantt_figure
from solvers.charts.overlay import Contents, Overlay
from solvers.charts.scale import ClockScale
from solvers.problem import Problem
from solvers.result import Operation, Result


class Throughput(NamedTuple):
    cycle_seconds: float
    pieces: int
    cycles: int | None
    total_seconds: int | None

    @property
    def per_hour(self) -> float:
        return self.pieces * 3_600 / self.cycle_seconds


class ShownSchedule:
    """A run that found a schedule. Its problem and result are read only when they are needed."""

    def __init__(self, run: Run) -> None:
        if not run.has_schedule:
            raise Http404("This run has no schedule.")
        self.run = run

    @cached_property
    def problem(self) -> Problem:
        return stored_problem(self.run)

    @cached_property
    def result(self) -> Result:
        return cast(Result, stored_result(self.run))

    def gantt(self, overlay: Overlay | None = None, **choices: Any) -> Figure:
        """In the plant's real times and quantities. Takes the keywords of `gantt_figure`."""
        zone = wording.zone()
        scale = ClockScale(lambda tick: self.run.instant(tick).astimezone(zone))
        overlay = replace(overlay or Overlay(), contents_of=self._contents)
        now = timezone.now().timestamp()
        return gantt_figure(self.problem, self.result, scale=scale, now=now, overlay=overlay, **choices)

    def _contents(self, operation: Operation) -> Contents:
        context = self.run.data.context
        order = self.problem.order_named[operation.order]
        quantity = quantity_treated(context, order, operation.lot, operation.route, operation.step)
        unit = context["orders"][order.name].get("unit") or ("piece" if quantity == 1 else "pieces")
        return Contents(job_type_code(context, order) or "One-off", f"{wording.number(quantity)} {unit}")

    @cached_property
    def throughput(self) -> Throughput | None:
        """Only a cyclic or periodic schedule has one."""
        repeats = RunData.objects.filter(run=self.run, problem__repeat__has_key="cycles")
        if not Objective(self.run.objective).is_cyclic and not repeats.exists():
            return None
        period = cycle_ticks(self.problem, self.result)
        tick = self.run.tick_seconds
        if not period:
            return None
        pieces = sum(order.quantity for order in self.problem.orders)
        repeat = self.problem.repeat
        total = self.result.total_time
        return Throughput(period * tick, pieces, repeat.cycles if repeat else None, total and total * tick)


def run_of(plant: Plant, pk: int) -> Run:
    return get_object_or_404(plant.runs.select_related("author"), pk=pk)


def published_run(plant: Plant) -> Run | None:
    publication = publication_at(plant=plant)
    return publication.run if publication else None


def render_tab(request: HttpRequest, run: Run, tab: str, **context: Any) -> HttpResponse:
    """One tab of a run's page, under the heading and buttons that all of them have."""
    publication = publication_at(plant=run.plant)
    original = run.plant.original
    frame = {
        "plant": run.plant,
        "run": run,
        "publication": publication,
        "is_published": publication is not None and publication.run_id == run.pk,
        "original": published_run(original)
        if original and reaches(user=user_of(request), code=original.code)
        else None,
        "change_count": changes_since(run=run).count(),
    }
    return render(request, f"dashboard/runs/{tab}.html", frame | context)


def curve_of(run: Run) -> Curve:
    """The worker's notes of progress, or else the solver's, carried on to the run's final value."""
    points = list(run.data.curve) or [[*point, None] for point in (run.data.result or {}).get("history", [])]
    if run.objective_value is not None:
        points.append([run.solve_seconds or 0, run.objective_value, run.lower_bound])
    if not wording.room_to_improve(run):
        points = [[seconds, value, None] for seconds, value, _ in points]
    tick = run.tick_seconds
    return Curve(str(run), [(seconds, value * tick, bound and bound * tick) for seconds, value, bound in points])
