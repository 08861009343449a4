"""One pass of the beam: layer k holds the most promising states after k firings.

A move that was possible before the clock's present time is late: an earlier firing of it would have been at least as
good. Late moves are tried only when the others do not fill the layer. A pass that drops states only for being
dominated, doomed or over the limit is exhaustive.
"""

from typing import NamedTuple

import numpy as np

from solvers.engines.beam.candidates import CANDIDATE, keep_better_half, pop, sift_up
from solvers.engines.beam.deadlock import DOOMED, UNSETTLED, DeadlockCheck, can_clear
from solvers.engines.beam.estimate import EstimateWeights, Forecast, estimate, new_outlook
from solvers.engines.beam.net import CellNet, Records, record
from solvers.engines.beam.states import (
    HELD,
    States,
    copy_shop,
    dominates,
    enabled_at,
    fire,
    lower_bound,
    new_states,
    set_initial,
)
from solvers.shop.kernel import NEVER, Floats, Ints, hot, inlined

CANDIDATES_PER_STATE = 8
MAX_ENTRIES = 64
"""Kinds of lot that one state considers starting."""

STATUS = record(
    width=np.int64,
    limit=np.int64,  # Only makespans up to this are of interest.
    first=np.int64,  # The row where the present layer begins.
    size=np.int64,
    expanded=np.int64,
    first_kept=np.int64,  # The row where the next layer begins.
    kept=np.int64,
    queued=np.int64,
    cutoff=np.float64,  # The heap has overflowed, and takes only estimates below this.
    late=np.bool_,  # Whether the late moves have their turn.
    cut=np.bool_,
    depth=np.int64,
    nodes=np.int64,
    found=np.bool_,  # A schedule, whose makespan is one above the limit.
    effort=np.int64,  # Roughly in nanoseconds, but the same in every run.
)
NODE = record(parent=np.int32, source=np.int32, target=np.int32)


class BeamArrays(NamedTuple):
    status: Records
    """One entry."""
    states: States
    """Two layers, and a last row for trying moves out."""
    heap: Records
    buckets: Ints
    """The next layer's rows, chained by marking."""
    chain: Ints
    trail: Records
    """How each kept state was reached. Node 0 is the end of the best schedule."""
    outlook: Forecast


def new_beam(net: CellNet, width: int, depth: int, limit: int) -> BeamArrays:
    """A beam at the initial state, with room for `depth` firings."""
    states = new_states(net, 2 * width + 1)
    status = np.zeros(1, STATUS)
    set_initial(net, states, 0)
    start = {"width": width, "limit": limit, "size": 1, "first_kept": width, "cutoff": np.inf, "nodes": 1}
    for field, value in start.items():
        status[field] = value
    return BeamArrays(
        status=status,
        states=states,
        heap=np.empty(CANDIDATES_PER_STATE * width + 1024, CANDIDATE),
        buckets=np.full(2 << width.bit_length(), -1),
        chain=np.empty(2 * width, np.int64),
        trail=np.empty(width * depth + 1, NODE),
        outlook=new_outlook(net, states),
    )


@hot
def follow(net: CellNet, prices: Floats, states: States, moves: Ints) -> None:
    """Fire given moves, each a source and a target, before the search begins."""
    for move in range(len(moves)):
        fire(net, prices, states, 0, moves[move, 0], moves[move, 1])


@hot
def advance(net: CellNet, guide: EstimateWeights, beam: BeamArrays, check: DeadlockCheck, effort: int) -> bool:
    """Go on for about this much effort. False once the pass is over."""
    status = beam.status[0]
    until = status.effort + effort
    while status.size and status.effort < until:
        if status.expanded < status.size:
            _expand(net, guide, beam, status.first + status.expanded)
            status.expanded += 1
        elif status.queued and status.kept < status.width:
            _consider(net, guide, beam, check)
        elif not status.late and status.kept < status.width:
            status.late = True
            status.expanded = 0
            status.cutoff = np.inf
        else:
            _next_layer(beam)
    return status.size > 0


@inlined
def _expand(net: CellNet, guide: EstimateWeights, beam: BeamArrays, row: int) -> None:
    """Queue the moves of each place's earliest lot, inside the shop and at its entrance."""
    states = beam.states
    inside = beam.states.heads[row].inside
    entries = _note_entries(net, guide, beam, row)
    for index in range(inside + entries):
        if index < inside:
            source = int(np.int64(states.tokens[row, index].place))
            ready = states.tokens[row, index].ready
            is_first = not index or states.tokens[row, index - 1].place != source
        else:
            source = guide.entry_order[index - inside]
            ready = net.places[source].lag
            is_first = states.waiting[row, source] > 0
        for arc in range(net.places[source].first_arc, net.places[source].end_arc if is_first else np.uint32(0)):
            machine = net.arcs[arc].machine
            time = enabled_at(net, states, row, source, ready, machine)
            is_late = time < states.heads[row].clock and net.machines[machine].per_unit == 1
            if time != HELD and is_late == beam.status[0].late:
                _queue(net, guide, beam, row, source, net.arcs[arc].target)
    beam.status[0].effort += 20 + 4 * (inside + entries)


