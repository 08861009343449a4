"""`astar`: exact search of the timed reachability graph. With `repeat`, one cycle is the periodic job shop."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from solvers.methods.common import by_release, lot_by_lot, offer, stoppable
from solvers.methods.timed_graph import CrewedLineGraph, PermutationGraph, TimedGraph, TimedState
from solvers.model.features import Feature, features_of
from solvers.nets.idle_intervals import IdleIntervalTiming
from solvers.nets.limits import Limits
from solvers.nets.net import Marking
from solvers.nets.schedules import starts_of
from solvers.nets.shop_net import shop_net
from solvers.nets.timing import in_a_row, no_later, unwind
from solvers.problem import Problem
from solvers.search.state import Search

EXPANSIONS_PER_DIVE_STEP = 4


@stoppable
def run(problem: Problem, search: Search) -> None:
    net = shop_net(problem, search.stopped)
    graph = _kind_of_graph(problem)(net, search.stopped)
    timing = graph.timing if problem.permutation else IdleIntervalTiming(net)
    offer(search, net, lot_by_lot(timing, graph.work, by_release(problem.lots), search.stopped))
    AStar(graph, search, is_exact=_graph_has_every_schedule(problem)).run()


def _kind_of_graph(problem: Problem) -> type[TimedGraph]:
    if not problem.permutation:
        return TimedGraph
    return CrewedLineGraph if Feature.NEEDS in features_of(problem) else PermutationGraph


def _graph_has_every_schedule(problem: Problem) -> bool:
    """A step of no time may pass a machine whose units are all needed elsewhere, which the net does not allow."""
    job_types = {order.job_type: problem.job_type_of(order.name) for order in problem.orders}.values()
    steps = [step for job_type in job_types for route in job_type.routes for step in route.steps]
    instant = {option.machine for step in steps for option in step.options if not option.ticks(1)}
    return instant.isdisjoint(name for step in steps for name in step.crew_names)


class AStar:
    """Expands the state with the least bound. Now and then it dives from that state, to have a schedule in hand."""

    def __init__(self, graph: TimedGraph, search: Search, *, is_exact: bool) -> None:
        self.graph = graph
        self.search = search
        self.is_exact = is_exact
        self.open: list[tuple[int, int, float, int, tuple[int, ...], TimedState]] = []
        self.undominated: dict[tuple[Marking, tuple[int, ...]], list[tuple[int, ...]]] = {}
        self.turn = count()
        self.stored = self.expanded = self.dive_steps = 0

    @property
    def best(self) -> float:
        return inf if self.search.best_value is None else int(self.search.best_value)

    def run(self) -> None:
        root = self.graph.root()
        size = 2 * len(root.stamps) + 4 * len(in_a_row(root.stamps))
        cap = Limits(self.search.parameters["max_markings"]).markings_of(size)
        self._store(root)
        has_room = True
        while self.open and has_room and not self.search.stopped():
            *_, times, state = heappop(self.open)
            if self.is_exact:
                self.search.prove(int(min(state.bound, self.best)))
            if state.bound < self.best and times in self.undominated[state.marking, state.turns]:
                has_room = self._expand(state, cap)
        if self.is_exact and not self.open and has_room and self.search.best_value is not None:
            self.search.prove(self.search.best_value)
        self.search.statistics.update(
            expanded=self.expanded, stored_markings=self.stored, reached_cap=self.stored >= cap
        )

    def _expand(self, state: TimedState, cap: int) -> bool:
        """False if the cap or a stop kept a successor from being stored."""
        if self.expanded >= EXPANSIONS_PER_DIVE_STEP * self.dive_steps:
            self._dive(state)
        self.expanded += 1
        for successor in self._promising(state):
            if self.stored >= cap:
                return False
            self._store(successor)
        return not self.search.stopped()

    def _promising(self, state: TimedState) -> Iterator[TimedState]:
        """The successors that might beat the best schedule. One that completes a schedule is handed in."""
        for successor in self.graph.successors(state):
            if self.search.stopped():
                return
            if successor.bound >= self.best:
                continue
            if successor.marking == self.graph.net.final:
                offer(self.search, self.graph.net, starts_of(self.graph.net, unwind(successor.trail)))
            else:
                yield successor

    def _store(self, state: TimedState) -> None:
        times = in_a_row(state.stamps)
        rivals = self.undominated.setdefault((state.marking, state.turns), [])
        if not any(no_later(rival, times) for rival in rivals):
            rivals[:] = [*(rival for rival in rivals if not no_later(times, rival)), times]
            heappush(self.open, (state.bound, -state.depth, state.guess, next(self.turn), times, state))
            self.stored += 1

    def _dive(self, state: TimedState | None) -> None:
        while state:
            self.dive_steps += 1
            state = min(self._promising(state), key=lambda successor: (successor.guess, successor.bound), default=None)
