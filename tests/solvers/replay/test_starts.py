from random import Random

import pytest

from solvers.model.features import Feature
from solvers.replay.forecast import Player, play
from solvers.replay.starts import Cause, explain, retime
from solvers.replay.stock import pegs
from solvers.result import Operation, Stint
from solvers.shop.objective import order_finishes
from solvers.verify import verify_schedule
from tests.solvers.engines.brute_force import best_schedule, some_schedule
from tests.solvers.generate import PEOPLE, tiny_problems
from tests.solvers.shops import shop, step

A_THEN_B = [("A", 0, "saw", 0, 3), ("B", 0, "mill", 20, 22)]
BOLTS = [{"item": "bolt", "per_lot": 2}]


def listed(*rows):
    return [Operation(order, 0, 0, number, machine, 0, start, end, end) for order, number, machine, start, end in rows]


def two_orders(a=None, b=None, **keys):
    return shop({"A": [step("saw", 3, **a or {})], "B": [step("mill", 2, **b or {})]}, **keys)


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        (two_orders(), (0, Cause.NOW, "", None)),
        (two_orders(machines={"mill": {"downtime": [[0, 4]]}}), (4, Cause.CLOSED, "", None)),
        (two_orders(orders={"B": {"release": 5}}), (5, Cause.RELEASE, "", None)),
        (two_orders({"lag": 4}, orders={"B": {"after": ["A"]}}), (7, Cause.EARLIER_ORDER, "A", 0)),
        (
            two_orders(b={"earliest": 6, "earliest_reason": {"kind": "hold", "name": "audit"}}),
            (6, Cause.EARLIEST, "audit", None),
        ),
        (
            two_orders(orders={"B": {"materials": [{"step": 0, "at": 8, "name": "steel"}]}}),
            (8, Cause.MATERIAL, "steel", None),
        ),
        (two_orders(started=[{"order": "B", "lot": 0, "ready": 9}]), (9, Cause.READY, "", None)),
        (two_orders({"gives": BOLTS}, {"takes": BOLTS}, items=[{"name": "bolt"}]), (3, Cause.STOCK, "bolt", 0)),
        (
            two_orders(
                b={"takes": BOLTS}, items=[{"name": "bolt", "stock": 1, "deliveries": [{"at": 7, "quantity": 1}]}]
            ),
            (7, Cause.STOCK, "bolt", None),
        ),
        (two_orders({"needs": ["crew"]}, {"needs": ["crew"]}, machines={"crew": {}}), (3, Cause.CREW, "crew", 0)),
        (
            two_orders(machines={"mill": {"last_family": "A", "default_setup": 4}}),
            (4, Cause.CHANGEOVER, "mill", None),
        ),
        (two_orders(fixed=[{"order": "B", "lot": 0, "step": 0, "start": 20}]), (20, Cause.PINNED, "mill", None)),
    ],
)
def test_each_rule_is_named_where_it_binds(problem, expected):
    assert explain(problem, listed(*A_THEN_B))[1][:4] == expected


def test_a_lot_is_ready_before_its_machine_is_free():
    # B is cut by 2, and the oven has A until 6.
    problem = shop({"A": [step("oven", 6)], "B": [step("saw", 2), step("oven", 1)]})
    start = explain(problem, listed(("A", 0, "oven", 0, 6), ("B", 0, "saw", 0, 2), ("B", 1, "oven", 6, 7)))[2]
    assert start[:4] == (6, Cause.BUSY, "oven", 0)
    assert start.ready == (2, Cause.PREVIOUS_STEP, "", 1)


def test_a_person_on_another_job_is_named():
    turning = {"needs": [{"skill": "turn"}]}
    problem = two_orders(turning, turning, machines={"Ann": {"skills": ["turn"]}})
    operations = [op._replace(stints=(Stint(op.start, op.end, ("Ann",)),)) for op in listed(*A_THEN_B)]
    assert explain(problem, operations)[1][:4] == (3, Cause.PERSON, "Ann", 0)


def test_a_batch_waits_for_its_last_lot():
    jobs = {"A": [step("oven", 4)], "B": [step("saw", 2), step("oven", 4)]}
    problem = shop(jobs, {"oven": {"batch_size": 2}})
    starts = explain(problem, listed(("B", 0, "saw", 0, 2), ("A", 0, "oven", 2, 6), ("B", 1, "oven", 2, 6)))
    assert (starts[1][:4], starts[2][:4]) == ((2, Cause.BATCH, "oven", 2), (2, Cause.PREVIOUS_STEP, "", 0))


def test_a_part_of_a_stale_plan_is_timed_anew():
    problem = shop({"A": [step("saw", 5, wait=1), step("oven", 2)], "B": [step("saw", 9)]})
    retimed = retime(problem, listed(("A", 0, "saw", 30, 33), ("A", 1, "oven", 33, 35)))
    assert [(operation.start, operation.end) for operation, _ in retimed] == [(0, 5), (6, 8)]


def test_the_first_taker_gets_the_first_supply():
    items = [{"name": "bolt", "stock": 3, "deliveries": [{"at": 9, "quantity": 5}]}]
    problem = two_orders({"takes": BOLTS}, {"takes": BOLTS}, items=items)
    found = [(peg.taker, peg.amount, peg.delivery) for peg in pegs(problem, listed(*A_THEN_B))]
    assert found == [(0, 2, None), (1, 1, None), (1, 1, 0)]


def test_under_every_rule_no_valid_plan_is_replayed_later_than_it_was_planned():
    for seed, problem in tiny_problems(150, frozenset(Feature), operations=range(3, 10)):
        operations = some_schedule(problem, Random(seed)) or []
        starts = explain(problem, operations)
        assert all(starts[place].earliest <= operation.start for place, operation in enumerate(operations)), seed
        plays = play(problem, operations, plays=1)
        finishes = order_finishes(operations)
        assert all(end <= finishes[name] for name, end in zip(plays.orders, plays.finishes[0], strict=True)), seed


def test_the_replay_of_a_shortest_plan_is_valid_and_as_short():
    """So it leaves no rule out. Longest waits and pins are only reported, and people get no stints."""
    left_out = {Feature.MAX_WAIT, Feature.STARTED_WINDOW, Feature.WEIGHTED_TARDINESS, Feature.EARLINESS, *PEOPLE}
    for seed, problem in tiny_problems(80, frozenset(Feature) - left_out, operations=range(3, 6)):
        best, operations = best_schedule(problem)
        retimed = Player(problem, operations).in_plain_times({})
        assert verify_schedule(problem, retimed).makespan == best.objective, seed


def test_python_and_numba_walk_alike():
    for seed, problem in tiny_problems(40, frozenset(Feature) - {Feature.MAX_WAIT, Feature.EARLINESS, *PEOPLE}):
        operations = some_schedule(problem, Random(seed)) or []
        one, other = explain(problem, operations), explain(problem, operations, compiled=True)
        assert all(one[place] == other[place] for place in range(len(operations))), seed
        in_python = {operation for operation, _ in retime(problem, operations)}
        assert in_python == set(Player(problem, operations).in_plain_times({})), seed
