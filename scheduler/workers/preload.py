"""Imported only by the process that solving processes are forked from, so that they start with all kernels loaded."""

import fcntl
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from scheduler.workers.child_main import defer_to_worker
from solvers.service import warm_up

LOWEST_PRIORITY = 19


def _warm_up_politely() -> None:
    """Leave the cores to the runs that arrive meanwhile, and the compiling to one worker of this installation."""
    if sys.platform == "linux":  # Where a priority belongs to one thread, so that the forks do not inherit this one.
        os.nice(LOWEST_PRIORITY)
    with Path(__file__).open("rb") as turn:
        with suppress(OSError):  # Some network file systems lock only what may be written.
            fcntl.flock(turn, fcntl.LOCK_EX)
        warm_up()


defer_to_worker()
with ThreadPoolExecutor(1) as thread:
    thread.submit(_warm_up_politely).result()
