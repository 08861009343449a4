"""What the two-step, time-line and hybrid searches do once the state space is generated (Mujica and Piera).

The paper's second phase compares each S-old node with its original, and tries it on the original's best branch.
"""

from collections import deque
from collections.abc import Callable, Iterator
from operator import add
from typing import NamedTuple

from solvers.methods.branching import Exploration
from solvers.nets.coloured import Binding, Colours, TimeStamps, coloured_net
from solvers.nets.limits import Limits
from solvers.nets.schedules import Start, operations_of
from solvers.nets.state_space import Path, SOldNode, StateNode, StateSpace, by_utility
from solvers.nets.timing import no_later
from solvers.problem import Problem
from solvers.search.state import Search

GENERATION_SHARE = 0.5
"""The most of the time limit that the first phase may take, and of the rest that reaching the objective may."""

Generate = Callable[[StateSpace, Callable[[], bool]], None]


class Branch(NamedTuple):
    """A way to the objective marking, with the ticks that it adds to each token's stamp on the way to the makespan."""

    bindings: Path
    tails: tuple[int, ...]

    def makespan(self, stamps: TimeStamps) -> int:
        return max(map(add, stamps, self.tails))

    def preceded_by(self, binding: Binding) -> "Branch":
        tails = list(self.tails)
        tails[binding.job] = tails[binding.machine] = binding.delay + max(tails[binding.job], tails[binding.machine])
        return Branch((binding, self.bindings), tuple(tails))


def search_state_space(problem: Problem, search: Search, generate: Generate) -> None:
    space = StateSpace(coloured_net(problem), Limits(search.parameters["max_markings"]))
    generate(space, search.part(seconds=GENERATION_SHARE * search.remaining()).stopped)
    phases = _LaterPhases(space, search)
    search.statistics.update(
        nodes=len(space.nodes), stored_s_old_nodes=len(space.s_old) + space.rejected, complete=space.is_complete
    )
    phases.reach_objective()
    phases.choose_best_branches()
    unsettled = phases.evaluate_s_old_nodes()
    search.statistics.update(phases.counters)
    exploration = Exploration(space, search, phases.offer)
    exploration.run(unsettled)
    search.statistics["explored_further"] = exploration.expanded


class _LaterPhases:
    def __init__(self, space: StateSpace, search: Search) -> None:
        self.space = space
        self.net = space.net
        self.search = search
        self.branches: dict[StateNode, Branch] = {}
        self.counters = {"updated_nodes": 0, "rejected_nodes": space.rejected, "undecided_nodes": 0, "updates": 0}

    def reach_objective(self) -> None:
        """Hand in the first feasible path. If generation stopped short of one, follow the best utility to its end."""
        node = self.space.nodes.get(self.net.objective, self.space.deepest)
        colours = node.colours
        stamps = node.stamps
        bindings = list[Binding]()
        share = self.search.part(seconds=GENERATION_SHARE * self.search.remaining())
        while enabled := self.net.enabled(colours):
            if share.stopped():
                self._finish_in_turns(node.history, bindings, colours, stamps)
                return
            bindings.append(by_utility(enabled, stamps)[-1])
            colours = self.net.recolour(colours, bindings[-1])
            stamps = self.net.restamp(stamps, bindings[-1])
        branch = Branch(None, (0,) * (len(stamps) - 1))
        for binding in reversed(bindings):
            branch = branch.preceded_by(binding)
        self.branches[node] = branch
        self.offer(node.history, branch.bindings)

    def _finish_in_turns(self, history: Path, bindings: list[Binding], colours: Colours, stamps: TimeStamps) -> None:
        """In a shop too large to weigh every binding at every step, the jobs take one step each in turn."""
        done = list(colours)
        ready = list(stamps)
        jobs = deque(sorted(range(len(done)), key=ready.__getitem__))
        while jobs:
            if self.search.stopped():
                return
            job = jobs.popleft()
            if enabled := self.net.bindings_of(job, done[job]):
                bindings.append(min(enabled, key=lambda binding: ready[binding.machine] + binding.delay))
                _, machine, delay, done[job], _ = bindings[-1]
                ready[job] = ready[machine] = max(ready[job], ready[machine]) + delay
                jobs.append(job)
        for binding in bindings:
            history = binding, history
        self.offer(history)

    def choose_best_branches(self) -> None:
        """From the objective back to the root, give each node the branch that ends soonest from its own stamps."""
        for node in sorted(self.space.nodes.values(), key=lambda node: -node.depth):
            if self.search.stopped():
                return
            stamps = node.stamps
            best = None
            for binding, successor in zip(node.bindings, node.successors, strict=True):
                if branch := self.branches.get(successor):
                    job = binding.job
                    machine = binding.machine
                    tails = branch.tails
                    through = max(stamps[job], stamps[machine]) + binding.delay + max(tails[job], tails[machine])
                    makespan = max(through, branch.makespan(stamps))
                    if best is None or makespan < best[0]:
                        best = makespan, binding, branch
            if best:
                self.branches[node] = best[2].preceded_by(best[1])
                self._try(node, stamps, node.history)

    def evaluate_s_old_nodes(self) -> list[SOldNode]:
        """The three outcomes of the paper's formula (3). Returns the nodes not rejected, the most promising first."""
        unsettled = []
        earliest: dict[StateNode, TimeStamps] = {}
        for s_old in self.space.s_old:
            if self.search.stopped():
                return []
            original, stamps, history = s_old
            current = earliest.get(original, original.stamps)
            if no_later(current, stamps):
                self.counters["rejected_nodes"] += 1
                continue
            if no_later(stamps, current):
                self.counters["updated_nodes"] += 1
                earliest[original] = stamps
            else:
                self.counters["undecided_nodes"] += 1
            unsettled.append((self._try(original, stamps, history), s_old))
        return [s_old for _, s_old in sorted(unsettled, key=lambda pair: pair[0])]

    def _try(self, node: StateNode, stamps: TimeStamps, history: Path) -> float:
        """The makespan of these stamps on the node's best branch. If it is a record, the objective is updated."""
        if not (branch := self.branches.get(node)):
            return float("inf")
        makespan = branch.makespan(stamps)
        best = self.search.best_value
        if (best is None or makespan < best) and self.offer(history, branch.bindings):
            self.counters["updates"] += 1
        return makespan

    def offer(self, history: Path, future: Path = None) -> bool:
        """Hand in a path as a schedule, with each operation as early as its two tokens allow."""
        stamps = list(self.net.initial_stamps)
        starts = []
        for binding in [*reversed(list(_along(history))), *_along(future)]:
            time = max(stamps[binding.job], stamps[binding.machine])
            stamps[binding.job] = stamps[binding.machine] = time + binding.delay
            starts.append(Start(time, self.net.lot_ids[binding.job], binding.activity))
        return self.search.offer(operations_of(starts, blocking=()))


def _along(path: Path) -> Iterator[Binding]:
    while path:
        binding, path = path
        yield binding
