import numpy as np
import pytest

from solvers.engines.jobshop.graph import rebuild
from solvers.engines.jobshop.shop import JobShop
from solvers.engines.jobshop.solver import TabuThread
from solvers.search.catalog import TABU
from solvers.search.state import Search
from tests.solvers.engines.running import on_budget, unaided
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step


def either(**durations):
    return {"options": [{"machine": machine, "duration": ticks} for machine, ticks in durations.items()]}


def test_a_lot_takes_a_slower_machine_when_the_quick_one_is_busy():
    # The new saw cuts two lots in 4, while the old one cuts the third in 5.
    problem = shop({"A": [either(new=2, old=5)]}, orders={"A": {"quantity": 3, "lot_size": 1}})
    result = on_budget(TABU, problem, 100)
    assert (result.makespan, len(result.on("old"))) == (5, 1)


def test_a_machine_waits_for_the_lot_that_has_further_to_go():
    # B is released at 1 and then cools for 10, so A lets it go first although the saw is free at 0.
    jobs = {"A": [step("saw", 5)], "B": [step("saw", 1, wait=10), step("oven", 1)]}
    result = on_budget(TABU, shop(jobs, orders={"B": {"release": 1}}), 100)
    assert [(operation.order, operation.start) for operation in result.on("saw")] == [("B", 1), ("A", 2)]


@pytest.mark.parametrize("seed", range(20))
def test_times_that_moves_have_mended_equal_those_computed_afresh(seed):
    problem = random_problem(seed, TABU.features, orders=8, steps=6)
    worker = TabuThread(JobShop(problem), Search(problem, time_limit=600, parameters={"iterations": 50}), 0)
    worker.improve(worker.shop.random_draft(worker.random))
    mended = np.array([worker.graph.end, worker.graph.tail, worker.graph.unit_next])
    rebuild(worker.graph)
    assert np.array_equal(mended, [worker.graph.end, worker.graph.tail, worker.graph.unit_next])


def test_relinked_schedules_of_random_shops_are_valid():
    for seed in range(20):
        assert unaided(TABU, random_problem(seed, TABU.features, orders=8, steps=6), 5000, workers=2).score, seed
