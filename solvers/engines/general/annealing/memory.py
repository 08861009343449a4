"""What moves lost when they were last tried. A cool walk draws the same few moves again and again.

It is asked before the move is made. Unlike the estimate from the tails, it holds for every objective and shop rule.
"""

from solvers.shop.arrays import Record, Table
from solvers.shop.kernel import inlined
from solvers.shop.moving import Move
from solvers.shop.plan import Plan

ENTRIES_AN_OP = 16
MOST_BITS = 17
# An odd number with well mixed bits, for hashing by multiplication.
MIXER = 0x2545F4914F6CDD1D


class Loss(Record):
    key: int
    at_least: float
    noted_at: int
    """How many moves had changed the walk's cost by then."""


def new_memory(ops: int) -> Table[Loss]:
    return Loss.table(1 << min(MOST_BITS, (ENTRIES_AN_OP * ops).bit_length()))


@inlined
def recall(memory: Table[Loss], plan: Plan, move: Move) -> Loss:
    """The move's entry, which is blank unless it was tried lately."""
    key = 1 if move.terms.keeps_order else 0
    for index in range(move.terms.wishes):
        wished = move.wishes[index]
        follower = plan.order[min(wished.position, len(plan.order) - 1)]
        key = ((key + wished.op + 1) * MIXER + follower) * MIXER
        key = ((key + 2 * wished.mode + wished.joins) * MIXER + wished.hold) * MIXER
    entry = memory[(key >> (64 - MOST_BITS)) & (len(memory) - 1)]
    if entry.key != key:
        entry.key = key
        entry.at_least = 0.0
    return entry
