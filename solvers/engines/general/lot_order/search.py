"""One thread's search on the sequence of lots, by the method that suits the shop and the objective."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from solvers.engines.general.lot_order.makespan import shorten
from solvers.engines.general.lot_order.queues import anneal_entries
from solvers.engines.general.lot_order.sequence import LotOrder, new_lot_order
from solvers.engines.general.lot_order.tardiness import hasten
from solvers.engines.general.sample import compiled_sample
from solvers.engines.pacing import Cooling
from solvers.shop.compiled import CompiledShop
from solvers.shop.goals import for_objective
from solvers.shop.kernel import Ints, Random, new_random
from solvers.shop.plan import Plan, new_plan
from solvers.shop.schedules import placing_of, rebuild
from solvers.shop.tables import POOL, Shop

# Ops timed in one call of a kernel: a few milliseconds.
OPS_A_ROUND = 200_000
# A cooling begins up to so many times hotter or colder than its method says.
SPREAD = 3.0
SHARE_FROM_BEST = 0.3


class Method(NamedTuple):
    improve: Callable[[Shop, LotOrder, int, float], None]
    cooling: Cooling
    moves_a_pair: float = np.inf
    """A cooling is over after so many moves for each pair of lots, and another begins."""


def _method(has_queues: bool, counts_due_dates: bool) -> Method:
    if counts_due_dates:
        return Method(anneal_entries if has_queues else hasten, Cooling(1.0, 0.015), 30)
    if has_queues:
        return Method(anneal_entries, Cooling(0.13, 0.02))
    return Method(shorten, Cooling(0.05, 0.05))


class LotSearch:
    def __init__(self, compiled: CompiledShop, plan: Plan, random: Random, *, may_go_backwards: bool) -> None:
        self._shop = shop = compiled.shop
        counts_due_dates = compiled.problem.counts_due_dates
        self.moves_a_round = 1 + OPS_A_ROUND // len(shop.ops)
        self._plan = plan
        self._random = np.random.default_rng(random)
        self._scale = for_objective(compiled).scale
        self._has_queues = bool((shop.resources["kind"] == POOL).any())
        self._method = _method(self._has_queues, counts_due_dates)
        self._order = new_lot_order(shop, plan, counts_due_dates, random)
        has_direction = counts_due_dates or len(shop.setups) or shop.ops["earliest"].any() or shop.ops["wait"].any()
        self._order.standing.is_backwards = may_go_backwards and self._has_queues and not has_direction
        self.start()

    @property
    def best_cost(self) -> float:
        """An estimate."""
        return float(self._order.standing.best_cost)

    def start(self, share_used: float = 0.0, heat: float = 1.0) -> None:
        """Begin a cooling, which ends when the time does, if not before."""
        self._began = share_used
        self._moves = 0
        self._cooling = self._method.cooling._replace(hot=self._method.cooling.hot * heat)

    def round(self, share_used: float, moves: int) -> None:
        order = self._order
        cooled = self._moves / (self._method.moves_a_pair * len(order.lots) ** 2)
        cooled = max(cooled, (share_used - self._began) / max(1e-9, 1 - self._began))
        self._method.improve(self._shop, order, moves, self._scale * self._cooling.at(cooled))
        self._moves += moves
        if cooled < 1 or self._method.improve is shorten:
            return
        self.start(share_used, SPREAD ** self._random.uniform(-1, 1))
        if self._random.random() < SHARE_FROM_BEST:
            order.sequence[:] = order.best[:]
            order.current[:] = order.best[:]
            order.standing.current_cost = order.standing.best_cost
            order.standing.valid_heads = 0

    def best(self) -> Plan | None:
        steps = self._order.steps
        starts = steps["time"] if self._has_queues else np.zeros(len(steps), np.int64)
        if self._order.standing.is_backwards:
            starts = -starts - steps["ticks"]
        return _plan_of(self._shop, self._order, starts, self._plan)


def _plan_of(shop: Shop, order: LotOrder, starts: Ints, modes_from: Plan) -> Plan | None:
    """The plan that takes the steps in the order of these starts, and where they tie, in the best sequence's."""
    by_op = np.zeros(len(shop.ops), np.int64)
    by_op[order.steps["op"]] = starts
    ranks = np.argsort(order.best[:])[shop.ops["lot"]]
    plan = new_plan(shop)
    placing = placing_of(shop, modes_from)._replace(starts=by_op, lags=np.zeros_like(by_op), turns=ranks)
    return plan if rebuild(shop, plan, placing) else None


@cache
def load_lot_search(counts_due_dates: bool) -> None:
    """Load the kernels for this kind of objective."""
    compiled = compiled_sample()
    order = new_lot_order(compiled.shop, new_plan(compiled.shop), False, new_random(0))
    for has_queues in (False, True):
        _method(has_queues, counts_due_dates).improve(compiled.shop, order, 0, 0.0)
