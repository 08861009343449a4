"""Timing by idle intervals: Algorithms 1 and 2 of the GFBS paper, for machines with buffers.

An operation goes into the first interval in which its machines have room, even ahead of operations that fired before
it. That is sound only where a lot leaves its machine when the work ends, so blocking machines keep their tokens.
"""

from bisect import bisect_right

from solvers.nets.net import Net
from solvers.nets.timing import FiringRule, Stamps

Ticks = tuple[int, ...]


def first_idle_interval(times: Ticks, loads: Ticks, start: int, ticks: int, most: int) -> int:
    """The first tick from `start` that is followed by `ticks` with a load of at most `most`.

    The load is `loads[i]` from `times[i]` until the next of the times, and none after the last.
    """
    for index in range(bisect_right(times, start) - 1, len(times)):
        if times[index] >= start + ticks:
            break
        if loads[index] > most:
            start = times[index + 1]
    return start


def book(times: Ticks, loads: Ticks, start: int, end: int, units: int) -> tuple[Ticks, Ticks]:
    """The load with `units` more in use from `start` to `end`. Neighbouring intervals of equal load are joined."""
    first = bisect_right(times, start) - 1
    last = bisect_right(times, end) - 1
    changed = {times[first]: loads[first], start: loads[first] + units}
    changed.update((times[index], loads[index] + units) for index in range(first + 1, last + 1))
    changed[end] = loads[last]
    new_times = list(times[:first])
    new_loads = list(loads[:first])
    for time, load in changed.items():
        if not new_loads or load != new_loads[-1]:
            new_times.append(time)
            new_loads.append(load)
    return (*new_times, *times[last + 1 :]), (*new_loads, *loads[last + 1 :])


class IdleIntervalTiming(FiringRule):
    """The load of each buffered machine is kept behind the places in `Stamps`, as its times and its loads.

    Such a machine's place always has all its tokens, stamped with the ends of its latest bookings.
    """

    def __init__(self, net: Net) -> None:
        super().__init__(net)
        buffered = [place for place in net.resources if net.places[place].machine not in net.blocking]
        self.load_at = {place: len(net.places) + 2 * count for count, place in enumerate(buffered)}
        self.bookings = [[arc for arc in arcs if arc[0] in self.load_at] for arcs in self.inputs]
        # A step of no time is booked for one tick, so that no other operation is laid across it.
        self.ticks = [max(1, each.starts.duration) if each.starts else 0 for each in net.transitions]
        self.inputs = [tuple(arc for arc in arcs if arc[0] not in self.load_at) for arcs in self.inputs]
        self.outputs = [tuple(arc for arc in arcs if arc[0] not in self.load_at) for arcs in self.outputs]

    def initial(self) -> Stamps:
        return super().initial() + [(0,)] * (2 * len(self.load_at))

    def earliest(self, stamps: Stamps, transition: int, time: int = 0) -> int:
        time = super().earliest(stamps, transition, time)
        bookings = self.bookings[transition]
        agreed = turn = 0
        while agreed < len(bookings):
            place, units = bookings[turn % len(bookings)]
            at = self.load_at[place]
            most = self.net.places[place].initial - units
            start = first_idle_interval(stamps[at], stamps[at + 1], time, self.ticks[transition], most)
            agreed = 1 if start > time else agreed + 1
            turn = turn + 1
            time = start
        return time

    def fire(self, stamps: Stamps, transition: int, time: int = 0) -> int:
        time = super().fire(stamps, transition, time)
        end = time + self.ticks[transition]
        for place, units in self.bookings[transition]:
            at = self.load_at[place]
            tokens = stamps[place]
            stamps[at], stamps[at + 1] = book(stamps[at], stamps[at + 1], time, end, units)
            taken = max(0, bisect_right(tokens, time) - 1)
            stamps[place] = tuple(sorted((*tokens[:taken], max(end, tokens[taken]), *tokens[taken + 1 :])))
        return time
