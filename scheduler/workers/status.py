"""Whether anyone is there to take a run."""

from datetime import timedelta

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Now
from procrastinate.contrib.django.models import ProcrastinateWorker

from scheduler.workers.queues import JOBS_AT_ONCE

LANES = len(JOBS_AT_ONCE)  # A worker process has one heartbeat for each queue.


def live_lanes() -> QuerySet[ProcrastinateWorker]:
    """Judged by the database's clock, since the hosts' clocks may differ."""
    timeout = timedelta(seconds=settings.PETRISHOP_WORKER_TIMEOUT_SECONDS)
    return ProcrastinateWorker.objects.filter(last_heartbeat__gte=Now() - timeout)


def live_workers() -> int:
    return -(-live_lanes().count() // LANES)
