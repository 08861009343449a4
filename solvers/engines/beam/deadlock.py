"""Whether the lots that hold units can all get out of the shop.

A state can be doomed many moves before any lots wait in a circle. Doomed states keep the machines busy, so they look
good and would fill the beam. The question is NP-complete, but few lots hold units at once and neighbouring states ask
much the same, so a depth-first search with a memory nearly always settles it.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.beam.net import CellNet, Records, record
from solvers.engines.beam.states import States
from solvers.shop.kernel import Ints, inlined

DOOMED = 0
SAFE = 1
UNSETTLED = 2
MAX_POSITIONS = 200
"""Positions that one question may open. One that needs more is so tangled that it is seldom worth keeping."""
MEMORY_SLOTS = 2**17

FRAME = record(count=np.int64, key=np.int64, lot=np.int64, option=np.int64)


class DeadlockCheck(NamedTuple):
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


def new_deadlock_check(net: CellNet) -> DeadlockCheck:
    rows = MAX_POSITIONS + 1
    words = net.way_out.shape[1]
    return DeadlockCheck(
        frames=np.zeros(rows, FRAME),
        places=np.zeros((rows, net.machines["end_unit"][-1]), np.uint32),
        full=np.zeros((rows, words), np.int64),
        awaited=np.zeros(words, np.int64),
        memory=np.zeros(MEMORY_SLOTS, np.int64),
        visits=np.zeros(1, np.int64),
    )


@inlined
def can_clear(net: CellNet, states: States, row: int, check: DeadlockCheck) -> int:
    """SAFE, DOOMED, or UNSETTLED if the search gave up."""
    _load(net, states, row, check)
    depth = opened = 0
    while True:
        verdict = _judge(net, check, depth)
        if verdict == SAFE:
            for level in range(depth):
                _remember(check, level, SAFE)
            return SAFE
        opened += verdict == UNSETTLED
        if opened == MAX_POSITIONS:
            return UNSETTLED
        if verdict == DOOMED:
            depth -= 1
        while depth >= 0 and not _try_next_move(net, check, depth):
            _remember(check, depth, DOOMED)
            depth -= 1
        if depth < 0:
            return DOOMED
        depth += 1


@inlined
def _load(net: CellNet, states: States, row: int, check: DeadlockCheck) -> None:
    check.frames[0].count = 0
    for word in range(len(check.awaited)):
        check.full[0, word] = 0
    for token in range(states.heads[row].inside):
        _add_lot(net, check, 0, states.tokens[row, token].place)


@inlined
def _add_lot(net: CellNet, check: DeadlockCheck, depth: int, index: int) -> None:
    """A lot that holds no unit can wait until the shop is empty, so it is left out."""
    place = net.places[index]
    frame = check.frames[depth]
    if not place.holds:
        return
    spare = np.int64(net.machines[place.machine].end_unit - net.machines[place.machine].first_unit) - 1
    for lot in range(frame.count if spare else 0):
        spare -= net.places[check.places[depth, lot]].machine == place.machine
    check.full[depth, place.machine >> 6] |= np.int64(spare == 0) << (place.machine & 63)
    check.places[depth, frame.count] = index
    frame.count += 1


@inlined
def _judge(net: CellNet, check: DeadlockCheck, depth: int) -> int:
    """Let out the lots whose way is open, which can harm no other, and look up what remains."""
    frame = check.frames[depth]
    before = frame.count + 1
    while frame.count < before:
        before = frame.count
        kept = 0
        key = 0
        for lot in range(before):
            index = check.places[depth, lot]
            if _has_way_out(net, check, depth, index):
                _vacate(check, depth, net.places[index].machine)
            else:
                check.places[depth, kept] = index
                kept = kept + 1
                key = key + net.places[index].key
        frame.count = kept
        frame.key = key
        check.visits[0] += before
    if not frame.count:
        return SAFE
    frame.lot = frame.count - 1
    frame.option = 0
    known = check.memory[_slot(frame.key)]
    return known & 1 if known | 1 == frame.key | 1 else UNSETTLED


@inlined
def _has_way_out(net: CellNet, check: DeadlockCheck, depth: int, index: int) -> bool:
    if _meet(net.way_out, index, check.full, depth):
        return False
    own = net.places[index].machine
    while net.places[index].has_choice:
        arc = net.places[index].first_arc + 0
        while net.arcs[arc].machine != own and _has(check.full, depth, net.arcs[arc].machine):
            arc += 1
            if arc == net.places[index].end_arc:
                return False
        index = net.arcs[arc].target
    return not _meet(net.way_out, index, check.full, depth)


@inlined
def _try_next_move(net: CellNet, check: DeadlockCheck, depth: int) -> bool:
    """Fill the next row with the next untried move that closes no circle. The lot that moved last goes first."""
    frame = check.frames[depth]
    while frame.lot >= 0:
        place = net.places[check.places[depth, frame.lot]]
        lot = frame.lot
        arc = net.arcs[place.first_arc + frame.option]
        frame.option += 1
        if place.first_arc + frame.option == place.end_arc:
            frame.lot = lot - 1
            frame.option = 0
        if arc.machine == place.machine or not _has(check.full, depth, arc.machine):
            _move(net, check, depth, lot, arc.target)
            if not (net.places[arc.target].holds and _is_in_circle(net, check, depth + 1, arc.target)):
                return True
    return False


@inlined
def _move(net: CellNet, check: DeadlockCheck, depth: int, lot: int, target: int) -> None:
    count = check.frames[depth].count - 1
    for other in range(count):
        check.places[depth + 1, other] = check.places[depth, other + (other >= lot)]
    for word in range(len(check.awaited)):
        check.full[depth + 1, word] = check.full[depth, word]
    check.frames[depth + 1].count = count
    check.visits[0] += count
    _vacate(check, depth + 1, net.places[check.places[depth, lot]].machine)
    _add_lot(net, check, depth + 1, target)


@inlined
def _is_in_circle(net: CellNet, check: DeadlockCheck, depth: int, index: int) -> bool:
    """Whether every machine that a lot waits for, directly or through other lots, is full."""
    awaited = check.awaited
    grew = True
    for word in range(len(awaited)):
        awaited[word] = net.next_machines[index, word]
    while grew:
        for word in range(len(awaited)):
            if awaited[word] & ~check.full[depth, word]:
                return False
        grew = False
        for lot in range(check.frames[depth].count):
            other = check.places[depth, lot]
            machine = net.places[other].machine
            if awaited[machine >> 6] >> (machine & 63) & 1:
                for word in range(len(awaited)):
                    grew |= net.next_machines[other, word] & ~awaited[word] != 0
                    awaited[word] |= net.next_machines[other, word]
    return True


@inlined
def _remember(check: DeadlockCheck, depth: int, verdict: int) -> None:
    key = check.frames[depth].key
    check.memory[_slot(key)] = key & ~1 | verdict


@inlined
def _slot(key: int) -> int:
    return key >> 32 & (MEMORY_SLOTS - 1)


@inlined
def _vacate(check: DeadlockCheck, depth: int, machine: int) -> None:
    check.full[depth, machine >> 6] &= ~(1 << (machine & 63))


@inlined
def _has(sets: Ints, row: int, machine: int) -> bool:
    return sets[row, machine >> 6] >> (machine & 63) & 1 != 0


@inlined
def _meet(sets: Ints, row: int, others: Ints, other_row: int) -> bool:
    common = sets[row, 0] & others[other_row, 0]
    for word in range(1, sets.shape[1]):
        common |= sets[row, word] & others[other_row, word]
    return common != 0
