from itertools import permutations
from random import Random

import numpy as np
import pytest

from solvers.engines.flowshop.shapes import is_line, is_one_way
from solvers.engines.flowshop.shop import FlowShop
from solvers.search.catalog import FLOWSHOP
from solvers.service import Options, solve
from solvers.shop.objective import score
from tests.solvers.engines.running import on_budget, random_shop, unaided
from tests.solvers.shops import shop, step


def mixed_line(seed, objective, lots):
    """Some machines block, some steps take no time, and some lots are alike."""
    random = Random(seed)
    machines = {f"M{number}": {"blocking": random.random() < 0.5} for number in range(random.randint(1, 5))}
    kinds = [[step(name, random.choice((0, 1, 2, 5, 9, 20))) for name in machines] for _ in range(lots)]
    jobs = {f"J{number}": random.choice(kinds) for number in range(lots)}
    return shop(jobs, machines, permutation=True, objective=objective)


def value_of(problem, line, sequence):
    return score(problem, line.operations_of(np.array(sequence, np.uint32))).objective


def test_two_machines_follow_johnsons_rule():
    # Short first steps lead and short second steps trail, so the oven works without a break from 1 to 13.
    times = {"A": (5, 2), "B": (1, 6), "C": (4, 4)}
    problem = shop({name: [step("saw", a), step("oven", b)] for name, (a, b) in times.items()}, permutation=True)
    result = on_budget(FLOWSHOP, problem, 1000)
    assert (result.status, result.objective) == ("optimal", 13)


@pytest.mark.parametrize("objective", ["makespan", "cycle_time"])
def test_it_proves_the_best_of_all_sequences(objective):
    for seed in range(15):
        problem = mixed_line(seed, objective, lots=5)
        line, findings = FlowShop(problem), unaided(FLOWSHOP, problem, 20_000)
        best = min(value_of(problem, line, sequence) for sequence in set(permutations(line.kinds)))
        assert findings.score.objective == findings.bound.objective == best, seed


def test_the_quick_cycle_time_is_that_of_the_event_graph():
    for seed in range(100):
        problem = mixed_line(seed, "cycle_time", lots=1 + seed % 7)
        line = FlowShop(problem)
        assert line.cost(line.kinds) == float(value_of(problem, line, line.kinds)), seed


@pytest.mark.parametrize("objective", ["makespan", "cycle_time"])
def test_a_long_blocking_line_improves_on_its_first_sequence(objective):
    problem = random_shop(0, 30, 8, blocking=True, permutation=True, objective=objective)
    line, result = FlowShop(problem), on_budget(FLOWSHOP, problem, 5000, workers=2)
    assert result.status == "feasible"
    assert result.objective < 0.9 * line.cost(line.longest_first())


@pytest.mark.parametrize(
    ("routes", "line", "one_way"),
    [("ABC ABC", True, True), ("ABC AC", False, True), ("AB BC CA", False, False), ("AA", False, False)],
)
def test_shops_that_flow_one_way_are_recognised(routes, line, one_way):
    problem = shop({f"J{n}": [step(machine, 1) for machine in route] for n, route in enumerate(routes.split())})
    assert (is_line(problem), is_one_way(problem)) == (line, one_way)


def test_the_best_sequence_proves_nothing_where_lots_may_overtake():
    # Either sequence takes 14. If B leads on the first two machines and A on the last two, it is 12.
    times = {"A": (4, 1, 1, 4), "B": (1, 4, 4, 1)}
    problem = shop({name: [step(f"M{n}", ticks) for n, ticks in enumerate(row)] for name, row in times.items()})
    findings = unaided(FLOWSHOP, problem, 10**9)
    assert (findings.score.objective, findings.bound.objective) == (14, 0)
    assert solve(problem, Options(time_limit=600)).objective == 12
