"""Repairing edits on a schedule that stays compiled."""

from random import Random

import pytest

from solvers.edits import AddOrders, Move, Overtime, apply
from solvers.engines.general import workbench
from solvers.engines.general.workbench import Workbench
from solvers.errors import ProblemError
from solvers.problem import Order
from solvers.search.catalog import PLANT
from solvers.service import Options, solve
from solvers.verify import verify
from tests.solvers.generate import random_problem
from tests.solvers.shops import shop, step


def saw_bench(starts, machines=None):
    """Each order takes 10 ticks on the saw, from its start."""
    orders = {name: {"due": 100} for name in starts}
    problem = shop({name: [step("saw", 10)] for name in starts}, machines, orders, objective="weighted_tardiness")
    pinned = apply(problem, [move(name, start) for name, start in starts.items()])
    return problem, Workbench(problem, solve(pinned, Options(solver="dispatch")).operations)


def move(order, start):
    return Move(order=order, lot=0, route=0, step=0, machine="saw", start=start)


def starts(result):
    return {operation.order: operation.start for operation in result.operations}


def test_a_move_pushes_others_along_without_compiling_again(monkeypatch):
    problem, bench = saw_bench({"A": 0, "B": 10, "C": 20})
    monkeypatch.delattr(workbench, "compile_shop")
    assert starts(bench.repair(apply(problem, [move("C", 5)]))) == {"C": 5, "A": 15, "B": 25}


def test_work_that_waits_for_its_release_is_not_pulled_forward():
    problem, bench = saw_bench({"A": 0, "B": 10, "C": 50})
    assert starts(bench.repair(apply(problem, [move("A", 70)]))) == {"B": 0, "C": 50, "A": 70}


def test_nothing_is_moved_into_the_past():
    problem, bench = saw_bench({"A": 0, "B": 10})
    assert starts(bench.repair(apply(problem, [move("A", 70)]), hold_before=4)) == {"B": 4, "A": 70}


def test_overtime_is_used_without_any_search():
    problem, bench = saw_bench({"A": 0, "B": 40}, {"saw": {"downtime": [[10, 40]]}})
    longer = apply(problem, [Overtime(machines=("saw",), spans=((20, 30),))])
    assert starts(bench.repair(longer, effort=0)) == {"A": 0, "B": 20}


def test_a_new_order_is_fitted_in_at_any_date_without_compiling_again(monkeypatch):
    problem, plain = saw_bench({"A": 0, "B": 10, "C": 50})

    def with_rush(**dates):
        return apply(problem, [AddOrders(orders=(Order(name="rush", job_type="A", **dates),))])

    fitted_in = {"rush": 0, "A": 10, "B": 20, "C": 50}
    assert starts(plain.repair(with_rush(due=10, weight=100))) == fitted_in
    bench = Workbench(with_rush(), plain.repair(problem, effort=0).operations)
    monkeypatch.delattr(workbench, "compile_shop")
    assert starts(bench.repair(with_rush(due=10, weight=100))) == fitted_in
    assert bench.repair(with_rush(due=4, weight=7)).objective == 7 * (10 - 4)


@pytest.mark.parametrize("seed", range(25))
def test_under_every_rule_no_edit_changes_nothing_and_a_move_repeats(seed):
    problem = random_problem(seed, PLANT.features, orders=4)
    operations = solve(problem, Options(solver="plant", workers=1, parameters={"iterations": 200})).operations
    bench = Workbench(problem, operations)
    assert {op[:5] + op[6:8] for op in bench.repair(problem, effort=0).operations} == {
        op[:5] + op[6:8] for op in operations
    }
    last = operations[-1]
    place = {name: getattr(last, name) for name in ("order", "lot", "route", "step", "machine")}
    try:
        edited = apply(problem, [Move(**place, start=last.end + Random(seed).randint(100, 200))])
    except ProblemError:
        return
    result = bench.repair(edited)
    assert result.operations == bench.repair(edited).operations
    if result.has_schedule:
        verify(edited, result)
