"""Whether the lots that hold units can all get out of the shop.

A state can be doomed many moves before any lots wait in a circle. Doomed states keep the machines busy, so they look
good and would fill the beam. The question is NP-complete, but few lots hold units at once and neighbouring states ask
much the same, so a depth-first search with a memory nearly always settles it.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.beam.net import Net, Records, record
from solvers.engines.beam.states import States
from solvers.shop.kernel import Ints, inlined

DOOMED, SAFE, UNSETTLED = 0, 1, 2
MAX_POSITIONS = 200
"""Positions that one question may open. One that needs more is so tangled that it is seldom worth keeping."""
MEMORY_SLOTS = 2**17

FRAME = record(count=np.int64, key=np.int64, lot=np.int64, option=np.int64)


class Clearing(NamedTuple):
    """The stack of the search, one position to a row, and what it has learned."""

    frames: Records
    """How many lots are left, and the next move to try."""
    places: Records
    full: Ints
    """Bit sets of the machines whose units are all held."""
    awaited: Ints
    memory: Ints
    """Keys of positions, with the verdict in the lowest bit."""
    visits: Ints
    """One number: lots looked at so far, as a measure of effort."""


def new_clearing(net: Net) -> Clearing:
    rows, words = MAX_POSITIONS + 1, net.way_out.shape[1]
    return Clearing(
        frames=np.zeros(rows, FRAME),
        places=np.zeros((rows, net.machines["end_unit"][-1]), np.uint32),
        full=np.zeros((rows, words), np.int64),
        awaited=np.zeros(words, np.int64),
        memory=np.zeros(MEMORY_SLOTS, np.int64),
        visits=np.zeros(1, np.int64),
    )


@inlined
def can_clear(net: Net, states: States, row: int, clearing: Clearing) -> int:
    """SAFE, DOOMED, or UNSETTLED if the search gave up."""
    _load(net, states, row, clearing)
    depth = opened = 0
    while True:
        verdict = _judge(net, clearing, depth)
        if verdict == SAFE:
            for level in range(depth):
                _remember(clearing, level, SAFE)
            return SAFE
        opened += verdict == UNSETTLED
        if opened == MAX_POSITIONS:
            return UNSETTLED
        if verdict == DOOMED:
            depth -= 1
        while depth >= 0 and not _try_next_move(net, clearing, depth):
            _remember(clearing, depth, DOOMED)
            depth -= 1
        if depth < 0:
            return DOOMED
        depth += 1


@inlined
def _load(net: Net, states: States, row: int, clearing: Clearing) -> None:
    clearing.frames[0].count = 0
    for word in range(len(clearing.awaited)):
        clearing.full[0, word] = 0
    for token in range(states.heads[row].inside):
        _add_lot(net, clearing, 0, states.tokens[row, token].place)


@inlined
def _add_lot(net: Net, clearing: Clearing, depth: int, index: int) -> None:
    """A lot that holds no unit can wait until the shop is empty, so it is left out."""
    place, frame = net.places[index], clearing.frames[depth]
    if not place.holds:
        return
    spare = np.int64(net.machines[place.machine].end_unit - net.machines[place.machine].first_unit) - 1
    for lot in range(frame.count if spare else 0):
        spare -= net.places[clearing.places[depth, lot]].machine == place.machine
    clearing.full[depth, place.machine >> 6] |= np.int64(spare == 0) << (place.machine & 63)
    clearing.places[depth, frame.count] = index
    frame.count += 1


@inlined
def _judge(net: Net, clearing: Clearing, depth: int) -> int:
    """Let out the lots whose way is open, which can harm no other, and look up what remains."""
    frame = clearing.frames[depth]
    before = frame.count + 1
    while frame.count < before:
        before, kept, key = frame.count, 0, 0
        for lot in range(before):
            index = clearing.places[depth, lot]
            if _has_way_out(net, clearing, depth, index):
                _vacate(clearing, depth, net.places[index].machine)
            else:
                clearing.places[depth, kept] = index
                kept, key = kept + 1, key + net.places[index].key
        frame.count, frame.key = kept, key
        clearing.visits[0] += before
    if not frame.count:
        return SAFE
    frame.lot, frame.option = frame.count - 1, 0
    known = clearing.memory[_slot(frame.key)]
    return known & 1 if known | 1 == frame.key | 1 else UNSETTLED


@inlined
def _has_way_out(net: Net, clearing: Clearing, depth: int, index: int) -> bool:
    if _meet(net.way_out, index, clearing.full, depth):
        return False
    own = net.places[index].machine
    while net.places[index].has_choice:
        arc = net.places[index].first_arc + 0
        while net.arcs[arc].machine != own and _has(clearing.full, depth, net.arcs[arc].machine):
            arc += 1
            if arc == net.places[index].end_arc:
                return False
        index = net.arcs[arc].target
    return not _meet(net.way_out, index, clearing.full, depth)


@inlined
def _try_next_move(net: Net, clearing: Clearing, depth: int) -> bool:
    """Fill the next row with the next untried move that closes no circle. The lot that moved last goes first."""
    frame = clearing.frames[depth]
    while frame.lot >= 0:
        place = net.places[clearing.places[depth, frame.lot]]
        lot, arc = frame.lot, net.arcs[place.first_arc + frame.option]
        frame.option += 1
        if place.first_arc + frame.option == place.end_arc:
            frame.lot, frame.option = lot - 1, 0
        if arc.machine == place.machine or not _has(clearing.full, depth, arc.machine):
            _move(net, clearing, depth, lot, arc.target)
            if not (net.places[arc.target].holds and _is_in_circle(net, clearing, depth + 1, arc.target)):
                return True
    return False


@inlined
def _move(net: Net, clearing: Clearing, depth: int, lot: int, target: int) -> None:
    count = clearing.frames[depth].count - 1
    for other in range(count):
        clearing.places[depth + 1, other] = clearing.places[depth, other + (other >= lot)]
    for word in range(len(clearing.awaited)):
        clearing.full[depth + 1, word] = clearing.full[depth, word]
    clearing.frames[depth + 1].count = count
    clearing.visits[0] += count
    _vacate(clearing, depth + 1, net.places[clearing.places[depth, lot]].machine)
    _add_lot(net, clearing, depth + 1, target)


@inlined
def _is_in_circle(net: Net, clearing: Clearing, depth: int, index: int) -> bool:
    """Whether every machine that a lot waits for, directly or through other lots, is full."""
    awaited, grew = clearing.awaited, True
    for word in range(len(awaited)):
        awaited[word] = net.next_machines[index, word]
    while grew:
        for word in range(len(awaited)):
            if awaited[word] & ~clearing.full[depth, word]:
                return False
        grew = False
        for lot in range(clearing.frames[depth].count):
            other = clearing.places[depth, lot]
            machine = net.places[other].machine
            if awaited[machine >> 6] >> (machine & 63) & 1:
                for word in range(len(awaited)):
                    grew |= net.next_machines[other, word] & ~awaited[word] != 0
                    awaited[word] |= net.next_machines[other, word]
    return True


@inlined
def _remember(clearing: Clearing, depth: int, verdict: int) -> None:
    key = clearing.frames[depth].key
    clearing.memory[_slot(key)] = key & ~1 | verdict


@inlined
def _slot(key: int) -> int:
    return key >> 32 & (MEMORY_SLOTS - 1)


@inlined
def _vacate(clearing: Clearing, depth: int, machine: int) -> None:
    clearing.full[depth, machine >> 6] &= ~(1 << (machine & 63))


@inlined
def _has(sets: Ints, row: int, machine: int) -> bool:
    return sets[row, machine >> 6] >> (machine & 63) & 1 != 0


@inlined
def _meet(sets: Ints, row: int, others: Ints, other_row: int) -> bool:
    common = sets[row, 0] & others[other_row, 0]
    for word in range(1, sets.shape[1]):
        common |= sets[row, word] & others[other_row, word]
    return common != 0
