"""The timed reachability graph of a shop's net, without the branches that cannot lead to a better schedule."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from solvers.nets.deadlocks import DeadlockOracle
from solvers.nets.net import Marking, Net, PlaceKind
from solvers.nets.remaining_work import RemainingWork
from solvers.nets.timing import FiringRule, Stamps, Trail


class TimedState(NamedTuple):
    """A timed marking, with a lower bound on the makespan through it and a guess to break ties by."""

    bound: int
    guess: float
    marking: Marking
    stamps: Stamps
    trail: Trail
    depth: int
    turns: tuple[int, ...] = ()
    """Where lots must keep their sequence, the next start of each that is in the line, front to back."""


class TimedGraph:
    """An arc starts one operation, and fires at once the transitions that then involve no choice.

    Operations start in order of time, so the stamps that the clock has passed are raised to it.
    """

    def __init__(self, net: Net, stopped: Callable[[], bool]) -> None:
        self.net = net
        self.timing = FiringRule(net)
        self.work = RemainingWork(net, stopped)
        self._oracle = DeadlockOracle(net)
        self._ends = {index for index, place in enumerate(net.places) if place.kind is PlaceKind.END}
        self._sequels = [self._sequel(index) for index in range(len(net.transitions))]
        self._is_self_contained = [self._frees_all_it_takes(index) for index in range(len(net.transitions))]

    def _sequel(self, index: int) -> list[int]:
        sequel = [index]
        while (moves := self.net.moves_from[self.net.transitions[sequel[-1]].target or 0]) and self._is_forced(
            moves[0]
        ):
            sequel.append(moves[0])
        return sequel

    def _is_forced(self, index: int) -> bool:
        return not self.net.transitions[index].starts

    def _frees_all_it_takes(self, index: int) -> bool:
        """Whether it starts a step on a buffered machine, and chooses no route by doing so."""
        transition = self.net.transitions[index]
        rivals = [self.net.transitions[move].starts for move in self.net.moves_from[transition.source or 0]]
        is_buffered = transition.starts is not None and transition.starts.machine not in self.net.blocking
        return is_buffered and len({rival.route for rival in rivals if rival}) == 1

    def root(self) -> TimedState:
        stamps = self.timing.initial()
        return TimedState(*self.work.lower_bound(stamps), self.net.initial, stamps, None, 0)

    def successors(self, state: TimedState) -> Iterator[TimedState]:
        for transition in self._worth_firing(state):
            marking = self.net.fire(state.marking, *self._sequels[transition])
            if self.net.blocking and self._oracle.can_finish(marking) is False:
                continue
            stamps, trail = self._fire(state, transition)
            bound, guess = self.work.lower_bound(stamps)
            turns = self._turns_after(state.turns, transition)
            yield TimedState(max(bound, state.bound), guess, marking, stamps, trail, state.depth + 1, turns)

    def _turns_after(self, turns: tuple[int, ...], transition: int) -> tuple[int, ...]:
        return turns

    def _worth_firing(self, state: TimedState) -> list[int]:
        """No operation need start so late that another could be over by then, having held nothing up."""
        starts = {index: self.timing.earliest(state.stamps, index) for index in self.net.enabled(state.marking)}
        ends = [
            (time + activity.duration, index)
            for index, time in starts.items()
            if self._is_self_contained[index] and (activity := self.net.transitions[index].starts)
        ]
        if not ends:
            return list(starts)
        first_end, quickest = min(ends)
        return [index for index, time in starts.items() if time < first_end or index == quickest]

    def _fire(self, state: TimedState, transition: int) -> tuple[Stamps, Trail]:
        clock = self.timing.earliest(state.stamps, transition)
        stamps = [
            tuple([max(stamp, clock) for stamp in tokens]) if tokens and tokens[0] < clock else tokens
            for tokens in state.stamps
        ]
        return stamps, self._fire_sequel(stamps, state.trail, transition)

    def _fire_sequel(self, stamps: Stamps, trail: Trail, transition: int) -> Trail:
        """The stamps of finished lots are dropped, as those of their last machines say as much."""
        for index in self._sequels[transition]:
            trail = trail, index, self.timing.fire(stamps, index)
        if (target := self.net.transitions[index].target) in self._ends:
            stamps[target] = ()
        return trail


class PermutationGraph(TimedGraph):
    """For a permutation flow shop an arc takes one lot down the whole line, so all machines see one sequence."""

    def _is_forced(self, index: int) -> bool:
        return True

    def _worth_firing(self, state: TimedState) -> list[int]:
        return self.net.enabled(state.marking)

    def _fire(self, state: TimedState, transition: int) -> tuple[Stamps, Trail]:
        stamps = list(state.stamps)
        return stamps, self._fire_sequel(stamps, state.trail, transition)


class CrewedLineGraph(TimedGraph):
    """A permutation flow shop whose lots may take a crew in any order, so that an arc is one operation after all."""

    def _worth_firing(self, state: TimedState) -> list[int]:
        """A new lot may enter, and of those that are due on a machine, the foremost may start."""
        foremost = {self._step(index): index for index in reversed(state.turns)}
        enabled = self.net.enabled(state.marking)
        return [index for index in enabled if foremost.get(self._step(index), index) == index]

    def _turns_after(self, turns: tuple[int, ...], transition: int) -> tuple[int, ...]:
        following = self.net.moves_from[self.net.transitions[self._sequels[transition][-1]].target or 0]
        position = turns.index(transition) if self._step(transition) else len(turns)
        return (*turns[:position], *following, *turns[position + 1 :])

    def _step(self, transition: int) -> int:
        activity = self.net.transitions[transition].starts
        return activity.step if activity else 0
