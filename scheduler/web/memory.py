"""Giving back the memory that a large request took."""

import asyncio
import signal

import psutil

IDLE_SECONDS = 10
MOST_GROWTH = 1.4


class RetireWhenLarge:
    """Ends a web process that has grown, once it has been idle for a while. gunicorn forks a new one at once.

    Python keeps most of what it has freed: after reading a plant of 10,000 orders, several hundred megabytes.
    Wrap each request in this context.
    """

    def __init__(self) -> None:
        self.usual_bytes = psutil.Process().memory_info().rss
        self.requests = 0
        self.timer: asyncio.TimerHandle | None = None

    def __enter__(self) -> None:
        self.requests += 1
        if self.timer:
            self.timer.cancel()

    def __exit__(self, *_: object) -> None:
        self.requests -= 1
        if not self.requests:
            self.timer = asyncio.get_running_loop().call_later(IDLE_SECONDS, self._retire_if_large)

    def _retire_if_large(self) -> None:
        if psutil.Process().memory_info().rss > MOST_GROWTH * self.usual_bytes:
            signal.raise_signal(signal.SIGTERM)
