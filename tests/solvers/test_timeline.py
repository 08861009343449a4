from solvers.result import Operation
from solvers.shop.timeline import timings
from solvers.verify import verify_schedule
from tests.solvers.shops import shop, step


def timed(problem, *operations):
    operations = [Operation(order, lot, 0, 0, machine, 0, *span, span[1]) for order, lot, machine, span in operations]
    verify_schedule(problem, operations)
    return list(timings(problem, operations))


def test_a_setter_stops_the_setup_but_not_the_rest():
    # The setup of 3 runs 0-2 and 4-5. The other 4 ticks run through the setter's second break.
    needs = [{"machine": "setter", "during": "setup"}, {"machine": "tender", "share": 0.25}]
    job = [{"options": [{"machine": "mill", "duration": 3, "per_piece": 4}], "needs": needs}]
    problem = shop({"A": job}, {"setter": {"downtime": [[2, 4], [6, 8]]}, "tender": {}})
    [timing] = timed(problem, ("A", 0, "mill", (0, 9)))
    assert timing.working_spans == [(0, 2), (4, 9)]
    assert [(crew.until, crew.working_spans) for crew in timing.crews] == [(5, [(0, 2), (4, 5)]), (9, [(0, 2), (4, 9)])]
    assert dict(timing.loads()) == {"mill": 7, "setter": 3, "tender": 1.75}


def test_a_batch_takes_its_changeover_and_its_machine_once():
    oven = {"batch_size": 2, "setups": [{"from": "A", "to": "A", "duration": 1}]}
    problem = shop({"A": [step("oven", 4)]}, {"oven": oven}, {"A": {"quantity": 3, "lot_size": 1}})
    alone, first, second = timed(problem, ("A", 0, "oven", (0, 4)), ("A", 1, "oven", (5, 9)), ("A", 2, "oven", (5, 9)))
    assert first.batch == second.batch == (first.operation, second.operation)
    assert (first.setup_spans, second.setup_spans) == ([(4, 5)], [])
    assert [dict(timing.loads()) for timing in (alone, first, second)] == [{"oven": 4}, {"oven": 4}, {}]
