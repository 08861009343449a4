"""A cell as a place-timed net in arrays. A place is a stop, and a transition moves a lot along one arc."""

from typing import Any, NamedTuple

import numpy as np

from solvers.shop.kernel import Ints

Records = np.ndarray[Any, Any]
"""An array of structures, whose fields kernels read as attributes."""


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


PLACE = record(
    first_arc=np.uint32,
    end_arc=np.uint32,
    first_done=np.uint32,
    end_done=np.uint32,
    kind=np.uint32,
    machine=np.uint32,
    holds=np.bool_,
    has_choice=np.bool_,  # There are options before the lot next lets go of its unit.
    ticks=np.int64,
    lag=np.int64,
    tail=np.int64,  # The least ticks from leaving until the lot is finished.
    work=np.float64,  # What the lot has left, in ticks of the whole shop's time.
    key=np.int64,  # A marking is known by the sum of its tokens' random keys.
)
ARC = record(target=np.uint32, machine=np.uint32, ticks=np.float64)
WORK_DONE = record(machine=np.uint32, expected=np.float64, certain=np.int64)
MACHINE = record(
    first_unit=np.uint32,
    end_unit=np.uint32,
    per_unit=np.float64,
    weight=np.float64,  # How much its time counts. The weights add up to 1.
    tail=np.int64,  # The least ticks from the end of any step on it until that lot is finished.
)
LOAD = record(expected=np.float64, certain=np.int64)


class CellNet(NamedTuple):
    places: Records
    arcs: Records
    work_done: Records
    machines: Records
    loads: Records
    """By machine, before any lot has started."""
    lots: Ints
    """By kind."""
    next_machines: Ints
    """By place, a bit set of where a lot can go next. A bit past the last machine says that it can stay put."""
    way_out: Ints
    """By place, a bit set of the other machines that a lot must pass before it holds no unit."""
