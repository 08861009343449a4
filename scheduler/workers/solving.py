"""One attempt at a run: claim it, solve it in a child process, and keep its row up to date."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from django.conf import settings
from django.db import Error, connection, transaction
from django.db.models import QuerySet, Value
from django.db.models.functions import Greatest
from django.utils import timezone

from scheduler.errors import Refusal
from scheduler.log_context import log_context
from scheduler.models import ACTIVE_STATES, Run, RunData, RunState
from scheduler.runtime.database import is_outage
from scheduler.services.runs.finishing import fail_run, finish_run
from scheduler.services.runs.searches.outcome import Outcome
from scheduler.services.runs.solving import board_for, search_for
from scheduler.workers.child import Child, ChildFailed, run_in_child, stopping
from scheduler.workers.queues import Interrupted
from solvers.result import Progress

logger = logging.getLogger("petrishop.worker")

T = TypeVar("T")
SYNC_SECONDS = 0.2
OVERTIME_SECONDS = 900  # Compiling, and the first schedule of a huge problem, are outside the time limit.
MOST_ATTEMPTS = 4  # A solve is made again if it outruns the calendars, or the frozen window leaves no schedule.
STORING_SILENCE_SECONDS = 300
CURVE_POINTS = 400


class Superseded(Exception):
    """The run has been deleted, ended, or given to another worker."""


def solve_stored_run(run_id: int) -> None:
    run = _claim(run_id)
    if run is None:
        return
    with log_context(run_id=run.pk, request_id=run.request_id):
        logger.info("Run started", extra={"fields": {"solver": run.solver, "attempt": run.attempts}})
        try:
            Attempt(run).carry_out()
        except Superseded:
            logger.warning("Run dropped: it is no longer this worker's")
        except Interrupted:
            back_to_queue(_claimed(run))
            logger.info("Run handed back to the queue")
            raise


def compile_stored_run(run_id: int) -> None:
    """If this fails, the first move will say why."""
    if run := Run.objects.filter(pk=run_id).first():
        with suppress(ChildFailed):
            run_in_child(board_for(run), seconds=OVERTIME_SECONDS, is_urgent=True, compiles=run_id)


def back_to_queue(runs: QuerySet[Run], **changes: object) -> None:
    runs.update(state=RunState.QUEUED, started_at=None, progress={}, **changes)


def _claim(run_id: int) -> Run | None:
    now = timezone.now()
    Run.objects.filter(pk=run_id, state__in=ACTIVE_STATES).update(
        state=RunState.RUNNING, started_at=now, attempts=Greatest("attempts", Value(1))
    )
    return Run.objects.filter(pk=run_id, state=RunState.RUNNING, started_at=now).first()


def _claimed(run: Run) -> QuerySet[Run]:
    """The run's row, while this claim holds. A worker that was given up for dead must not write over its successor."""
    return Run.objects.filter(pk=run.pk, state=RunState.RUNNING, started_at=run.started_at)


def _hold_claim(run: Run) -> None:
    """Lock the row until the transaction ends, or until the database has long heard nothing from this host."""
    with connection.cursor() as cursor:
        cursor.execute(f"SET LOCAL idle_in_transaction_session_timeout = '{STORING_SILENCE_SECONDS}s'")
    if not _claimed(run).select_for_update(no_key=True).exists():
        raise Superseded


class Attempt:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.latest: Progress | None = None
        self.stored: Progress | None = None
        self.curve: list[list[float | None]] = []
        self.curve_is_stored = False

    def carry_out(self) -> None:
        try:
            outcome = self._solve(_patiently(lambda: search_for(self.run, settings.PETRISHOP_SOLVER_THREADS)))
            self._end(lambda: finish_run(run_id=self.run.pk, outcome=outcome))
            logger.info("Run solved", extra={"fields": {"status": outcome.figures["status"]}})
        except (Interrupted, Superseded):
            raise
        except (ChildFailed, Refusal) as error:
            self._fail(str(error))
        except Exception as error:
            logger.exception("Run met an unexpected error")
            self._fail(f"Petrishop met an unexpected error ({type(error).__name__}). The worker's log has the details.")

    def _solve(self, search: Callable[..., Outcome]) -> Outcome:
        run = self.run
        seconds = run.time_limit * MOST_ATTEMPTS + OVERTIME_SECONDS
        synced = -math.inf
        with Child(search, seconds=seconds, reports=True, is_urgent=run.is_draft, compiles=run.base_id) as child:
            while not child.done:
                for progress in child.poll():
                    self._note(progress)
                if not child.done and time.monotonic() - synced >= SYNC_SECONDS:
                    self._sync(child)
                    synced = time.monotonic()
            return child.value

    def _note(self, progress: Progress) -> None:
        if self.latest and progress.seconds < self.latest.seconds:
            self.curve = []  # The solve has begun again.
        self.latest = progress
        values = [progress.objective, progress.lower_bound]
        if progress.objective is None or (self.curve and self.curve[-1][1:] == values):
            return
        if len(self.curve) >= CURVE_POINTS:
            del self.curve[1::2]
        self.curve.append([round(progress.seconds, 3), *values])
        self.curve_is_stored = False

    def _sync(self, child: Child) -> None:
        """Store the progress and obey a cancel. While the database is away the solver simply carries on."""
        try:
            cancelled = self._store_progress()
        except Error as error:
            if not is_outage(error):
                raise
            connection.close()
            return
        if cancelled and not self.curve:
            raise ChildFailed("The run was stopped before it had found a schedule.")
        if cancelled:
            child.ask_to_stop()

    def _store_progress(self) -> bool:
        """Returns whether a cancel has been requested.

        No transaction spans these statements: the lock of a host that lost power in one would hold up recovery.
        """
        row = _claimed(self.run)
        cancelled = row.values_list("cancel_requested", flat=True).first()
        if cancelled is None:
            raise Superseded
        if self.latest and self.latest is not self.stored:
            row.update(progress=self.latest._asdict())
        if not self.curve_is_stored:
            RunData.objects.filter(run__in=row).update(curve=self.curve)
        self.stored = self.latest
        self.curve_is_stored = True
        return cancelled

    def _fail(self, reason: str) -> None:
        self._end(lambda: fail_run(run_id=self.run.pk, reason=reason))
        logger.warning("Run ended without a result: %s", reason)

    def _end(self, ending: Callable[[], object]) -> None:
        @transaction.atomic
        def store() -> None:
            _hold_claim(self.run)
            self.stored = None  # An earlier try may have been rolled back.
            self.curve_is_stored = False
            self._store_progress()
            ending()

        _patiently(store)


def _patiently(work: Callable[[], T]) -> T:
    """Wait out a restart of the database, so that it does not cost a finished solve."""
    while True:
        try:
            return work()
        except Error as error:
            if not is_outage(error):
                raise
            connection.close()
            if stopping.wait(0.5):
                raise Interrupted from error
