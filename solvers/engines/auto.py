"""`auto`: starts from `dispatch`, and improves on it with the engines that suit the shop, one after the other."""

import math
from typing import NamedTuple

from solvers.engines.flowshop.shapes import is_line, is_one_way
from solvers.engines.general import dispatch
from solvers.engines.general.fallback import find_any_schedule
from solvers.model.features import Feature, features_of
from solvers.model.work import work_left
from solvers.problem import Problem
from solvers.search.catalog import BEAM, CPSAT, FLOWSHOP, OPENSHOP, PLANT, TABU
from solvers.search.declaration import Solver
from solvers.search.state import Search
from solvers.shop.bounds.tardiness import tardiness_bound

# Up to this many operations, and options in their routes, CP-SAT has a fair chance of a proof within seconds.
PROVABLE = 120
PROVABLE_OPTIONS = 400
# Up to this many, it is also the best at open shops that are hard to pack.
SMALL_OPEN_SHOP = 150
# Up to this many options in all routes, a net is so small that the beam search is the best for any number of lots.
SMALL_NET = 100
# Beyond this many, a beam is too narrow to be worth a turn.
LARGE_NET = 10_000
# From this many operations on, a tabu search is too slow to get far from a poor first schedule.
LARGE_JOB_SHOP = 4000
# The bound on tardiness gets this share of the time, if that is enough to set it up at so many operations a second.
SHARE_FOR_BOUND = 0.04
BOUND_SETUP_SPEED = 60_000


class Stage(NamedTuple):
    """An engine's turn, on all workers, for up to a share of the time limit and up to so many seconds."""

    engine: Solver
    share: float = 1.0
    seconds: float = math.inf
    is_challenger: bool = False
    """If it beats the stages before it, it takes all the time that is left."""


def stages(problem: Problem) -> list[Stage]:
    """The last stage is a search that can use any amount of time."""
    if problem.previous and PLANT.fits(features_of(problem)):  # No other engine minds what it disturbs.
        return [Stage(PLANT)]
    turns = _by_features(problem)
    if is_line(problem):
        return [Stage(FLOWSHOP, 0.6), *turns]
    if turns == [Stage(TABU)] and is_one_way(problem):  # A tabu search is slow to move whole lots.
        return [Stage(TABU, 0.05), Stage(PLANT, 0.6), *turns]
    if turns == [Stage(TABU)] and problem.operation_count >= LARGE_JOB_SHOP:
        return [Stage(PLANT, 0.7), *turns]
    return turns


def _by_features(problem: Problem) -> list[Stage]:
    features, size = features_of(problem), problem.operation_count
    engine = next(engine for engine in (FLOWSHOP, TABU, OPENSHOP, BEAM, PLANT) if engine.fits(features))
    if engine is BEAM and _net_size(problem) <= SMALL_NET:
        return [Stage(BEAM)]
    if engine is BEAM and Feature.BLOCKING in features and _net_size(problem) <= LARGE_NET:
        return [Stage(BEAM, 0.1), Stage(PLANT, 0.1, is_challenger=True), Stage(BEAM)]
    if engine is BEAM:
        engine = PLANT
    if (
        Feature.ANY_ORDER in features
        and problem.minimises_makespan
        and size <= SMALL_OPEN_SHOP
        and CPSAT.fits(features)
    ):
        return [Stage(engine, 0.05, seconds=1), Stage(CPSAT, 0.8), Stage(engine)]
    if engine is not FLOWSHOP and size <= PROVABLE and _net_size(problem) <= PROVABLE_OPTIONS and CPSAT.fits(features):
        return [Stage(engine, 0.1, seconds=1), Stage(CPSAT, 0.3), Stage(engine)]
    return [Stage(engine)]


def _net_size(problem: Problem) -> int:
    job_types = (problem.job_type_named[name] for name in {order.job_type for order in problem.orders})
    return sum(len(step.options) for job_type in job_types for route in job_type.routes for step in route.steps)


def prepare(problem: Problem) -> None:
    for engine in {stage.engine for stage in stages(problem)}:
        engine.prepare(problem)


def run(problem: Problem, search: Search) -> None:
    turns = stages(problem)
    dispatch.run(problem, search, first_only=True)
    find_any_schedule(search)
    if search.parameters.get("iterations"):  # Shares of the time would not repeat.
        turns = turns[-1:]
    else:
        _prove_tardiness_bound(problem, search)
    for stage in turns:
        if (before := search.best_value) is not None:
            _take_turn(stage, search)
            if stage.is_challenger and search.best_value != before:
                _take_turn(Stage(stage.engine), search)


def _take_turn(stage: Stage, search: Search) -> None:
    if not search.stopped():
        search.statistics.setdefault("engines", []).append(stage.engine.name)
        seconds = min(stage.seconds, stage.share * search.time_limit)
        stage.engine.run(search.problem, search.part(seconds=seconds))


def _prove_tardiness_bound(problem: Problem, search: Search) -> None:
    seconds = min(SHARE_FOR_BOUND * search.time_limit, search.remaining())
    if seconds * BOUND_SETUP_SPEED < problem.operation_count or (search.calm and search.calm.only_repairs):
        return
    if problem.counts_due_dates and search.best and search.best_value:
        makespan = max(operation.end for operation in search.best)
        work = search.once(work_left)
        search.prove(tardiness_bound(problem, search.best_value, makespan, seconds, search.stopped, work))
