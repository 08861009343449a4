"""Good schedules that the threads of a search share, and mix new ones from."""

import threading
from collections.abc import Callable
from itertools import combinations
from statistics import fmean
from typing import Generic, TypeVar

import numpy as np

Member = TypeVar("Member")

FEWEST = 3


class DiversePool(Generic[Member]):
    """Its members keep a distance that shrinks as the budget runs out (after Constantino and Segura).

    So a search roams at first and closes in at the end, whether it has a second or an hour.
    """

    def __init__(
        self, distance: Callable[[Member, Member], float], most: int, founding_share: float, spacing: float
    ) -> None:
        """It takes up to `most` founders, for this share of the budget. So it is large when they come quickly.

        At first, members keep the share `spacing` of the founders' mean distance from each other.
        """
        self._share_of_distance = spacing
        self._distance = distance
        self._most = most
        self._founding_share = founding_share
        self._members: list[tuple[float, Member]] = []
        self._size = 0
        self._spacing = 0.0
        self._lock = threading.Lock()

    @property
    def best(self) -> Member:
        return self._members[0][1]

    def parents(self, random: np.random.Generator) -> tuple[Member, Member] | None:
        """Two members, or None if the pool wants one from a fresh start."""
        members = self._members
        if not self._size or len(members) < 2:
            return None
        first, second = random.permutation(len(members))[:2]
        return members[first][1], members[second][1]

    def add(self, member: Member, cost: float, share_used: float) -> None:
        with self._lock:
            if self._size:
                self._compete(member, cost, self._spacing * (1 - share_used))
                return
            self._members = members = sorted([*self._members, (cost, member)], key=_cost)
            if len(members) >= (self._most if share_used < self._founding_share else FEWEST):
                self._size = len(members)
                pairs = combinations(members, 2)
                self._spacing = self._share_of_distance * fmean(self._distance(a, b) for (_, a), (_, b) in pairs)

    def _compete(self, newcomer: Member, cost: float, spacing: float) -> None:
        """The newcomer takes the place of all members near it, unless one of them is better."""
        if len(self._members) == self._size and cost > self._members[-1][0]:
            return
        others = []
        for entry in self._members:
            if self._distance(newcomer, entry[1]) > spacing:
                others.append(entry)
            elif entry[0] < cost:
                return
        self._members = sorted([(cost, newcomer), *others], key=_cost)[: self._size]


def _cost(entry: tuple[float, object]) -> float:
    return entry[0]
