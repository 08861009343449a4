"""One beam search for a short makespan: layer by layer, only the children with the best guides go on."""

import numpy as np

from solvers.engines.flowshop.branching import ChildEstimates, Children, Criteria, Layer, expand, place
from solvers.engines.flowshop.line import FRONT, Kinds, LineArrays
from solvers.engines.pacing import Pace
from solvers.shop.kernel import Ints


def new_criteria(line: LineArrays, counts: Ints, ceiling: int, side: int, emphasis: float) -> Criteria:
    """`emphasis` weighs idleness against the bound. The less slack a machine has, the more its idleness counts."""
    load = line.duration @ counts
    urgency = 1 / np.maximum(ceiling - load, 1)
    return Criteria(ceiling, side, load, (emphasis * urgency / urgency[FRONT].sum()).astype(np.float32))


def bytes_per_node(line: LineArrays, lots: int) -> int:
    """Two layers, room for three children, and the trail back to the root."""
    _, machines, kinds = line.duration.shape
    return 2 * (32 * machines + 4 * kinds) + 3 * 25 + 9 * lots


class SequenceBeam:
    def __init__(self, line: LineArrays, counts: Ints, criteria: Criteria, width: int) -> None:
        self.is_exact = True
        """No child under the ceiling has been dropped, so nothing beats both the ceiling and the outcome."""
        self._line = line
        self._counts = counts
        self._criteria = criteria
        self._width = width
        shape = (2, len(counts))
        room = 3 * width + 4 * len(counts)
        self._estimates = ChildEstimates(
            np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape, np.float32)
        )
        self._children = Children(
            np.zeros(room), np.zeros(room, np.uint32), np.zeros(room, np.uint32), np.zeros(room, np.uint8)
        )

    def run(self, pace: Pace) -> Kinds | None:
        """The best sequence under the ceiling that the beam reaches. Expanding a node is one iteration."""
        empty = np.zeros((1, *self._line.holds.shape), np.int64)
        layer = Layer(empty, empty.copy(), self._counts[np.newaxis].astype(np.int32))
        trail = []
        for _ in range(self._counts.sum()):
            count = self._select(layer, pace)
            if not count:
                return None
            parent, kind, side = (column[:count].copy() for column in self._children[1:])
            layer = Layer._make(column.take(parent, axis=0) for column in layer)
            place(self._line, layer, self._children)
            trail.append((parent, kind, side))
        node = (layer.free[:, 0] + layer.free[:, 1, ::-1]).max(axis=1).argmin()
        sequence: list[int] = []
        for parent, kind, side in reversed(trail):
            sequence.insert(0 if side[node] == FRONT else len(sequence), kind[node])
            node = parent[node]
        return np.array(sequence, np.uint32)

    def _select(self, layer: Layer, pace: Pace) -> int:
        """Put the layer's best children first in `_children` and return their number: 0 if the budget ran out."""
        node = 0
        count = 0
        cut = np.inf
        for nodes in pace.slices(len(layer.left)):
            stop = node + nodes
            while node < stop:
                span = (node, stop, count)
                node, count = expand(self._line, self._criteria, layer, self._estimates, self._children, span, cut)
                if node < stop:
                    count, cut = self._width, self._trim(count)
            pace.iterations += nodes
        if node < len(layer.left):
            self.is_exact = False
            return 0
        if count > self._width:
            self._trim(count)
        return min(count, self._width)

    def _trim(self, count: int) -> float:
        """Keep a beam's width of children, and return the worst guide among them."""
        kept = np.argpartition(self._children.guide[:count], self._width - 1)[: self._width]
        for column in self._children:
            column[: self._width] = column[kept]
        self.is_exact = False
        return float(self._children.guide[self._width - 1])
