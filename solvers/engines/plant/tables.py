"""The arrays that the kernels work on. Ranges run from `first_*` up to, but not including, `end_*`."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.shop.kernel import Ints, Random

Records = NDArray[Any]
Record = Any


def _layout(ticks: str = "", reals: str = "", indexes: str = "", flags: str = "") -> np.dtype[np.void]:
    kinds = ((ticks, np.int64), (reals, np.float64), (indexes, np.int32), (flags, np.bool_))
    return np.dtype([(name, kind) for names, kind in kinds for name in names.split()], align=True)


# A stretch of working time. A calendar's first opens at 0, and its last never closes.
SHIFT = _layout(ticks="opens closes")
# A task on one machine. `pinned` is its start, or -1. `setups` + `stride` × the last family + `family` indexes the
# changeover. `clock` is the step's calendar, `machine_clock` the machine's. A `sticky` one keeps its unit.
CHOICE = _layout(
    ticks="ticks wait pinned",
    indexes="task machine first_unit end_unit first_need end_need clock machine_clock setups stride family",
    flags="pausable blocking sticky",
)
TASK = _layout(indexes="first_choice end_choice", flags="any_order")
PATH = _layout(indexes="first_task end_task")
# A lot's operations have the slots from `first_slot` on, in the order in which it goes through them.
LOT = _layout(indexes="order first_slot first_path end_path first_after end_after", flags="is_pinned")
ORDER = _layout(ticks="due", reals="weight", indexes="first_lot end_lot")
# The units of a needed machine. They are anonymous, as only their number matters.
POOL = _layout(indexes="first_unit end_unit")
# A pinned start on a unit. Each unit's are in time order, and end with one that never comes.
PIN = _layout(ticks="start", indexes="lot family")

ENTRY = _layout(ticks="start end", indexes="lot slot choice unit")
# `turn` counts the lots that have passed, for permutations.
UNIT_STATE = _layout(ticks="free", indexes="family lot turn pin")
# `held` is the unit that the lot blocks, or -1. `seat` is its index among the floating lots, or -1.
LOT_STATE = _layout(ticks="ready", indexes="slot held rank seat")
ORDER_STATE = _layout(ticks="finish", indexes="lots_left")
# `flow` adds up the ends of all operations.
TOTALS = _layout(ticks="makespan", reals="tardiness flow", indexes="fired")
# A lot that is off the list. It fires the slots below `limit` as soon as it can, from `not_before` on, lingering for
# up to `patience` before each. `choice` is the one that its next slot must take, or KEEP, or BEST.
FLOATER = _layout(ticks="not_before patience", indexes="lot limit choice", flags="at_once")
KEEP, BEST = -1, -2
DONE = 2**30
"""The slot of a lot that has finished."""


class Shop(NamedTuple):
    """The problem. Never written to."""

    shifts: Records
    choices: Records
    tasks: Records
    paths: Records
    lots: Records
    orders: Records
    needs: Records
    pins: Records
    setups: Ints
    after: Ints
    first_shifts: Ints
    """For each calendar."""
    permutation: bool


class Floor(NamedTuple):
    """The state of the shop after some operations have fired."""

    units: Records
    helpers: Ints
    """When each unit of a pool is free."""
    lots: Records
    orders: Records
    totals: Records


class Plan(NamedTuple):
    """A schedule: its operations in firing order, and what each lot's slots hold."""

    entries: Records
    totals: Records
    choices: Ints
    """For each slot."""
    end_slots: Ints
    """For each lot."""


class Trial(NamedTuple):
    """Scratch space for trying a move."""

    floor: Floor
    entries: Records
    floaters: Records
    spare: Records
    """One more floater, for swapping two."""
    floating: Ints
    """One number: how many of `floaters` are in use."""
    shifts: Ints
    """For each calendar, the shift that was looked up last. The next one is seldom far away."""
    random: Random
