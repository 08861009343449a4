"""Answering a quote or finding advice, in a child process like a run."""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone

from scheduler.errors import Refusal
from scheduler.models import ACTIVE_STATES, Advice, Quote, RunState
from scheduler.runtime.database import is_outage
from scheduler.services.runs.advice import find_advice
from scheduler.services.runs.quotes import answer_quote
from scheduler.workers.child import ChildFailed, run_in_child
from scheduler.workers.queues import Interrupted

logger = logging.getLogger("petrishop.worker")

LONGEST_SECONDS = 900  # It takes seconds, unless the solvers have yet to be compiled.


def answer_stored_quote(quote_id: int) -> None:
    _answer(Quote.objects.filter(pk=quote_id), answer_quote, is_urgent=True)


def find_stored_advice(advice_id: int) -> None:
    _answer(Advice.objects.filter(pk=advice_id), find_advice, is_urgent=False)


def _answer(asked: QuerySet[Any], answer: Callable[..., None], *, is_urgent: bool) -> None:
    waiting = asked.filter(state__in=ACTIVE_STATES)
    if (question := waiting.first()) is None:
        return
    waiting.update(state=RunState.RUNNING)
    try:
        answer(question, carry_out=partial(run_in_child, seconds=LONGEST_SECONDS, is_urgent=is_urgent))
        return
    except (ChildFailed, Refusal) as failure:
        reason = str(failure)
    except Exception as error:
        if isinstance(error, Interrupted) or is_outage(error):
            raise  # The job is tried again.
        logger.exception("%s met an unexpected error", question)
        reason = "Petrishop met an unexpected error. The worker's log has the details."
    waiting.update(state=RunState.FAILED, error=reason, finished_at=timezone.now())
