"""Ties a child process to its parent, so that `kill -9` leaves nothing behind to hold a port or a core."""

import ctypes
import signal
import sys

PR_SET_PDEATHSIG = 1
_libc = ctypes.CDLL(None)


def end_with_parent(signal_number: int = signal.SIGTERM) -> None:
    """Have Linux send this process a signal when the thread that started it ends. Other systems have no such call."""
    if sys.platform == "linux":
        _libc.prctl(PR_SET_PDEATHSIG, int(signal_number))
