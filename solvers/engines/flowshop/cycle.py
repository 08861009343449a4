"""The cycle time of a sequence, fast enough to rank millions of them.

What one cycle hands to the next are tokens: each machine, and each lot's pallet. The cycle time is the greatest mean
length of a circuit from token to token. This finds it without building the event graph that `solvers.nets` analyses:
it runs cycles against a guess, and raises the guess whenever a circuit turns out to need longer.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.flowshop.line import FRONT, Kinds, LineArrays
from solvers.shop.kernel import Ints, hot, inlined

NONE = -1


class Tokens(NamedTuple):
    """Machines first, then pallets by position. Ticks are multiplied by the guess's denominator, to stay whole."""

    ready: Ints
    """The latest, within its cycle, that the token has been ready."""
    cause: Ints
    """The token of the cycle before that made it so late."""
    lapse: Ints
    """The ticks from that token to this one."""
    next_ready: Ints
    next_cause: Ints
    visitor: Ints


def new_tokens(machines: int, lots: int) -> Tokens:
    return Tokens(*np.zeros((len(Tokens._fields), machines + lots), np.int64))


@hot
def cycle_time(line: LineArrays, sequence: Kinds, tokens: Tokens, at_least: int, enough: float) -> float:
    """The cycle time, known to be `at_least` so long. It stops at any value from `enough` up."""
    count = line.holds.shape[1] + len(sequence)
    ticks = at_least
    cycles = 1
    while ticks / cycles < enough:
        longer_ticks, longer_cycles = _longer_circuit(line, sequence, tokens, count, ticks, cycles)
        if longer_ticks / longer_cycles <= ticks / cycles:
            break
        ticks = longer_ticks
        cycles = longer_cycles
    return ticks / cycles


@inlined
def _longer_circuit(
    line: LineArrays, sequence: Kinds, tokens: Tokens, count: int, ticks: int, cycles: int
) -> tuple[int, int]:
    """Bellman-Ford: the ticks and cycles of a circuit with a greater mean than the guess, or else the guess."""
    for token in range(count):
        tokens.ready[token] = 0
        tokens.cause[token] = NONE
    for _ in range(count + 1):
        _run_cycle(line, sequence, tokens, cycles)
        if not _fall_behind(tokens, count, ticks):
            break
        lapse, length = _slowest_circuit(tokens, count)
        if length:
            return lapse // cycles, length
    return ticks, cycles


@inlined
def _run_cycle(line: LineArrays, sequence: Kinds, tokens: Tokens, scale: int) -> None:
    """`pass_through` for every lot, noting for each time the token that it goes back to."""
    machines = line.holds.shape[1]
    free = tokens.next_ready
    holder = tokens.next_cause
    for machine in range(machines):
        free[machine] = tokens.ready[machine]
        holder[machine] = machine
    for position, kind in enumerate(sequence):
        pallet = cause = machines + position
        time = tokens.ready[pallet]
        for machine in range(machines):
            cause = holder[machine] if free[machine] >= time else cause
            time = max(time, free[machine])
            time += scale * line.duration[FRONT, machine, kind]
            if line.holds[FRONT, machine]:
                cause = holder[machine + 1] if free[machine + 1] > time else cause
                time = max(time, free[machine + 1])
            free[machine] = time
            holder[machine] = cause
        free[pallet] = time
        holder[pallet] = cause


@inlined
def _fall_behind(tokens: Tokens, count: int, ticks: int) -> bool:
    """Take over every token that the cycle just run made later than before. False if there is none."""
    is_behind = False
    for token in range(count):
        if tokens.next_ready[token] - ticks > tokens.ready[token]:
            tokens.cause[token] = tokens.next_cause[token]
            is_behind = True
            tokens.lapse[token] = tokens.next_ready[token] - tokens.ready[tokens.next_cause[token]]
    for token in range(count):
        tokens.ready[token] = max(tokens.ready[token], tokens.next_ready[token] - ticks)
    return is_behind


@inlined
def _slowest_circuit(tokens: Tokens, count: int) -> tuple[int, int]:
    """The lapse and the length of the slowest circuit of causes. The length is 0 if they form none."""
    slowest = 0
    slowest_length = 0
    for token in range(count):
        tokens.visitor[token] = NONE
    for first in range(count):
        token = first
        while token != NONE and tokens.visitor[token] == NONE:
            tokens.visitor[token] = first
            token = tokens.cause[token]
        if token == NONE or tokens.visitor[token] != first:
            continue
        lapse = tokens.lapse[token]
        length = 1
        other = tokens.cause[token]
        while other != token:
            lapse = lapse + tokens.lapse[other]
            length = length + 1
            other = tokens.cause[other]
        if lapse * slowest_length >= slowest * length:
            slowest = lapse
            slowest_length = length
    return slowest, slowest_length
