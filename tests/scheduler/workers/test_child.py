import os
import time

import pytest

from scheduler.workers.child import ChildFailed, run_in_child
from solvers.formats.documents import parse_problem


def hoard(megabytes):
    kept = b"x" * (megabytes << 20)
    time.sleep(60)
    return len(kept)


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
