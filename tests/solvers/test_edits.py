import copy
import json
import pickle

import pytest

from solvers import edits
from solvers.errors import ProblemError
from solvers.formats.documents import dump_problem, parse_problem
from solvers.problem import Order
from solvers.result import Operation, Stint
from tests.solvers.shops import shop, step

PROBLEM = shop(
    {"A": [step("saw", 2), step("oven", 5)], "B": [step("saw", 3)]},
    {"saw": {"downtime": [[10, 20], [30, 40]]}, "Ann": {"skills": ["turn"]}},
    items=[{"name": "bolt", "deliveries": [{"at": 50, "quantity": 4}]}],
    fixed=[{"order": "B", "lot": 0, "step": 0, "start": 0}],
)


def move(order, start, **keys):
    return edits.Move(**{"order": order, "lot": 0, "route": 0, "step": 0, "machine": "saw", "start": start} | keys)


EVERY_KIND = [
    move("B", 5),
    move("A", 0),
    edits.Unpin(order="A", lot=0, step=0),
    edits.AddOrders(orders=[Order(name="C", job_type="A", after=["B"])]),
    edits.Overtime(machines=["saw"], spans=[(12, 15), (30, 45)]),
    edits.Downtime(machines=["oven"], spans=[(1, 2)]),
    edits.AddUnit(machine="oven"),
    edits.AddSkill(person="Ann", skill="mill"),
    edits.MoveDelivery(item="bolt", delivery=0, at=7),
]


def test_each_edit_changes_what_it_names_and_leaves_a_valid_problem():
    edited = edits.apply(PROBLEM, EVERY_KIND)
    assert [(pin.order, pin.start, pin.reason) for pin in edited.fixed] == [("B", 5, "move")]
    assert edited.order_named["C"].after == ("B",)
    assert edited.machine_named["saw"].downtime == ((10, 12), (15, 20))
    assert (edited.machine_named["oven"].capacity, edited.clock("oven").finish(0, 2)) == (2, 3)
    assert edited.people_with["mill"] == ["Ann"]
    assert [delivery.at for delivery in edited.items[0].deliveries] == [7]
    assert parse_problem(dump_problem(edited)) == edited


def test_what_is_untouched_is_shared_and_the_original_stays():
    edited = edits.apply(PROBLEM, [edits.AddUnit(machine="oven")])
    assert edited.orders is PROBLEM.orders
    assert edited.machines[0] is PROBLEM.machines[0]
    assert PROBLEM.machine_named["oven"].capacity == 1


def test_edits_survive_json():
    assert edits.parse_edits(json.loads(json.dumps(edits.dump_edits(EVERY_KIND)))) == EVERY_KIND


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (move("A", 1), "clashes with order 'B'"),
        (move("A", 12), "clashes with downtime"),
        (move("A", 4, machine="oven"), "cannot run on machine 'oven'"),
        (move("Z", 4), "unknown order 'Z'"),
        (edits.Downtime(machines=["saw"], spans=[(0, 5)]), "clashes with downtime"),
        (edits.AddOrders(orders=[Order(name="A", job_type="A")]), "this name is used twice"),
        (edits.AddOrders(orders=[Order(name="C", job_type="Z")]), "unknown job type 'Z'"),
        (edits.AddOrders(orders=[Order(name="C", job_type="A", after=["Z"])]), "unknown order 'Z'"),
        (edits.AddUnit(machine="sew"), "did you mean 'saw'"),
        (edits.MoveDelivery(item="bolt", delivery=1, at=0), "has no delivery 1"),
    ],
)
def test_an_edit_that_breaks_a_rule_is_refused(edit, words):
    with pytest.raises(ProblemError, match=words):
        edits.apply(PROBLEM, [edit])


def test_a_schedule_becomes_the_plan_to_stay_near():
    operation = Operation("B", 0, 0, 0, "saw", 0, 0, 3, 3, (Stint(0, 3, ("Ann",)),))
    previous = edits.staying_near(PROBLEM, [operation], tolerance=1).previous
    assert (previous.tolerance, previous.operations[0].machine, previous.operations[0].people) == (1, "saw", ("Ann",))


@pytest.mark.parametrize("copy_of", [copy.copy, copy.deepcopy, lambda problem: pickle.loads(pickle.dumps(problem))])
def test_a_copy_has_none_of_the_lookups_of_its_original(copy_of):
    PROBLEM.memo["seen"] = True
    assert copy_of(PROBLEM) == PROBLEM
    assert copy_of(PROBLEM).memo == {}
