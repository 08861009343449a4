"""The two queues. A worker takes one job at a time from the solving queue, and short jobs from the other beside it."""

from collections.abc import Callable
from typing import Any

from procrastinate import BaseRetryStrategy, RetryDecision
from procrastinate.contrib.django import app
from procrastinate.jobs import Job

from scheduler.runtime.database import is_outage

SOLVING = "solving"
ERRANDS = "default"


class Interrupted(Exception):
    """The worker is stopping, so another must do this job."""


class RetryUnlessAtFault(BaseRetryStrategy):
    def get_retry_decision(self, *, exception: BaseException, job: Job) -> RetryDecision | None:
        blameless = isinstance(exception, Interrupted) or is_outage(exception)
        return RetryDecision() if blameless else None


def solver_task(*, name: str) -> Callable[[Callable[..., None]], Any]:
    """Declare a long task. It may be started more than once, so it must be idempotent."""
    return app.task(name=name, queue=SOLVING, retry=RetryUnlessAtFault())
