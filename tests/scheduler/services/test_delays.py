from scheduler.services.runs.searches.accounts import Accounts, Cause
from solvers.formats.documents import dump_problem, parse_problem
from solvers.shop.objective import order_finishes
from tests.schedules import placed, schedule, shop, step
from tests.solvers.engines.brute_force import best_schedule
from tests.solvers.generate import tiny_problems


def account(problem, result, order):
    return {(delay.cause, delay.subject): delay.ticks for delay in Accounts(problem, result).of(order)}


def test_a_wait_is_shared_between_the_break_the_other_order_and_the_setup():
    # B is released at 1. A holds the mill until 8, through the break from 3 to 5. Then comes a setup of 2.
    mill = {"downtime": [[3, 5]], "setups": [{"from": "A", "to": "B", "duration": 2}]}
    problem = shop({"mill": mill}, {"A": [step("mill", 6)], "B": [step("mill", 4)]}, {"B": {"release": 1}})
    result = schedule(placed("A", 0, "mill", 0, 8), placed("B", 0, "mill", 10, 14))
    assert account(problem, result, "B") == {
        (Cause.RELEASE, ""): 1,
        (Cause.CLOSED, ""): 2,
        (Cause.BUSY, "mill"): 5,
        (Cause.SETUP, "mill"): 2,
        (Cause.WORK, ""): 4,
    }
    assert Accounts(problem, result).of("B")[0].orders == {"A": 5}


def test_a_free_machine_can_wait_for_its_crew():
    routes = {"A": [step("saw", 5, needs=["crew"])], "B": [step("mill", 1, needs=["crew"])]}
    problem = shop({"saw": {}, "mill": {}, "crew": {}}, routes)
    result = schedule(placed("A", 0, "saw", 0, 5), placed("B", 0, "mill", 7, 8))
    assert account(problem, result, "B") == {(Cause.CREW, "crew"): 5, (Cause.KEPT_FREE, "mill"): 2, (Cause.WORK, ""): 1}


def test_an_assembly_waits_for_its_part_then_cools_then_keeps_its_pin():
    routes = {"part": [step("saw", 4)], "frame": [step("oven", 1, wait=3), step("saw", 1)]}
    pin = {"order": "frame", "lot": 0, "step": 1, "start": 10}
    problem = shop({"saw": {}, "oven": {}}, routes, {"frame": {"after": ["part"]}}, fixed=[pin])
    result = schedule(
        placed("part", 0, "saw", 0, 4), placed("frame", 0, "oven", 4, 5), placed("frame", 1, "saw", 10, 11)
    )
    assert account(problem, result, "frame") == {
        (Cause.EARLIER_ORDER, "part"): 4,
        (Cause.RESTING, ""): 3,
        (Cause.PINNED, "saw"): 2,
        (Cause.WORK, ""): 2,
    }


def test_the_account_follows_the_last_lot_which_queues_behind_its_own_order():
    problem = shop({"saw": {}}, {"A": [step("saw", 2)]}, {"A": {"quantity": 3, "lot_size": 1}})
    result = schedule(*(placed("A", 0, "saw", 2 * lot, 2 * lot + 2, lot=lot) for lot in range(3)))
    busy, work = Accounts(problem, result).of("A")
    assert (busy.cause, busy.orders, work.ticks) == (Cause.BUSY, {"A": 4}, 2)


def test_work_that_is_done_before_the_material_comes_costs_no_time():
    routes = {"A": [step("saw", 3), step("bench", 2)]}
    problem = shop({"saw": {}, "bench": {}}, routes, {"A": {"materials": [{"step": 1, "at": 9}]}})
    result = schedule(placed("A", 0, "saw", 0, 3), placed("A", 1, "bench", 9, 11))
    assert account(problem, result, "A") == {(Cause.MATERIAL, ""): 9, (Cause.WORK, ""): 2}


def test_a_part_is_not_blamed_if_the_material_comes_later():
    routes = {"part": [step("saw", 8)], "frame": [step("bench", 1)]}
    problem = shop(
        {"saw": {}, "bench": {}}, routes, {"frame": {"after": ["part"], "materials": [{"step": 0, "at": 9}]}}
    )
    result = schedule(placed("part", 0, "saw", 0, 8), placed("frame", 0, "bench", 9, 10))
    assert account(problem, result, "frame") == {(Cause.MATERIAL, ""): 9, (Cause.WORK, ""): 1}


