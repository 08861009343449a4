"""The basis reachability graph with time: states, their successors and their real cost, as in the GFBS paper."""

from collections.abc import Iterator
from typing import NamedTuple

from solvers.methods.fitness import Fitness, FitnessWeights, WorkToDo
from solvers.nets.basis import BasisPartition, FiringSequence
from solvers.nets.deadlocks import DeadlockOracle
from solvers.nets.idle_intervals import IdleIntervalTiming
from solvers.nets.limits import Limits
from solvers.nets.net import Marking, PlaceKind
from solvers.nets.remaining_work import RemainingWork
from solvers.nets.timing import FiringRule, Stamps, Trail

_UNLIMITED = 2**62


class History(NamedTuple):
    """Timed firings, with the stamps that they leave. `cost` is g, the latest end so far."""

    cost: int
    stamps: Stamps
    trail: Trail


class BasisState(NamedTuple):
    """A basis marking with the firings that led to it. `fitness` is f, and the less the better."""

    fitness: float
    marking: Marking
    account: WorkToDo
    history: History


class Event(NamedTuple):
    """An arc of the basis graph, with what it does to the account of the work that is left."""

    transitions: FiringSequence
    change: WorkToDo


class TimedBasisGraph:
    def __init__(self, partition: BasisPartition, work: RemainingWork, limits: Limits) -> None:
        net = self.net = partition.net
        self.partition = partition
        self.stopped = limits.stopped
        self.timing = IdleIntervalTiming(net) if len(net.blocking) < len(net.resources) else FiringRule(net)
        self._fitness = Fitness(work)
        self._oracle = DeadlockOracle(net)
        self._targets = [transition.target or 0 for transition in net.transitions]
        self._ends = {index for index, place in enumerate(net.places) if place.kind is PlaceKind.END}
        self._events: dict[Marking, list[Event]] = {}
        self._remembered = limits.markings_of(len(net.places))
        self._most = [_UNLIMITED if place.machine else int(place.kind is not PlaceKind.END) for place in net.places]
        self._contested = _contested_machines(partition)
        self._closing = _implicit_ways_to(self._ends, partition)
        closed = {net.transitions[index].source for index in self._closing}
        self._open_places = [place for place in work.lot_places if place not in closed]

    def root(self) -> BasisState:
        account = self._fitness.account(enumerate(self.net.initial))
        return BasisState(0, self.net.initial, account, History(0, self.timing.initial(), None))

    def successors(self, parent: BasisState, guide: FitnessWeights) -> Iterator[BasisState]:
        for transitions, change in self._events_at(parent.marking):
            if self.stopped():
                return
            marking = self.net.fire(parent.marking, *transitions)
            account = parent.account.plus(change)
            for history in self._timings(parent.history, transitions):
                clock = history.trail[2] if history.trail else 0
                yield BasisState(self._fitness.of(history.stamps, account, clock, guide), marking, account, history)

    def finish(self, state: BasisState) -> History | None:
        """The whole schedule, if implicit transitions alone lead to the final marking."""
        if any(state.marking[place] for place in self._open_places):
            return None
        marking = state.marking
        sequence = []
        for index in self._closing:
            while all(marking[place] >= weight for place, weight in self.net.transitions[index].pre):
                marking = self.net.fire(marking, index)
                sequence.append(index)
        return self._fire(state.history, tuple(sequence)) if marking == self.net.final else None

    def _timings(self, history: History, transitions: FiringSequence) -> Iterator[History]:
        """Each firing as early as it can be, and the timings in which one of them waits for another unit instead."""
        fired = 0
        for position, transition in enumerate(transitions):
            if transition in self._contested:
                history = self._fire(history, transitions[fired:position])
                fired = position
                if later := self._next_unit(history.stamps, transition):
                    yield self._fire(history, transitions[position:], later)
        yield self._fire(history, transitions[fired:])

    def _next_unit(self, stamps: Stamps, transition: int) -> int | None:
        """When a second unit comes free, if the transition would take the last one and can soon have that instead.

        A lot whose implicit start has yet to fire may be on the first unit all this while.
        """
        units = stamps[self._contested[transition]]
        time = self.timing.earliest(stamps, transition)
        delay = self.net.places[self._targets[transition]].delay
        return units[1] if units[1:] and time < units[1] < time + delay else None

    def _fire(self, history: History, transitions: FiringSequence, first_from: int = 0) -> History:
        """The stamps of finished lots are dropped, as the cost says as much."""
        if not transitions:
            return history
        cost = history.cost
        stamps = list(history.stamps)
        trail = history.trail
        for transition in transitions:
            trail = (trail, transition, self.timing.fire(stamps, transition, first_from))
            first_from = 0
            target = self._targets[transition]
            cost = max(cost, stamps[target][-1])
            if target in self._ends:
                stamps[target] = ()
        return History(cost, stamps, trail)

    def _events_at(self, marking: Marking) -> list[Event]:
        """The arcs after which the final marking is still in reach.

        An event moves at most one of the lots that wait without a machine, so markings that differ only in how many
        of those there are, or in how many are done, share their events.
        """
        key = tuple(map(min, marking, self._most))
        if key not in self._events:
            if len(self._events) >= self._remembered:
                self._events.clear()
            self._events[key] = [
                Event(event, self._fitness.account(arc for t in event for arc in self.net.transitions[t].effect))
                for event in self.partition.events(marking, self.stopped)
                if not self.net.blocking or self._oracle.can_finish(self.net.fire(marking, *event))
            ]
        return self._events[key]


def _implicit_ways_to(ends: set[int], partition: BasisPartition) -> list[int]:
    """The implicit transitions after which a lot needs no explicit one, in causal order."""
    closed = set(ends)
    closing = []
    for index in reversed(partition.implicit):
        transition = partition.net.transitions[index]
        if transition.target in closed:
            closed.add(transition.source or 0)
            closing.append(index)
    return closing[::-1]


def _contested_machines(partition: BasisPartition) -> dict[int, int]:
    """The blocking machines of several units that an implicit transition takes, by each transition that takes one."""
    net = partition.net
    shared = {at for at in net.resources if net.places[at].machine in net.blocking and net.initial[at] > 1}
    taken = {index: at for index, each in enumerate(net.transitions) for at, _ in each.pre if at in shared}
    taken_late = {taken.get(index) for index in partition.implicit}
    return {index: machine for index, machine in taken.items() if machine in taken_late}
