from scheduler.services.runs.delays import Cause, Delays
from tests.schedules import placed, schedule, shop, step


def account(problem, result, order):
    return {(delay.cause, delay.subject): delay.ticks for delay in Delays(problem, result).of(order)}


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
    assert Delays(problem, result).of("B")[0].orders == {"A": 5}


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
    busy, work = Delays(problem, result).of("A")
    assert (busy.cause, busy.orders, work.ticks) == (Cause.BUSY, {"A": 4}, 2)
