"""The moves change a plan in place, and retime only what they reach."""

import numpy as np
import pytest

from solvers.engines.general.annealing.walker import Walker
from solvers.engines.general.dispatch.tuning import Tuner
from solvers.search.catalog import PLANT
from solvers.shop.compiler import compile_shop
from solvers.shop.goals import for_objective
from solvers.shop.kernel import new_random
from solvers.shop.latest import Tail, note_tails
from solvers.shop.objective import score
from solvers.shop.plan import NOW, new_plan
from solvers.shop.schedules import operations_of, placing_of, rebuild
from solvers.verify import verify_schedule
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step


def test_a_hot_walk_keeps_every_rule_and_its_own_books():
    walked = 0
    for seed in range(60):
        problem = random_problem(seed, PLANT.features, orders=6)
        if (compiled := compile_shop(problem)) is None:
            continue
        goal = for_objective(compiled)
        tuner = Tuner(compiled, goal, seed)
        tuner.try_rule()
        if not tuner.has_schedule:
            continue
        walker = Walker(compiled, new_random(seed))
        walker.start(tuner.best, goal)
        for temperature in (10, 3, 1):
            walker.round(temperature, 300)
        operations = operations_of(compiled, walker.plan)
        verify_schedule(problem, operations)
        assert np.isclose(goal.objective(walker.plan), float(score(problem, operations).objective)), seed
        rebuilt = new_plan(compiled.shop)
        if rebuild(compiled.shop, rebuilt, placing_of(compiled.shop, walker.plan)) and not rebuilt.totals[NOW].excess:
            verify_schedule(problem, operations_of(compiled, rebuilt))
            walked += 1
    assert walked > 35


@pytest.mark.parametrize("pausable", [True, False])
def test_the_latest_start_is_found_across_shifts(pausable):
    machines = {"saw": {"downtime": [[0, 2], [5, 9], [10, 12], [20, 21]]}}
    compiled = compile_shop(shop({"A": [step("saw", 4, pausable=pausable)]}, machines, {"A": {"due": 0}}))
    clock = compiled.problem.clock("saw")
    for due in range(30):
        compiled.shop.orders["due"] = due
        tuner = Tuner(compiled, for_objective(compiled), 0)
        tuner.try_rule()
        tails = Tail.table(1)
        note_tails(compiled.shop, tuner.best, tails)
        spans = [(start, end) for start in range(30) for end in range(start + 4, due + 1)]
        fits = [start for start, end in spans if clock.worked(start, end) == 4 and (pausable or end - start == 4)]
        assert tails[0].latest == max(fits, default=tuner.best.nodes[0].start), due
