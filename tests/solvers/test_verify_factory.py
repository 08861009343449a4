"""The verifier on listed lots, stock, people and overlap. One tick or one name breaks each valid schedule."""

import pytest

from solvers.errors import VerificationError
from solvers.result import Operation, Stint
from solvers.service import Options, solve
from solvers.verify import verify_schedule
from tests.solvers.shops import shop, step


def on(order, machine, start, end, *stints, number=0, lot=0, changeover=()):
    return Operation(order, lot, 0, number, machine, 0, start, end, end, by(*stints), by(*changeover))


def by(*stints):
    return tuple(Stint(start, end, tuple(people)) for start, end, *people in stints)


def per_piece(machine, ticks, **keys):
    return {"options": [{"machine": machine, "per_piece": ticks}], **keys}


def bolts(amount):
    return [{"item": "bolt", "per_lot": amount}]


def overlapping(ticks):
    return shop({"A": [per_piece("saw", 2, send_ahead=2), per_piece("mill", ticks)]}, orders={"A": {"quantity": 10}})


TURNING = {"needs": [{"skill": "turn"}]}
PEOPLE = {
    "Ann": {"skills": ["turn"], "downtime": [[3, 99]]},
    "Bo": {"skills": ["turn"]},
    "Cy": {"skills": ["paint"]},
}
ONE_LATHE = shop({"A": [step("lathe", 5, **TURNING)]}, PEOPLE)
TWO_LATHES = shop({"A": [step("lathe", 2, **TURNING)], "B": [step("other", 2, **TURNING)]}, PEOPLE)
CHANGEOVER = shop(
    {"A": [step("lathe", 1, changeover_needs=[{"skill": "turn"}])]},
    PEOPLE | {"lathe": {"last_family": "Z", "default_setup": 4}},
)
MADE_PARTS = shop(
    {"A": [step("saw", 3, gives=bolts(0.2), lag=1)], "B": [step("mill", 1, takes=bolts(0.3))]},
    items=[{"name": "bolt", "stock": 0.1}],
)
OWN_ROUTE = [{"steps": [per_piece("saw", 1, pieces=2, earliest=6)]}]
LISTED = shop({"A": [per_piece("saw", 1)]}, orders={"A": {"lots": [{"pieces": 3}, {"pieces": 9, "routes": OWN_ROUTE}]}})
CUT = on("A", "saw", 0, 20)


@pytest.mark.parametrize(
    ("problem", "right", "wrong", "words"),
    [
        (LISTED, [on("A", "saw", 0, 3), on("A", "saw", 6, 8, lot=1)], on("A", "saw", 5, 7, lot=1), "earliest"),
        (LISTED, [on("A", "saw", 0, 3), on("A", "saw", 6, 8, lot=1)], on("A", "saw", 6, 15, lot=1), "working time"),
        (MADE_PARTS, [on("A", "saw", 0, 3), on("B", "mill", 4, 5)], on("B", "mill", 3, 4), "runs short: .'bolt', 3"),
        (overlapping(3), [CUT, on("A", "mill", 4, 34, number=1)], on("A", "mill", 3, 33, number=1), "first pieces"),
        (overlapping(1), [CUT, on("A", "mill", 12, 22, number=1)], on("A", "mill", 11, 21, number=1), "runs out"),
        *(
            (ONE_LATHE, [on("A", "lathe", 0, 6, (0, 3, "Ann"), (4, 6, "Bo"))], on("A", "lathe", 0, 6, *stints), words)
            for stints, words in [
                ([], "wrong length"),
                ([(0, 6, "Bo")], "wrong length"),
                ([(1, 6, "Bo")], "miss its start"),
                ([(0, 4, "Ann"), (5, 6, "Bo")], "downtime of Ann"),
                ([(0, 3, "Ann"), (4, 6, "Cy")], "Cy lacks"),
                ([(0, 3, "Ann"), (4, 6)], "one person for each skill"),
                ([(4, 6, "Bo"), (0, 3, "Ann")], "out of order"),
            ]
        ),
        (
            TWO_LATHES,
            [on("A", "lathe", 0, 2, (0, 2, "Bo")), on("B", "other", 1, 3, (1, 3, "Ann"))],
            on("B", "other", 1, 3, (1, 3, "Bo")),
            "beyond its capacity: .'Bo', 1",
        ),
        (CHANGEOVER, [on("A", "lathe", 4, 5, changeover=[(0, 4, "Bo")])], on("A", "lathe", 4, 5), "wrong length"),
        (CHANGEOVER, [on("A", "lathe", 4, 5, changeover=[(0, 4, "Bo")])], on("A", "lathe", 3, 4), "no room"),
    ],
)
def test_a_change_to_its_last_operation_breaks_a_valid_schedule(problem, right, wrong, words):
    assert verify_schedule(problem, right).makespan == right[-1].end
    with pytest.raises(VerificationError, match=words):
        verify_schedule(problem, [*right[:-1], wrong])


@pytest.mark.parametrize(
    ("jobs", "words"),
    [
        ({"A": [step("saw", 1, takes=bolts(2))], "B": [step("saw", 1, takes=bolts(2))]}, "(4 needed, 3 to be had)"),
        # Enough is made in the end, but only by the lot that waits for it.
        ({"A": [step("saw", 1, takes=bolts(4)), step("saw", 1, gives=bolts(9))]}, "for the work that makes more"),
        # Either could begin, and then neither can go on.
        ({name: [step("saw", 1, takes=bolts(2)), step("saw", 1, takes=bolts(2), gives=bolts(9))] for name in "AB"}, ""),
    ],
)
def test_too_little_stock_is_infeasible_and_names_the_item(jobs, words):
    items = [{"name": "nut"}, {"name": "bolt", "stock": 1, "deliveries": [{"at": 5, "quantity": 2}]}]
    result = solve(shop(jobs, items=items), Options(time_limit=60, workers=1))
    assert result.status == "infeasible"
    assert "'bolt'" in result.message
    assert words in result.message
