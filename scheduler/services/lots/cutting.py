"""How the pieces that have not begun are cut into lots. An order may have a billion, so they are never listed."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from scheduler.models.base import Quantity, as_quantity


class EqualLots(NamedTuple):
    numbers: range
    pieces: Quantity  # In each.


def lots_needed(pieces: Quantity, size: Quantity) -> int:
    full, rest = divmod(pieces, size)
    return int(full) + bool(rest)


def cut(pieces: Quantity, size: Quantity, *, first: int, taken: Iterable[int], skip: Quantity = 0) -> list[EqualLots]:
    """Fill the lots from number `first` on that are not `taken`, after leaving room for `skip` pieces."""
    if not pieces:
        return []
    skipped_lots, skipped_rest = divmod(skip, size)
    head = min(pieces, size - skipped_rest) if skipped_rest else 0
    full_lots, tail = divmod(pieces - head, size)
    wanted = [(int(skipped_lots), 0), (int(head > 0), head), (int(full_lots), size), (int(tail > 0), tail)]

    numbers = _FreeNumbers(first, taken)
    lots = []
    for count, each in wanted:
        for span in numbers.take(count):
            if each:
                lots.append(EqualLots(span, as_quantity(each)))
    return lots


class _FreeNumbers:
    def __init__(self, first: int, taken: Iterable[int]) -> None:
        self.next = first
        self.taken = sorted((number for number in taken if number >= first), reverse=True)

    def take(self, count: int) -> Iterator[range]:
        while count:
            while self.taken and self.taken[-1] == self.next:
                self.next = self.taken.pop() + 1
            length = min(count, self.taken[-1] - self.next) if self.taken else count
            yield range(self.next, self.next + length)
            self.next += length
            count -= length
