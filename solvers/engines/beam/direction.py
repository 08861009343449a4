"""One direction of time through a cell, and passes of the beam along it."""

import time
from typing import NamedTuple

import numpy as np

from solvers.engines.beam.building import cell_net
from solvers.engines.beam.cell import Cell
from solvers.engines.beam.deadlock import DeadlockCheck
from solvers.engines.beam.estimate import EstimateWeights
from solvers.engines.beam.layers import BeamArrays, advance, follow, new_beam
from solvers.engines.pacing import Pace
from solvers.shop.kernel import Ints

SLICE_EFFORT = 10_000_000
NO_MOVES = np.zeros((0, 2), np.int64)


class Pass(NamedTuple):
    guide: EstimateWeights
    width: int
    limit: int
    """The longest makespan of interest."""
    opening: Ints = NO_MOVES
    """Moves that are fired before the search begins."""


class PassResult(NamedTuple):
    moves: Ints | None
    """The best firing sequence found within the limit."""
    is_exhaustive: bool
    """No sequence within the limit that has this opening is better."""
    effort: int
    states: int
    speed: float
    """States kept in a second."""


class Direction:
    def __init__(self, cell: Cell, random: np.random.Generator) -> None:
        self.cell = cell
        self.net = cell_net(cell, random)
        self.depth = int(self.net.lots @ [max(len(stages) for stages in routes) for routes in cell.routes])
        sample = new_beam(self.net, 1, self.depth, 0)
        self.bytes_per_width = sum(array.nbytes for array in sample.states) + sample.trail.nbytes + 256

    def sweep(self, plan: Pass, check: DeadlockCheck, pace: Pace) -> PassResult:
        """Run a pass. Each state kept is an iteration, and the beam narrows when it would outlast the budget."""
        began = time.monotonic()
        depth = self.depth - len(plan.opening)
        beam = new_beam(self.net, plan.width, depth, plan.limit)
        status = beam.status[0]
        follow(self.net, plan.guide.prices, beam.states, plan.opening)
        before = pace.iterations
        going = True
        speed = 0.0
        while going and not pace.is_over():
            going = advance(self.net, plan.guide, beam, check, SLICE_EFFORT)
            pace.iterations = before + int(status["nodes"])
            speed = int(status["nodes"]) / max(time.monotonic() - began, 1e-6)
            if going and status["depth"] > depth // 10:
                affordable = 0.9 * pace.affordable(speed) / max(1, depth - status["depth"])
                status["width"] = np.clip(affordable, 1, plan.width)
        moves = np.concatenate([plan.opening, _best_moves(beam)]) if status["found"] else None
        return PassResult(moves, not going and not status["cut"], int(status["effort"]), int(status["nodes"]), speed)


def _best_moves(beam: BeamArrays) -> Ints:
    moves = []
    node = 0
    while node >= 0:
        node, source, target = beam.trail[node].item()
        moves.append((source, target))
    return np.array(moves[::-1], np.int64)
