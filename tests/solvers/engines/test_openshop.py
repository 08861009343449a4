import pytest

from solvers.search.catalog import OPENSHOP
from tests.solvers.engines.running import on_budget, open_shop, random_shop, unaided
from tests.solvers.generate import random_problem
from tests.solvers.shops import step


def test_a_step_that_must_cool_is_left_until_last():
    result = on_budget(OPENSHOP, open_shop({"A": [step("oven", 2, wait=50), step("saw", 3)]}), 1000)
    assert [(operation.machine, operation.start) for operation in result.operations] == [("saw", 0), ("oven", 3)]


@pytest.mark.parametrize(("jobs", "machines"), [(15, 15), (40, 6), (6, 40)])
def test_a_large_shop_reaches_the_load_of_its_busiest_machine_or_lot(jobs, machines):
    assert on_budget(OPENSHOP, random_shop(0, jobs, machines, any_order=True), 20_000_000).status == "optimal"


def test_fixed_routes_keep_their_order_beside_open_ones():
    for seed in range(30):
        assert unaided(OPENSHOP, random_problem(seed, OPENSHOP.features, OPENSHOP.requires, 8, 6), 5000).score, seed
