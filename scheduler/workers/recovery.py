"""Gives the jobs of dead workers to living ones. Every worker does this, outside the queues, so nothing delays it."""

import logging

from django.conf import settings
from django.db import connection, transaction
from django.db.models import F
from procrastinate.contrib.django import app
from procrastinate.contrib.django.models import ProcrastinateJob

from scheduler.log_context import log_context
from scheduler.models import Run, RunState
from scheduler.services.runs.finishing import fail_run
from scheduler.services.runs.jobs import TASK_OF_RUN
from scheduler.workers.solving import back_to_queue
from scheduler.workers.status import live_lanes

logger = logging.getLogger("petrishop.worker")

MAX_DEATHS = 3


def recover_stalled_jobs() -> None:
    if _database_has_just_started():
        return
    with transaction.atomic():
        stalled = ProcrastinateJob.objects.filter(status="doing").exclude(worker__in=live_lanes())
        # Locking reads the row afresh but not the workers, so ask again about what is now locked.
        locked = list(stalled.select_for_update(skip_locked=True).values_list("pk", flat=True))
        for job in stalled.filter(pk__in=locked):
            _replace(job)
            if job.task_name in TASK_OF_RUN.values():
                _count_death(job.args["run_id"])


def _database_has_just_started() -> bool:
    """Living workers could send no heartbeat while it was down."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT extract(epoch FROM now() - pg_postmaster_start_time())")
        return cursor.fetchone()[0] < settings.PETRISHOP_WORKER_TIMEOUT_SECONDS


def _replace(job: ProcrastinateJob) -> None:
    """Queue a new job, not the same one: its worker may only be slow, and would then mark it done under another."""
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM procrastinate_jobs WHERE id = %s", [job.pk])
    # It was taken before those that are waiting now, so it goes ahead of them.
    app.configure_task(job.task_name, queue=job.queue_name, lock=job.lock, priority=job.priority + 1).defer(**job.args)
    logger.warning("A worker died during %s, which is queued again", job.task_name, extra={"fields": job.args})


def _count_death(run_id: int) -> None:
    running = Run.objects.filter(pk=run_id, state=RunState.RUNNING)
    if running.filter(attempts__lt=MAX_DEATHS).select_for_update().exists():
        back_to_queue(running, attempts=F("attempts") + 1)
    elif running.exists():
        reason = (
            f"Its worker died {MAX_DEATHS} times while solving it. Check the worker's log and the machine's memory."
        )
        fail_run(run_id=run_id, reason=reason)
        with log_context(run_id=run_id):
            logger.error("Run failed: %s", reason)
