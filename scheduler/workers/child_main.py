"""What runs inside a solving process. It imports no Django and never touches the database."""

import os
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path
from queue import SimpleQueue
from typing import Any, Literal

from scheduler.errors import Refusal
from scheduler.runtime.collector import collect_seldom
from scheduler.runtime.parent import end_with_parent
from solvers.errors import InputError

Kind = Literal["progress", "value", "refusal", "memory", "crash"]

NICENESS = 10  # Pages, moves and quotes get nine tenths of a core, and a run still advances on a busy machine.


def serve(pipe: Connection) -> None:
    """Do the jobs that arrive on the pipe, one after the other, and send back how each ended."""
    defer_to_worker()
    collect_seldom()
    jobs: SimpleQueue[Any] = SimpleQueue()
    sending = threading.Lock()

    def send(kind: Kind, value: Any) -> None:
        with sending:
            pipe.send((kind, value))

    threading.Thread(target=_listen, args=(pipe, jobs), daemon=True).start()
    while True:
        (function, arguments, reports, is_urgent), stop = jobs.get()
        if not is_urgent:
            os.nice(max(0, NICENESS - os.nice(0)))
        hooks = {"on_progress": partial(send, "progress"), "should_stop": stop.is_set}
        send(*_outcome(partial(function, *arguments, **(hooks if reports else {}))))


def _outcome(work: Callable[[], Any]) -> tuple[Kind, Any]:
    try:
        return "value", work()
    except (InputError, Refusal) as error:
        return "refusal", str(error)
    except MemoryError:
        return "memory", None
    except Exception as error:
        return "crash", (f"{type(error).__name__}: {error}", traceback.format_exc())


def defer_to_worker() -> None:
    """Ctrl-C and systemd signal the whole group, but the worker decides what becomes of the job."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    end_with_parent(signal.SIGKILL)
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")  # When memory is short, Linux kills this first.


def _listen(pipe: Connection, jobs: SimpleQueue[Any]) -> None:
    """A message is a job, or asks the latest one to stop. A closed pipe means that the worker is gone."""
    stop = threading.Event()
    try:
        with suppress(EOFError, OSError):
            while True:
                if (message := pipe.recv()) == "stop":
                    stop.set()
                else:
                    stop = threading.Event()
                    jobs.put((message, stop))
    finally:
        os._exit(1)
