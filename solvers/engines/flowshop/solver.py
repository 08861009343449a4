"""The `flowshop` solver: each thread takes turns at ever wider beams and at iterated greedy from the best sequence.

A solution is one sequence of kinds, where a kind stands for lots with the same times. Every sequence is a valid
schedule, and each lot passes as early as it can. For the makespan, finding the best place for one lot takes time in
proportion to lots × machines (`insertion`). It follows Ruiz and Stützle (`greedy`), and Libralesso, Focke, Secardin
and Jost (`beam`).
"""

import math

import numpy as np

from solvers.engines.flowshop import exhaustive, greedy
from solvers.engines.flowshop.beam import SequenceBeam, bytes_per_node, new_criteria
from solvers.engines.flowshop.branching import EITHER
from solvers.engines.flowshop.insertion import new_tables
from solvers.engines.flowshop.line import BACK, FRONT, Kinds
from solvers.engines.flowshop.record import BestSequence
from solvers.engines.flowshop.shop import FlowShop
from solvers.engines.general import dispatch
from solvers.engines.greedy import Greedy
from solvers.engines.pacing import Pace
from solvers.problem import Problem
from solvers.search.compiling import samples
from solvers.search.state import Search
from solvers.shop.kernel import NEVER, in_threads, new_random

GROWTH = 1.5
BEAM_BYTES = 300e6
# The best weight of idleness in the guide depends on the shop, so each beam draws its own from this range.
EMPHASIS = (25, 120)
# Insertions of iterated greedy for each node of a beam. The beam is the stronger where its bound is tight.
GREEDY_SHARE_BUFFERED = 0.2
GREEDY_SHARE_OTHERWISE = 1.0
# Insertions before every sequence is tried: a good one to beat makes the others quick to dismiss.
HEAD_START = 5000


def prepare(problem: Problem) -> None:
    toy = next(sample for sample in samples() if sample.permutation and sample.objective == problem.objective)
    shop = FlowShop(toy)
    worker = FlowShopThread(shop, Search(toy, time_limit=3600), BestSequence(shop, shop.kinds), 0)
    greedy.advance(shop.line, worker.tables, worker.walk, worker.walk.trial[:], worker.random_state, 1)
    SequenceBeam(shop.line, shop.counts, new_criteria(shop.line, shop.counts, NEVER, FRONT, 1), 1).run(worker.pace)
    shop.operations_of(shop.kinds)
    if shop.line.is_cyclic:
        exhaustive.try_next(shop.line, worker.tables.tokens, shop.kinds, shop.kinds, np.zeros(1), 0)


def run(problem: Problem, search: Search) -> None:
    if search.best is None and problem.previous:
        dispatch.run(problem, search, first_only=True)
    shop = FlowShop(problem)
    record = BestSequence(shop, shop.sequence_of(search.best) if search.best else shop.longest_first())
    until_proved = search.part(until=lambda: record.is_optimal)
    workers = [FlowShopThread(shop, until_proved, record, number) for number in range(search.workers)]
    record.offer(workers[0].pace)
    if shop.line.is_cyclic and exhaustive.are_few(shop.line, shop.kinds):
        workers[0].try_all()
    else:
        in_threads(len(workers), lambda number: workers[number].alternate())
    record.offer(workers[0].pace)
    search.statistics["flowshop_iterations"] = sum(worker.pace.iterations for worker in workers)
    search.statistics["flowshop_beam_width"] = max(worker.widest for worker in workers)


class FlowShopThread:
    """One thread. An iteration is one insertion, one node of a beam or one sequence tried."""

    def __init__(self, shop: FlowShop, search: Search, record: BestSequence, number: int) -> None:
        self.shop = shop
        self.line = shop.line
        self.search = search
        self.record = record
        self.number = number
        self.lots = len(shop.kinds)
        self.tables = new_tables(shop.line.holds.shape[1], self.lots)
        self.walk = greedy.new_walk(shop.line, shop.longest_first(), placed=0)
        self.random_state = new_random(search.seed, number)
        self.random = np.random.default_rng([search.seed, number])
        self.pace = Pace(search)
        self.widest = 0

    def alternate(self) -> None:
        line = self.line
        workers = self.search.workers
        sides = [FRONT, BACK] if line.is_cyclic else [FRONT, BACK, EITHER] if line.holds.any() else [EITHER]
        share = GREEDY_SHARE_BUFFERED if sides == [EITHER] else GREEDY_SHARE_OTHERWISE
        width = GROWTH ** (self.number / workers)
        most = BEAM_BYTES / workers / bytes_per_node(line, self.lots)
        self._improve(self.walk, self.lots)
        while not self.pace.is_over():
            affordable = self.pace.iterations_left() / self.lots / (1 + share)
            self._take_turn(max(1, int(min(width, affordable))), int(self.random.choice(sides)), share)
            width = min(width * GROWTH, most)

    def try_all(self) -> None:
        self._improve(self.walk, HEAD_START)
        sequence = exhaustive.first_sequence(self.shop.kinds)
        cost = np.array([self.record.best[0]])
        best = self.record.best[1].copy()
        for count in self.pace.slices():
            has_more = exhaustive.try_next(self.line, self.tables.tokens, sequence, best, cost, count)
            self.pace.iterations += count
            self.record.submit(cost[0], best, self.pace)
            if not has_more:
                self._declare_optimal()
                return

    def _take_turn(self, width: int, side: int, share: float) -> None:
        """A beam from one end heeds no ceiling, so that its sequence can be polished even if it is not the best."""
        insertions = share * width * self.lots
        found = self._beam(width, side, int(self.record.best[0]) if side == EITHER else NEVER)
        if found is not None and side != EITHER:
            self._improve(greedy.new_walk(self.line, found, self.lots), insertions / 3)
            insertions *= 2 / 3
        cost, sequence = self.record.best
        if cost < self.walk.course.best_cost:
            self.walk = greedy.new_walk(self.line, sequence, self.lots)
        self._improve(self.walk, insertions)

    def _beam(self, width: int, side: int, ceiling: int) -> Kinds | None:
        emphasis = math.exp(self.random.uniform(*np.log(EMPHASIS)))
        criteria = new_criteria(self.line, self.shop.counts, ceiling, side, emphasis)
        beam = SequenceBeam(self.line, self.shop.counts, criteria, width)
        found = beam.run(self.pace)
        self.widest = max(self.widest, width)
        if found is not None:
            self.record.submit(self.shop.cost(found), found, self.pace)
        if beam.is_exact and not self.line.is_cyclic:
            self._declare_optimal()
        return found

    def _improve(self, walk: Greedy, insertions: float) -> None:
        for count in self.pace.slices(insertions):
            greedy.advance(self.line, self.tables, walk, walk.trial[:], self.random_state, count)
            self.pace.iterations += count
            self.record.submit(walk.course.best_cost, walk.best[:], self.pace)

    def _declare_optimal(self) -> None:
        """Where lots may overtake each other, the best sequence need not be the best schedule."""
        self.record.offer(self.pace)
        self.record.is_optimal = True
        if self.search.problem.permutation:
            self.search.prove(self.search.best_value or 0)
