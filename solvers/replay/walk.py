"""The timing rules of a shop that follows its lists. They run in Python, and numba compiles them too.

They differ from an engine's where the floor differs from a plan. Nothing drops into an earlier gap. A step that may
not pause starts where its planned time fits, and overruns into closed time. Work that outlasts its planned person's
shift goes to whoever has the skill and can go on first.
"""

from solvers.replay.rows import END, FIRST_LOAD, LAST_LOAD, NEVER, NONE, ORDER, RELEASE, START, Arc, Lists, Node, Times

TINY_SHARE = 1e-9


def shift_at(lists: Lists, calendar: int, time: int) -> int:
    """The first shift that closes after `time`."""
    low = lists.calendars[calendar]
    high = lists.calendars[calendar + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if lists.shifts[middle].closes > time:
            high = middle
        else:
            low = middle + 1
    return low


def next_open(lists: Lists, calendar: int, time: int, unbroken: int) -> int:
    """The first working tick from `time` on that has so many ticks left in its shift."""
    shift = shift_at(lists, calendar, time)
    while max(time, lists.shifts[shift].opens) + unbroken > lists.shifts[shift].closes:
        shift += 1
    return max(time, lists.shifts[shift].opens)


def span(lists: Lists, calendar: int, ready: int, ticks: int) -> tuple[int, int]:
    """The start and end of work that may pause."""
    if ticks == 0:
        return ready, ready
    shift = shift_at(lists, calendar, ready)
    start = max(ready, lists.shifts[shift].opens)
    end = start + ticks
    while end > lists.shifts[shift].closes:
        end += lists.shifts[shift + 1].opens - lists.shifts[shift].closes
        shift += 1
    return start, end


def rewind(lists: Lists, calendar: int, time: int, ticks: int) -> int:
    """The first tick from which no more than so many ticks are worked before `time`."""
    shift = shift_at(lists, calendar, time)
    while shift >= lists.calendars[calendar]:
        until = min(time, lists.shifts[shift].closes)
        worked = max(0, until - lists.shifts[shift].opens)
        if worked > ticks:
            return until - ticks
        ticks -= worked
        shift -= 1
    return 0


def scaled(node: Node, ticks: int, work: int) -> int:
    """A part of the node's planned ticks, when all of them take `work`."""
    return ticks if work == node.work else round(ticks / node.work * work)


def arc_time(lists: Lists, times: Times, node: Node, arc: Arc, work: int) -> int:
    time = 0
    if arc.kind == END:
        time = times.end[arc.source]
    elif arc.kind == START:
        time = times.start[arc.source]
    elif arc.kind == FIRST_LOAD:
        time = times.first_load[arc.source]
    elif arc.kind == ORDER:
        time = times.complete[arc.source]
    elif arc.kind == RELEASE:
        time = times.release[arc.source]
    elif arc.kind == LAST_LOAD:
        return fed_from(lists, node, times.end[arc.source] + arc.lag, scaled(node, arc.ticks, work), work)
    if arc.ticks:
        time = span(lists, arc.calendar, time, arc.ticks)[1]
    return time + arc.lag


def fed_from(lists: Lists, node: Node, arrival: int, ticks: int, work: int) -> int:
    """The first start from which the node works no more than so many ticks before its last pieces arrive."""
    if work == 0:
        return arrival
    attended = scaled(node, node.attended, work)
    if ticks < attended:
        return rewind(lists, node.attended_calendar, arrival, ticks)
    alone = rewind(lists, node.calendar, arrival, ticks - attended)
    return rewind(lists, node.attended_calendar, alone - 1, attended - 1) if attended and alone else alone


def soonest_chunk(lists: Lists, times: Times, pool: int, after: int) -> int:
    """The pool's chunk that is free first. Given a chunk `after`, the one that is free next."""
    first = lists.pools[pool].chunks_from
    best = NONE
    for chunk in range(first, first + times.chunks[pool]):
        free = times.free[chunk]
        is_later = after == NONE or free > times.free[after] or (free == times.free[after] and chunk > after)
        if is_later and (best == NONE or free < times.free[best]):
            best = chunk
    return best


def last_chunk_for(lists: Lists, times: Times, pool: int, share: float) -> int:
    """The chunk with which so much of the pool becomes free."""
    chunk = NONE
    while chunk == NONE or share > TINY_SHARE:
        following = soonest_chunk(lists, times, pool, chunk)
        if following == NONE:
            break
        chunk = following
        share -= times.share[chunk]
    return chunk


def take(lists: Lists, times: Times, pool: int, share: float, until: int, holder: int) -> None:
    """Hold the part of the pool that is free first."""
    first = lists.pools[pool].chunks_from
    wanted = share
    while wanted > TINY_SHARE and times.chunks[pool]:
        chunk = soonest_chunk(lists, times, pool, NONE)
        taken = min(wanted, times.share[chunk])
        wanted -= taken
        times.share[chunk] -= taken
        if times.share[chunk] <= TINY_SHARE:
            drop_chunk(times, pool, first, chunk)
    if first + times.chunks[pool] == lists.pools[pool].chunks_to:
        # With no room for another chunk, the two that are free first become one.
        chunk = soonest_chunk(lists, times, pool, NONE)
        times.share[soonest_chunk(lists, times, pool, chunk)] += times.share[chunk]
        drop_chunk(times, pool, first, chunk)
    set_chunk(times, first + times.chunks[pool], until, share - wanted, holder)
    times.chunks[pool] += 1


def drop_chunk(times: Times, pool: int, first: int, chunk: int) -> None:
    times.chunks[pool] -= 1
    last = first + times.chunks[pool]
    set_chunk(times, chunk, times.free[last], times.share[last], times.holder[last])


def set_chunk(times: Times, chunk: int, free: int, share: float, holder: int) -> None:
    times.free[chunk] = free
    times.share[chunk] = share
    times.holder[chunk] = holder


def free_from(lists: Lists, times: Times, pool: int, share: float) -> int:
    return times.free[last_chunk_for(lists, times, pool, share)]


def ready_time(lists: Lists, times: Times, node: Node, work: int) -> int:
    """When the lot, the unit and the crews are all there."""
    ready = 0
    for arc in range(node.arcs_from, node.arcs_to):
        ready = max(ready, arc_time(lists, times, node, lists.arcs[arc], work))
    for hold in range(node.holds_from, node.crews_to):
        ready = max(ready, free_from(lists, times, lists.holds[hold].pool, lists.holds[hold].share))
    return ready


def choose_person(lists: Lists, times: Times, node: Node, number: int, time: int) -> int:
    """Fill one skill, and return when that person can begin. Others stand in only once the planned stint is over."""
    hold = lists.holds[number]
    best = NEVER
    times.chosen[number] = hold.pool
    if hold.pool != NONE:
        free = max(time, free_from(lists, times, hold.pool, hold.share))
        best = next_open(lists, lists.pools[hold.pool].calendar, free, 0)
        if best == free or best < node.planned_end:
            return best
        time = max(time, node.planned_end)
    for place in range(hold.able_from, hold.able_to):
        person = lists.able[place]
        is_taken = False
        for other in range(node.crews_to, node.holds_to):
            is_taken |= other != number and person == (
                times.chosen[other] if other < number else lists.holds[other].pool
            )
        free = max(time, free_from(lists, times, person, hold.share))
        begins = next_open(lists, lists.pools[person].calendar, free, 0)
        if times.chosen[number] == NONE or (begins < best and not is_taken):
            best = NEVER - 1 if is_taken else begins
            times.chosen[number] = person
    return time if best >= NEVER - 1 else best


def first_start(lists: Lists, times: Times, node: Node, ready: int) -> int:
    """The first tick from `ready` on at which the calendars are open and the people are there."""
    if node.work == 0:
        return ready
    while True:
        start = next_open(lists, node.attended_calendar, ready, 0 if node.pausable else node.attended)
        if not node.pausable:
            start = next_open(lists, node.calendar, start, node.work)
        for hold in range(node.crews_to, node.holds_to):
            start = choose_person(lists, times, node, hold, start)
        if start == ready or (node.pausable and node.crews_to == node.holds_to):
            return start
        ready = start


def work_with_people(lists: Lists, times: Times, index: int, start: int, work: int) -> int:
    """Work stretch by stretch, each until someone's shift ends, and return the end."""
    node = lists.nodes[index]
    ahead = scaled(node, node.ahead, work)
    while True:
        end = start + work
        if node.pausable:
            end = min(end, lists.shifts[shift_at(lists, node.calendar, start)].closes)
            for hold in range(node.crews_to, node.holds_to):
                calendar = lists.pools[times.chosen[hold]].calendar
                end = min(end, lists.shifts[shift_at(lists, calendar, start)].closes)
        for hold in range(node.crews_to, node.holds_to):
            take(lists, times, times.chosen[hold], lists.holds[hold].share, end, index)
        if ahead > 0:
            times.first_load[index] = start + ahead
        ahead -= end - start
        work -= end - start
        if work == 0:
            return end
        start = first_start(lists, times, node, end)


def end_after(lists: Lists, node: Node, start: int, attended: int, ticks: int) -> int:
    """When so many ticks are worked, of which the first `attended` follow the hours of the setup's crews."""
    if not node.pausable:
        return start + ticks
    alone = span(lists, node.attended_calendar, start, min(attended, ticks))[1]
    return span(lists, node.calendar, alone, max(0, ticks - attended))[1]


def carry_out(lists: Lists, times: Times, index: int, start: int, work: int) -> None:
    """Write the node's times from a start that `first_start` gave, and hold its crews and people."""
    node = lists.nodes[index]
    attended = scaled(node, node.attended, work)
    times.first_load[index] = start
    if node.leader != NONE:
        start = times.start[node.leader]
        end = times.end[node.leader]
    elif node.crews_to < node.holds_to:
        end = work_with_people(lists, times, index, start, work)
    else:
        end = end_after(lists, node, start, attended, work)
        if node.ahead:
            times.first_load[index] = end_after(lists, node, start, attended, scaled(node, node.ahead, work))
    for number in range(node.holds_from, node.crews_to):
        hold = lists.holds[number]
        until = end_after(lists, node, start, attended, attended) if hold.setup_only else end
        take(lists, times, hold.pool, hold.share, until, index)
    if node.is_running:
        start = 0
    times.start[index] = start
    times.end[index] = end
    if node.order != NONE:
        times.begin[node.order] = min(times.begin[node.order], start)
        times.finish[node.order] = max(times.finish[node.order], end)
        if end + node.lag >= times.complete[node.order]:
            times.complete[node.order] = end + node.lag
            times.last_node[node.order] = index


def clear(lists: Lists, times: Times) -> None:
    """Before a walk, no order has begun and every pool is free."""
    for order in range(len(times.begin)):
        times.begin[order] = NEVER
        times.finish[order] = 0
        times.complete[order] = 0
        times.last_node[order] = NONE
    free_pools(lists, times)


def free_pools(lists: Lists, times: Times) -> None:
    for pool in range(len(lists.pools)):
        times.chunks[pool] = 1
        set_chunk(times, lists.pools[pool].chunks_from, 0, lists.pools[pool].capacity, NONE)
