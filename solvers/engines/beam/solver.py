"""The `beam` solver: ever wider passes from either end of time, and between them repairs of the best schedule.

A repair keeps one end of a schedule and searches the rest anew. A beam is at its best where it begins, when it still
has every lot to choose from, so repairs from alternate ends mend what the other direction left over.

A solution is a firing sequence of the shop's timed net (`net`), in order of time. No state that is known to end in
deadlock is kept (`deadlock`). A pass costs its width times the number of operations, times the moves open to a state.
"""

from collections.abc import Sequence

import numpy as np

from solvers.engines.beam.cell import cell_of, kinds_of
from solvers.engines.beam.deadlock import new_deadlock_check
from solvers.engines.beam.direction import Direction, Pass, PassResult
from solvers.engines.beam.guides import USUAL, guide_of
from solvers.engines.beam.plans import Visit, makespan_of, mirrored_moves, moves_of, operations_of, timed, visits_of
from solvers.engines.general import dispatch
from solvers.engines.pacing import Pace
from solvers.problem import JobType, Machine, Option, Order, Problem, Route, Step
from solvers.search.state import Search
from solvers.shop.kernel import NEVER, Ints, in_threads

MEMORY = 400_000_000
"""Bytes for the beams of all threads."""
MAX_STOPS = 30_000
"""A larger net could not be built within the second that a cancel may take."""
FAST_GROWTH = 3.0
SLOW_GROWTH = 1.5
"""The width grows fast for as long as each pass beats the best schedule."""
BUDGET_SHARE = 0.5
"""The most that one pass takes of the budget left."""
REPAIR_EFFORT = 1.5
"""What the repairs after a pass may spend, as a multiple of what it did."""
SLACK = 0.015
"""By how much, at first, the repairs may lengthen their schedule to get away from it."""
OVERHEAD = 1000
"""The effort of handling one operation of a pass in Python."""


class Incumbent:
    """A schedule, which can be read as moves in either direction of time."""

    def __init__(self, direction: Direction, visits: Sequence[Visit]) -> None:
        self.makespan = makespan_of(direction.cell, visits)
        self._direction = direction
        self._visits = visits
        self._moves: dict[Direction, Ints] = {}

    def moves(self, direction: Direction) -> Ints:
        if direction not in self._moves:
            is_own = direction is self._direction
            self._moves[direction] = (
                moves_of(self._visits) if is_own else mirrored_moves(self._direction.cell, self._visits)
            )
        return self._moves[direction]

    def visits(self, direction: Direction) -> Sequence[Visit]:
        return self._visits if direction is self._direction else timed(direction.cell, self.moves(direction))


def prepare(problem: Problem) -> None:
    """The kernels are the same for every problem, so the smallest compiles them."""
    toy = Problem(
        machines=(Machine(name="machine"),),
        job_types=(JobType(name="part", routes=(Route(steps=(Step(options=(Option(machine="machine"),)),)),)),),
        orders=(Order(name="order", job_type="part"),),
    )
    search = Search(toy, time_limit=3600)
    BeamThread([Direction(cell_of(toy, kinds_of(toy)), np.random.default_rng(0))], search, 0).explore(width=1)


def run(problem: Problem, search: Search) -> None:
    if search.best is None:
        dispatch.run(problem, search, first_only=True)
    if search.stopped():
        return
    kinds = kinds_of(problem)
    if sum(len(task.choices) for _, paths in kinds for path in paths for task in path.tasks) > MAX_STOPS:
        search.statistics["beam_skipped"] = "The shop has too many different steps for the beam search."
        return
    cell = cell_of(problem, kinds)
    random = np.random.default_rng(search.seed)
    directions = []
    for oriented in filter(None, (cell, cell.mirrored())):
        if search.stopped():
            return
        directions.append(Direction(oriented, random))
    workers = [BeamThread(directions, search, number) for number in range(search.workers)]
    in_threads(len(workers), lambda number: workers[number].work())
    search.statistics["beam_states"] = sum(worker.pace.iterations for worker in workers)
    search.statistics["beam_width"] = max(worker.widest for worker in workers)


