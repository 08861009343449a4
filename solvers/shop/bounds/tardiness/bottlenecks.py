"""Which machines are worth a price."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from solvers.problem import Order, Problem
from solvers.shop.bounds.unqueued import UnqueuedLots

Pool = tuple[str, ...]
"""Machines that are alternatives to each other, directly or through others."""

# A pool that is asked for this share of its time is priced even if that leaves fewer columns.
OVERLOADED = 1.0
# The load is compared with the working time up to these quantiles of the due dates.
QUANTILES = np.linspace(0.3, 1, 8)


def can_be_late(order: Order) -> bool:
    """Any other order can go last at no cost, and so is in nobody's way."""
    return order.due is not None and order.weight > 0


def bottlenecks(
    problem: Problem, lots: Iterable[UnqueuedLots], finishes: dict[str, int], wanted_uses: int, most_uses: int
) -> list[Pool]:
    """The pools, the most loaded first, as far as the number of options and needs that name them allows."""
    loads: dict[tuple[str, ...], list[tuple[int, float]]] = defaultdict(list)
    for work, copies, by_path in lots:
        order = work.lot.order
        if not can_be_late(order):
            continue
        due = max(order.due or 0, finishes[order.name])
        lots_on_path = copies / len(by_path)
        for task in (task for times in by_path for task in times.path.tasks):
            machines, ticks, _ = zip(*task.choices, strict=True)
            load = lots_on_path * min(ticks)
            batch_size = problem.batch_machines.get(machines[0])
            loads[machines].append((due, load * task.pieces / batch_size if batch_size else load))
            for need in task.crews:
                if not need.setup_only:
                    loads[need.machine,].append((due, load * float(need.share)))
    pool_of = _pools(loads)
    by_pool: dict[Pool, list[tuple[int, float]]] = defaultdict(list)
    uses: dict[Pool, int] = defaultdict(int)
    for machines, asked in loads.items():
        by_pool[pool_of[machines[0]]] += asked
        uses[pool_of[machines[0]]] += len(machines) * len(asked)
    strain = {pool: _strain(problem, pool, asked) for pool, asked in by_pool.items()}
    chosen: list[Pool] = []
    total = 0
    for pool in sorted(strain, key=lambda pool: -strain[pool]):
        total += uses[pool]
        if chosen and total > (most_uses if strain[pool] >= OVERLOADED else wanted_uses):
            break
        chosen.append(pool)
    return chosen


def _pools(groups: Iterable[tuple[str, ...]]) -> dict[str, Pool]:
    pool_of: dict[str, Pool] = {}
    for group in groups:
        pool = tuple(sorted({other for name in group for other in pool_of.get(name, (name,))}))
        pool_of.update(dict.fromkeys(pool, pool))
    return pool_of


def _strain(problem: Problem, pool: Pool, asked: Sequence[tuple[int, float]]) -> float:
    """The largest share of the pool's time up to some date that the work due by then asks for."""
    dues, loads = np.array(asked).T
    shares = []
    for date in np.quantile(dues, QUANTILES):
        ticks = sum(problem.machine_named[name].capacity * problem.clock(name).worked(0, int(date)) for name in pool)
        shares.append(loads[dues <= date].sum() / max(ticks, 1))
    return max(shares)
