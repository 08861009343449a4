import pytest

from solvers.errors import ProblemError
from solvers.formats.documents import parse_problem
from tests.solvers.shops import document, shop, step

LINE = {"A": [step("saw", 2), step("oven", 5)], "B": [step("saw", 3), step("oven", 1)]}
SETUPS = [{"from": "A", "to": "B", "duration": 1}]
CYCLIC = {"objective": "cycle_time", "permutation": True}


def pin(order, **keys):
    return {"order": order, "lot": 0, "step": 0, **keys}


def running(order):
    return {"order": order, "lot": 0, "on": {"step": 0, "machine": "saw", "remaining": 1}}


def refusal(problem, **limits):
    with pytest.raises(ProblemError) as caught:
        parse_problem(problem, **limits)
    return str(caught.value)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"colour": "red"}, "colour: unknown key"),
        ({"format": 2}, "format: must be 1"),
        ({"orders": {"B": {"release": -1}}}, "orders[1] ('B').release: must be at least 0, not -1"),
        ({"orders": {"B": {"quantity": 1.5}}}, "('B').quantity: must be a whole number"),
        ({"orders": {"B": {"quantity": True}}}, "('B').quantity: must be a whole number"),
        ({"orders": {"B": {"weight": float("nan")}}}, "('B').weight: must be a finite number"),
        ({"orders": {"B": {"due": 10**30}}}, "('B').due: must be no larger than"),
        ({"orders": {"B": {"name": "A"}}}, "orders[1] ('A'): this name is used twice"),
        ({"orders": {"B": {"name": "a\0b"}}}, "must not contain a NUL"),
        ({"orders": {"B": {"job_type": "C"}}}, "('B').job_type: unknown job type 'C'"),
        ({"orders": {"B": {"after": ["Z"]}}}, "('B').after: unknown order 'Z'"),
        ({"orders": {"A": {"after": ["B"]}, "B": {"after": ["A"]}}}, "in a cycle: 'A' after 'B' after 'A'"),
        ({"machines": {"saw": {"downtime": [[5, 5]]}}}, "('saw').downtime[0]: must end after it starts"),
        ({"machines": {"saw": {"setups": SETUPS * 2}}}, "'A' to 'B' is listed twice"),
        ({"objective": "cycle_time"}, "cycle_time needs permutation"),
        ({**CYCLIC, "machines": {"saw": {"setups": SETUPS}}}, "('saw').setups: cycle_time cannot be combined"),
        ({**CYCLIC, "repeat": {"cycles": 2}}, "cycle_time cannot be combined with repeat"),
        ({"repeat": {"cycles": 2}, "orders": {"A": {"release": 1}}}, "('A').release: repeat cannot be combined"),
        ({"permutation": True, "machines": {"oven": {"capacity": 2}}}, "'oven' has a capacity above 1"),
        ({"fixed": [pin("A", lot=1)]}, "fixed[0] ('A'): the order has no lot 1"),
        ({"fixed": [pin("A", machine="oven")]}, "step 0 cannot run on machine 'oven'"),
        ({"fixed": [pin("A", start=0), pin("B", start=1)]}, "'B' lot 0 step 0 clashes with order 'A' lot 0 step 0"),
        ({"fixed": [pin("A", start=0), pin("A", start=1)]}, "the pins of order 'A' lot 0 clash"),
        ({"fixed": [pin("A", step=1, start=1)]}, "pinned at 1, but its lot is not ready before 2"),
        ({"fixed": [pin("A", start=1)], "machines": {"saw": {"downtime": [[0, 4]]}}}, "clashes with downtime"),
        ({"started": [running("A"), running("B")]}, "at tick 0 on machine 'saw'"),
        ({"started": [running("A") | {"done": [0]}]}, "step 0 is both done and running"),
    ],
)
def test_a_bad_problem_is_refused_with_its_culprit(keys, words):
    assert words in refusal(document(LINE, **keys))


def line_with(first=None, second=None):
    """The line, with further keys on the steps of A."""
    return LINE | {"A": [LINE["A"][0] | (first or {}), LINE["A"][1] | (second or {})]}


def crew(**keys):
    return {"needs": [{"machine": "crew", **keys}]}


