"""Trying every cyclic sequence, which proves the best one optimal."""

import math

import numpy as np

from solvers.engines.flowshop.cycle import Tokens, cycle_time
from solvers.engines.flowshop.line import Kinds, LineArrays
from solvers.shop.kernel import Floats, hot, inlined

# Sequences times their operations: a few seconds of work.
MOST_WORK = 3e8


def first_sequence(kinds: Kinds) -> Kinds:
    """A cycle may begin anywhere, so a lot of the rarest kind always leads. The others start in rising order."""
    ordered = np.sort(kinds)
    leader = np.searchsorted(ordered, np.bincount(kinds).argmin())
    return np.concatenate([ordered[leader : leader + 1], np.delete(ordered, leader)])


def are_few(line: LineArrays, kinds: Kinds) -> bool:
    """Whether there is time to try all sequences, and the ticks are small enough for a float to rank them exactly."""
    machines = line.holds.shape[1]
    lots = len(kinds)
    alike = np.bincount(first_sequence(kinds)[1:])
    log_count = math.lgamma(lots) - sum(math.lgamma(count + 1) for count in alike)
    ticks = int(line.duration[0][:, kinds].sum())
    return log_count <= math.log(MOST_WORK / (machines * lots)) and ticks * (machines + lots) ** 2 < 2**52


@hot
def try_next(line: LineArrays, tokens: Tokens, sequence: Kinds, best: Kinds, cost: Floats, count: int) -> bool:
    """Try `sequence` and those that follow it, keeping the `best` and its `cost[0]`. False once all are tried."""
    for _ in range(count):
        time = cycle_time(line, sequence, tokens, 0, cost[0])
        if time < cost[0]:
            cost[0] = time
            for place, kind in enumerate(sequence):
                best[place] = kind
        if not _permute(sequence[1:]):
            return False
    return True


@inlined
def _permute(kinds: Kinds) -> bool:
    """Go to the next arrangement in dictionary order, if there is one."""
    pivot = len(kinds) - 2
    while pivot >= 0 and kinds[pivot] >= kinds[pivot + 1]:
        pivot -= 1
    if pivot < 0:
        return False
    other = len(kinds) - 1
    while kinds[other] <= kinds[pivot]:
        other -= 1
    kinds[pivot], kinds[other] = kinds[other], kinds[pivot]
    low = pivot + 1
    high = len(kinds) - 1
    while low < high:
        kinds[low], kinds[high] = kinds[high], kinds[low]
        low = low + 1
        high = high - 1
    return True
