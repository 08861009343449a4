"""Compiling the items that ops take: their supply, and their amounts as whole numbers."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import starmap
from typing import NamedTuple

from solvers.model.parts import Exact, UncheckedProblem, exact
from solvers.model.work import Task
from solvers.shop.kernel import NEVER
from solvers.shop.resources import ResourceRow
from solvers.shop.tables import STOCK

# All amounts of one item together stay below this, so that no sum overflows.
LARGEST_TOTAL = 2**60


class DeliveryRow(NamedTuple):
    at: int
    total: int


class Items:
    """Each item that is taken becomes a resource. Its amounts are counted in its finest fraction, as 0.25 in fourths.

    Where that would overflow, takes are rounded up and supply is rounded down.
    """

    def __init__(self, problem: UncheckedProblem, tasks: Iterable[tuple[Task, int]], rows: list[ResourceRow]) -> None:
        """`tasks` come with the number of ops that each stands for. The items' resources are added to `rows`."""
        self.resources: dict[str, int] = {}
        self.deliveries: list[DeliveryRow] = []
        self._scales: dict[str, Exact] = {}
        amounts: dict[str, list[tuple[Exact, int]]] = defaultdict(list)
        taken: set[str] = set()
        for task, count in tasks:
            for name, amount in task.takes + task.gives:
                amounts[name].append((amount, count))
            taken.update(item for item, _ in task.takes)
        for item in problem.items:
            if item.name in taken:
                supply = [(0, exact(item.stock)), *sorted((due.at, exact(due.quantity)) for due in item.deliveries)]
                self._scales[item.name] = _scale(amounts[item.name] + [(amount, 1) for _, amount in supply])
                self.resources[item.name] = len(rows)
                rows.append(self._resource(item.name, supply))

    def taken(self, item: str, amount: Exact) -> int:
        return math.ceil(amount * self._scales[item])

    def given(self, item: str, amount: Exact) -> int:
        return math.floor(amount * self._scales[item])

    def _resource(self, item: str, supply: list[tuple[int, Exact]]) -> ResourceRow:
        first = len(self.deliveries)
        total: Exact = 0
        totals = {}
        for at, amount in supply:
            total += amount
            totals[at] = self.given(item, total)
        self.deliveries += starmap(DeliveryRow, totals.items())
        return ResourceRow(STOCK, capacity=NEVER, deliveries_from=first, deliveries_to=len(self.deliveries))


def _scale(amounts: list[tuple[Exact, int]]) -> Exact:
    finest = math.lcm(*{amount.denominator for amount, _ in amounts})
    total = sum(math.ceil(amount) * count for amount, count in amounts)
    return finest if total * finest <= LARGEST_TOTAL else Fraction(LARGEST_TOTAL, total)
