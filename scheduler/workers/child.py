"""Runs a solver in a process of its own, so that no crash, leak or held lock of it can harm the worker."""

import logging
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, Self, TypeVar

import psutil
from django.conf import settings

from scheduler.workers import kept
from scheduler.workers.queues import Interrupted
from scheduler.workers.spawning import start_process

logger = logging.getLogger("petrishop.worker")

T = TypeVar("T")
POLL_SECONDS = 0.1

stopping = threading.Event()
"""Set while the worker gives up its jobs."""


class ChildFailed(Exception):
    """The message is the reason, in words for a planner."""


class Child:
    """`function(*arguments)` in another process. If it `reports`, it also takes `on_progress` and `should_stop`.

    One that `is_urgent` keeps the worker's priority, and so goes before the others. One that `compiles` a run is
    kept for the next job on that run.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *arguments: Any,
        seconds: float,
        reports: bool = False,
        is_urgent: bool = False,
        compiles: int | None = None,
    ) -> None:
        self._compiles = compiles
        self.done = False
        self.value: Any = None
        self._job = (function, arguments, reports, is_urgent)
        self._seconds = seconds

    def __enter__(self) -> Self:
        self._deadline = time.monotonic() + self._seconds
        self._process, self._pipe = (self._compiles and kept.take(self._compiles)) or start_process()
        with suppress(OSError):  # It has died already, which `poll` reports.
            self._pipe.send(self._job)
        logger.info("Solver started", extra={"fields": {"pid": self._process.pid}})
        return self

    def __exit__(self, *exception: object) -> None:
        if self._compiles and self.done and not stopping.is_set():
            kept.keep(self._compiles, (self._process, self._pipe))
        else:
            kept.end((self._process, self._pipe))

    def poll(self) -> list[Any]:
        """Watch it for a moment, and return the progress that it reported. Sets `done` and `value` when it ends."""
        reports = []
        until = time.monotonic() + POLL_SECONDS
        with self._noticing_death():
            while not self.done and (left := until - time.monotonic()) > 0 and self._pipe.poll(left):
                kind, content = self._pipe.recv()
                if kind == "progress":
                    reports.append(content)
                else:
                    self.value = _value_of(kind, content)
                    self.done = True
        if not self.done:
            self._enforce_limits()
        return reports

    def ask_to_stop(self) -> None:
        with suppress(OSError):
            self._pipe.send("stop")

    @contextmanager
    def _noticing_death(self) -> Iterator[None]:
        try:
            yield
        except (EOFError, OSError):
            if stopping.wait(POLL_SECONDS):  # A signal to the whole group may reach the child first.
                raise Interrupted from None
            self._process.join(5)
            raise ChildFailed(_cause_of_death(self._process.exitcode)) from None

    def _enforce_limits(self) -> None:
        if stopping.is_set():
            raise Interrupted
        if time.monotonic() > self._deadline:
            raise ChildFailed(f"The solver was stopped because it had not ended after {self._seconds:.0f} seconds.")
        with suppress(psutil.Error):
            limit = settings.PETRISHOP_MAX_SOLVER_MEGABYTES
            if psutil.Process(self._process.pid).memory_info().rss > limit * 1024 * 1024:
                raise ChildFailed(
                    f"The solver ran out of memory: it may use {limit:,} MB. Schedule fewer orders, choose another "
                    "solver, or have PETRISHOP_MAX_SOLVER_MEGABYTES raised."
                )


def run_in_child(function: Callable[..., T], *arguments: Any, seconds: float, **options: Any) -> T:
    with Child(function, *arguments, seconds=seconds, **options) as child:
        while not child.done:
            child.poll()
        return child.value


def _value_of(kind: str, content: Any) -> Any:
    if kind == "refusal":
        raise ChildFailed(content)
    if kind == "memory":
        raise ChildFailed("The solver ran out of memory. Schedule fewer orders, or choose another solver.")
    if kind == "crash":
        summary, trace = content
        logger.error("The solver crashed", extra={"fields": {"exception": trace}})
        raise ChildFailed(f"The solver crashed ({summary[:500]}). The worker's log has the details.")
    return content


def _cause_of_death(exit_code: int | None) -> str:
    if exit_code == -signal.SIGKILL:
        return "The solver was killed by the system, most likely because the machine ran out of memory."
    if exit_code is not None and exit_code < 0:
        return f"The solver crashed ({signal.strsignal(-exit_code)})."
    return f"The solver crashed (exit code {exit_code})."
