"""A few good plans that differ, and new plans mixed from two of them.

One cooling settles early which orders are to be late, and cannot undo that. Mixing plans can. Members must keep a
distance that shrinks to nothing as the time runs out (after Constantino and Segura), so the search closes in late.
"""

import threading
from typing import NamedTuple

import numpy as np

from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import Placing, placing_of, rebuild
from solvers.shop.tables import NONE, Shop

# The distance that members must keep at first, as a share of the mean distance between them.
FIRST_DISTANCE = 0.4
# The share of the members that is left at the end.
LAST_SHARE = 0.5


class Member(NamedTuple):
    cost: float
    plan: Plan
    placing: Placing


class Population:
    """Safe to share between threads."""

    def __init__(self, shop: Shop, size: int) -> None:
        self._shop = shop
        self._size = size
        self._members: list[Member] = []
        self._first_distance: float | None = None
        self._lock = threading.Lock()

    @property
    def is_founded(self) -> bool:
        return self._first_distance is not None

    @property
    def best(self) -> Plan:
        return self._members[0].plan

    def add(self, plan: Plan, cost: float, share_used: float) -> None:
        with self._lock:
            members = sorted([*self._members, Member(cost, plan, placing_of(plan))], key=lambda member: member.cost)
            starts = np.array([np.where(each.placing.modes == NONE, 0, each.placing.starts) for each in members])
            distances = np.abs(starts[:, None] - starts[None]).mean(axis=2)
            if self._first_distance is not None:
                left = max(0.0, 1 - share_used)
                size = round(self._size * (LAST_SHARE + (1 - LAST_SHARE) * left))
                members = [members[kept] for kept in _survivors(distances, self._first_distance * left, size)]
            elif len(members) >= self._size:
                self._first_distance = FIRST_DISTANCE * float(distances.mean())
            self._members = members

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


def _survivors(distances: np.ndarray, least: float, size: int) -> list[int]:
    """The best that keep their distance from better ones, and then those that are farthest from these."""
    kept = [0]
    for member in range(1, len(distances)):
        if distances[member, kept].min() > least:
            kept.append(member)
    crowded = [member for member in range(len(distances)) if member not in kept]
    crowded.sort(key=lambda member: -distances[member, kept].min())
    return (kept + crowded)[:size]
