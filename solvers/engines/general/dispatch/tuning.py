"""Tuning the rule of the simulation on the problem at hand, by a (1+1) evolution strategy.

Each step changes the rule a little, runs the simulation, and keeps the change unless the schedule got worse. It may
change coefficients, the machines' prices, or the biases of some orders, and favours whichever has lately paid.
"""

import math

import numpy as np

from solvers.engines.general.dispatch.floor import Target
from solvers.engines.general.dispatch.layout import coefficients_in_use, new_floor, new_rule
from solvers.engines.general.dispatch.simulation import simulate
from solvers.shop.arrays import Table
from solvers.shop.compiled import CompiledShop
from solvers.shop.goals import Goal
from solvers.shop.kernel import new_random
from solvers.shop.plan import NOW, Plan, new_plan
from solvers.shop.schedules import keeps_permutation, latest_op
from solvers.shop.tables import NONE

MEMORY = 0.97
LEAST_SHARE = 0.04
BIAS_STEP = 0.7


class Tuner:
    def __init__(
        self, compiled: CompiledShop, goal: Goal, seed: int, stream: int = 0, targets: Table[Target] | None = None
    ) -> None:
        shop = compiled.shop
        machines = len(compiled.problem.machines)
        self.best = new_plan(shop)
        self.cost = math.inf
        self.culprit = NONE
        """An op that the last pass could not place, or placed too late."""
        self._shop = shop
        self._goal = goal
        self._random = np.random.default_rng([seed, stream])
        self._trial = new_plan(shop)
        self._floor = new_floor(shop, machines, new_random(seed, stream))
        self._rule = new_rule(shop, machines, targets)
        self._coefficients = self._rule.coefficients.base.view(np.float64)  # type: ignore[attr-defined]
        self._in_use = coefficients_in_use(shop, self._rule)
        self._genes = (self._coefficients, self._rule.prices[:], self._rule.biases[:])
        self._kept_genes = [genes.copy() for genes in self._genes]
        self._queueing = np.zeros(machines)
        self._changes = [self._change_coefficients, self._price_by_queueing, self._change_prices, self._change_biases]
        self._gains = np.array([1.0, 1.0, 0.1, 0.01])
        self._tries = np.ones(len(self._changes))

    @property
    def has_plan(self) -> bool:
        return self.cost < math.inf

    @property
    def has_schedule(self) -> bool:
        return self.has_plan and not self.best.totals[NOW].excess

    def try_rule(self) -> None:
        """Run one pass, and keep the rule and its plan unless they are worse."""
        plan = self._trial
        if self._simulate() and (cost := self._goal.cost(plan)) <= self.cost:
            self._trial = self.best
            self.best = plan
            self.cost = cost
            self._kept_genes = [genes.copy() for genes in self._genes]
            loads = self._floor.loads
            self._queueing = loads["queueing"] / np.maximum(1, loads["ops"])
        self._restore_genes()

    def _simulate(self) -> bool:
        """Whether the pass built a whole plan."""
        plan = self._trial
        self.culprit = simulate(self._shop, plan, self._floor, self._rule)
        if self.culprit != NONE:
            return False
        self.culprit = latest_op(plan)
        return not self._shop.facts.running or keeps_permutation(self._shop, plan)

    def variant(self) -> Plan | None:
        """A plan from the rule with every order's bias changed by chance. It holds until the next pass."""
        self._rule.biases[:] += self._random.normal(0, BIAS_STEP, len(self._rule.biases))
        is_built = self._simulate()
        self._restore_genes()
        return self._trial if is_built else None

    def try_by_chance(self) -> None:
        """Forget the best plan, and run a pass in which chance has a say."""
        self.cost = math.inf
        self._floor.settings.noise = self._random.uniform(0.5, 4)
        self.try_rule()
        self._floor.settings.noise = 0.0

    def step(self) -> None:
        if not self.has_plan:
            self.try_rule()
            return
        yields = self._gains / self._tries
        shares = np.cumsum(LEAST_SHARE + yields / (yields.sum() or 1))
        number = int(np.searchsorted(shares, self._random.random() * shares[-1]))
        cost = self.cost
        self._changes[number]()
        np.clip(self._rule.prices[:], 1e-3, 1e3, out=self._rule.prices[:])
        self.try_rule()
        memory = MEMORY if self._tries[number] >= 5 else MEMORY / 2  # The first guesses are soon forgotten.
        self._gains[number] = memory * self._gains[number] + math.sqrt((cost - self.cost) / (cost or 1))
        self._tries[number] = MEMORY * self._tries[number] + 1

    def adopt(self, other: "Tuner") -> None:
        """Go on from another's rule, if it is better."""
        if other.cost < self.cost:
            self._kept_genes = [genes.copy() for genes in other._kept_genes]
            self._restore_genes()
            self.try_rule()

    def _restore_genes(self) -> None:
        for genes, kept in zip(self._genes, self._kept_genes, strict=True):
            genes[:] = kept

    def _change_coefficients(self) -> None:
        random = self._random
        changed = random.choice(self._in_use, size=random.integers(1, 5))
        self._coefficients[changed] *= np.exp(random.normal(0, random.choice([0.2, 0.5, 1.2]), len(changed)))
        np.minimum(self._coefficients, 1e4, out=self._coefficients)

    def _price_by_queueing(self) -> None:
        """Move each machine's price towards what its queue in the best pass suggests."""
        random = self._random
        relative = self._queueing / (self._queueing.mean() or 1)
        wanted = (relative + random.uniform(0.02, 0.5)) ** random.uniform(0.5, 1.5)
        prices = self._rule.prices[:]
        prices *= (wanted / wanted.mean() / prices) ** random.uniform(0.1, 0.8)

    def _change_prices(self) -> None:
        """Of machines with long queues, above all."""
        random = self._random
        weights = self._queueing + 1e-9
        changed = random.choice(
            len(weights), size=random.integers(1, 2 + len(weights) // 10), p=weights / weights.sum()
        )
        self._rule.prices[:][changed] *= np.exp(random.normal(0, 0.4, len(changed)))

    def _change_biases(self) -> None:
        random = self._random
        biases = self._rule.biases[:]
        count = int(math.exp(random.uniform(0, math.log(2 + len(biases) / 20))))
        biases[random.integers(len(biases), size=count)] += random.normal(0, BIAS_STEP, count)
