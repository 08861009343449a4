"""The moves that could lead to the next layer, in a binary heap with the lowest estimate on top."""

import numpy as np

from solvers.engines.beam.net import Records, record
from solvers.shop.kernel import inlined

CANDIDATE = record(estimate=np.float64, parent=np.int32, source=np.uint32, target=np.uint32, deferred=np.bool_)


@inlined
def sift_up(heap: Records, at: int) -> None:
    """Put a new last entry in its place. The array's final slot is scratch."""
    heap[-1] = heap[at]
    while at and heap[(at - 1) >> 1].estimate > heap[-1].estimate:
        heap[at] = heap[(at - 1) >> 1]
        at = (at - 1) >> 1
    heap[at] = heap[-1]


@inlined
def pop(heap: Records, size: int) -> None:
    """Move the top entry to the last of the `size` slots, leaving a heap in the others."""
    last = size - 1
    at = 0
    heap[-1] = heap[last]
    heap[last] = heap[0]
    while 2 * at + 1 < last:
        child = 2 * at + 1
        child += (child + 1 < last) & (heap[child + 1].estimate < heap[child].estimate)
        if heap[child].estimate >= heap[-1].estimate:
            break
        heap[at] = heap[child]
        at = child
    heap[at] = heap[-1]


@inlined
def keep_better_half(heap: Records, size: int) -> int:
    """Returns the new size. The entries are left sorted, so the last is the worst."""
    half = size // 2
    for taken in range(half):
        pop(heap, size - taken)
    for taken in range(half):
        heap[taken] = heap[size - 1 - taken]
    return half
