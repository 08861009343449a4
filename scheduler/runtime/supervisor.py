"""Keeps the web server, the workers and the embedded database running until told to stop."""

import logging
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from scheduler.runtime.errors import StartupError
from scheduler.runtime.parent import end_with_parent
from scheduler.runtime.postgres import EmbeddedPostgres

logger = logging.getLogger("petrishop.up")

POLL_SECONDS = 0.2
STOP_WITHIN_SECONDS = 25
LONGEST_PAUSE_SECONDS = 30


def run_once(arguments: list[str]) -> None:
    """Run a command apart, so that what it loads is not kept and Ctrl-C ends it even while it compiles.

    If it fails it has said why, and we end too.
    """
    process = _start(arguments)
    try:
        if process.wait():
            sys.exit(1)
    finally:
        process.kill()
        process.wait()  # Until it is gone it counts as a user of the embedded database, which would be left running.


def _start(arguments: list[str], **options: Any) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "scheduler", *arguments],
        stdin=subprocess.DEVNULL,
        process_group=0,  # Ctrl-C comes to us alone, and we pass it on in good order.
        preexec_fn=end_with_parent,
        **options,
    )


@dataclass
class Service:
    """A Petrishop command that should keep running. One that keeps dying is restarted ever more slowly."""

    arguments: list[str]
    environment: Mapping[str, str]
    descriptors: tuple[int, ...] = ()
    process: subprocess.Popen[bytes] | None = None
    _started: float = 0
    _pause: float = 0
    _due: float = 0

    def tend(self) -> None:
        now = time.monotonic()
        if self.process and self.process.poll() is not None:
            logger.warning("The %s ended with code %s. Restarting it.", self.arguments[0], self.process.returncode)
            was_steady = now - self._started > LONGEST_PAUSE_SECONDS
            self._pause = 0 if was_steady else min(LONGEST_PAUSE_SECONDS, 2 * self._pause + 0.5)
            self.process = None
            self._due = now + self._pause
        if self.process is None and now >= self._due:
            self._started = now
            self.process = _start(self.arguments, env=self.environment, pass_fds=self.descriptors)


class Supervisor:
    def __init__(self, services: list[Service], database: EmbeddedPostgres | None) -> None:
        self.services = services
        self.database = database

    @contextmanager
    def running(self) -> Iterator[None]:
        try:
            self.tend()
            yield
        finally:
            self._stop()

    def tend(self) -> None:
        if self.database and not self.database.is_running():
            logger.warning("The database ended. Restarting it.")
            try:
                self.database.start()
            except StartupError as error:
                logger.error("%s", error)
                time.sleep(LONGEST_PAUSE_SECONDS)
        for service in self.services:
            service.tend()
        time.sleep(POLL_SECONDS)

    def _stop(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.SIG_IGN)
        processes = [service.process for service in self.services if service.process]
        for process in processes:
            process.terminate()
        deadline = time.monotonic() + STOP_WITHIN_SECONDS
        for process in processes:
            try:
                process.wait(max(0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
