"""The child process. It takes a file, answers with its sheets' names, and then with the rows of each sheet asked for.

Every answer is a value, or an `Unreadable`. If the child dies instead, the web process says why.
"""

import pickle
import resource
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from scheduler.imports.files.workbooks.books import BinaryWorkbook
from scheduler.imports.files.workbooks.cells import DAMAGED, Limits, Unreadable, out_of_memory
from scheduler.imports.files.workbooks.markup import Markup


def main() -> None:
    content, limits = pickle.load(sys.stdin.buffer)
    _restrict(limits)
    book = _attempt(limits, Markup if isinstance(content, str) else BinaryWorkbook, content, limits)
    _answer(book if isinstance(book, Unreadable) else book.sheets)
    with suppress(EOFError):
        while True:
            name = pickle.load(sys.stdin.buffer)
            _answer(_attempt(limits, book.rows, name))


def _restrict(limits: Limits) -> None:
    """The system enforces both limits, so they also hold within compiled code, and if the web process is gone."""
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(limits.seconds)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError):  # A lower limit is in force already, or this is macOS, which has none.
        resource.setrlimit(resource.RLIMIT_AS, (limits.megabytes * 2**20,) * 2)


def _attempt(limits: Limits, function: Callable[..., Any], *arguments: object) -> Any:
    try:
        return function(*arguments)
    except Unreadable as refusal:
        return refusal
    except MemoryError:
        return Unreadable(out_of_memory(limits))
    except BaseException:  # Each parser has its own ways to fail on a damaged file, and a panic is no Exception.
        return Unreadable(DAMAGED)


def _answer(value: object) -> None:
    pickle.dump(value, sys.stdout.buffer)
    sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