def test_the_cause_that_binds_is_followed_to_its_root():
    routes = {"other": [step("saw", 6)], "part": [step("saw", 2)], "frame": [step("bench", 1)]}
    problem = shop({"saw": {}, "bench": {}}, routes, {"frame": {"after": ["part"]}})
    result = schedule(
        placed("other", 0, "saw", 0, 6), placed("part", 0, "saw", 6, 8), placed("frame", 0, "bench", 8, 9)
    )
    links = [
        (order, share.cause, share.subject, share.ticks)
        for order, share in Accounts(problem, result).to_the_root("frame")
    ]
    assert links == [("frame", Cause.EARLIER_ORDER, "part", 8), ("part", Cause.BUSY, "saw", 6)]


def test_a_batch_waits_for_its_last_lot_and_is_in_the_way_only_once():
    problem = shop({"oven": {"batch_size": 2}}, {"A": [step("oven", 5)]}, {"A": {"quantity": 3, "lot_size": 1}})
    problem = parse_problem(dump_problem(problem) | {"started": [{"order": "A", "lot": 1, "ready": 4}]})
    together = [placed("A", 0, "oven", 4, 9, lot=lot) for lot in (0, 1)]
    assert account(problem, schedule(*together, placed("A", 0, "oven", 9, 14, lot=2)), "A") == {
        (Cause.KEPT_FREE, "oven"): 4,
        (Cause.BUSY, "oven"): 5,
        (Cause.WORK, ""): 5,
    }
    assert account(problem, schedule(*reversed(together)), "A") == {(Cause.BATCH, "oven"): 4, (Cause.WORK, ""): 5}


def test_a_setter_is_in_the_way_only_for_the_setup_and_two_fitters_wait_for_one():
    lathe = {"options": [{"machine": "lathe", "duration": 2, "per_piece": 9}]}
    routes = {
        "A": [lathe | {"needs": [{"machine": "crew", "during": "setup"}]}],
        "B": [step("mill", 1, needs=[{"machine": "crew", "share": 2}])],
    }
    problem = shop({"lathe": {}, "mill": {}, "crew": {"capacity": 2}}, routes)
    result = schedule(placed("A", 0, "lathe", 0, 11), placed("B", 0, "mill", 3, 4))
    assert account(problem, result, "B") == {(Cause.CREW, "crew"): 2, (Cause.KEPT_FREE, "mill"): 1, (Cause.WORK, ""): 1}


def test_of_steps_side_by_side_the_account_follows_the_one_that_was_waited_for():
    routes = {"A": [step("mill", 5), step("paint", 3, after=[], wait=4), step("mill", 1, after=[0, 1])]}
    problem = shop({"mill": {}, "paint": {}}, routes)
    result = schedule(placed("A", 0, "mill", 0, 5), placed("A", 1, "paint", 0, 3), placed("A", 2, "mill", 7, 8))
    assert account(problem, result, "A") == {(Cause.WORK, ""): 4, (Cause.RESTING, ""): 4}


def test_a_lot_is_held_back_for_a_longest_wait_or_so_as_not_to_be_early():
    routes = {"A": [step("mixer", 2, max_wait=1), step("filler", 3)], "B": [step("press", 1)]}
    machines = {"mixer": {}, "filler": {"downtime": [[0, 8]]}, "press": {}}
    problem = shop(machines, routes, {"B": {"due": 6, "early_weight": 1}})
    result = schedule(placed("A", 0, "mixer", 5, 7), placed("B", 0, "press", 5, 6), placed("A", 1, "filler", 8, 11))
    assert account(problem, result, "A") == {
        (Cause.LONGEST_WAIT, "filler"): 5,
        (Cause.CLOSED, ""): 1,
        (Cause.WORK, ""): 5,
    }
    assert account(problem, result, "B") == {(Cause.NOT_EARLY, ""): 5, (Cause.WORK, ""): 1}


def test_whatever_the_rules_the_causes_add_up_to_the_finish():
    for seed, problem in tiny_problems(40, operations=range(2, 6)):
        _, operations = best_schedule(problem)
        delays = Accounts(problem, schedule(*operations))
        for order, finish in order_finishes(operations).items():
            ticks = [delay.ticks for delay in delays.of(order)]
            assert sum(ticks) == finish, seed
            assert min(ticks, default=1) > 0, seed


def test_a_weekend_is_not_blamed_on_a_short_queue_but_a_breakdown_leads():
    def lead(downtime):
        problem = shop({"saw": {"downtime": downtime}}, {"A": [step("saw", 10)], "B": [step("saw", 30)]})
        result = schedule(placed("A", 0, "saw", 3000, 3010), placed("B", 0, "saw", 3010, 3040))
        [(_, share)] = Accounts(problem, result).to_the_root("B")
        return share.cause, share.ticks

    week = 7 * 24 * 60
    assert lead([[0, 3000], [week, week + 3000]]) == (Cause.WORK, 30)
    assert lead([[0, 3000]]) == (Cause.CLOSED, 3000)
