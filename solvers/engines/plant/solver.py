"""Runs one walk a worker. From time to time they all go on from the plan of the best one."""

from collections.abc import Callable
from functools import partial

import numpy as np

from solvers.engines import dispatch
from solvers.engines.pacing import Pace
from solvers.engines.plant.annealing import Walk, add_up, anneal
from solvers.engines.plant.encoding import Encoding
from solvers.engines.plant.goals import Cooling, for_makespan, for_tardiness
from solvers.engines.plant.resuming import resumed
from solvers.engines.plant.tables import Shop
from solvers.engines.plant.walks import begin, operations_of, twin
from solvers.problem import JobType, Machine, Option, Order, Problem, Route, Step
from solvers.result import Operation
from solvers.search.state import TIE_BREAK_SHARE, Search
from solvers.shop.kernel import in_threads, new_random

ROUNDS = 40
# A call of the kernel tries as many moves as make this many operations. It takes some 10 ms.
OPERATIONS_A_CALL = 1_000_000


def prepare(problem: Problem) -> None:
    step = Step(options=(Option(machine="machine"),))
    encoding = Encoding(
        Problem(
            machines=(Machine(name="machine"),),
            job_types=(JobType(name="part", routes=(Route(steps=(step,)),)),),
            orders=(Order(name="order", job_type="part"),),
        )
    )
    operations = [Operation("order", 0, 0, 0, "machine", 0, 0, 0, 0)]
    resumed(encoding, operations, operations)
    shop, walk = begin(encoding, operations, new_random(0))
    add_up(shop, walk)
    anneal(shop, walk, for_makespan(shop, walk).goal, 1.0, 0)


def run(problem: Problem, search: Search) -> None:
    if search.best is None:
        dispatch.run(problem, search)
    if search.stopped():
        return
    encoding = Encoding(problem)
    if search.initial and encoding.work and (operations := resumed(encoding, search.initial, search.best or ())):
        search.offer(operations)
    if all(problem.running(op.order, op.lot, op.step) for op in search.best or ()) or search.stopped():
        return  # No schedule, or nothing in it that may move.
    if problem.objective != "weighted_tardiness":
        Annealing(encoding, search, for_makespan).run()
        return
    Annealing(encoding, search.part(until=lambda: search.best_value == search.bound), for_tardiness).run()
    if search.best_value == search.bound:
        seconds = None if search.parameters.get("iterations") else TIE_BREAK_SHARE * search.time_limit
        Annealing(encoding, search.part(seconds=seconds), for_makespan).run()


class Annealing:
    """One cooling, from the search's best schedule, over all the time or iterations that the search has left."""

    def __init__(self, encoding: Encoding, search: Search, cooling: Callable[[Shop, Walk], Cooling]) -> None:
        self.encoding, self.search = encoding, search
        self.shop, first = begin(encoding, search.best or (), new_random(search.seed))
        add_up(self.shop, first)
        self.walks = [first, *(twin(first, new_random(search.seed, n)) for n in range(1, search.workers))]
        self.cooling = cooling(self.shop, first)
        self.paces = [Pace(search) for _ in self.walks]
        self.offered = self._record(first)

    def run(self) -> None:
        for number in range(1, ROUNDS + 1):
            if self.search.stopped():
                break
            in_threads(len(self.walks), partial(self._walk, number / ROUNDS))
            self._follow_the_leader()
        self._offer(min(range(len(self.walks)), key=lambda index: self._record(self.walks[index])))
        statistics = self.search.statistics
        statistics["moves"] = statistics.get("moves", 0) + sum(pace.iterations for pace in self.paces)

    def _walk(self, share: float, index: int) -> None:
        walk, pace = self.walks[index], self.paces[index]
        most = max(1, OPERATIONS_A_CALL // (len(walk.plan.entries) + 50))
        budget = self.search.parameters.get("iterations")
        moves = min(most, -(-budget // (ROUNDS * len(self.walks)))) if budget else most
        while pace.share_used() < share and not pace.is_over():
            anneal(self.shop, walk, self.cooling.goal, self.cooling.temperature(pace.share_used()), moves)
            pace.iterations += moves
            if budget or pace.may_offer():
                self._offer(index)

    def _follow_the_leader(self) -> None:
        leader = min(self.walks, key=self.cooling.cost)
        for walk in self.walks:
            if walk is not leader:
                for target, source in zip(walk.plan, leader.plan, strict=True):
                    np.copyto(target, source)
                add_up(self.shop, walk)

    def _offer(self, index: int) -> None:
        walk = self.walks[index]
        if (record := self._record(walk)) < self.offered:
            self.offered = record
            self.paces[index].offer(partial(operations_of, self.encoding, walk.best))

    @staticmethod
    def _record(walk: Walk) -> tuple[float, int]:
        return float(walk.best.totals["tardiness"][0]), int(walk.best.totals["makespan"][0])
