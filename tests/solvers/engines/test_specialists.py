"""What `tabu`, `flowshop`, `openshop`, `beam` and `cpsat` all promise."""

from itertools import count

import pytest

from solvers.search.catalog import BEAM, CPSAT, DISPATCH, FLOWSHOP, OPENSHOP, TABU
from solvers.search.state import Search
from solvers.service import Options, solve
from tests.solvers.engines.brute_force import optimum
from tests.solvers.engines.running import balanced_open_shop, on_budget, random_shop, unaided
from tests.solvers.generate import tiny_problems

SHAPES = {TABU: {}, FLOWSHOP: {"permutation": True}, OPENSHOP: {"any_order": True}, BEAM: {"blocking": True}, CPSAT: {}}
BUDGETS = {TABU: 2000, FLOWSHOP: 3000, OPENSHOP: 50_000, BEAM: 10_000, CPSAT: 1000}

every_engine = pytest.mark.parametrize("engine", SHAPES, ids=lambda engine: engine.name)
every_kernel = pytest.mark.parametrize("engine", [TABU, FLOWSHOP, OPENSHOP, BEAM], ids=lambda engine: engine.name)


def too_large_to_prove(engine):
    if engine is OPENSHOP:
        # Every lot and every machine has the same load, which leaves no slack for a simple bound to be reached.
        return balanced_open_shop(12)
    return random_shop(0, 20, 15, **SHAPES[engine])


@every_kernel
def test_it_finds_the_optimum_of_tiny_problems_and_proves_nothing_false(engine):
    for seed, problem in tiny_problems(40, engine.features, engine.requires):
        findings = unaided(engine, problem, BUDGETS[engine], workers=1 + seed % 2)
        best = optimum(problem)
        assert findings.score == best, seed
        assert findings.bound <= best, seed
        assert engine in (TABU, OPENSHOP) or findings.bound.objective == best.objective, seed


@every_kernel
def test_it_agrees_with_cpsat_on_small_shops(engine):
    for seed in range(4):
        problem = random_shop(seed, 5, 4, **SHAPES[engine])
        proved = on_budget(CPSAT, problem, 100_000)
        assert proved.status == "optimal"
        assert on_budget(engine, problem, 5 * BUDGETS[engine]).objective == proved.objective, seed


@every_kernel
def test_it_improves_on_dispatch_and_a_seed_repeats_the_run(engine):
    problem = too_large_to_prove(engine)
    first, again, other = (on_budget(engine, problem, BUDGETS[engine], seed=seed) for seed in (1, 1, 2))
    assert first.objective < solve(problem, Options(solver=DISPATCH.name)).objective
    assert first.operations == again.operations != other.operations


@every_engine
def test_a_cancel_ends_the_search_and_keeps_the_best_schedule(engine):
    reports, polls = [], count()

    def should_stop():
        return any(report.objective for report in reports) and next(polls) >= 3

    options = Options(solver=engine.name, time_limit=3600, workers=2)
    result = solve(too_large_to_prove(engine), options, reports.append, should_stop)
    assert result.status == "feasible"
    assert result.objective == min(report.objective for report in reports if report.objective)


@pytest.mark.parametrize("engine", [TABU, FLOWSHOP, OPENSHOP], ids=lambda engine: engine.name)
def test_it_goes_on_from_the_sequence_that_it_is_handed(engine):
    """`auto` hands each engine the best schedule so far. This one is good, but idles for the first tick.

    One iteration is enough to win that tick back from its sequence, and far too little to match it afresh. `beam` is
    left out, as it begins each turn from the empty shop.
    """
    problem = too_large_to_prove(engine)
    good = unaided(engine, problem, BUDGETS[engine]).chosen
    search = Search(problem, time_limit=600, parameters={"iterations": 1})
    assert search.offer(op._replace(start=op.start + 1, end=op.end + 1, leave=op.leave + 1) for op in good.operations)
    engine.run(problem, search)
    assert search.best_value <= good.score.objective < unaided(engine, problem, 1).score.objective


@every_engine
def test_longer_ticks_scale_the_optimum(engine):
    scale = 10**11
    small, large = (random_shop(3, 3, 2, scale=factor, **SHAPES[engine]) for factor in (1, scale))
    assert on_budget(engine, large, BUDGETS[engine]).objective == scale * optimum(small).objective
