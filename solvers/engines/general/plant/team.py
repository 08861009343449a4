"""The threads of one run of the general engine. Each search runs on all of them, up to a share of the budget."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import TypeVar

import numpy as np

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.lot_order.search import LotSearch
from solvers.engines.pacing import Cooling, Pace
from solvers.search.state import Search
from solvers.shop.compiled import CompiledShop
from solvers.shop.goals import Goal, for_objective
from solvers.shop.kernel import Random, in_threads, new_random
from solvers.shop.plan import NOW, Plan, copy_of
from solvers.shop.schedules import operations_of

Outcome = TypeVar("Outcome")

# Under a budget, a pass over all ops counts as one iteration for so many of them.
OPS_AN_ITERATION = 16
# A rough speed, by which a time limit is taken as a budget of moves.
MOVES_A_SECOND = 1e6
# A short cooling has at least so many steps.
FEWEST_ROUNDS = 4


class Worker:
    """One thread's budget, chance and searches."""

    def __init__(self, team: "Team", number: int) -> None:
        self.number = number
        self.pace = Pace(team.search)
        self.random = np.random.default_rng([team.search.seed, number])
        self._team = team

    def new_random(self) -> Random:
        """A generator for a kernel."""
        return new_random(int(self.random.integers(2**62)))

    @cached_property
    def tuner(self) -> Tuner:
        return Tuner(self._team.compiled, self._team.goal, self._team.search.seed, self.number)

    @cached_property
    def walker(self) -> Walker:
        return Walker(self._team.compiled, self.new_random())

    def goes_on(self, until: float) -> bool:
        return self.pace.share_used() < until and not self.pace.is_over() and not self._team.has_reached_bound

    def count_passes(self, passes: int = 1) -> None:
        self.pace.iterations += passes * (1 + len(self._team.compiled.shop.ops) // OPS_AN_ITERATION)

    def cool(self, walker: Walker, cooling: Cooling, whole: int, until: float) -> None:
        """One cooling of so many moves."""
        done = 0
        while done < whole and self.goes_on(until):
            moves = self.pace.allowance(min(walker.moves_a_round, 1 + whole // FEWEST_ROUNDS), until)
            walker.round(cooling.at((done + moves / 2) / whole), moves)
            done += moves
            self.pace.iterations += moves


class Team:
    def __init__(self, compiled: CompiledShop, search: Search) -> None:
        self.compiled = compiled
        self.search = search
        self.goal = for_objective(compiled)
        self.workers = [Worker(self, number) for number in range(search.workers)]
        self._orders: list[LotSearch] = []
        self._stops_at_bound = False
        self._offered: dict[Goal, float] = {}

    @property
    def share_used(self) -> float:
        return 1.0 if self.search.stopped() else max(worker.pace.share_used() for worker in self.workers)

    @property
    def iterations(self) -> int:
        return sum(worker.pace.iterations for worker in self.workers)

    @property
    def has_reached_bound(self) -> bool:
        return self._stops_at_bound and self.search.best_value == self.search.bound

    def room(self) -> float:
        """About how many moves for each op the rest of the budget would pay for."""
        return len(self.workers) * self.workers[0].pace.affordable(MOVES_A_SECOND) / len(self.compiled.shop.ops)

    def each(self, work: Callable[[Worker], Outcome]) -> list[Outcome]:
        return in_threads(len(self.workers), lambda number: work(self.workers[number]))

    @contextmanager
    def until_the_bound(self) -> Iterator[None]:
        """Inside, a search also ends once the objective is proved optimal."""
        self._stops_at_bound = True
        try:
            yield
        finally:
            self._stops_at_bound = False

    def offer(self, plan: Plan, goal: Goal, wins_ties: bool = False) -> None:
        """Hand the plan in, if it is the best so far at these prices."""
        goal = goal._replace(aims_at_lateness=False, share_at_random=0.0, scale=0.0)
        cost = goal.cost(plan)
        if not plan.totals[NOW].excess and (wins_ties or cost < self._offered.get(goal, math.inf)):
            self._offered[goal] = cost
            self.workers[0].pace.offer(lambda: operations_of(self.compiled, plan), wins_ties)

    def offer_in_passing(self, worker: Worker, plan: Callable[[], Plan | None], goal: Goal) -> None:
        is_due = self.search.parameters.get("iterations") or worker.pace.may_offer()  # The clock would not repeat.
        if worker.number == 0 and is_due and (found := plan()):
            self.offer(found, goal)

    def tune(self, until: float) -> Plan | None:
        """Tune the simulation's rule. The threads take up each other's gains at once."""
        tuners = [worker.tuner for worker in self.workers]

        def work(worker: Worker) -> None:
            tuner = worker.tuner
            while worker.goes_on(until):
                tuner.adopt(min(tuners, key=lambda other: other.cost))
                tuner.step()
                worker.count_passes()
                self.offer_in_passing(worker, lambda: tuner.best if tuner.has_plan else None, self.goal)

        self.each(work)
        leader = min(tuners, key=lambda tuner: tuner.cost)
        return copy_of(self.compiled.shop, leader.best) if leader.has_plan else None

    def order_lots(self, plan: Plan, until: float) -> Plan | None:
        """Search the sequence of whole lots, in the plan's modes. A second call goes on from the first."""
        began = self.share_used
        if not self._orders:
            for worker in self.workers:
                backwards = worker.number % 2 == 1
                self._orders.append(LotSearch(self.compiled, plan, worker.new_random(), may_go_backwards=backwards))

        def work(worker: Worker) -> None:
            order = self._orders[worker.number]
            order.start()
            while worker.goes_on(until):
                moves = worker.pace.allowance(order.moves_a_round, until)
                order.round(worker.pace.progress(began, until), moves)
                worker.pace.iterations += moves

        self.each(work)
        return min(self._orders, key=lambda order: order.best_cost).best()
