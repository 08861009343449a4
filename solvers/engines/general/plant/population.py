"""A few good plans that differ, and new plans mixed from two of them.

One cooling settles early which orders are to be late, and cannot undo that. Mixing plans can. Members must keep a
distance that shrinks to nothing as the time runs out (after Constantino and Segura), so the search closes in late.
"""

import math
import threading
from typing import NamedTuple

import numpy as np

from solvers.shop.compiled import Placing
from solvers.shop.kernel import Ints
from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import NONE, Shop

# The distance that members must keep at first, as a share of the mean distance between them.
FIRST_DISTANCE = 0.7
# The share of the members that is left at the end.
LAST_SHARE = 0.5


class Member(NamedTuple):
    cost: float
    plan: Plan
    placing: Placing
    starts: Ints


class Population:
    """Safe to share between threads."""

    def __init__(self, shop: Shop, size: int) -> None:
        self._shop = shop
        self._size = size
        self._members: list[Member] = []
        self._distances = np.zeros((0, 0))
        self._first_distance: float | None = None
        self._lock = threading.Lock()

    @property
    def is_founded(self) -> bool:
        return self._first_distance is not None

    @property
    def best(self) -> Plan:
        return self._members[0].plan

    def add(self, plan: Plan, cost: float, share_used: float) -> None:
        placing = placing_of(plan)
        starts = np.where(placing.modes == NONE, 0, placing.starts)
        with self._lock:
            members = [*self._members, Member(cost, plan, placing, starts)]
            distances = np.zeros((len(members), len(members)))
            distances[:-1, :-1] = self._distances
            distances[-1] = distances[:, -1] = np.abs([member.starts for member in members] - starts).mean(axis=1)
            kept = sorted(range(len(members)), key=lambda number: members[number].cost)
            if self._first_distance is not None:
                left = max(0.0, 1 - share_used)
                size = round(self._size * (LAST_SHARE + (1 - LAST_SHARE) * left))
                kept = _survivors(kept, distances.tolist(), self._first_distance * left)[:size]
            elif len(members) >= self._size:
                self._first_distance = FIRST_DISTANCE * float(distances.mean())
            self._members = [members[number] for number in kept]
            self._distances = distances[kept][:, kept]

    def any_plan(self, random: np.random.Generator) -> Plan:
        members = self._members
        return members[random.integers(len(members))].plan

    def mixed(self, random: np.random.Generator) -> Plan | None:
        """None where the mixture would deadlock, or break a rule."""
        members = self._members
        main, other = (members[number].placing for number in random.choice(len(members), 2, replace=False))
        share = random.uniform(0.2, 0.5)
        if random.random() < 0.5:
            is_from_other = (random.random(len(self._shop.orders)) < share)[self._shop.ops["order"]]
            placing = Placing(*(np.where(is_from_other, *columns) for columns in zip(other, main, strict=True)))
        else:
            shifts = np.where(other.modes == NONE, 0, share * (other.starts - main.starts))
            placing = main._replace(starts=main.starts + shifts.astype(np.int64))
        plan = new_plan(self._shop)
        return plan if rebuild(self._shop, plan, placing) else None


def _survivors(best_first: list[int], distances: list[list[float]], least: float) -> list[int]:
    """Those that keep their distance from better ones, and then the others, the least crowded first."""
    kept: list[int] = []
    crowded: dict[int, float] = {}
    for member in best_first:
        nearest = min(map(distances[member].__getitem__, kept), default=math.inf)
        if nearest > least:
            kept.append(member)
        else:
            crowded[member] = nearest
    return kept + sorted(crowded, key=crowded.__getitem__, reverse=True)
