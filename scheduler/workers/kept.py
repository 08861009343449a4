"""Solving processes that stay alive after their job, because they hold a compiled schedule that the next move needs.

They are ended when idle, since ending a process is the one sure way to give its memory back.
"""

import threading
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess

MOST_KEPT = 3
IDLE_SECONDS = 120

Solver = tuple[BaseProcess, Connection]

_lock = threading.Lock()
_kept: dict[int, tuple[Solver, threading.Timer]] = {}  # By the run that each has compiled, oldest first.


def end(solver: Solver) -> None:
    process, pipe = solver
    pipe.close()
    process.kill()
    process.join()


def take(run_id: int) -> Solver | None:
    with _lock:
        if run_id not in _kept:
            return None
        solver, timer = _kept.pop(run_id)
    timer.cancel()
    if solver[0].is_alive():
        return solver
    end(solver)
    return None


def keep(run_id: int, solver: Solver) -> None:
    release(run_id)
    timer = threading.Timer(IDLE_SECONDS, release, [run_id])
    timer.daemon = True
    with _lock:
        _kept[run_id] = solver, timer
        too_many = list(_kept)[:-MOST_KEPT]
    timer.start()
    for other in too_many:
        release(other)


def release(run_id: int) -> None:
    if solver := take(run_id):
        end(solver)


def release_all() -> None:
    for run_id in list(_kept):
        release(run_id)
