"""On plain shops the estimate for a sequence of lots is exact, so the shared timing rules must agree with it."""

from itertools import permutations
from random import Random

import pytest

from solvers.engines.general.dispatch.tuning import Tuner
from solvers.engines.general.lot_order.search import LotSearch
from solvers.shop.compiler import compile_shop
from solvers.shop.goals import for_objective
from solvers.shop.kernel import new_random
from solvers.shop.schedules import operations_of
from solvers.verify import verify_schedule
from tests.solvers.shops import shop, step

NAMES = [f"J{number}" for number in range(12)]


def line(kind, objective):
    random = Random(kind)
    setups = [{"from": a, "to": b, "duration": random.randint(0, 20)} for a, b in permutations(NAMES, 2)]
    machine = {"changeovers": {"setups": setups}, "blocking": {"blocking": True}, "units": {"capacity": 3}}.get(
        kind, {}
    )
    keys = {"max_wait": 0} if kind == "no wait" else {}
    jobs = {
        name: [step(stage, random.randint(1, 30), **(keys if stage != "C" else {})) for stage in "ABC"]
        for name in NAMES
    }
    orders = {name: {"due": random.randint(20, 120), "weight": random.randint(1, 5)} for name in NAMES}
    return shop(jobs, dict.fromkeys("ABC", machine), orders, objective=objective)


@pytest.mark.parametrize("backwards", [False, True])
@pytest.mark.parametrize("objective", ["makespan", "weighted_tardiness"])
@pytest.mark.parametrize("kind", ["changeovers", "blocking", "no wait", "units"])
def test_the_best_sequence_costs_what_was_estimated(kind, objective, backwards):
    problem = line(kind, objective)
    compiled = compile_shop(problem)
    goal = for_objective(compiled)
    tuner = Tuner(compiled, goal, 0)
    tuner.try_rule()
    search = LotSearch(compiled, tuner.best, new_random(0), may_go_backwards=backwards)
    for tenth in range(10):
        search.round(tenth / 10, 500)
    plan = search.best()
    verify_schedule(problem, operations_of(compiled, plan))
    assert goal.objective(plan) == search.best_cost < goal.objective(tuner.best)
