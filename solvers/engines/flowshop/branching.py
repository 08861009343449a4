"""The nodes of the beam search, and their children (Libralesso, Focke, Secardin and Jost).

A node has some lots placed at the front of the sequence and some at the back. Its bound is the longest that a machine
needs for the two ends and the work in between. Its guide adds up how idle the machines are at both ends, and how
close the bound is to the makespan to beat. Lower is better.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.engines.flowshop.line import BACK, FRONT, LineArrays, gate, pass_through
from solvers.shop.kernel import Floats, Ints, hot, inlined

EITHER = 2


class Layer(NamedTuple):
    """Nodes with the same number of lots placed."""

    free: Ints
    """By node, side and machine: when the lots on that side have left the machine."""
    work: Ints
    """Likewise: how much of that time it was working."""
    left: NDArray[np.int32]
    """By node and kind: lots yet to be placed."""


class Children(NamedTuple):
    guide: Floats
    parent: NDArray[np.uint32]
    kind: NDArray[np.uint32]
    side: NDArray[np.uint8]


class Criteria(NamedTuple):
    """What steers one beam."""

    ceiling: int
    """Only a makespan below this is wanted."""
    side: int
    """Where lots are placed: FRONT, BACK, or EITHER to choose at every node."""
    load: Ints
    """By side and machine: the work of all lots."""
    weight: NDArray[np.float32]
    """By side and machine: what being idle all the time adds to the guide."""


class ChildEstimates(NamedTuple):
    """Room for one node's children, by side and kind."""

    time: Ints
    bound: Ints
    idleness: NDArray[np.float32]


@hot
def expand(
    line: LineArrays,
    criteria: Criteria,
    layer: Layer,
    estimates: ChildEstimates,
    children: Children,
    span: tuple[int, int, int],
    cut: float,
) -> tuple[int, int]:
    """Add the children with a guide below `cut`, while there is room. `span` is first node, stop, children so far.

    Returns the next node and the new number of children.
    """
    first, stop, count = span
    kinds = layer.left.shape[1]
    for node in range(first, stop):
        if count + kinds > len(children.guide):
            return node, count
        for side in range(2):
            if criteria.side in (side, EITHER):
                _look_ahead(line, criteria, layer, estimates, node, side)
        side = _narrower_side(criteria, layer, estimates, node) if criteria.side == EITHER else criteria.side
        opposite = _idleness(criteria, layer, node, 1 - side)
        for kind in range(kinds):
            margin = criteria.ceiling - estimates.bound[side, kind]
            if layer.left[node, kind] and margin > 0:
                guide = opposite + estimates.idleness[side, kind] - math.log(np.float32(margin))
                if guide < cut:
                    children.guide[count] = guide
                    children.parent[count] = node
                    children.kind[count] = kind
                    children.side[count] = side
                    count += 1
    return stop, count


@hot
def place(line: LineArrays, layer: Layer, children: Children) -> None:
    """Turn a layer that holds a copy of each child's parent into the children."""
    for node in range(len(layer.left)):
        side = children.side[node]
        kind = children.kind[node]
        pass_through(line, side, kind, layer.free[node, side], layer.free[node, side])
        for machine in range(layer.work.shape[2]):
            layer.work[node, side, machine] += line.duration[side, machine, kind]
        layer.left[node, kind] -= 1


@inlined
def _look_ahead(
    line: LineArrays, criteria: Criteria, layer: Layer, estimates: ChildEstimates, node: int, side: int
) -> None:
    """`pass_through` for all kinds at once, machine by machine, which the processor does several at a time."""
    free = layer.free[node, side]
    machines = layer.free.shape[2]
    time = estimates.time[side]
    bound = estimates.bound[side]
    idleness = estimates.idleness[side]
    for kind in range(len(time)):
        time[kind] = 0
        bound[kind] = 0
        idleness[kind] = 0
    for machine in range(machines):
        mirrored = machines - 1 - machine
        opposite_idle = layer.free[node, 1 - side, mirrored] - layer.work[node, 1 - side, mirrored]
        committed = criteria.load[side, machine] + opposite_idle
        worked = layer.work[node, side, machine]
        opens = free[machine]
        closes = gate(line, side, machine, free)
        duration = line.duration[side, machine]
        weight = criteria.weight[side, machine]
        for kind in range(len(time)):
            leave = max(max(time[kind], opens) + duration[kind], closes)
            idle = leave - duration[kind] - worked
            time[kind] = leave
            bound[kind] = max(bound[kind], committed + idle)
            idleness[kind] += weight * np.float32(idle) / np.float32(leave + 1)


@inlined
def _narrower_side(criteria: Criteria, layer: Layer, estimates: ChildEstimates, node: int) -> int:
    """The side with fewer children under the ceiling, or else the one that raises their bounds more."""
    surplus = 0
    lead = 0.0
    for kind in range(layer.left.shape[1]):
        front = estimates.bound[FRONT, kind]
        back = estimates.bound[BACK, kind]
        is_left = layer.left[node, kind] > 0
        has_front = is_left & (front < criteria.ceiling)
        has_back = is_left & (back < criteria.ceiling)
        surplus += int(has_front) - int(has_back)
        lead += has_front * front - has_back * back
    return FRONT if surplus < 0 or (surplus == 0 and lead >= 0) else BACK


@inlined
def _idleness(criteria: Criteria, layer: Layer, node: int, side: int) -> float:
    """A side without lots counts as wholly idle, so that a node does not gain by putting off its first."""
    total = 0.0
    for machine, free in enumerate(layer.free[node, side]):
        total += criteria.weight[side, machine] * (1 - layer.work[node, side, machine] / max(free, 1))
    return total
