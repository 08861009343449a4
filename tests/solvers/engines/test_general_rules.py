"""Stock, people, overlap and an order's lots, on shops that can be checked by eye."""

from solvers.result import Stint
from solvers.search.catalog import PLANT
from solvers.service import Options, solve
from tests.solvers.engines.running import unaided
from tests.solvers.shops import shop, step

LATENESS = {"objective": "weighted_tardiness"}
TURNING = [{"skill": "turning"}]


def first_schedule(problem):
    """Of the untuned rule."""
    return solve(problem, Options(solver="dispatch", time_limit=1e-9))


def starts(result):
    return {operation.order: operation.start for operation in reversed(result.operations)}


def test_a_scarce_part_is_kept_for_the_order_that_needs_it():
    takes = [{"item": "bar", "per_lot": 1}]
    jobs = {"idle": [step("saw", 2, takes=takes)], "rush": [step("saw", 2, takes=takes)]}
    orders = {"idle": {"due": 200}, "rush": {"release": 5, "due": 7, "weight": 3}}
    items = [{"name": "bar", "stock": 1, "deliveries": [{"at": 50, "quantity": 1}]}]
    assert starts(first_schedule(shop(jobs, orders=orders, items=items, **LATENESS))) == {"rush": 5, "idle": 50}


def test_a_part_inherits_the_urgency_of_its_assembly():
    jobs = {
        "other": [step("saw", 4)],
        "part": [step("saw", 5, gives=[{"item": "shaft", "per_lot": 1}])],
        "pump": [step("bench", 1, takes=[{"item": "shaft", "per_lot": 1}])],
    }
    orders = {"other": {"due": 9}, "pump": {"due": 6, "weight": 9}}
    problem = shop(jobs, orders=orders, items=[{"name": "shaft"}], **LATENESS)
    assert starts(first_schedule(problem)) == {"part": 0, "other": 5, "pump": 5}


def test_a_later_order_waits_for_each_steps_own_lag():
    # The first step is ready at 2 + 9, and the second at 5 + 1.
    jobs = {"A": [step("saw", 2, lag=9), step("saw", 3, lag=1)], "B": [step("bench", 1)]}
    assert starts(first_schedule(shop(jobs, orders={"B": {"after": ["A"]}})))["B"] == 11


def test_work_is_handed_over_and_stands_while_nobody_is_there():
    people = {
        "ann": {"skills": ["turning"], "downtime": [[4, 30]]},
        "ben": {"skills": ["turning"], "downtime": [[0, 5]]},
    }
    (operation,) = first_schedule(shop({"A": [step("lathe", 9, needs=TURNING)]}, people)).operations
    assert operation.stints == (Stint(0, 4, ("ann",)), Stint(5, 10, ("ben",)))


def test_a_person_stays_on_a_job_over_a_break():
    machines = {
        "lathe": {"downtime": [[4, 6]]},
        "ann": {"skills": ["turning"], "downtime": [[0, 5]]},
        "ben": {"skills": ["turning"]},
    }
    (operation,) = first_schedule(shop({"A": [step("lathe", 6, needs=TURNING)]}, machines)).operations
    assert [stint.people for stint in operation.stints] == [("ben",), ("ben",)]


def test_the_only_setter_is_not_taken_for_turning():
    people = {"ann": {"skills": ["turning", "setting"]}, "ben": {"skills": ["turning", "milling", "sawing"]}}
    jobs = {"A": [step("lathe", 3, needs=[*TURNING, {"skill": "setting"}])]}
    assert first_schedule(shop(jobs, people)).operations[0].stints == (Stint(0, 3, ("ben", "ann")),)


def test_a_faster_step_starts_late_enough_not_to_run_dry():
    # The mill ends at 20, and the saw then needs 2 ticks for the last load of two pieces.
    steps = [
        {"options": [{"machine": "mill", "per_piece": 2}], "send_ahead": 2},
        {"options": [{"machine": "saw", "per_piece": 1}]},
    ]
    (sawing,) = first_schedule(shop({"A": steps}, orders={"A": {"quantity": 10}})).on("saw")
    assert (sawing.start, sawing.end) == (12, 22)


def test_lots_stay_together_and_in_their_order_where_that_costs_nothing():
    # The oven sets the makespan, and nothing is late, so the saws' sequences are free.
    either = {"options": [{"machine": saw, "duration": 2} for saw in ("old", "new")]}
    jobs = {"long": [step("oven", 100)]} | {name: [either] for name in "ABCD"}
    orders = {name: {"quantity": 3, "lot_size": 1, "due": 100} for name in "ABCD"} | {"long": {"due": 0}}
    problem = shop(jobs, orders=orders, **LATENESS)
    findings = unaided(PLANT, problem, 200_000)
    for name in "ABCD":
        own = [operation for operation in findings.chosen.operations if operation.order == name]
        assert [(op.lot, op.machine, op.start - own[0].start) for op in own] == [
            (lot, own[0].machine, 2 * lot) for lot in range(3)
        ]