@inlined
def _note_entries(net: CellNet, guide: EstimateWeights, beam: BeamArrays, row: int) -> int:
    """Tell the outlook which machines lots could start on. Returns how far down the entry order to look."""
    for machine in range(len(net.machines)):
        beam.outlook.machines[machine].release = NEVER
    found = 0
    for position in range(len(guide.entry_order)):
        kind = guide.entry_order[position]
        if not beam.states.waiting[row, kind]:
            continue
        found += 1
        if found > MAX_ENTRIES:
            beam.status[0].cut = True
            return position
        for arc in range(net.places[kind].first_arc, net.places[kind].end_arc):
            view = beam.outlook.machines[net.arcs[arc].machine]
            view.release = min(view.release, net.places[kind].lag)
    return len(guide.entry_order)


@inlined
def _queue(net: CellNet, guide: EstimateWeights, beam: BeamArrays, parent: int, source: int, target: int) -> None:
    status = beam.status[0]
    states = beam.states
    trial = len(beam.states.heads) - 1
    copy_shop(states, parent, trial)
    states.waiting[trial, net.places[source].kind] = states.waiting[parent, net.places[source].kind]
    fire(net, guide.prices, states, trial, source, target)
    value = estimate(net, guide, states, trial, beam.outlook)
    status.effort += 40 + 12 * states.heads[trial].inside + 8 * len(net.machines) + states.free.shape[1]
    if value >= status.cutoff:
        return
    candidate = beam.heap[status.queued]
    candidate.estimate = value
    candidate.parent = parent
    candidate.deferred = False
    candidate.source = source
    candidate.target = target
    sift_up(beam.heap, status.queued)
    status.queued += 1
    if status.queued == len(beam.heap) - 1:
        status.queued = keep_better_half(beam.heap, status.queued)
        status.cutoff = beam.heap[status.queued - 1].estimate
        status.cut = True


@inlined
def _consider(net: CellNet, guide: EstimateWeights, beam: BeamArrays, check: DeadlockCheck) -> None:
    """Keep the best candidate, drop it, or put it back with a penalty for crowding its marking."""
    status = beam.status[0]
    states = beam.states
    pop(beam.heap, status.queued)
    status.queued -= 1
    candidate = beam.heap[status.queued]
    row = status.first_kept + status.kept
    copy_shop(states, candidate.parent, row)
    for kind in range(len(net.lots)):
        states.waiting[row, kind] = states.waiting[candidate.parent, kind]
    fire(net, guide.prices, states, row, candidate.source, candidate.target)
    status.effort += 150 + 4 * len(net.machines) + len(net.lots) // 4 + states.free.shape[1]
    peers = _count_peers(beam, row)
    if peers < 0 or lower_bound(net, states, row) > status.limit:
        return
    if peers and not candidate.deferred:
        candidate.estimate = candidate.estimate + guide.crowding * peers
        candidate.deferred = True
        sift_up(beam.heap, status.queued)
        status.queued += 1
    elif peers or _is_safe(net, beam, check, row):
        _keep(beam, row, candidate.source, candidate.target)


@inlined
def _count_peers(beam: BeamArrays, row: int) -> int:
    """How many kept states have this one's marking; -1 if one of them dominates it."""
    marking = beam.states.heads[row].marking
    peers = 0
    other = beam.buckets[marking & (len(beam.buckets) - 1)]
    while other >= 0:
        if beam.states.heads[other].marking == marking:
            beam.status[0].effort += 15
            if dominates(beam.states, other, row):
                return -1
            peers += 1
        other = beam.chain[other]
    return peers


@inlined
def _is_safe(net: CellNet, beam: BeamArrays, check: DeadlockCheck, row: int) -> bool:
    """A doubtful state is kept only while the pass can still be exhaustive."""
    check.visits[0] = 0
    verdict = can_clear(net, beam.states, row, check)
    beam.status[0].effort += 8 * check.visits[0]
    return verdict != DOOMED and not (verdict == UNSETTLED and beam.status[0].cut)


@inlined
def _keep(beam: BeamArrays, row: int, source: int, target: int) -> None:
    status = beam.status[0]
    head = beam.states.heads[row]
    is_final = not head.inside and not head.outside
    node = beam.trail[0 if is_final else status.nodes]
    node.parent = head.node
    node.source = source
    node.target = target
    if is_final:
        status.found = True
        status.limit = head.finish - 1
        return
    head.node = status.nodes
    status.nodes += 1
    bucket = head.marking & (len(beam.buckets) - 1)
    beam.chain[row] = beam.buckets[bucket]
    beam.buckets[bucket] = row
    status.kept += 1


@inlined
def _next_layer(beam: BeamArrays) -> None:
    status = beam.status[0]
    for row in range(status.first_kept, status.first_kept + status.kept):
        beam.buckets[beam.states.heads[row].marking & (len(beam.buckets) - 1)] = -1
    status.cut |= status.queued > 0 or not status.late
    status.first, status.first_kept = status.first_kept, status.first
    status.size = status.kept
    status.depth = status.depth + 1
    status.expanded = status.kept = status.queued = 0
    status.late = False
    status.cutoff = np.inf
