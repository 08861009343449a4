"""Iterated greedy on a line, by Taillard's search for a lot's best place."""

from typing import cast

from solvers.engines.flowshop.insertion import Tables, insert_best
from solvers.engines.flowshop.line import FRONT, Kinds, LineArrays
from solvers.engines.greedy import Greedy, new_course, note_cost, pick_lot
from solvers.shop.arrays import Table
from solvers.shop.kernel import Random, hot

REMOVED = 4
# As a share of the mean duration.
TEMPERATURE = 0.04


def new_walk(line: LineArrays, sequence: Kinds, placed: int) -> Greedy:
    """Start with so many of the sequence's lots in place. The others are inserted in turn."""
    temperature = TEMPERATURE * float(line.duration[FRONT][:, sequence].mean())
    trial, accepted, best = (cast(Table[int], sequence.copy()) for _ in range(3))
    return Greedy(
        trial=trial, accepted=accepted, best=best, course=new_course(placed, (REMOVED, REMOVED), 0, temperature)
    )


@hot
def advance(line: LineArrays, tables: Tables, walk: Greedy, trial: Kinds, random: Random, insertions: int) -> None:
    """`trial` is the walk's own, as an array that can be sliced."""
    for _ in range(insertions):
        note_cost(walk, insert_best(line, tables, trial[: pick_lot(walk, random)], random))