class BeamThread:
    """One thread. It shares only the best schedule with the others."""

    def __init__(self, directions: Sequence[Direction], search: Search, number: int) -> None:
        self.directions = directions
        self.search = search
        self.random = np.random.default_rng([search.seed, number])
        self.check = new_deadlock_check(directions[0].net)
        self.pace = Pace(search)
        self.max_width = max(1, MEMORY // search.workers // directions[0].bytes_per_width)
        self.widest = 0
        self._turn = number
        self._style = USUAL
        self._style_makespan = NEVER

    def work(self) -> None:
        width = 1.0
        while not self.pace.is_over():
            best = self._best_makespan()
            plan, outcome = self.explore(round(width))
            is_gaining = plan is not None and plan.makespan < best
            wanted = width * (FAST_GROWTH if is_gaining else SLOW_GROWTH)
            if not is_gaining or wanted > self._affordable(width, outcome):
                self.repair(plan, width, REPAIR_EFFORT * outcome.effort)
            width = max(1, min(wanted, self._affordable(width, outcome)))

    def explore(self, width: int) -> tuple[Incumbent | None, PassResult]:
        """A pass from the empty shop. Only such a pass can prove anything."""
        direction = self._next_direction()
        best = self._best_makespan()
        style = self._style.varied(self.random, 0.6) if self._style_makespan < NEVER else USUAL
        limit = best - 1 if self.random.random() < 0.5 else int(best * (1 + SLACK))
        self.widest = max(self.widest, width)
        plan, outcome = self._run(direction, Pass(guide_of(style, direction.net, self.random), width, limit))
        if plan and plan.makespan <= self._style_makespan:
            self._style = style
            self._style_makespan = plan.makespan
        if outcome.is_exhaustive:
            optimum = plan.makespan if plan else limit + 1
            self.search.prove(optimum, optimum)
        return plan, outcome

    def repair(self, plan: Incumbent | None, width: float, effort: float) -> None:
        """Walk from a plan, or else from the best schedule, through others that share one end with the one before."""
        if plan is None:
            if self.search.best is None or self.pace.is_over():
                return
            plan = Incumbent(self.directions[0], visits_of(self.directions[0].cell, self.search.best))
        shortest = plan.makespan
        spent = 0
        while spent < effort and not self.pace.is_over():
            direction = self._next_direction()
            share = 1 - self.random.random()
            moves = plan.moves(direction)
            guide = guide_of(self._style.varied(self.random, 1), direction.net, self.random)
            narrowed = min(width * 2 ** self.random.uniform(-6, -2) / max(share, 0.1), self.max_width)
            limit = int(shortest * (1 + SLACK * (1 - spent / effort)))
            opening = moves[: int(len(moves) * (1 - share))]
            found, outcome = self._run(direction, Pass(guide, max(1, round(narrowed)), limit, opening))
            plan = found or plan
            shortest = min(shortest, plan.makespan)
            spent = spent + outcome.effort + OVERHEAD * direction.depth

    def _run(self, direction: Direction, wanted: Pass) -> tuple[Incumbent | None, PassResult]:
        outcome = direction.sweep(wanted, self.check, self.pace)
        if outcome.moves is None:
            return None, outcome
        plan = Incumbent(direction, timed(direction.cell, outcome.moves))
        forward = self.directions[0]
        if plan.makespan < self._best_makespan():
            self.search.offer(operations_of(forward.cell, plan.visits(forward)))
        return plan, outcome

    def _affordable(self, width: float, outcome: PassResult) -> float:
        """The widest pass that memory and the budget allow, going by an earlier one."""
        return min(self.max_width, width * BUDGET_SHARE * self.pace.affordable(outcome.speed) / outcome.states)

    def _next_direction(self) -> Direction:
        self._turn += 1
        return self.directions[self._turn % len(self.directions)]

    def _best_makespan(self) -> int:
        return NEVER if self.search.best_value is None else int(self.search.best_value)
