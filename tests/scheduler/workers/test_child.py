import os
import time

import psutil
import pytest

from scheduler.workers import kept
from scheduler.workers.child import ChildFailed, run_in_child
from solvers.formats.documents import parse_problem
from tests.processes import wait_until


def hoard(megabytes):
    hoarded = b"x" * (megabytes << 20)
    time.sleep(60)
    return len(hoarded)


def test_the_work_is_done_in_another_process():
    assert run_in_child(os.getppid, seconds=60) == os.getpid()


@pytest.mark.parametrize(
    ("function", "argument", "reason"),
    [
        (int, "seven", r"crashed \(ValueError: invalid literal"),
        (os._exit, 3, r"crashed \(exit code 3\)"),
        (bytearray, 1 << 60, "ran out of memory"),
        (parse_problem, {}, "^(?!The solver).*machines"),
    ],
)
def test_each_way_to_fail_has_its_reason(function, argument, reason):
    with pytest.raises(ChildFailed, match=reason):
        run_in_child(function, argument, seconds=60)


def test_a_child_that_outgrows_the_memory_limit_is_stopped(settings):
    settings.PETRISHOP_MAX_SOLVER_MEGABYTES = 200

    with pytest.raises(ChildFailed, match="ran out of memory: it may use 200 MB"):
        run_in_child(hoard, 300, seconds=60)


def test_a_child_that_hangs_is_stopped():
    with pytest.raises(ChildFailed, match="had not ended after 1 seconds"):
        run_in_child(time.sleep, 60, seconds=1)


def test_a_child_that_has_compiled_a_run_is_kept_until_it_has_been_idle(monkeypatch):
    first = run_in_child(os.getpid, seconds=60, compiles=7)
    monkeypatch.setattr(kept, "IDLE_SECONDS", 0.01)
    assert run_in_child(os.getpid, seconds=60, compiles=7) == first
    wait_until(lambda: not psutil.pid_exists(first))
