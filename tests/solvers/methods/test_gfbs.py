from random import Random

import pytest

from solvers.errors import OptionsError
from solvers.examples import load_example
from solvers.formats.documents import dump_problem, parse_problem
from solvers.nets.shop_net import shop_net
from tests.solvers.engines.brute_force import optimum
from tests.solvers.methods.shops import solved, tiny_problems
from tests.solvers.nets.shops import random_partition


@pytest.mark.parametrize(
    ("name", "makespan"), [("fms-example", 75), ("fms01", 293), ("two-robots", 21), ("three-robots-2", 30)]
)
def test_it_reaches_the_optima_with_the_papers_widths(name, makespan):
    result = solved(load_example(name), "gfbs", global_width=50, local_width=5)
    assert result.objective == makespan
    assert result.statistics["expanded"] > 0


def test_different_partitions_all_give_21_on_two_robots():
    problem = load_example("two-robots")
    net = shop_net(problem)
    partitions = {tuple(random_partition(net, Random(seed)).explicit) for seed in range(30)} | {tuple(range(14))}
    assert len(partitions) > 20
    for explicit in partitions:
        result = solved(problem, "gfbs", explicit=[net.transitions[index].name for index in explicit])
        assert (result.objective, result.statistics["explicit_transitions"]) == (21, len(explicit))


def test_a_lot_may_wait_for_another_unit_than_the_first_that_is_free():
    # FMS06 takes 150 with real holding, and no less than 155 if a move always takes the unit that is free first.
    document = dump_problem(load_example("fms01"))
    for machine in document["machines"]:
        machine["capacity"] = 2
    problem = parse_problem(document)
    assert solved(problem, "gfbs", max_markings=1000).objective == solved(problem, "astar").objective == 150


def test_a_beam_of_one_expands_one_state_for_each_explicit_firing():
    # Each of the ten lots starts a second step and ends, and the final state is looked at too.
    assert solved(load_example("fms01"), "gfbs", global_width=1, local_width=1).statistics["expanded"] == 21


def test_with_no_widths_it_widens_until_it_drops_nothing():
    result = solved(load_example("fms01"), "gfbs")
    assert result.objective == 293
    assert result.statistics["global_width"] > 1


def test_the_cap_narrows_the_beam():
    statistics = solved(load_example("fms01"), "gfbs", global_width=1000, local_width=2, max_markings=30).statistics
    assert (statistics["global_width"], statistics["local_width"]) == (10, 2)


def test_a_beam_that_drops_nothing_is_seldom_above_brute_force():
    # A basis graph fires implicit transitions only when it must, so a few schedules are not in it.
    problems = tiny_problems("gfbs", 40, range(4, 7))
    gaps = [solved(problem, "gfbs").objective - optimum(problem).objective for problem in problems]
    assert min(gaps) == 0
    assert gaps.count(0) >= 38


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"implicit": "t11,t12"}, "parameters.implicit: the implicit transitions must not form a circuit"),
        ({"explicit": "t11"}, "parameters.explicit: the implicit transitions must not form a circuit"),
        ({"explicit": "t7"}, "unknown transition 't7'"),
        ({"explicit": "t12", "implicit": "t11"}, "either explicit or implicit"),
        ({"global_width": 0}, "at least 1"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(OptionsError, match=message):
        solved(load_example("fms-example"), "gfbs", **parameters)
