"""The elite schedules that the threads share, and the paths between them."""

import threading
from itertools import combinations
from statistics import fmean

import numpy as np

from solvers.engines.jobshop.shop import Draft
from solvers.engines.jobshop.tabu import SavedGraph
from solvers.shop.kernel import Ints

FEWEST = 3
MOST = 30
# The pool takes new schedules for this share of the budget, so it is large when they come quickly.
FOUNDING_SHARE = 0.06
# Members keep this share of the founders' mean distance from each other at first, and none of it at the end.
SPACING = 0.4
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


def relink(first: SavedGraph, second: SavedGraph, lot: Ints, random: np.random.Generator) -> Draft:
    """A schedule on a path from one to the other, along which each lot goes a random part of the way.

    `end - tail` places an operation in the middle of its slack. It never falls along a lot's steps, so no mean of two
    does either, and the draft needs no repair.
    """
    part = random.random(lot[-1] + 1)[lot]
    moment = (1 - part) * (first.end - first.tail) + part * (second.end - second.tail)
    switches = random.random(len(lot)) < part
    return Draft(
        order=np.argsort(moment, kind="stable"),
        unit=np.where(switches, second.unit, first.unit),
        duration=np.where(switches, second.duration, first.duration),
    )


class Pool:
    """Good schedules, kept apart by a distance that shrinks as the budget runs out (after Constantino and Segura).

    So the search roams at first and closes in at the end, whether it has a second or an hour.
    """

    def __init__(self) -> None:
        self._members: list[Elite] = []
        self._size = 0
        self._spacing = 0.0
        self._lock = threading.Lock()

    def parents(self, random: np.random.Generator) -> tuple[SavedGraph, SavedGraph] | None:
        """Two members, or None if the pool wants a schedule from a fresh start."""
        with self._lock:
            if not self._size or len(self._members) < 2:
                return None
            first, second = random.permutation(len(self._members))[:2]
            return self._members[first].schedule, self._members[second].schedule

    def add(self, elite: Elite, share_used: float) -> None:
        with self._lock:
            if self._size:
                self._compete(elite, max(1, self._spacing * (1 - share_used)))
            else:
                self._found(elite, share_used)

    def _found(self, elite: Elite, share_used: float) -> None:
        members = self._members
        members.append(elite)
        if len(members) >= (MOST if share_used < FOUNDING_SHARE else FEWEST):
            self._size = len(members)
            self._spacing = SPACING * fmean(first.distance(second) for first, second in combinations(members, 2))

    def _compete(self, elite: Elite, spacing: float) -> None:
        """The newcomer takes the place of all members near it, unless one of them is better."""
        near = [member for member in self._members if elite.distance(member) < spacing]
        if all(elite.makespan <= member.makespan for member in near):
            others = [member for member in self._members if member not in near]
            self._members = sorted([elite, *others], key=lambda member: member.makespan)[: self._size]
