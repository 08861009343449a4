"""Runs Petrishop's commands as real processes."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from scheduler.runtime.parent import end_with_parent

MANAGE = Path(__file__).parent.parent / "manage.py"
PATIENCE = 180  # Seconds. Only a failing test waits this long; a passing one may have to compile kernels.


def wait_until(condition, seconds=PATIENCE):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Still false after {seconds} s: {condition}"
        time.sleep(0.05)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Process(subprocess.Popen):
    def __init__(self, arguments, environment, log):
        self.log = log
        with log.open("w") as output:
            super().__init__(
                [sys.executable, MANAGE, *map(str, arguments)],
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                preexec_fn=end_with_parent,
            )

    @property
    def output(self):
        return self.log.read_text()

    def wait_for_output(self, text):
        wait_until(lambda: text in self.output or self.poll() is not None)
        assert text in self.output

    def kill_group(self):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, signal.SIGKILL)
        self.wait()


class Processes:
    """Keyword arguments are environment variables, here for all commands and in `start` and `run` for one."""

    def __init__(self, folder, **environment):
        self.folder = folder
        self.environment = {**os.environ, "PETRISHOP_LOG_LEVEL": "info", **environment}
        self.started = []

    def start(self, *arguments, **environment):
        log = self.folder / f"{arguments[0]}-{len(self.started)}.log"
        self.started.append(Process(arguments, self.environment | environment, log))
        return self.started[-1]

    def run(self, *arguments, **environment):
        command = [sys.executable, MANAGE, *map(str, arguments)]
        environment = self.environment | environment
        return subprocess.run(
            command, env=environment, cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        for process in self.started:
            process.kill_group()
            print(f"--- {process.log.name}\n{process.output}")  # pytest shows this when the test fails.
