"""Runs, quotes and advice for tests, worked out in this process instead of by a worker."""

from datetime import UTC, datetime

from scheduler.models import Advice, Quote, Run
from scheduler.services.runs.advice import find_advice
from scheduler.services.runs.queueing import queue_run
from scheduler.services.runs.quotes import answer_quote
from scheduler.services.runs.solving import solve_now

MONDAY = datetime(2027, 3, 1, tzinfo=UTC)
SEARCH_SECONDS = 0.1


def make_run(plant, user=None, *, start=MONDAY, **request):
    """A finished run. A first plan takes one pass of `dispatch`, and a replan the engine that a planner gets."""
    if plant.publications.exists() and "solver" not in request:
        request = {"solver": "auto", "time_limit": SEARCH_SECONDS} | request
    return solve_here(queue_run(plant=plant, user=user, start=start, **{"solver": "dispatch"} | request))


def solve_here(run):
    return solve_now(run.pk, workers=1)


def work_off():
    """Do all that waits for a worker."""
    for run in Run.objects.filter(state="queued").order_by("pk"):
        solve_here(run)
    for quote in Quote.objects.filter(state="queued").order_by("pk"):
        answer_quote(quote)
    for advice in Advice.objects.filter(state="queued").order_by("pk"):
        find_advice(advice, effort=0.1)


def times(run):
    """Start and end of each operation, by its key: order/lot/step number."""
    return {operation.key: (operation.start, operation.end) for operation in run.operations.all()}
