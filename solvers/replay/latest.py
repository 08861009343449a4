"""The walk in reverse: how late each order could have begun, with none ending after its deadline.

It follows a forward walk, whose times it takes as the earliest. Crews and people are taken from the far end of time,
so a pool's chunk is free *until* `FAR` less its tick.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from solvers.replay import walk
from solvers.replay.rows import END, FIRST_LOAD, LAST_LOAD, NONE, ORDER, RELEASE, START, Lists, Node, Times

FAR = 2**61


class Latest(NamedTuple):
    # For each node:
    work: MutableSequence[int]
    start: MutableSequence[int]
    end: MutableSequence[int]
    # For each order:
    goal: MutableSequence[int]
    """It may end by this tick, or by its finish in the forward walk if that is later."""
    complete: MutableSequence[int]
    release: MutableSequence[int]


def start_by(lists: Lists, calendar: int, end: int, ticks: int) -> int:
    """The last start of work that may pause and must be over by `end`."""
    return walk.rewind(lists, calendar, end, ticks - 1) - 1 if ticks else end


def unbroken_start_by(lists: Lists, node: Node, start: int) -> int:
    """The last start up to this one at which the node's planned time fits in a shift."""
    shift = walk.shift_at(lists, node.calendar, start)
    while shift >= lists.calendars[node.calendar]:
        fitting = min(start, lists.shifts[shift].closes - node.work)
        if fitting >= lists.shifts[shift].opens:
            return fitting
        shift -= 1
    return 0


def last_start(lists: Lists, node: Node, end: int, work: int) -> int:
    if not node.pausable and work:
        return unbroken_start_by(lists, node, end - work)
    attended = walk.scaled(node, node.attended, work)
    start = start_by(lists, node.attended_calendar, start_by(lists, node.calendar, end, work - attended), attended)
    for hold in range(node.crews_to, node.holds_to):
        if lists.holds[hold].pool != NONE:
            start = min(start, start_by(lists, lists.pools[lists.holds[hold].pool].calendar, end, work))
    return start


def pass_back(lists: Lists, latest: Latest, node: Node, start: int, work: int) -> None:
    """Tell all that the node waits for by when it must be there."""
    for number in range(node.arcs_from, node.arcs_to):
        arc = lists.arcs[number]
        source = arc.source
        if arc.kind == LAST_LOAD:
            arrival = walk.span(lists, node.calendar, start, walk.scaled(node, arc.ticks, work))[1]
            latest.end[source] = min(latest.end[source], arrival - arc.lag)
            continue
        time = start_by(lists, arc.calendar, start - arc.lag, arc.ticks)
        if arc.kind == END:
            latest.end[source] = min(latest.end[source], time)
        elif arc.kind == START:
            latest.start[source] = min(latest.start[source], time)
        elif arc.kind == FIRST_LOAD:
            sender = lists.nodes[source]
            ahead = walk.scaled(sender, sender.ahead, latest.work[source])
            latest.start[source] = min(latest.start[source], start_by(lists, sender.attended_calendar, time, ahead))
        elif arc.kind == ORDER:
            latest.complete[source] = min(latest.complete[source], time)
        elif arc.kind == RELEASE:
            latest.release[source] = min(latest.release[source], time)


def walk_back(lists: Lists, times: Times, latest: Latest) -> None:
    for index in range(len(lists.nodes)):
        latest.start[index] = times.start[index] if lists.nodes[index].is_held else FAR
        latest.end[index] = FAR
    for order in range(len(latest.goal)):
        latest.complete[order] = FAR
        latest.release[order] = FAR
    walk.free_pools(lists, times)
    for index in range(len(lists.nodes) - 1, -1, -1):
        node = lists.nodes[index]
        end = latest.end[index]
        if node.order != NONE:
            deadline = max(latest.goal[node.order], times.finish[node.order])
            end = min(end, deadline, latest.complete[node.order] - node.lag)
        if node.leader != NONE:
            latest.end[node.leader] = min(latest.end[node.leader], end)
            latest.start[node.leader] = min(latest.start[node.leader], latest.start[index])
            continue
        for number in range(node.holds_from, node.holds_to):
            hold = lists.holds[number]
            if hold.pool != NONE:
                end = min(end, FAR - walk.free_from(lists, times, hold.pool, hold.share))
        work = latest.work[index]
        start = max(times.start[index], min(latest.start[index], last_start(lists, node, end, work)))
        for number in range(node.holds_from, node.holds_to):
            hold = lists.holds[number]
            if hold.pool != NONE:
                walk.take(lists, times, hold.pool, hold.share, FAR - start, index)
        pass_back(lists, latest, node, start, work)
