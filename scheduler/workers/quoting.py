"""Answering a quote, in a child process like a run."""

import logging

from django.conf import settings

from scheduler.instants import TickGrid
from scheduler.models import ACTIVE_STATES, Quote, RunState
from scheduler.runtime.database import is_outage
from scheduler.services.runs.quotes import fail_quote, published_finishes, store_answer
from scheduler.translation.to_problem.horizon import TOO_LONG, longer_horizon, with_closed_time
from scheduler.workers.child import ChildFailed, run_in_child
from scheduler.workers.queues import Interrupted
from scheduler.workers.quote_search import QuotedFinishes, answer
from solvers.formats.documents import parse_problem

logger = logging.getLogger("petrishop.worker")

LONGEST_SECONDS = 900  # It takes seconds, unless the solvers have yet to be compiled.


def answer_stored_quote(quote_id: int) -> None:
    waiting = Quote.objects.filter(pk=quote_id, state__in=ACTIVE_STATES)
    if (quote := waiting.select_related("plant", "run").first()) is None:
        return
    waiting.update(state=RunState.RUNNING)
    try:
        _answer(quote)
    except ChildFailed as failure:
        fail_quote(quote=quote, reason=str(failure))
    except Exception as error:
        if isinstance(error, Interrupted) or is_outage(error):
            raise  # The job is tried again.
        logger.exception("A quote met an unexpected error")
        fail_quote(quote=quote, reason="Petrishop met an unexpected error. The worker's log has the details.")


def _answer(quote: Quote) -> None:
    grid = TickGrid(quote.start, quote.tick_seconds)
    name = (quote.question or {})["order"]
    published = published_finishes(quote)
    found = _search(quote, grid, {order: grid.floor(finish) for order, finish in published.items()})
    slips = {
        order: (published.get(order) or grid.instant(planned), grid.instant(found.rushed[order]))
        for order, planned in found.planned.items()
        if found.rushed[order] > planned
    }
    store_answer(
        quote=quote, finish=grid.instant(found.finish), rushed_finish=grid.instant(found.rushed[name]), slips=slips
    )


def _search(quote: Quote, grid: TickGrid, published: dict[str, int]) -> QuotedFinishes:
    """Like a run, a search that outruns the calendars is made again with longer ones."""
    question = quote.question or {}
    document = question["problem"]
    context = question["context"]
    horizon = grid.last_tick if context["horizon"] is None else context["horizon"]
    while True:
        problem = parse_problem(document, max_operations=settings.PETRISHOP_MAX_OPERATIONS)
        arguments = problem, question["order"], published, settings.PETRISHOP_SOLVER_THREADS
        found = run_in_child(answer, *arguments, seconds=LONGEST_SECONDS, is_urgent=True)
        if isinstance(found, str):
            raise ChildFailed(found)
        if found.reach <= horizon:
            return found
        horizon = longer_horizon(horizon, found.reach, grid)
        if horizon is None:
            raise ChildFailed(TOO_LONG)
        document = with_closed_time(document, context, grid, quote.plant.zone, horizon)
