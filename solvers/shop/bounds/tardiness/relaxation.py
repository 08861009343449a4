"""What the orders cost at given prices for machine time, if each plans for itself.

No task is in a later column than one that waits for it, so the cheapest plan is a running minimum along each tree.
The last column is open-ended, and its time is free.

A column says only roughly when a task ran, and prices are constant within periods of a machine's working time. So a
price is split into what it has risen by, taken at the task's earliest place in the column, less what it has fallen
by, taken at the latest. That never overcharges, and is exact when columns and periods are one tick wide.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.problem import Problem
from solvers.shop.bounds.tardiness.arrays import Groups, Integers, Reals, rows_by_value
from solvers.shop.bounds.tardiness.columns import date_costs, trial_finishes, worked_by_ends
from solvers.shop.bounds.tardiness.task_trees import TaskTrees

# Far more than the rounding errors of the sums, relative to their size.
ROUNDING = 1e-9


class Valuation(NamedTuple):
    bound: float
    excess: Reals
    """By machine and period: the units that the orders' plans take, less those that there are."""


class Relaxation:
    def __init__(self, problem: Problem, trees: TaskTrees, horizon: int, columns: int, period: int) -> None:
        """Prices are for `periods` spells of `period` working ticks each."""
        self.period = period
        finishes = trial_finishes(trees, horizon, columns)
        self._date_costs = date_costs(trees, finishes)
        least, most = worked_by_ends(problem, trees, finishes)
        self._trees = trees = trees.priced_only()
        priced = trees.machines[: trees.priced_machines]
        self._capacities = np.array([problem.machine_named[name].capacity for name in priced], np.float64)
        self._claims = Groups(np.unique(trees.uses["claim"], return_inverse=True)[1])
        self._node_of_claim = trees.uses["node"][self._claims.first]
        self._tasks, task_of_claim = np.unique(self._node_of_claim, return_inverse=True)
        self._claims_by_task = Groups(task_of_claim)
        self._roots = np.flatnonzero(trees.nodes["depth"] == 0)
        self._roots_by_lot = Groups(trees.lot_of_root)
        self._lots_by_order = Groups(trees.order_of_lot)
        self._ends_order = trees.ends_order
        self._levels = rows_by_value(trees.nodes["depth"])[1:]
        self._links = list(self._find_links())
        self._loads = trees.uses["ticks"] * trees.uses["share"]
        self.load = max(1.0, float(self._loads[self._claims.first].sum()))
        self._place_uses(least, most)

    def _find_links(self) -> Iterator[tuple[Integers, Integers]]:
        """Nodes and their parents, the deepest first, in batches within which no parent comes twice."""
        for nodes in reversed(self._levels):
            while len(nodes):
                parents, first = np.unique(self._trees.nodes["parent"][nodes], return_index=True)
                yield nodes[first], parents
                nodes = np.delete(nodes, first)

    def _place_uses(self, least: Reals, most: Reals) -> None:
        """Find, for each use and column, the first period of its work at the earliest and at the latest."""
        uses = self._trees.uses
        self._spans = np.maximum(1, uses["ticks"] // self.period)
        self._early = ((least - uses["ticks"][:, None]) / self.period).astype(np.int64)
        self._late = np.ceil(most / self.period).astype(np.int64) - self._spans[:, None]
        np.maximum(self._late, self._early, out=self._late)
        self.periods = int((self._late.max(axis=1) + self._spans).max())
        # Uses that are alike in machine and span share a row of mean prices.
        self._kinds, kind_of_use = np.unique(uses["machine"] * (self.periods + 1) + self._spans, return_inverse=True)
        self._row_starts = kind_of_use * self.periods
        self._early += self._row_starts[:, None]
        self._late += self._row_starts[:, None]

    def valuation(self, prices: Reals) -> Valuation:
        """`prices` are for one tick of one unit, by machine and period, and none is negative."""
        trees = self._trees
        risen = np.cumsum(np.maximum(np.diff(prices, prepend=0), 0), axis=1)
        use_costs = self._means(risen).take(self._early)
        use_costs -= self._means(risen - prices).take(self._late)
        np.maximum(use_costs, 0, out=use_costs)
        use_costs *= self._loads[:, None]
        costs = np.zeros((len(trees.nodes), use_costs.shape[1] + 1))
        costs[self._tasks, :-1] = self._claims_by_task.reduce(np.add, self._claims.reduce(np.minimum, use_costs))
        for nodes, parents in self._links:
            cheapest_so_far = np.minimum.accumulate(costs[nodes], axis=1)
            cheapest_so_far[self._ends_order[nodes]] = costs[nodes[self._ends_order[nodes]]]
            costs[parents] += cheapest_so_far
        lot_costs = self._roots_by_lot.reduce(np.minimum, costs[self._roots])
        order_costs = self._lots_by_order.reduce(np.add, lot_costs) + self._date_costs
        paid = order_costs.min(axis=1).sum()
        worth = self.period * (self._capacities @ prices.sum(axis=1))
        uses, columns = self._plans(order_costs.argmin(axis=1), costs, use_costs)
        return Valuation(paid - worth - ROUNDING * (paid + worth), self._excess(prices, uses, columns))

    def _excess(self, prices: Reals, uses: Integers, columns: Integers) -> Reals:
        early = self._units_taken(uses, self._early[uses, columns])
        late = self._units_taken(uses, self._late[uses, columns])
        # Work that may lie on either side of a period's start counts before it if the price rises there.
        in_doubt = np.cumsum(early - late, axis=1)[:, :-1] * (np.diff(prices) > 0)
        return late + np.diff(in_doubt, prepend=0, append=0) - self._capacities[:, None]

    def _means(self, prices: Reals) -> Reals:
        """For each kind of use and each first period, the mean over its span."""
        machines, spans = np.divmod(self._kinds[:, None], self.periods + 1)
        sums = np.pad(np.cumsum(prices, axis=1), ((0, 0), (1, 0)))
        ends = np.minimum(np.arange(self.periods) + spans, self.periods)
        return ((sums[machines, ends] - sums[machines[:, 0], :-1]) / spans).ravel()

    def _plans(self, order_columns: Integers, costs: Reals, use_costs: Reals) -> tuple[Integers, Integers]:
        """The uses of the cheapest plans, and their columns."""
        trees = self._trees
        open_ended = use_costs.shape[1]
        lot_columns = order_columns[trees.order_of_lot]
        taken = self._roots[self._roots_by_lot.cheapest(costs[self._roots], lot_columns)]
        columns = np.full(len(trees.nodes), open_ended)
        columns[taken] = lot_columns
        for nodes in self._levels:
            last = columns[trees.nodes["parent"][nodes]]
            allowed = np.where(np.arange(open_ended + 1) <= last[:, None], costs[nodes], np.inf)
            columns[nodes] = np.where(self._ends_order[nodes] | (last == open_ended), last, allowed.argmin(axis=1))
        claim_columns = columns[self._node_of_claim]
        uses = self._claims.cheapest(use_costs, np.minimum(claim_columns, open_ended - 1))
        is_priced = claim_columns < open_ended
        return uses[is_priced], claim_columns[is_priced]

    def _units_taken(self, uses: Integers, places: Integers) -> Reals:
        first = places - self._row_starts[uses] + self._trees.uses["machine"][uses] * (self.periods + 1)
        units = self._loads[uses] / (self._spans[uses] * self.period)
        size = len(self._capacities) * (self.periods + 1)
        changes = np.bincount(first, units, size) - np.bincount(first + self._spans[uses], units, size)
        return np.cumsum(changes.reshape(-1, self.periods + 1), axis=1)[:, :-1]
