"""A problem's objective and preferences as one cost, which the searches on a plan minimise."""

from typing import NamedTuple

import numpy as np

from solvers.shop.compiled import CompiledShop
from solvers.shop.kernel import NEVER
from solvers.shop.plan import NOW, Plan
from solvers.shop.tables import UNIT

TOTALS = ("excess", "lateness", "makespan", "changeover", "disturbance", "work", "scatter")
# The ratio of the prices of two aims, where the one is to count only when the other ties.
PRECEDENCE = 1e6
# So many lots that are apart weigh as much as one tick of the makespan, which is more than any move gains.
LOTS_FOR_A_TICK = 30
# The share of the makespan for which machines must work for their load to guide a search, and its weight then.
BUSY = 0.6
WEIGHT_OF_MEAN_LOAD = 3.5


class Goal(NamedTuple):
    """The price of one unit of each of a plan's totals, and where a search should look for gains."""

    excess: float = 0.0
    lateness: float = 0.0
    makespan: float = 0.0
    changeover: float = 0.0
    disturbance: float = 0.0
    work: float = 0.0
    scatter: float = 0.0
    aims_at_lateness: bool = False
    share_at_random: float = 0.0
    share_at_new_ops: float = 0.0
    scale: float = 1.0
    """The cost of delaying the work by one mean operation. Temperatures are given in it."""

    def cost(self, plan: Plan) -> float:
        return sum(getattr(self, name) * plan.totals[name].item(NOW) for name in TOTALS)

    def objective(self, plan: Plan) -> float:
        totals = plan.totals[NOW]
        return float(totals.lateness if self.lateness else totals.makespan)


def for_objective(compiled: CompiledShop) -> Goal:
    shop = compiled.shop
    mean_ticks = float(shop.facts.mean_ticks)
    if not compiled.problem.counts_due_dates:
        return Goal(excess=PRECEDENCE**2, makespan=1.0, scale=mean_ticks)
    dated = shop.orders["due"] != NEVER
    weights = np.concatenate([shop.orders["weight"][dated], shop.orders["early_weight"][dated]])
    weights = weights[weights > 0] if weights.any() else np.ones(1)
    tie_price = float(weights.min()) / PRECEDENCE
    return Goal(
        excess=float(weights.max()) * PRECEDENCE**2,
        lateness=1.0,
        makespan=tie_price,
        changeover=tie_price * float(compiled.problem.setup_weight),
        aims_at_lateness=True,
        share_at_random=0.05,
        scale=mean_ticks * float(np.median(weights)),
    )


def for_tie_break(compiled: CompiledShop, goal: Goal) -> Goal:
    """The same cost, at a temperature so low that only ties of the objective are left to decide."""
    return goal._replace(
        aims_at_lateness=False,
        share_at_random=0.7 if goal.changeover else 0.2,
        scale=goal.makespan * float(compiled.shop.facts.mean_ticks),
    )


def for_tidiness(goal: Goal) -> Goal:
    """The same cost, and where all else ties, each order's lots together and in their own order."""
    price = goal.makespan / LOTS_FOR_A_TICK
    return goal._replace(scatter=price, aims_at_lateness=False, share_at_random=1.0, scale=price)


def for_loads(compiled: CompiledShop, plan: Plan) -> Goal | None:
    """Where all machines are busy nearly to the end, their mean load shows a gain long before the makespan does."""
    shop = compiled.shop
    totals = plan.totals[NOW]
    has_choice = (shop.ops["modes_to"] - shop.ops["modes_from"] > 1).any()
    units = int(np.sum(shop.resources["kind"] == UNIT))
    if (
        compiled.problem.counts_due_dates
        or not has_choice
        or totals.work + totals.changeover < BUSY * units * totals.makespan
    ):
        return None
    price = WEIGHT_OF_MEAN_LOAD / max(1, units)
    scale = price * float(shop.facts.mean_ticks)
    return for_objective(compiled)._replace(work=price, changeover=price, share_at_random=0.6, scale=scale)


def for_windows(compiled: CompiledShop) -> Goal:
    """Keep every pin and `by`, whatever that costs, with no more disturbance than it takes."""
    mean_ticks = float(compiled.shop.facts.mean_ticks)
    return Goal(excess=1.0, disturbance=0.1 * mean_ticks, share_at_random=0.1, scale=mean_ticks)


def for_calm(compiled: CompiledShop, price: float) -> Goal:
    """The objective, and a price for disturbance. Even at a price of 0, calm counts before the tie-break."""
    goal = for_objective(compiled)
    least_gain = goal.makespan * PRECEDENCE if goal.lateness else 1.0
    return goal._replace(disturbance=max(price, least_gain / 20), share_at_new_ops=0.1)


def for_repair(compiled: CompiledShop, price: float) -> Goal:
    """Like `for_calm`, with most moves for the new work, and cool enough to see to the lightest order."""
    goal = for_objective(compiled)
    least_gain = goal.makespan * PRECEDENCE if goal.lateness else 1.0
    scale = least_gain * float(compiled.shop.facts.mean_ticks)
    return goal._replace(disturbance=price, share_at_new_ops=0.8, scale=scale)
