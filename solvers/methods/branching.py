"""Exploring the S-old nodes that the second phase left undecided, on all their branches, for as long as time lasts.

This is branch and bound. It starts from every timed marking that generation neither explored nor found dominated, so
running out of them proves the best schedule optimal, which the paper's two phases alone never do.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import chain
from operator import add

from solvers.nets.coloured import Binding, ColouredNet, Colours, TimeStamps
from solvers.nets.state_space import Path, SOldNode, StateSpace, by_utility
from solvers.nets.timing import no_later
from solvers.search.state import Search

_REMEMBERED = 20_000
_NEVER = 2**62


class Exploration:
    def __init__(self, space: StateSpace, search: Search, offer: Callable[[Path], bool]) -> None:
        self.space = space
        self.net = space.net
        self.search = search
        self.offer = offer
        self.to_go = _WorkToGo(space.net)
        self.explored = {node.colours: [node.stamps] for node in space.nodes.values() if node.untried == []}
        self.room = space.max_records - space.records
        self.expanded = 0

    def run(self, unsettled: Iterable[SOldNode]) -> None:
        nodes = [node for node in self.space.nodes.values() if node.untried != []]
        nodes.sort(key=lambda node: -node.depth)
        unfinished = (SOldNode(node, node.stamps, node.history) for node in nodes)
        for node, stamps, history in chain(unsettled, unfinished):
            self._explore(node.colours, stamps, history)
            if self.search.stopped():
                return
        if self.search.best_value is not None and not self.search.stopped():
            self.search.prove(self.search.best_value)

    def _explore(self, colours: Colours, stamps: TimeStamps, history: Path) -> None:
        stack = [(colours, stamps, history, self._branches(colours, stamps, history))]
        while stack and not self.search.stopped():
            colours, stamps, history, untried = stack[-1]
            if not untried:
                stack.pop()
                continue
            binding = untried.pop()
            successor = self.net.recolour(colours, binding), self.net.restamp(stamps, binding), (binding, history)
            stack.append((*successor, self._branches(*successor)))

    def _branches(self, colours: Colours, stamps: TimeStamps, history: Path) -> list[Binding]:
        """The bindings worth trying, the best last. None starts so late that another could be over by then."""
        rivals = self.explored.get(colours, ())
        if any(no_later(rival, stamps) for rival in rivals):
            return []
        best = self.search.best_value
        if best is not None and max(map(add, stamps, self.to_go(colours))) >= best:
            return []
        if colours == self.net.objective:
            self.offer(history)
            return []
        if self.room > 0 and (rivals or len(self.explored) < self.space.max_nodes):
            self.explored[colours] = [*(rival for rival in rivals if not no_later(stamps, rival)), stamps]
            self.room -= 1 if rivals else 2
        self.expanded += 1
        enabled = self.net.enabled(colours)
        starts = [(max(stamps[binding.job], stamps[binding.machine]), binding) for binding in enabled]
        first_end = min(start + binding.delay for start, binding in starts)
        worthwhile = [binding for start, binding in starts if start < first_end or start + binding.delay == first_end]
        return by_utility(worthwhile, stamps)


class _WorkToGo:
    """For each token of an untimed marking, the least ticks from its time stamp to the makespan."""

    def __init__(self, net: ColouredNet) -> None:
        self.net = net
        self.machine_tokens = len(net.initial_stamps) - 1 - len(net.lots)
        self.of_job = lru_cache(_REMEMBERED)(self._of_job)

    def __call__(self, colours: Colours) -> list[int]:
        paths, loads, tails = zip(*map(self.of_job, range(len(colours)), colours), strict=True)
        machines = zip(map(sum, zip(*loads, strict=True)), map(min, zip(*tails, strict=True)), strict=True)
        return [*paths, *(load and load + tail for load, tail in machines)]

    def _of_job(self, token: int, done: int) -> tuple[int, list[int], list[int]]:
        """The job's shortest path, and for each machine token that it cannot avoid, its load and what follows it."""
        lot = self.net.lots[token]
        route = lot.job_type.routes[0]
        path = 0
        loads = [0] * self.machine_tokens
        tails = [_NEVER] * self.machine_tokens
        for index, step in reversed(list(enumerate(route.steps))):
            if not done >> index & 1:
                ticks = min(option.ticks(lot.pieces) for option in step.options)
                first, *others = (unit for option in step.options for unit in self.net.tokens_of[option.machine])
                if not others:
                    machine = first - len(self.net.lots)
                    loads[machine] += ticks
                    tails[machine] = min(tails[machine], 0 if route.any_order else path)
                path += ticks
        return path, loads, tails
