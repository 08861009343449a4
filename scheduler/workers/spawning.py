"""Makes solving processes: forked from a warm one in milliseconds, or until that is ready, started from scratch."""

import logging
import multiprocessing
import multiprocessing.forkserver
import os
import threading
import time
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

from scheduler.workers.child_main import serve

logger = logging.getLogger("petrishop.worker")

PRELOAD = "scheduler.workers.preload"
NOTICE_AFTER_SECONDS = 15
NOTICE = (
    "The solvers are still loading. The first time they are compiled, which takes a few minutes. "
    "Runs are solved meanwhile, but start more slowly."
)
_warm = threading.Event()


def start_process() -> tuple[BaseProcess, Connection]:
    ours, theirs = multiprocessing.Pipe()
    context = multiprocessing.get_context("forkserver") if _warm.is_set() else multiprocessing.get_context("spawn")
    process = context.Process(target=serve, args=(theirs,))
    with theirs:
        process.start()
    return process, ours


def warm_up_in_background() -> None:
    multiprocessing.set_forkserver_preload([PRELOAD])
    multiprocessing.forkserver.ensure_running()
    threading.Thread(target=_await_warmth, daemon=True).start()


def _await_warmth() -> None:
    started = time.monotonic()
    notice = threading.Timer(NOTICE_AFTER_SECONDS, logger.warning, [NOTICE])
    notice.start()
    try:
        probe = multiprocessing.get_context("forkserver").Process(target=os.getpid)
        probe.start()  # Returns once the preloading is over.
        probe.join()
    except (EOFError, OSError):
        logger.error("The solvers could not be loaded in advance. Each run will load its own.")
    else:
        _warm.set()
        logger.info("The solvers are loaded.", extra={"fields": {"seconds": round(time.monotonic() - started)}})
    finally:
        notice.cancel()
