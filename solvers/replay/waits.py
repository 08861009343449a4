"""The walk that notes what each node waits for. Like `walk`, it runs in Python and in numba."""

from collections.abc import Sequence

from solvers.replay import walk
from solvers.replay.rows import NONE, ORDER, RELEASE, TICK, Arc, Lists, Node, Times, Why


def source_node(times: Times, arc: Arc) -> int:
    if arc.kind in (TICK, RELEASE):
        return NONE
    return times.last_node[arc.source] if arc.kind == ORDER else arc.source


def note_holds(lists: Lists, times: Times, why: Why, first: int, last: int, are_people: bool) -> None:
    for number in range(first, last):
        pool = times.chosen[number] if are_people else lists.holds[number].pool
        chunk = walk.last_chunk_for(lists, times, pool, lists.holds[number].share)
        if times.free[chunk] > why.free:
            why.free = times.free[chunk]
            why.pool = pool
            why.is_person = are_people
            why.culprit = times.holder[chunk]


def note_waits(lists: Lists, times: Times, own: Node, why: Why) -> None:
    """The operations of a batch all wait for the arcs of its first. Where waits tie, its own are named."""
    node = lists.nodes[own.leader] if own.leader != NONE else own
    why.arc = why.lot_arc = why.pool = why.culprit = why.lot_culprit = NONE
    for number in range(node.arcs_from, node.arcs_to):
        arc = lists.arcs[number]
        until = walk.arc_time(lists, times, node, arc, node.work)
        is_own = arc.owner == own.operation
        if is_own and arc.is_of_lot and until > why.ready:
            why.ready = until
            why.lot_arc = number
            why.lot_culprit = source_node(times, arc)
        if until > why.free or (until == why.free > 0 and is_own and lists.arcs[why.arc].owner != own.operation):
            why.free = until
            why.arc = number
            why.culprit = source_node(times, arc)
    note_holds(lists, times, why, node.holds_from, node.crews_to, False)
    why.earliest = walk.first_start(lists, times, node, why.free)
    note_holds(lists, times, why, node.crews_to, node.holds_to, True)


def explain_all(lists: Lists, times: Times, whys: Sequence[Why], keep: bool) -> None:
    """Note what each node waits for, and then carry it out: when it was planned if `keep`, else as soon as it can."""
    walk.clear(lists, times)
    for index in range(len(lists.nodes)):
        node = lists.nodes[index]
        note_waits(lists, times, node, whys[index])
        ready = node.planned_start if keep else whys[index].earliest
        walk.carry_out(lists, times, index, walk.first_start(lists, times, node, ready), node.work)
