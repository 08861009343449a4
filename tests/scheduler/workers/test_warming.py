import fcntl
import os
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

import pytest

from scheduler.services.runs.finishing import cancel_run
from scheduler.workers import spawning
from scheduler.workers.child import ChildFailed, run_in_child
from tests.factories import make_shop
from tests.faults.site import finished, long_run, quick_run, when
from tests.processes import MANAGE, PATIENCE


@pytest.fixture
def another_worker_is_compiling():
    with Path(find_spec(spawning.PRELOAD).origin).open("rb") as turn:
        with suppress(BlockingIOError):
            fcntl.flock(turn, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield


def test_runs_do_not_wait_for_the_warm_up_and_say_when_they_compile(processes, another_worker_is_compiling, tmp_path):
    plant = make_shop(objective="makespan")
    worker = processes.start("worker", PETRISHOP_WARM_UP="true", NUMBA_CACHE_DIR=str(tmp_path / "empty"))
    assert finished(quick_run(plant)).state == "succeeded"

    run = when(long_run(plant), progress__phase="compiling")
    cancel_run(run=run)

    assert finished(run).state == "cancelled"
    assert "The solvers are loaded" not in worker.output


def test_once_warm_solvers_are_forked_and_their_deaths_still_explained(monkeypatch):
    monkeypatch.setattr(spawning, "PRELOAD", "scheduler.workers.child_main")  # The real one would compile every kernel.
    monkeypatch.setattr(spawning, "_warm", threading.Event())

    spawning.warm_up_in_background()

    assert spawning._warm.wait(PATIENCE)
    assert run_in_child(os.getppid, seconds=60) != os.getpid()
    with pytest.raises(ChildFailed, match=r"crashed \(exit code 3\)"):
        run_in_child(os._exit, 3, seconds=60)


def test_warming_has_the_lowest_priority_and_passes_it_to_no_run():
    script = (
        "import os, solvers.service; solvers.service.warm_up = lambda: print(os.nice(0)); "
        f"import {spawning.PRELOAD}; print(os.nice(0))"
    )

    shown = subprocess.check_output([sys.executable, "-c", script], cwd=MANAGE.parent, text=True)

    warming, solving = map(int, shown.split())
    assert solving == os.nice(0)
    assert warming == (19 if sys.platform == "linux" else solving)
