"""The threads of one run of the general engine. Each search runs on all of them, up to a share of the budget."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.lot_order.search import LotSearch
from solvers.engines.general.plant.population import Population
from solvers.engines.pacing import Cooling, Pace
from solvers.search.state import Search
from solvers.shop.compiled import CompiledShop
from solvers.shop.goals import Goal, for_objective
from solvers.shop.kernel import in_threads, new_random
from solvers.shop.plan import NOW, Plan, copy_of
from solvers.shop.schedules import operations_of

# Under a budget, a pass of the simulation counts as one iteration for so many ops.
OPS_AN_ITERATION = 16
# In one cooling, the walkers all go on from the best of them so many times.
MEETINGS = 8
# A rough speed, by which a time limit is taken as a budget of moves.
MOVES_A_SECOND = 1e6
# A new member is cooled in at least so many steps. The moves for each op grow with the ops, from the first to the last.
FEWEST_ROUNDS = 4
OPS = (200, 1000)
MOVES_AN_OP = (10, 50)
# The members grow with the number of coolings that the budget pays for.
COOLINGS = (500, 6000)
MEMBERS = (8, 22)
# The other new members come from one alone, in which an order jumps.
SHARE_MIXED = 0.8


class Team:
    def __init__(self, compiled: CompiledShop, search: Search) -> None:
        self.compiled = compiled
        self.search = search
        self.goal = for_objective(compiled)
        self._shop = compiled.shop
        self._size = search.workers
        self._paces = [Pace(search) for _ in range(self._size)]
        self._tuners = [Tuner(compiled, self.goal, search.seed, number) for number in range(self._size)]
        self._walkers = [Walker(compiled, new_random(search.seed, number)) for number in range(self._size)]
        self._orders: list[LotSearch] = []
        self._stops_at_bound = False
        self._offered: dict[Goal, float] = {}

    @property
    def share_used(self) -> float:
        return 1.0 if self.search.stopped() else max(pace.share_used() for pace in self._paces)

    @property
    def iterations(self) -> int:
        return sum(pace.iterations for pace in self._paces)

    def room(self) -> float:
        """About how many moves for each op the rest of the budget would pay for."""
        return self._size * self._paces[0].affordable(MOVES_A_SECOND) / len(self._shop.ops)

    @contextmanager
    def until_the_bound(self) -> Iterator[None]:
        """Inside, a search also ends once the objective is proved optimal."""
        self._stops_at_bound = True
        try:
            yield
        finally:
            self._stops_at_bound = False

    def _goes_on(self, pace: Pace, until: float) -> bool:
        is_proved = self._stops_at_bound and self.search.best_value == self.search.bound
        return pace.share_used() < until and not pace.is_over() and not is_proved

    def offer(self, plan: Plan, goal: Goal) -> None:
        """Hand the plan in, if it is the best so far at these prices."""
        goal = goal._replace(aims_at_lateness=False, share_at_random=0.0, scale=0.0)
        cost = goal.cost(plan)
        if not plan.totals[NOW].excess and cost < self._offered.get(goal, math.inf):
            self._offered[goal] = cost
            self._paces[0].offer(partial(operations_of, self.compiled, plan))

    def _offer_in_passing(self, number: int, plan: Callable[[], Plan], goal: Goal) -> None:
        is_due = self.search.parameters.get("iterations") or self._paces[0].may_offer()  # The clock would not repeat.
        if number == 0 and is_due:
            self.offer(plan(), goal)

    def tune(self, until: float) -> Plan | None:
        """Tune the simulation's rule. The threads take up each other's gains at once."""

        def work(number: int) -> None:
            tuner = self._tuners[number]
            pace = self._paces[number]
            while self._goes_on(pace, until):
                tuner.adopt(min(self._tuners, key=lambda other: other.cost))
                tuner.step()
                pace.iterations += 1 + len(self._shop.ops) // OPS_AN_ITERATION
                if tuner.has_plan:
                    self._offer_in_passing(number, lambda: tuner.best, self.goal)

        in_threads(self._size, work)
        leader = min(self._tuners, key=lambda tuner: tuner.cost)
        return copy_of(self._shop, leader.best) if leader.has_plan else None

    def order_lots(self, plan: Plan, until: float) -> Plan | None:
        """Search the sequence of whole lots, in the plan's modes. A second call goes on from the first."""
        began = self.share_used
        if not self._orders:
            for number in range(self._size):
                random = new_random(self.search.seed, number)
                self._orders.append(LotSearch(self.compiled, plan, random, may_go_backwards=number % 2 == 1))

        def work(number: int) -> None:
            order = self._orders[number]
            pace = self._paces[number]
            order.start()
            while self._goes_on(pace, until):
                moves = pace.allowance(order.moves_a_round, until)
                order.round(pace.progress(began, until), moves)
                pace.iterations += moves

        in_threads(self._size, work)
        return min(self._orders, key=lambda order: order.best_cost).best()

    def evolve(self, plan: Plan, until: float, cooling: Cooling) -> Plan:
        """Found a population on this plan and on others from the simulation, and cool mixtures of its members."""
        began = self.share_used
        moves_an_op = float(np.interp(len(self._shop.ops), OPS, MOVES_AN_OP))
        moves = round(moves_an_op * len(self._shop.ops))
        population = Population(self._shop, round(np.interp(self.room() / moves_an_op, COOLINGS, MEMBERS)))
        population.add(plan, self.goal.cost(plan), 0.0)

        def work(number: int) -> None:
            walker = self._walkers[number]
            pace = self._paces[number]
            random = np.random.default_rng([self.search.seed, number])
            while self._goes_on(pace, until):
                if not population.is_founded:
                    start = self._tuners[number].variant()
                else:
                    start = population.mixed(random) if random.random() < SHARE_MIXED else None
                walker.start(start or population.any_plan(random), self.goal)
                if start is None:
                    walker.jump(int(random.integers(1, 3)))
                heat = 2 ** random.uniform(-0.7, 0.8)
                self._cool_briefly(number, cooling._replace(hot=cooling.hot * heat), moves, until)
                child = copy_of(self._shop, walker.best())
                population.add(child, self.goal.cost(child), pace.progress(began, until))
                self._offer_in_passing(number, lambda: population.best, self.goal)

        in_threads(self._size, work)
        return population.best

    def _cool_briefly(self, number: int, cooling: Cooling, whole: int, until: float) -> None:
        walker = self._walkers[number]
        pace = self._paces[number]
        done = 0
        while done < whole and self._goes_on(pace, until):
            moves = pace.allowance(min(walker.moves_a_round, 1 + whole // FEWEST_ROUNDS), until)
            walker.round(cooling.at((done + moves / 2) / whole), moves)
            done += moves
            pace.iterations += moves

    def anneal(self, plan: Plan, goal: Goal, until: float, cooling: Cooling) -> Plan:
        """One cooling from this plan."""
        began = self.share_used
        for walker in self._walkers:
            walker.start(plan, goal)

        def work(meeting: float, number: int) -> None:
            walker = self._walkers[number]
            pace = self._paces[number]
            while self._goes_on(pace, meeting):
                moves = pace.allowance(walker.moves_a_round, meeting)
                walker.round(cooling.at(pace.progress(began, until)), moves)
                pace.iterations += moves
                self._offer_in_passing(number, walker.best, goal)

        for meeting in np.linspace(began, until, MEETINGS + 1)[1:] if until > began else ():
            in_threads(self._size, partial(work, meeting))
            leader = min(self._walkers, key=lambda walker: goal.cost(walker.plan))
            for walker in self._walkers:
                if walker is not leader:
                    walker.go_on_from(leader.plan)
        return copy_of(self._shop, min((walker.best() for walker in self._walkers), key=goal.cost))
