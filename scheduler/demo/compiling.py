"""Compiling the slowest kernel on a second core, while the demo's first run compiles its own."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PROGRAM = "from solvers.engines.general.dispatch.solver import load_annealing; load_annealing()"


@contextmanager
def annealing_compiled_meanwhile() -> Iterator[None]:
    """On leaving, the kernel is in the cache. If that failed, the next solve compiles it and reports the cause."""
    packages = Path(__file__).resolve().parents[2]
    with subprocess.Popen([sys.executable, "-c", PROGRAM], cwd=packages, stderr=subprocess.DEVNULL) as process:
        try:
            yield
            process.wait()
        finally:
            process.kill()
