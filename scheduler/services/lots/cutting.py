"""How the pieces that have not begun are cut into lots. An order may have a billion, so they are never listed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from scheduler.models.base import Quantity, as_quantity


class EqualLots(NamedTuple):
    numbers: range
    pieces: Quantity  # In each.


class EvenCut(NamedTuple):
    """Lots as a problem must have them: all equal but the last. The fields are those of `snapshot.Order`."""

    planned_quantity: Quantity
    lot_size: Quantity | None
    lots_left_out: tuple[range, ...]
    odd_lots: tuple[tuple[int, Quantity], ...]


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


def even_cut(
    to_begin: Sequence[EqualLots],
    under_way: Mapping[int, Quantity],
    *,
    finished: Mapping[int, Quantity],
    size: Quantity,
    entered_size: Quantity | None,
) -> EvenCut:
    """The least cut that has room for each lot under its own number. Lots that have begun are given by number."""
    with_work = [*to_begin, *(EqualLots(range(number, number + 1), pieces) for number, pieces in under_way.items())]
    with_work.sort(key=lambda lots: lots.numbers.start)
    last = with_work[-1].numbers[-1]
    last_pieces = with_work[-1].pieces
    before_last = [lots.pieces for lots in with_work if lots.numbers.start < last]
    size = max([last_pieces, *(before_last or [size])])
    if max(finished, default=-1) > last and last_pieces == size:  # It stays the order that it was.
        last = max(finished)
        last_pieces = min(size, finished[last])

    left_out = []
    following = 0
    for numbers in [*(lots.numbers for lots in with_work), range(last + 1, last + 1)]:
        if following < numbers.start:
            left_out.append(range(following, numbers.start))
        following = numbers.stop
    smaller = (lots for lots in to_begin if lots.pieces < size)
    odd = [(number, lots.pieces) for lots in smaller for number in lots.numbers if number < last]
    is_as_entered = last == 0 and last_pieces <= (entered_size or last_pieces)
    lot_size = entered_size if is_as_entered else size
    return EvenCut(as_quantity(last * size + last_pieces), lot_size, tuple(left_out), tuple(odd))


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
