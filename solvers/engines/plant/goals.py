"""What a walk minimises, and how fast it cools."""

from statistics import fmean
from typing import NamedTuple

from solvers.engines.plant.annealing import Goal, Walk
from solvers.engines.plant.tables import Shop


class Cooling(NamedTuple):
    """Temperatures are in units of the goal's cost."""

    goal: Goal
    hottest: float
    coldest: float

    def temperature(self, share_used: float) -> float:
        return float(self.hottest * (self.coldest / self.hottest) ** share_used)

    def cost(self, walk: Walk) -> float:
        return sum(weight * float(walk.plan.totals[name][0]) for name, weight in self.goal._asdict().items())


def for_tardiness(shop: Shop, walk: Walk) -> Cooling:
    """A little weight on every operation's end rewards the moves that make room without saving an order yet."""
    weight = _mean_weight(shop)
    flow = 0.02 * weight * len(shop.orders) / _operations(walk)
    return Cooling(Goal(1.0, 0.0, flow), weight * walk.typical, 0.03 * weight * walk.typical)


def for_makespan(shop: Shop, walk: Walk) -> Cooling:
    """Tardiness, where there is any, outweighs the makespan: this also serves as the tie-break."""
    goal = Goal(20.0 / _mean_weight(shop), 1.0, 1.0 / _operations(walk))
    return Cooling(goal, 0.15 * walk.typical, 0.015 * walk.typical)


def _mean_weight(shop: Shop) -> float:
    return fmean([weight for weight in shop.orders["weight"].tolist() if weight] or [1.0])


def _operations(walk: Walk) -> int:
    return int(walk.plan.totals["fired"][0])