CREW = {"crew": {"capacity": 2}}
OVEN = {"oven": {"batch_size": 4}}
IN_OVEN = {"lot": 0, "done": [0], "on": {"step": 1, "machine": "oven", "remaining": 1}}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (document(line_with(crew(share=0)), CREW), "steps[0].needs[0].share: must be above 0"),
        (document(line_with(crew(share=2.5)), CREW), "steps[0].needs[0].share: 2.5 is above the capacity"),
        (document(line_with(crew(during="run")), CREW), "steps[0].needs[0].during: must be 'setup'"),
        (document(line_with(crew()), {"crew": {"batch_size": 2}}), "steps[0].needs: machine 'crew' has a batch_size"),
        (document(line_with(second=crew()), CREW | OVEN), "steps[1].needs: machine 'oven' has a batch_size"),
        (document(LINE, {"oven": {"batch_size": 2, "blocking": True}}), "('oven').batch_size: a blocking machine"),
        (document(LINE, OVEN, {"B": {"quantity": 5}}), "('B'): a lot of 5 pieces is too large for step 1"),
        (document(LINE, OVEN, permutation=True), "('oven').batch_size: permutation cannot be combined"),
        (document(LINE, OVEN, started=[IN_OVEN | {"order": name} for name in "AB"]), "mixes the families 'A' and 'B'"),
        (document(line_with({"wait": 3, "max_wait": 2})), "steps[0].max_wait: 2 is below the step's wait"),
        (document(line_with({"max_wait": 0}), **CYCLIC), "steps[0].max_wait: cycle_time cannot be combined"),
        (document(line_with({"after": [1]})), "steps[0].after: step 0 can only wait for earlier steps"),
        (document(line_with(second={"after": []}), {"saw": {"blocking": True}}), "step 0 may use 'saw'"),
        (document(line_with(second={"after": []}), permutation=True), "steps[1].after: permutation cannot"),
        (document(LINE, orders={"A": {"materials": [{"step": 2, "at": 1}]}}), "materials[0].step: route 0 of job"),
        (document(LINE, orders={"A": {"early_weight": 1}}, **CYCLIC), "early_weight: cycle_time cannot be combined"),
        (document(LINE, started=[{"order": "A", "lot": 0, "ready": 3, "by": 2}]), "by (2) is before ready (3)"),
        (document(LINE, started=[running("A") | {"by": 2}]), "only when remaining is 0"),
        (
            document(line_with({"max_wait": 1}), fixed=[pin("A", start=0), pin("A", step=1, start=4)]),
            "step 1 is pinned at 4, but its lot may not wait beyond 3",
        ),
    ],
)
def test_a_shop_rule_that_makes_no_sense_is_refused_with_its_step_and_cause(problem, words):
    assert words in refusal(problem)


ANN = {"Ann": {"skills": ["turn"]}}
AHEAD = line_with({"send_ahead": 1})
BOTH_RUNNING = [{"order": "A", "lot": 0, "on": [running("A")["on"], IN_OVEN["on"]]}]


def own_route(*steps):
    return {"A": {"lots": [{"pieces": 2}, {"pieces": 1, "routes": [{"steps": list(steps)}]}]}}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (document(LINE, orders={"A": {"lots": [{"pieces": 1}], "quantity": 3}}), "('A').lots: an order has either"),
        (document(LINE, orders={"A": {"lots": [{"pieces": 0}]}}), "lots[0].pieces: must be at least 1"),
        (document(LINE, orders=own_route(step("sew", 1))), "('A').lots[1].routes[0].steps[0].options[0].machine"),
        (document(LINE, orders=own_route(step("saw", 1)), fixed=[pin("A", lot=1, step=1)]), "has no step 1"),
        (document(LINE, orders=own_route(step("saw", 1)), permutation=True), "lots[1]: permutation needs the same"),
        (document(line_with(second={"pieces": 5}), OVEN), "too large for step 1"),
        (document(line_with({"takes": [{"item": "blot"}]}), items=[{"name": "bolt"}]), "(did you mean 'bolt'?)"),
        (document(LINE, items=[{"name": "bolt"}] * 2), "items[1] ('bolt'): this name is used twice"),
        (document(LINE, items=[{"name": "bolt", "stock": -1}]), "('bolt').stock: must be at least 0"),
        (document(LINE, items=[{"name": "bolt"}], **CYCLIC), "items: cycle_time cannot be combined"),
        (document(line_with({"needs": [{"skill": "mill"}]}), ANN), "needs[0].skill: nobody has it"),
        (document(line_with({"needs": [{"skill": "turn", "share": 2}]}), ANN), "list the skill twice"),
        (document(line_with({"needs": [{"skill": "turn", "machine": "Ann"}]}), ANN), "either machine or skill"),
        (document(line_with({"changeover_needs": ["Ann"]}), ANN), "changeover_needs[0]: must have a skill"),
        (document(LINE, {"Ann": ANN["Ann"] | {"blocking": True}}), "is blocking, so it cannot be a person"),
        (document(LINE, {"Ann": ANN["Ann"] | {"default_setup": 1}}), "has setups, so it cannot be a person"),
        (document(line_with({"send_ahead": 1, "max_wait": 2})), "send_ahead cannot be combined with max_wait"),
        (document(AHEAD, permutation=True), "send_ahead: permutation cannot be combined"),
        (document(AHEAD, OVEN), "send_ahead: machine 'oven' has a batch_size"),
        (document(AHEAD, {"saw": {"blocking": True}}), "send_ahead: machine 'saw' is blocking"),
        (document(LINE, started=BOTH_RUNNING), "several steps are running"),
        # A lot of one piece goes on whole, so its steps cannot overlap.
        (document(AHEAD, started=BOTH_RUNNING), "step 1 is running, but the steps before it"),
        (document(LINE, {"saw": {"setup_matrix": {"families": ["A", "B"], "durations": [[0, 1]]}}}), "2 rows of 2"),
    ],
)
def test_lots_stock_people_or_overlap_that_make_no_sense_are_refused(problem, words):
    assert words in refusal(problem)


