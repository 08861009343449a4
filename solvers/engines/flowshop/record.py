"""The best sequence that any thread has found."""

import math
import threading

from solvers.engines.flowshop.line import Kinds
from solvers.engines.flowshop.shop import FlowShop
from solvers.engines.pacing import Pace


class BestSequence:
    def __init__(self, shop: FlowShop, sequence: Kinds) -> None:
        self.best = (shop.cost(sequence), sequence)
        """Its makespan or cycle time, and the sequence. One value, so that a reader never sees half a change."""
        self.is_optimal = False
        self._shop = shop
        self._offered = math.inf
        self._lock = threading.Lock()

    def submit(self, cost: float, sequence: Kinds, pace: Pace) -> None:
        with self._lock:
            if cost < self.best[0]:
                self.best = (cost, sequence.copy())
        if pace.may_offer():
            self.offer(pace)

    def offer(self, pace: Pace) -> None:
        """Hand the best sequence to the search, unless it has it already."""
        cost, sequence = self.best
        if cost < self._offered:
            pace.offer(lambda: self._shop.operations_of(sequence))
            self._offered = cost
