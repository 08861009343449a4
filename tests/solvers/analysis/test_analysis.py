import pytest

from solvers.analysis.text import describe
from solvers.errors import OptionsError, ProblemError
from solvers.examples import examples, load_example
from solvers.formats.documents import parse_problem
from solvers.service import analyze
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step


def analysed(problem, **parameters):
    return analyze(load_example(problem) if isinstance(problem, str) else problem, {"time_limit": 600, **parameters})


@pytest.mark.parametrize(
    ("keys", "oven", "rule"),
    [
        ({}, {"batch_size": 2}, "batch_size"),
        ({"after": []}, {}, "side by side"),
        ({"needs": [{"machine": "saw", "share": 0.5}]}, {}, "share"),
        ({"needs": [{"machine": "saw", "during": "setup"}]}, {}, "setup only"),
    ],
)
def test_a_rule_that_no_net_stands_for_is_refused_by_name(keys, oven, rule):
    with pytest.raises(ProblemError, match=f"do not model .*{rule}"):
        analysed(shop({"A": [step("saw", 1), step("oven", 1, **keys)]}, {"oven": oven}))


def test_rules_that_only_bind_times_are_named_as_left_out():
    orders = {"A": {"materials": [{"step": 0, "at": 1}]}}
    [note] = analysed(shop({"A": [step("saw", 1, max_wait=0), step("oven", 1)]}, orders=orders)).notes
    assert note.endswith("It leaves out longest waits, the arrival of materials.")


@pytest.mark.parametrize("order", ["breadth", "depth"])
def test_the_small_cell(order):
    analysis = analysed("fms-example", order=order)
    counts = analysis.reachable_markings, analysis.basis_markings, analysis.deadlocks, analysis.complete
    assert counts == (26, 11, 1, True)
    assert sorted(analysis.shortest_deadlock.firing_sequence) == ["t11", "t13", "t21"]
    assert analysis.shortest_deadlock.story == "b1 on r3 waits for r4, held by b2, which waits for r3"
    assert "r2 free + b1 step 2 on r2 = 1" in analysis.invariants


def test_a_given_partition_is_used():
    assert analysed("fms-example", implicit="t11").explicit_transitions[0] == "t12"
    assert 11 < analysed("fms-example", implicit="t11").basis_markings < 26


def test_a_flow_shop_has_the_makespan_of_its_sequence():
    assert [analysed("flow-4x3", sequence=order).makespan for order in ("", "J2,J1,J4,J3")] == [379, 340]


def test_a_cyclic_line_has_its_cycle_time_three_times_over():
    cycle = analysed("cyclic-3x3-buffered").cycle
    assert (cycle.cycle_time, cycle.karp, cycle.linear_program, cycle.delay, cycle.tokens) == (9.5, 9.5, 9.5, 19, 2)
    assert sum(int(place.rpartition("(")[2].rstrip(")")) for place in cycle.critical_circuit) == 19


def test_a_periodic_shop_is_checked_for_its_class():
    analysis = analysed("periodic-3x3")
    assert (analysis.net, analysis.process_net.holds) == ("periodic shop net", True)


def test_at_the_cap_counts_are_lower_bounds_and_say_so():
    analysis = analysed("fms01", max_markings=3)
    assert (analysis.reachable_markings, analysis.complete, analysis.can_deadlock) == (3, False, None)
    assert {"Reachable markings: at least 3", "Deadlocks: none among the markings counted"} <= set(describe(analysis))


def test_a_cancelled_analysis_still_gives_the_size():
    analysis = analyze(load_example("fms01"), should_stop=lambda: True)
    assert (analysis.places, analysis.complete, analysis.invariants_complete) == (15, False, False)


def test_it_says_what_the_net_leaves_out():
    analysis = analysed(shop({"A": [step("saw", 1)]}, {"saw": {"downtime": [[1, 2]]}}))
    assert "leaves out shifts and other downtime" in analysis.notes[0]


@pytest.mark.parametrize("keys", [{}, {"repeat": {"cycles": 2}}, {"permutation": True, "objective": "cycle_time"}])
def test_a_shop_without_orders_has_an_empty_net(keys):
    analysis = analysed(parse_problem({"machines": [], "job_types": [], "orders": [], **keys}))
    assert (analysis.places, analysis.reachable_markings, analysis.deadlocks, analysis.complete) == (0, 1, 0, True)


def test_every_kind_of_shop_can_be_analysed_and_told():
    for seed in range(100):
        analysis = analysed(random_problem(seed), max_markings=200)
        assert analysis.basis_markings <= analysis.reachable_markings
        assert f"{analysis.places} places" in "\n".join(describe(analysis))


def test_only_a_line_takes_a_sequence():
    with pytest.raises(OptionsError, match="only a permutation flow shop"):
        analysed("fms-example", sequence="b2,b1")


def test_examples_load_by_name_and_nothing_else_does():
    assert [load_example(example.name).name for example in examples()] == [example.name for example in examples()]
    with pytest.raises(ProblemError, match="did you mean 'fms01'"):
        load_example("../fms01")