def test_a_changeover_comes_from_the_list_then_the_matrix_then_the_default():
    tables = {"setups": SETUPS, "setup_matrix": {"families": ["A", "B"], "durations": [[2, 3], [4, 0]]}}
    saw = shop(LINE, {"saw": tables | {"default_setup": 9}}).machine_named["saw"]
    families = ["B", "A", "C", None]
    expected = [[0, 4, 9], [1, 2, 9], [9, 9, 0], [0, 0, 0]]
    assert [[saw.setup(before, after) for after in families[:3]] for before in families] == expected
    assert saw.changeovers(families)[:, :3].tolist() == expected


@pytest.mark.parametrize("keys", [{"max_wait": 0}, {"after": []}, {"send_ahead": 1}])
def test_steps_in_any_order_cannot_be_tied_to_each_other(keys):
    problem = document(line_with(keys))
    problem["job_types"][0]["routes"][0]["any_order"] = True
    assert f"steps[0].{next(iter(keys))}: " in refusal(problem)


def test_an_unknown_machine_is_named_with_the_nearest_known_one():
    message = refusal(document({"A": [step("oven", 1, needs=["fiters"])]}, {"fitters": {}}))
    assert message == (
        "job_types[0] ('A').routes[0].steps[0].needs[0]: unknown machine 'fiters' (did you mean 'fitters'?)"
    )


@pytest.mark.parametrize(("keys", "reason"), [({"blocking": True}, "is blocking"), ({"setups": SETUPS}, "has setups")])
def test_some_machines_cannot_be_needed(keys, reason):
    assert f"machine 'crew' {reason}" in refusal(document({"A": [step("saw", 1, needs=["crew"])]}, {"crew": keys}))


def test_a_permutation_needs_one_line():
    crossed = {"A": LINE["A"], "B": LINE["B"][::-1]}
    assert "job_types[1] ('B'): permutation needs the same machines" in refusal(document(crossed, permutation=True))


def test_every_fault_of_a_kind_is_reported_at_once():
    assert len(refusal(document(LINE, orders={"A": {"quantity": 0}, "B": {"release": -3}})).splitlines()) == 2


def test_too_many_operations_are_refused_without_building_the_lots():
    message = refusal(document(LINE, orders={"B": {"quantity": 10**15, "lot_size": 1}}))
    assert "the limit is 200,000; order 'B' has the most lots" in message


def test_the_limit_on_operations_can_be_set():
    assert "has 4 operations and the limit is 3" in refusal(document(LINE), max_operations=3)


def test_working_time_is_computed_exactly():
    problem = shop({"A": [{"options": [{"machine": "saw", "per_piece": 0.1}]}]})
    option = problem.job_types[0].routes[0].steps[0].options[0]
    assert [option.ticks(pieces) for pieces in (30, 31)] == [3, 4]


def test_the_last_lot_takes_the_remainder():
    problem = shop(LINE, orders={"A": {"quantity": 120, "lot_size": 50}})
    assert [lot.pieces for lot in problem.lots if lot.order.name == "A"] == [50, 50, 20]
