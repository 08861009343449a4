from itertools import permutations

import pytest

from solvers.errors import OptionsError
from solvers.examples import load_example
from solvers.service import Options, solve
from tests.solvers.shops import shop, step

AHMAD_AND_KHAN = "t0,t11,t31,t12,t32,t33,t21,t13,t14,t34,t35,t22,t23,t24,t25,ts"


def timed(problem, **parameters):
    problem = load_example(problem) if isinstance(problem, str) else problem
    return solve(problem, Options(solver="sequence", time_limit=600, parameters=parameters))


@pytest.mark.parametrize(("sequence", "makespan"), [("J1,J2,J3,J4", 379), ("J2,J1,J4,J3", 340)])
def test_makespans_of_the_flow_shop_paper(sequence, makespan):
    assert timed("flow-4x3", sequence=sequence).objective == makespan


@pytest.mark.parametrize(
    ("name", "cycle_times"),
    [("cyclic-3x3-buffered", [9.5, 8.5, 8.5, 9.5, 9.5, 8.5]), ("cyclic-3x3-blocking", [11, 10, 10, 11, 11, 10])],
)
def test_cycle_times_of_the_cyclic_paper(name, cycle_times):
    assert [timed(name, sequence=order).objective for order in permutations(["J1", "J2", "J3"])] == cycle_times


@pytest.mark.parametrize("firing", [AHMAD_AND_KHAN, AHMAD_AND_KHAN.split(",")[1:-1]])
def test_the_periodic_papers_firing_sequence_takes_25_and_ten_cycles_260(firing):
    result = timed("periodic-3x3", firing=firing)
    assert (result.objective, result.total_time, result.status) == (25, 25 * 10 + 10, "feasible")


def test_in_a_job_shop_every_machine_sees_the_lots_in_the_given_order():
    problem = shop({"A": [step("saw", 5), step("mill", 2)], "B": [step("mill", 3)]})
    assert [timed(problem, sequence=order).objective for order in ("A,B", "B,A")] == [10, 7]


@pytest.mark.parametrize(
    ("sequence", "lots"),
    [("B,A", ["B0", "A0", "A1"]), ("A,B,A", ["A0", "B0", "A1"]), ("A#2,B,A#1", ["A1", "B0", "A0"])],
)
def test_ways_to_name_lots(sequence, lots):
    jobs = {"A": [step("saw", 1)], "B": [step("saw", 1)]}
    problem = shop(jobs, orders={"A": {"quantity": 2, "lot_size": 1}}, permutation=True)
    assert [f"{each.order}{each.lot}" for each in timed(problem, sequence=sequence).operations] == lots


def test_a_later_lot_of_a_line_has_the_crew_while_the_first_does_not():
    # The crew loads A at 0 and B at 1, and unloads them at 6 and 11.
    steps = [step("load", 1, needs=["crew"]), step("oven", 5), step("unload", 1, needs=["crew"])]
    result = timed(shop({"A": steps, "B": steps}, {"crew": {}}, permutation=True))
    assert ([each.start for each in result.on("load")], result.objective) == ([0, 1], 12)


def test_a_machine_of_the_line_does_no_work_of_its_own_while_it_is_needed():
    steps = [step("press", 2, needs=["robot"]), step("robot", 3)]
    assert timed(shop({"A": steps, "B": steps}, permutation=True)).objective == 10


@pytest.mark.parametrize(
    ("name", "parameters", "message"),
    [
        ("flow-4x3", {"sequence": "J1,J2,J3"}, "leaves out some of J4"),
        ("flow-4x3", {"sequence": "J1,J2,J3,J44"}, "unknown order 'J44'"),
        ("flow-4x3", {"sequence": "J1,J1,J2,J3,J4"}, "one lot too many"),
        ("fms-example", {"firing": "t11,t99"}, "unknown transition 't99'"),
        ("fms-example", {"firing": "t11,t11"}, r"number 2, t11 \(b1 starts step 1 on r1\), cannot fire"),
        ("fms-example", {"firing": "t11"}, "ends too soon; at that point these can fire: t12, t13, t21"),
        ("fms-example", {"firing": "t11,t13,t21"}, "b1 on r3 waits for r4, held by b2, which waits for r3"),
        ("fms-example", {"firing": "t11", "sequence": "b1,b2"}, "either sequence or firing"),
        ("periodic-3x3", {"firing": "t0"}, "ends too soon"),
        ("cyclic-3x3-buffered", {"firing": "t1"}, "ends too soon"),
    ],
)
def test_a_bad_sequence_is_refused_with_its_cause(name, parameters, message):
    with pytest.raises(OptionsError, match=message):
        timed(name, **parameters)
