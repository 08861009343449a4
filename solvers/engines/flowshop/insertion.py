"""The best place for one more lot in a sequence.

Taillard's acceleration times the sequence once from each end. Every place then costs one pass through the machines.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.flowshop.cycle import Tokens, cycle_time, new_tokens
from solvers.engines.flowshop.line import BACK, FRONT, Kinds, LineArrays, gate, pass_through
from solvers.engines.greedy import shift
from solvers.shop.kernel import NEVER, Ints, Random, below, inlined


class Tables(NamedTuple):
    leave: Ints
    """By side, number of lots from that side's end, and machine."""
    length: Ints
    """By place: the longest path with the new lot there."""
    tokens: Tokens


def new_tables(machines: int, lots: int) -> Tables:
    return Tables(np.zeros((2, lots, machines), np.int64), np.zeros(lots, np.int64), new_tokens(machines, lots))


@inlined
def insert_best(line: LineArrays, tables: Tables, sequence: Kinds, random: Random) -> float:
    """Move the sequence's last lot to its best place, and return the makespan or cycle time that results."""
    last = len(sequence) - 1
    for place in range(last + 1):
        tables.length[place] = 0
    for machine in range(line.holds.shape[1] if line.is_cyclic else 1):
        _measure_places(line, tables, sequence, machine)
    place = _shortest(tables.length[: last + 1], random)
    shift(sequence, last, place)
    return _settle_cycle(line, tables, sequence, place) if line.is_cyclic else float(tables.length[place])


@inlined
def _measure_places(line: LineArrays, tables: Tables, sequence: Kinds, through: int) -> None:
    """Raise `length` to the makespan; in a cyclic shop, to the longest path from machine `through` back to it."""
    machines = line.holds.shape[1]
    last = len(sequence) - 1
    front = tables.leave[FRONT]
    back = tables.leave[BACK]
    for machine in range(machines):
        is_cut_off = line.is_cyclic and machine != through
        front[0, machine] = back[0, machines - 1 - machine] = -NEVER // 2 if is_cut_off else 0
    for count in range(last):
        pass_through(line, FRONT, sequence[count], front[count], front[count + 1])
        pass_through(line, BACK, sequence[last - 1 - count], back[count], back[count + 1])
    kind = sequence[last]
    for place in range(last + 1):
        free = front[place]
        rest = back[last - place]
        time = -NEVER
        length = tables.length[place]
        for machine in range(machines):
            time = max(max(time, free[machine]) + line.duration[FRONT, machine, kind], gate(line, FRONT, machine, free))
            length = max(length, time + rest[np.uint64(machines - 1 - machine)])
        tables.length[place] = length


@inlined
def _shortest(lengths: Ints, random: Random) -> int:
    """Ties are drawn by lot, which lets the search drift across a plateau."""
    chosen = 0
    ties = 0
    for place, length in enumerate(lengths):
        if length < lengths[chosen]:
            chosen = place
            ties = 1
        elif length == lengths[chosen]:
            ties += 1
            chosen = place if below(random, ties) == 0 else chosen
    return chosen


@inlined
def _settle_cycle(line: LineArrays, tables: Tables, sequence: Kinds, first: int) -> float:
    """The lengths leave out the pallets, so they only bound the cycle time. Try each place that could still win."""
    chosen = current = first
    shortest = cycle_time(line, sequence, tables.tokens, tables.length[first], np.inf)
    for place in range(len(sequence)):
        if tables.length[place] < shortest and place != first:
            shift(sequence, current, place)
            current = place
            time = cycle_time(line, sequence, tables.tokens, tables.length[place], shortest)
            if time < shortest:
                chosen = place
                shortest = time
    shift(sequence, current, chosen)
    return shortest
