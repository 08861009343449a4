"""What keeps a state space from taking all the time and memory there is."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

MEMORY_BUDGET = 400_000_000
"""Bytes that the stored markings of one search may take, whatever the cap on their number."""

_BYTES_PER_NUMBER = 8
_BYTES_OF_BOOKKEEPING = 300

_Item = TypeVar("_Item")


class StoppedError(Exception):
    """Time ran out, or the user cancelled, in the middle of work that is of no use half done."""


def unless_stopped(items: Iterable[_Item], stopped: Callable[[], bool]) -> Iterator[_Item]:
    for item in items:
        if stopped():
            raise StoppedError
        yield item


@dataclass(frozen=True)
class Limits:
    """A cap on stored markings, and a function that says when time is up or the user has cancelled."""

    max_markings: int = 200_000
    stopped: Callable[[], bool] = bool

    def markings_of(self, numbers: int) -> int:
        """How many markings may be stored when each is so many numbers long."""
        bytes_each = numbers * _BYTES_PER_NUMBER + _BYTES_OF_BOOKKEEPING
        return max(1, min(self.max_markings, MEMORY_BUDGET // bytes_each))
