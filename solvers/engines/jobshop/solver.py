"""The `tabu` solver: each thread relinks two elite schedules, improves the outcome and hands it back to the pool.

A solution is a sequence of operations on each unit, held as a disjunctive graph (`graph`). The graph never has a
cycle, and every operation starts as early as it allows. A move is estimated in constant time (`chain`), and making one
retimes the graph in linear time. The whole follows the tabu search with path relinking of Peng, Lü and Cheng.
"""

import numpy as np

from solvers.engines.general import dispatch
from solvers.engines.jobshop.elites import Elite, relink
from solvers.engines.jobshop.graph import rebuild
from solvers.engines.jobshop.memory import BEST, forget, new_memory
from solvers.engines.jobshop.shop import Draft, JobShop
from solvers.engines.jobshop.tabu import SavedGraph, advance
from solvers.engines.pacing import Pace
from solvers.engines.pool import DiversePool
from solvers.model.features import features_of
from solvers.problem import Problem
from solvers.search.compiling import samples
from solvers.search.state import Search
from solvers.shop.kernel import in_threads, new_random

# A tabu search ends after this many iterations without a gain, for each operation.
PATIENCE = 10
MOST_ELITES = 30
FOUNDING_SHARE = 0.06
SPACING = 0.4


def prepare(problem: Problem) -> None:
    """The kernels are the same for every problem, so the smallest compiles them."""
    toy = next(sample for sample in samples() if not features_of(sample))
    shop = JobShop(toy)
    worker = TabuThread(shop, Search(toy, time_limit=1), 0)
    worker.improve(shop.random_draft(worker.random))


def run(problem: Problem, search: Search) -> None:
    if search.best is None:
        dispatch.run(problem, search, first_only=True)
    if search.best is None or search.stopped():
        return
    shop = JobShop(problem)
    pool = DiversePool(Elite.distance, MOST_ELITES, FOUNDING_SHARE, SPACING)
    start = shop.draft_of(search.best)
    workers = [TabuThread(shop, search, number) for number in range(search.workers)]
    in_threads(len(workers), lambda number: workers[number].evolve(pool, start))
    search.statistics["tabu_iterations"] = sum(worker.pace.iterations for worker in workers)
    search.statistics["tabu_searches"] = sum(worker.searches for worker in workers)


class TabuThread:
    """One thread's graph, memory and budget."""

    def __init__(self, shop: JobShop, search: Search, number: int) -> None:
        self.shop = shop
        self.graph = shop.new_graph()
        self.memory = new_memory(shop.nodes, new_random(search.seed, number))
        self.random = np.random.default_rng([search.seed, number])
        self.pace = Pace(search)
        self.searches = 0

    def evolve(self, pool: DiversePool[Elite], draft: Draft) -> None:
        while not self.pace.is_over():
            elite = Elite(self.improve(draft))
            pool.add(elite, elite.makespan, self.pace.share_used())
            parents = pool.parents(self.random)
            draft = relink(*parents, self.shop.lot, self.random) if parents else self.shop.random_draft(self.random)

    def improve(self, draft: Draft) -> SavedGraph:
        """Run a tabu search from the draft until it stalls or the budget ends, and return its best schedule."""
        graph = self.graph
        choices = self.shop.choices
        size = self.shop.size
        graph.order[:], graph.unit[:size], graph.duration[:size] = draft
        rebuild(graph)
        forget(self.memory)
        best = SavedGraph(*(getattr(graph, name)[:size].copy() for name in SavedGraph._fields))
        advance(graph, choices, self.memory, best, 0, 0)
        for iterations in self.pace.slices():
            done = advance(graph, choices, self.memory, best, iterations, PATIENCE * size)
            self.pace.iterations += done
            if done < iterations:
                break
            if self.pace.may_offer():
                self._report(best)
        self._report(best)
        self.searches += 1
        return best

    def _report(self, best: SavedGraph) -> None:
        self.pace.offer_if_better(self.memory.counters[BEST], lambda: self.shop.operations_of(best))
