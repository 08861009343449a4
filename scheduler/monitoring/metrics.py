"""Prometheus metrics. They are read from the database, so any web process answers for all hosts."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Count, Min, Q, Sum
from django.http import HttpResponse
from django.utils import timezone
from procrastinate.contrib.django.models import ProcrastinateJob
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from rest_framework.request import Request
from rest_framework.views import APIView

from scheduler.api.access import token_of
from scheduler.models import ACTIVE_STATES, Role, Run, RunState
from scheduler.services.access.reach import require_all_plants
from scheduler.workers.queues import JOBS_AT_ONCE
from scheduler.workers.status import live_workers

BUCKET_SECONDS = (1, 3, 12, 35, 70, 330, 1000, 4000)  # Just above the time limits that people choose.


class DatabaseCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        runs = dict(Run.objects.order_by().values_list("state").annotate(Count("pk")))
        yield GaugeMetricFamily("petrishop_workers", "Workers that are alive.", live_workers())
        yield GaugeMetricFamily("petrishop_runs_queued", "Runs waiting for a worker.", runs.get(RunState.QUEUED, 0))
        yield GaugeMetricFamily("petrishop_runs_running", "Runs being solved.", runs.get(RunState.RUNNING, 0))
        yield GaugeMetricFamily("petrishop_queue_wait_seconds", "Age of the oldest queued run.", _longest_wait())
        finished = CounterMetricFamily("petrishop_runs_finished", "Runs that have ended.", labels=["state"])
        for state in RunState.values:
            if state not in ACTIVE_STATES:
                finished.add_metric([state], runs.get(state, 0))
        yield finished
        yield _run_times()
        yield _queue_depths()


def _longest_wait() -> float:
    oldest = Run.objects.filter(state=RunState.QUEUED).aggregate(oldest=Min("created_at"))["oldest"]
    return (timezone.now() - oldest).total_seconds() if oldest else 0


def _run_times() -> Metric:
    histogram = HistogramMetricFamily("petrishop_run_seconds", "Time spent solving a run.", labels=["solver"])
    buckets = {str(limit): Count("pk", filter=Q(solve_seconds__lte=limit)) for limit in BUCKET_SECONDS}
    buckets["+Inf"] = Count("pk")
    solved = Run.objects.exclude(solve_seconds=None).order_by("solver").values("solver")
    for row in solved.annotate(total=Sum("solve_seconds"), **buckets):
        counts: dict[str, Any] = dict(row)
        histogram.add_metric([row["solver"]], [(limit, counts[limit]) for limit in buckets], row["total"])
    return histogram


def _queue_depths() -> Metric:
    gauge = GaugeMetricFamily("petrishop_queue_depth", "Jobs waiting, those put off included.", labels=["queue"])
    for queue in JOBS_AT_ONCE:
        gauge.add_metric([queue], ProcrastinateJob.objects.filter(queue_name=queue, status="todo").count())
    return gauge


class MetricsView(APIView):
    """Takes an API token of any role that reaches all plants."""

    read_role = Role.VIEWER
    write_role = Role.ADMIN
    schema = None

    def get(self, request: Request) -> HttpResponse:
        require_all_plants(user=token_of(request).user, action="read the figures of all plants")
        registry = CollectorRegistry()
        registry.register(DatabaseCollector())
        return HttpResponse(generate_latest(registry), content_type=CONTENT_TYPE_LATEST)
