"""A lower bound on weighted tardiness that counts the queues at the bottlenecks.

It is the Lagrangian relaxation of Hoitomt, Luh and Pattipati. Machine time gets a price in place of a limit, and each
order plans for itself (`relaxation`). What the orders then pay, less the worth of all machine time, is a bound at any
prices, so the search for good ones (`prices`) may stop at any moment. Changeovers are left out.
"""

import math
import time
from collections.abc import Callable, Sequence
from fractions import Fraction

from solvers.model.work import LotWork, work_left
from solvers.problem import Problem
from solvers.shop.bounds.tardiness.bottlenecks import bottlenecks
from solvers.shop.bounds.tardiness.prices import MachinePrices
from solvers.shop.bounds.tardiness.relaxation import Relaxation
from solvers.shop.bounds.tardiness.task_trees import task_trees
from solvers.shop.bounds.unqueued import without_queues
from solvers.shop.objective import Value

# A step looks at each use of a priced machine in each column. This many such cells leave time for about 150 steps.
CELLS_PER_SECOND = 100_000
MAX_CELLS = 2_000_000
MIN_COLUMNS = 24
GOOD_COLUMNS = 256
PERIODS_PER_COLUMN = 4
MAX_STEPS = 600
# Up to here, times and their differences are exact as floats.
MAX_HORIZON = 2**40


def tardiness_bound(
    problem: Problem,
    objective: Value,
    makespan: int,
    seconds: float,
    should_stop: Callable[[], bool] = lambda: False,
    work: Sequence[LotWork] | None = None,
) -> Value:
    """The best bound found in about `seconds`, on one core.

    `objective` and `makespan` are those of any schedule. They set the scales of prices and time, and cannot make the
    bound invalid. `work` saves working out `work_left` again.
    """
    deadline = time.monotonic() + seconds
    lots, finishes = without_queues(problem, work_left(problem) if work is None else work)
    unqueued = {name: problem.order_named[name].cost_of_lateness(finish) for name, finish in finishes.items()}
    least = sum(unqueued.values())
    horizon = max([makespan, *finishes.values()])
    if least >= objective or not 0 < horizon <= MAX_HORIZON or should_stop():
        return least
    cells = min(MAX_CELLS, int(seconds * CELLS_PER_SECOND))
    pools = bottlenecks(problem, lots, finishes, wanted_uses=cells // GOOD_COLUMNS, most_uses=cells // MIN_COLUMNS)
    machines = [name for pool in pools for name in pool]
    trees = task_trees(problem, lots, finishes, machines)
    if not trees.orders or should_stop():
        return least
    columns = min(horizon + 1, max(MIN_COLUMNS, cells // int(trees.is_priced.sum())))
    working_time = max(problem.clock(name).worked(0, horizon) for name in machines)
    period = max(1, working_time // (PERIODS_PER_COLUMN * columns))
    relaxation = Relaxation(problem, trees, horizon, columns, period)
    of_the_rest = least - sum(unqueued[order.name] for order in trees.orders)
    prices = MachinePrices(pools, relaxation.periods, usual_price=float(objective - least) / relaxation.load)
    grain = _grain(problem)
    best = least
    began = time.monotonic()
    for step in range(MAX_STEPS):
        valuation = relaxation.valuation(prices.current())
        best = max(best, of_the_rest + math.ceil(Fraction(valuation.bound) / grain) * grain)
        now = time.monotonic()
        if now >= deadline or best >= objective or should_stop():
            break
        prices.adjust(valuation.excess, progress=max(step / MAX_STEPS, (now - began) / (deadline - began)))
    return best


def _grain(problem: Problem) -> Fraction:
    """Every schedule's objective is a multiple of this."""
    weights = {weight for order in problem.orders for weight in (order.weight, order.early_weight)}
    return Fraction(1, math.lcm(*(Fraction(weight).denominator for weight in weights)))
