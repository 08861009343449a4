"""The `openshop` solver: each thread rebuilds a schedule of its own.

A solution is the sequence in which the operations are placed, each as soon as its lot and its machine are free, so
every sequence is a valid schedule. A move keeps the sequence up to a random point and places the rest anew
(`rebuilding`). Each placement looks at the operations that are left.
"""

import numpy as np

from solvers.engines.general import dispatch
from solvers.engines.openshop.rebuilding import BEST, RebuildingState, advance, replay
from solvers.engines.openshop.shop import OpenShop
from solvers.engines.pacing import Pace
from solvers.problem import Problem
from solvers.search.compiling import samples
from solvers.search.state import Search
from solvers.shop.kernel import Ints, Random, in_threads, new_random


def prepare(problem: Problem) -> None:
    """The kernels are the same for every problem, so the smallest compiles them."""
    shop = OpenShop(next(samples()))
    advance(shop.work, shop.new_partial(), _new_walk(shop, np.arange(len(shop.work.lot))), new_random(0), 0)


def run(problem: Problem, search: Search) -> None:
    if search.best is None:
        dispatch.run(problem, search, first_only=True)
    if search.best is None or search.stopped():
        return
    shop = OpenShop(problem)
    start = shop.sequence_of(search.best)
    steps = in_threads(search.workers, lambda number: _walk(shop, start, search, new_random(search.seed, number)))
    search.statistics["openshop_steps"] = sum(steps)


def _new_walk(shop: OpenShop, sequence: Ints) -> RebuildingState:
    """A limit below zero makes the first trial begin from an empty shop."""
    makespans = np.full(3, replay(shop.work, shop.new_partial(), sequence))
    mean_duration = float(shop.work.duration.mean())
    return RebuildingState(np.tile(sequence, (3, 1)), makespans, np.array([0, -1]), np.zeros(3), mean_duration)


def _walk(shop: OpenShop, start: Ints, search: Search, random: Random) -> int:
    partial = shop.new_partial()
    walk = _new_walk(shop, start)
    pace = Pace(search)

    def report() -> None:
        pace.offer_if_better(walk.makespans[BEST], lambda: shop.operations_of(walk.sequences[BEST]))

    for steps in pace.slices():
        pace.iterations += advance(shop.work, partial, walk, random, steps)
        if pace.may_offer():
            report()
    report()
    return pace.iterations
