from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property
from types import FunctionType

import pytest

from solvers.errors import VerificationError
from solvers.model.features import Feature
from solvers.problem import Part, Pin
from solvers.result import Operation, Result
from solvers.verify import verify, verify_schedule
from tests.solvers.engines.brute_force import best_schedule
from tests.solvers.generate import tiny_problems
from tests.solvers.shops import shop, step

JOBS = {"A": [step("saw", 2), step("oven", 3)], "B": [step("saw", 1), step("oven", 1)]}
BLOCKING = {"saw": {"blocking": True}, "oven": {"blocking": True}}


def op(order, index, machine, start, end, leave=None):
    return Operation(order, 0, 0, index, machine, 0, start, end, end if leave is None else leave)


SCHEDULE = [op("A", 0, "saw", 0, 2), op("A", 1, "oven", 2, 5), op("B", 0, "saw", 2, 3), op("B", 1, "oven", 5, 6)]
RESULT = Result(status="optimal", solver="x", objective=6, lower_bound=6, makespan=6, operations=tuple(SCHEDULE))


def changed(index, **fields):
    return [entry._replace(**fields) if number == index else entry for number, entry in enumerate(SCHEDULE)]


def with_first_step(**keys):
    return JOBS | {"A": [JOBS["A"][0] | keys, JOBS["A"][1]]}


@pytest.mark.parametrize(
    ("operations", "words"),
    [
        (SCHEDULE[:3], "steps are missing"),
        ([*SCHEDULE, SCHEDULE[3]], "steps are missing, extra"),
        (changed(3, lot=1), "no such lot"),
        (changed(2, route=1), "no such route"),
        (changed(3, route=1), "leaves its route"),
        (changed(3, machine="saw"), "no option of the step"),
        (changed(3, unit=1), "no such unit"),
        (changed(0, start=-1), "not negative"),
        (changed(3, end=7, leave=7), "working time is wrong"),
        (changed(3, leave=7), "leaves its unit at the wrong time"),
        (changed(1, start=1, end=4, leave=4), "next step is too early"),
        (changed(3, start=4, end=5, leave=5), "overlaps"),
        ([SCHEDULE[index] for index in (2, 0, 1, 3)], "not in firing order"),
    ],
)
def test_a_broken_schedule_is_rejected(operations, words):
    with pytest.raises(VerificationError, match=words):
        verify_schedule(shop(JOBS), operations)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"orders": {"B": {"release": 3}}}, "before its release"),
        ({"orders": {"B": {"after": ["A"]}}}, "comes after"),
        ({"jobs": with_first_step(wait=1)}, "next step is too early"),
        ({"machines": {"saw": {"blocking": True}}}, "leaves its unit at the wrong time"),
        ({"machines": {"oven": {"downtime": [[3, 4]]}}}, "working time is wrong"),
        ({"machines": {"saw": {"setups": [{"from": "A", "to": "B", "duration": 1}]}}}, "no room for its setup"),
        ({"machines": {"saw": {"last_family": "B", "setups": [{"from": "B", "to": "A", "duration": 1}]}}}, "setup"),
        ({"fixed": [{"order": "B", "lot": 0, "step": 1, "start": 9}]}, "pin is not kept"),
        ({"started": [{"order": "B", "lot": 0, "ready": 3}]}, "before its lot is ready"),
        ({"started": [{"order": "B", "lot": 0, "done": [0]}]}, "steps are missing, extra"),
        ({"started": [{"order": "B", "lot": 0, "on": {"step": 0, "machine": "saw", "remaining": 1}}]}, "was running"),
        ({"jobs": JOBS | {"B": [step("saw", 1, needs=["oven"]), step("oven", 1)]}}, "needed beyond its capacity"),
    ],
)
def test_a_schedule_that_ignores_a_constraint_is_rejected(keys, words):
    with pytest.raises(VerificationError, match=words):
        verify_schedule(shop(**{"jobs": JOBS} | keys), SCHEDULE)


@pytest.mark.parametrize(
    ("pausable", "start", "end", "words"),
    [(True, 3, 6, "starts in downtime"), (True, 0, 3, "ends in downtime"), (False, 1, 5, "pauses but may not")],
)
def test_downtime_is_respected(pausable, start, end, words):
    problem = shop({"A": [step("saw", 2, pausable=pausable)]}, {"saw": {"downtime": [[2, 4]]}})
    with pytest.raises(VerificationError, match=words):
        verify_schedule(problem, [op("A", 0, "saw", start, end)])


@pytest.mark.parametrize("first", [0, 1])
def test_two_lots_cannot_swap_blocking_machines_in_either_firing_order(first):
    jobs = {"A": [step("saw", 2), step("oven", 2)], "B": [step("oven", 2), step("saw", 2)]}
    swap = [op("A", 1, "oven", 2, 4), op("B", 1, "saw", 2, 4)]
    operations = [op("A", 0, "saw", 0, 2), op("B", 0, "oven", 0, 2), swap[first], swap[1 - first]]
    verify_schedule(shop(jobs), operations)
    with pytest.raises(VerificationError, match="swap"):
        verify_schedule(shop(jobs, BLOCKING), operations)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"jobs": JOBS | {"B": [step("saw", 1, max_wait=1), step("oven", 1)]}}, "next step is too late"),
        ({"orders": {"B": {"materials": [{"step": 1, "at": 6}]}}}, "before its material is there"),
        ({"started": [{"order": "B", "lot": 0, "by": 1}]}, "starts after its lot's `by`"),
    ],
)
def test_a_schedule_that_starts_a_step_outside_its_window_is_rejected(keys, words):
    with pytest.raises(VerificationError, match=words):
        verify_schedule(shop(**{"jobs": JOBS} | keys), SCHEDULE)


