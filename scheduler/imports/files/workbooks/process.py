"""Starting the child that reads a workbook, and asking it for sheets."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings

import scheduler
from scheduler.imports.files.grid import HEADER_WITHIN, Grid, grid_of_sheet, unreadable
from scheduler.imports.files.workbooks.cells import DAMAGED, Limits, Unreadable, out_of_memory

ROOT = Path(scheduler.__file__).parent.parent
CHILD = "scheduler.imports.files.workbooks.child"
CHILDREN_AT_ONCE = 2  # For each web process, so that the limit on memory also bounds their sum.

_turns = threading.BoundedSemaphore(CHILDREN_AT_ONCE)


class ChildWorkbook:
    """`sheets` names those that are visible."""

    def __init__(self, child: "subprocess.Popen[bytes]", content: bytes | str, limits: Limits) -> None:
        self._child = child
        self._limits = limits
        self.sheets: list[str] = self._ask((content, limits))

    def grid(self, name: str) -> Grid:
        return grid_of_sheet(self._ask(name))

    def _ask(self, question: object) -> Any:
        assert self._child.stdin
        assert self._child.stdout
        try:
            pickle.dump(question, self._child.stdin)
            self._child.stdin.flush()
            answer = pickle.load(self._child.stdout)
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            raise unreadable(self._cause_of_death()) from None
        if isinstance(answer, Unreadable):
            raise unreadable(str(answer))
        return answer

    def _cause_of_death(self) -> str:
        code = self._child.wait()
        if code == -signal.SIGALRM:
            return f"Reading this workbook takes more than {self._limits.seconds} seconds, the limit. Save it as CSV."
        if code in (-signal.SIGABRT, -signal.SIGKILL):  # Compiled code aborts when it gets no memory.
            return out_of_memory(self._limits)
        return DAMAGED


@contextmanager
def open_workbook(content: bytes | str) -> Iterator[ChildWorkbook]:
    """The bytes of an XLSX, XLS or ODS file, or the text of an HTML or XML one."""
    limits = Limits(
        unpacked_bytes=settings.PETRISHOP_MAX_UNPACKED_BYTES,
        rows=settings.PETRISHOP_MAX_ROWS + HEADER_WITHIN,
        data_rows=settings.PETRISHOP_MAX_ROWS,
        megabytes=settings.PETRISHOP_MAX_WORKBOOK_MEGABYTES,
        seconds=settings.PETRISHOP_MAX_WORKBOOK_SECONDS,
    )
    search_path = filter(None, [str(ROOT), os.environ.get("PYTHONPATH")])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(search_path), "RUST_BACKTRACE": "0"}
    with _turns:
        child = subprocess.Popen(
            [sys.executable, "-P", "-m", CHILD],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
        )
        try:
            yield ChildWorkbook(child, content, limits)
        finally:
            child.kill()
            child.communicate()  # Closes the pipes, and waits.
