"""A permutation flow shop as arrays, and the one rule by which a lot passes through it.

Run backwards in time, a flow shop is again a flow shop. So the arrays have two sides: FRONT lists the machines in
route order and times a sequence from its first lot, and BACK lists them in reverse and times it from its last.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.shop.kernel import NEVER, Flags, Ints, hot, inlined

FRONT = 0
BACK = 1

Kinds = NDArray[np.uint32]
"""A sequence. Lots with the same durations are of one kind, and the searches do not tell them apart."""


class LineArrays(NamedTuple):
    duration: Ints
    """Ticks by side, machine and kind."""
    holds: Flags
    """By side and machine: a finished lot stays until the next machine is free."""
    is_cyclic: bool


@inlined
def gate(line: LineArrays, side: int, machine: int, free: Ints) -> int:
    """The tick before which no lot may leave this machine, given when each machine is `free`."""
    return free[machine + 1] if line.holds[side, machine] else -NEVER


@inlined
def pass_through(line: LineArrays, side: int, kind: int, free: Ints, leave: Ints) -> None:
    """Send a lot through machines that are `free` at these ticks, and write when it leaves each."""
    time = -NEVER
    for machine in range(len(free)):
        time = max(max(time, free[machine]) + line.duration[side, machine, kind], gate(line, side, machine, free))
        leave[machine] = time


@hot
def time_sequence(line: LineArrays, sequence: Kinds, leave: Ints) -> None:
    """Fill row i + 1 of `leave` with the ticks at which the i-th lot leaves each machine. Row 0 is given."""
    for position, kind in enumerate(sequence):
        pass_through(line, FRONT, kind, leave[position], leave[position + 1])
