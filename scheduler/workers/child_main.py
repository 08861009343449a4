"""What runs inside a solving process. It imports no Django and never touches the database."""

import os
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Literal

from scheduler.runtime.collector import collect_seldom
from scheduler.runtime.parent import end_with_parent
from solvers.errors import InputError

Kind = Literal["progress", "value", "refusal", "memory", "crash"]

NICENESS = 10  # Pages, moves and quotes get nine tenths of a core, and a run still advances on a busy machine.


def serve(pipe: Connection) -> None:
    """Do the one job that arrives on the pipe, and send back how it ended."""
    defer_to_worker()
    collect_seldom()
    function, arguments, reports, is_urgent = pipe.recv()
    if not is_urgent:
        os.nice(max(0, NICENESS - os.nice(0)))
    stop = threading.Event()
    sending = threading.Lock()

    def send(kind: Kind, value: Any) -> None:
        with sending:
            pipe.send((kind, value))

    threading.Thread(target=_listen, args=(pipe, stop), daemon=True).start()
    hooks = {"on_progress": lambda progress: send("progress", progress), "should_stop": stop.is_set}
    send(*_outcome(lambda: function(*arguments, **(hooks if reports else {}))))


def _outcome(work: Callable[[], Any]) -> tuple[Kind, Any]:
    try:
        return "value", work()
    except InputError as error:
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


def _listen(pipe: Connection, stop: threading.Event) -> None:
    """Any message asks for a stop. A closed pipe means that the worker is gone."""
    with suppress(EOFError, OSError):
        while True:
            pipe.recv()
            stop.set()
    os._exit(1)
