"""One generation filtered beam search of a basis reachability graph: Algorithm 3 of the GFBS paper."""

from collections.abc import Iterator
from heapq import nsmallest
from operator import itemgetter

from solvers.methods.fitness import FitnessWeights
from solvers.methods.timed_basis import BasisState, History, TimedBasisGraph
from solvers.nets.net import Marking
from solvers.nets.timing import in_a_row, no_later

_BY_FITNESS = itemgetter(0)


class FilteredBeam:
    def __init__(self, graph: TimedBasisGraph) -> None:
        self.graph = graph
        self.expanded = 0
        self.was_cut = False
        """Whether a width made the last search drop a state."""

    def search(self, global_width: int, local_width: int, guide: FitnessWeights) -> History | None:
        """The schedule of least cost, or None if the beam died out or was stopped before it reached one."""
        self.was_cut = False
        generation = [self.graph.root()]
        best = None
        while generation:
            candidates: dict[Marking, list[BasisState]] = {}
            for parent in generation:
                if self.graph.stopped():
                    return best
                if (final := self.graph.finish(parent)) and (best is None or final.cost < best.cost):
                    best = final
                self.expanded += 1
                successors = nsmallest(local_width + 1, self.graph.successors(parent, guide), key=_BY_FITNESS)
                self.was_cut |= len(successors) > local_width
                for state in successors[:local_width]:
                    candidates.setdefault(state.marking, []).append(state)
            generation = self._filter(candidates, global_width)
        return best

    def _filter(self, candidates: dict[Marking, list[BasisState]], width: int) -> list[BasisState]:
        """The fittest state of each marking comes first. Any room that is left goes to other timings of a marking."""
        ranked = [
            (rank, state.fitness, state.history.cost, state)
            for states in candidates.values()
            for rank, state in enumerate(self._undominated(states) if states[1:] else states)
        ]
        self.was_cut |= len(ranked) > width
        return [state for *_, state in sorted(ranked, key=itemgetter(0, 1, 2))[:width]]

    def _undominated(self, states: list[BasisState]) -> Iterator[BasisState]:
        """From the fittest down, those that are somewhere earlier than each fitter one with the same idle intervals."""
        places = len(self.graph.net.places)
        kept: dict[tuple[tuple[int, ...], ...], list[tuple[int, ...]]] = {}
        for state in sorted(states, key=_BY_FITNESS):
            if self.graph.stopped():
                return
            cost, stamps, _ = state.history
            times = (cost, *in_a_row(stamps[:places]))
            rivals = kept.setdefault(tuple(stamps[places:]), [])
            if not any(no_later(rival, times) for rival in rivals):
                rivals.append(times)
                yield state