def test_steps_overlap_only_if_they_run_side_by_side():
    operations = [op("A", 0, "saw", 0, 2), op("A", 1, "oven", 0, 3)]
    assert verify_schedule(shop({"A": [step("saw", 2), step("oven", 3, after=[])]}), operations).makespan == 3
    with pytest.raises(VerificationError, match="too early"):
        verify_schedule(shop({"A": [step("saw", 2), step("oven", 3, after=[0])]}), operations)


@pytest.mark.parametrize(
    ("order", "end", "words"),
    [
        ({"job_type": "B"}, 5, "mixes families"),
        ({"quantity": 3}, 7, "too many pieces"),
        ({"quantity": 2}, 3, "working time is wrong"),
    ],
)
def test_a_batch_is_of_one_family_fits_and_takes_its_longest_time(order, end, words):
    def verified(order, end):
        # The lot of A needs 3 ticks, and that of B 3 or, with two pieces, 5.
        baking = [{"options": [{"machine": "oven", "duration": 1, "per_piece": 2}]}]
        jobs = {"A": baking, "B": [step("oven", 5)]}
        problem = shop(jobs, {"oven": {"batch_size": 3}}, {"B": {"job_type": "A"} | order})
        return verify_schedule(problem, [op("A", 0, "oven", 0, end), op("B", 0, "oven", 0, end)])

    assert verified({"quantity": 2}, 5).makespan == 5
    with pytest.raises(VerificationError, match=words):
        verified(order, end)


@pytest.mark.parametrize(
    ("need", "second_start"), [({}, 6), ({"during": "setup"}, 2), ({"share": 0.6}, 6), ({"share": 0.5}, 0)]
)
def test_a_crew_is_held_for_its_share_and_span(need, second_start):
    def job(machine):
        option = {"machine": machine, "duration": 2, "per_piece": 4}
        return [{"options": [option], "needs": [{"machine": "crew", **need}]}]

    problem = shop({"A": job("saw"), "B": job("mill")}, {"crew": {}})
    for start in range(7):
        operations = [op("A", 0, "saw", 0, 6), op("B", 0, "mill", start, start + 6)]
        with pytest.raises(VerificationError, match="beyond its capacity") if start < second_start else nullcontext():
            verify_schedule(problem, operations)


def test_an_order_that_ends_early_costs_its_early_weight():
    orders = {"A": {"due": 8, "early_weight": 0.5}, "B": {"due": 4, "weight": 3, "early_weight": 9}}
    assert verify_schedule(shop(JOBS, orders=orders, objective="weighted_tardiness"), SCHEDULE) == (1.5 + 6, 6)


def test_it_accepts_what_brute_force_finds_and_gives_the_same_value():
    for seed, problem in tiny_problems(60, frozenset(Feature), operations=range(2, 5)):
        best, operations = best_schedule(problem)
        assert verify_schedule(problem, operations).objective == best.objective, seed


def test_it_calls_none_of_the_rules_that_a_problem_offers_the_solvers(monkeypatch):
    """import-linter keeps it from the solvers' modules, but a problem brings methods along."""
    solved = [
        (problem, *best_schedule(problem))
        for _, problem in tiny_problems(20, frozenset(Feature), operations=range(2, 5))
    ]
    lookups = {"machine_named", "job_type_named", "order_named", "started_lots", "item_named", "memo"}
    for part in Part.__subclasses__():
        for name, member in list(vars(part).items()):
            is_rule = isinstance(member, FunctionType | property | cached_property) and not name.startswith("_")
            if is_rule and name not in lookups:
                monkeypatch.setattr(part, name, property(lambda _, name=name: pytest.fail(f"It uses {name}.")))
    with pytest.raises(pytest.fail.Exception, match="It uses clock"):
        solved[0][0].clock("M0")
    for problem, best, operations in solved:
        assert verify_schedule(problem, operations).objective == best.objective


def test_lots_cannot_overtake_in_a_permutation():
    operations = [SCHEDULE[0], SCHEDULE[2], op("B", 1, "oven", 3, 4), op("A", 1, "oven", 4, 7)]
    verify_schedule(shop(JOBS), operations)
    with pytest.raises(VerificationError, match="different sequences"):
        verify_schedule(shop(JOBS, permutation=True), operations)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"makespan": 5}, "the makespan is 6"),
        ({"objective": 5}, "the objective is 6"),
        ({"total_time": 6}, "total time"),
        ({"lower_bound": 7}, "above the objective"),
        ({"lower_bound": 5}, "status denies"),
        ({"status": "feasible"}, "status denies"),
    ],
)
def test_wrong_figures_are_rejected(fields, words):
    verify(shop(JOBS), RESULT)
    with pytest.raises(VerificationError, match=words):
        verify(shop(JOBS), replace(RESULT, **fields))


def test_a_schedule_that_has_passed_is_checked_again_once_it_or_its_problem_has_changed():
    problem, operations = shop(JOBS), list(SCHEDULE)
    verify(problem, RESULT)
    verify_schedule(problem, operations)
    operations.pop()
    closed = tuple(machine.replace(downtime=((3, 4),)) for machine in problem.machines)
    for other, schedule, words in [
        (problem, operations, "steps are missing"),
        (problem.replace(fixed=(Pin(order="B", lot=0, step=1, start=9),)), RESULT.operations, "pin is not kept"),
        (problem.replace(machines=closed), RESULT.operations, "working time is wrong"),
    ]:
        with pytest.raises(VerificationError, match=words):
            verify_schedule(other, schedule)
