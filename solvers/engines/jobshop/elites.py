"""The elite schedules that the threads share, and the paths between them."""

import numpy as np

from solvers.engines.jobshop.shop import Draft
from solvers.engines.jobshop.tabu import SavedGraph
from solvers.shop.kernel import Ints

# In a distance, another unit counts as much as a shift by this many places.
UNIT_DISTANCE = 4


class Elite:
    """A schedule at the end of a tabu search."""

    def __init__(self, schedule: SavedGraph) -> None:
        self.schedule = schedule
        self.makespan = int(schedule.end.max())
        by_unit = schedule.order[np.argsort(schedule.unit[schedule.order], kind="stable")]
        units = schedule.unit[by_unit]
        self.place = np.empty(len(units), np.int64)
        self.place[by_unit] = np.arange(len(units)) - np.searchsorted(units, units)

    def distance(self, other: "Elite") -> int:
        """By how many places the operations are shifted on their units, in all."""
        same_unit = self.schedule.unit == other.schedule.unit
        return int(np.where(same_unit, np.abs(self.place - other.place), UNIT_DISTANCE).sum())


def relink(one: Elite, other: Elite, lot: Ints, random: np.random.Generator) -> Draft:
    """A schedule on a path from one to the other, along which each lot goes a random part of the way.

    `end - tail` places an operation in the middle of its slack. It never falls along a lot's steps, so no mean of two
    does either, and the draft needs no repair.
    """
    first, second = one.schedule, other.schedule
    part = random.random(lot[-1] + 1)[lot]
    moment = (1 - part) * (first.end - first.tail) + part * (second.end - second.tail)
    switches = random.random(len(lot)) < part
    return Draft(
        order=np.argsort(moment, kind="stable"),
        unit=np.where(switches, second.unit, first.unit),
        duration=np.where(switches, second.duration, first.duration),
    )
