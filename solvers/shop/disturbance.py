"""Which operations of an earlier plan a new one disturbs."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solvers.problem import Planned
from solvers.result import Operation

OperationKey = tuple[str, int, int]
"""Order, lot and step."""


def disturbed(previous: Iterable[Planned | Operation], operations: Iterable[Operation]) -> set[OperationKey]:
    """The operations of both plans that are now on another machine or route, or out of sequence on their machine.

    Out of sequence are the fewest that must be taken out so that the rest start in their old order. Equal starts,
    as in a batch or on parallel units, are in any order. Where several sets are as small, the operations that were
    planned later take the blame. Being pushed along by other work is no disturbance.
    """
    planned = {(old.order, old.lot, old.step): old for old in previous}
    moved = set()
    stayed: dict[str, list[tuple[int, int, OperationKey]]] = defaultdict(list)
    for new in operations:
        key = new.order, new.lot, new.step
        old = planned.get(key)
        if old is None:
            continue
        if old.machine == new.machine and old.route == new.route:
            stayed[new.machine].append((old.start, new.start, key))
        else:
            moved.add(key)
    for sequence in stayed.values():
        sequence.sort()
        new_starts = [start for _, start, _ in sequence]
        moved.update(sequence[position][2] for position in _out_of_sequence(new_starts))
    return moved


def prices_of_disturbing(planned_starts: ArrayLike, horizon: int) -> NDArray[np.float64]:
    """1 at tick 0, falling to a half at the horizon. Beyond it, a twentieth and falling."""
    horizons = np.maximum(0, planned_starts) / horizon
    return np.where(horizons < 1, 1 - horizons / 2, 1 / (20 * np.maximum(1, horizons)))


def _out_of_sequence(starts: Sequence[int]) -> Iterator[int]:
    """The positions outside the longest subsequence that never falls; of several, the one that keeps the earliest."""
    # Patience sorting from the back: -piles[n] is the latest start at which a subsequence of n + 1 can begin.
    piles: list[int] = []
    longest_from = [0] * len(starts)
    for position in reversed(range(len(starts))):
        length = bisect_right(piles, -starts[position])
        piles[length : length + 1] = [-starts[position]]
        longest_from[position] = length + 1
    wanted = len(piles)
    last_kept = min(starts)
    for position, start in enumerate(starts):
        if longest_from[position] == wanted and start >= last_kept:
            last_kept = start
            wanted -= 1
        else:
            yield position
