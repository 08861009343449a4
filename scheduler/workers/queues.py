"""The queues. A worker has a lane for each, so a job waits only for jobs of its own kind."""

from collections.abc import Callable
from typing import Any

from procrastinate import BaseRetryStrategy, RetryDecision
from procrastinate.contrib.django import app
from procrastinate.jobs import Job

from scheduler.instants import EPOCH
from scheduler.runtime.database import is_outage

SOLVING = "solving"
BOARD = "board"  # Moves. One plant takes at most one of its places.
QUOTES = "quotes"
ERRANDS = "default"
JOBS_AT_ONCE = {SOLVING: 1, BOARD: 2, QUOTES: 1, ERRANDS: 3}


class Interrupted(Exception):
    """The worker is stopping, so another must do this job."""


class RetryUnlessAtFault(BaseRetryStrategy):
    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision | None:
        blameless = isinstance(exception, Interrupted) or is_outage(exception)
        # Left to itself, the queue would wait until the database's clock had caught up with this host's.
        return RetryDecision(retry_at=EPOCH) if blameless else None


def solver_task(*, name: str, queue: str = SOLVING) -> Callable[[Callable[..., None]], Any]:
    """Declare a task that solves. It may be started more than once, so it must be idempotent."""
    return app.task(name=name, queue=queue, retry=RetryUnlessAtFault())
