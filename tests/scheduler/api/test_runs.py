"""From a problem file to a plant, a run and its two documents."""

import pytest

from scheduler.models import Plant, Run
from solvers.formats.documents import parse_problem, parse_result
from solvers.service import catalog
from solvers.verify import verify
from tests.factories import change_order, make_run, solve_here
from tests.scheduler.api.client import expect, faults

PROBLEM = {
    "machines": [{"name": "saw", "blocking": True}, {"name": "oven"}],
    "job_types": [
        {
            "name": "brick",
            "routes": [
                {
                    "steps": [
                        {"options": [{"machine": "saw", "per_piece": 0.1}]},
                        {"options": [{"machine": "oven", "duration": 5}]},
                    ]
                }
            ],
        }
    ],
    "orders": [{"name": "SO-1", "job_type": "brick", "quantity": 60, "lot_size": 30, "release": 2}],
}
PLANT = {"code": "works", "name": "Works", "time_zone": "Asia/Tokyo"}


def test_a_problem_loads_as_a_plant_and_a_run_from_its_origin_has_the_same_problem(api):
    expect(201, api.post("/plants/", PLANT | {"problem": PROBLEM, "origin": "2027-03-01T06:00"}))
    queued = expect(202, api.post("runs/", {"solver": "dispatch", "start": "2027-03-01T06:00"}))
    assert (queued["state"], queued["start"]) == ("queued", "2027-03-01T06:00:00+09:00")
    run = solve_here(Run.objects.get()).pk
    problem, result = parse_problem(api.read(f"runs/{run}/problem/")), parse_result(api.read(f"runs/{run}/result/"))
    assert problem.orders == parse_problem(PROBLEM).orders
    # Released at 2, three minutes on the saw, and then two lots of five in the oven.
    assert result.makespan == 15
    assert not verify(parse_problem(PROBLEM), result)
    assert api.read(f"runs/{run}/")["end"] == "2027-03-01T06:15:00+09:00"


def test_the_faults_of_a_plant_and_of_its_problem_come_together(api):
    problem = PROBLEM | {"orders": [{"name": "SO-1", "job_type": "tile"}]}
    response = api.post("/plants/", PLANT | {"time_zone": "Mars", "problem": problem})
    assert faults(response) == ["time_zone", "problem.orders[0] ('SO-1').job_type"]
    assert faults(api.post("/plants/", PLANT | {"problem": PROBLEM, "origin": "soon"})) == ["origin"]
    assert not Plant.objects.exists()


@pytest.mark.usefixtures("shop")
def test_a_run_without_a_schedule_says_so_instead_of_giving_an_empty_one(api):
    run = expect(202, api.post("runs/"))
    assert (run["solver"], run["time_limit"], run["objective"]) == ("auto", 10, "weighted_tardiness")
    for path in ("result/", "operations/", "orders/", "delays/?order=SO-1"):
        expect(409, api.get(f"runs/{run['id']}/{path}"))
    expect(409, api.post(f"runs/{run['id']}/publish/"))
    for _ in range(2):
        assert expect(200, api.post(f"runs/{run['id']}/cancel/"))["state"] == "cancelled"


@pytest.mark.usefixtures("shop")
@pytest.mark.parametrize(
    "body", [{"solver": "magic"}, {"time_limit": 0}, {"objective": "fun"}, {"parameters": {"colour": 1}}]
)
def test_a_bad_setting_queues_nothing(api, body):
    [field] = faults(api.post("runs/", body))
    assert field.startswith(next(iter(body)))
    assert not Run.objects.exists()


def test_the_catalog_is_the_solvers_own(api):
    listed = {row["name"]: [parameter["name"] for parameter in row["parameters"]] for row in api.rows("/solvers/")}
    assert listed == {solver.name: [parameter.name for parameter in solver.parameters] for solver in catalog()}


def test_a_move_queues_a_draft_that_says_what_it_changed(api, shop):
    change_order(shop, "SO-1", status="cancelled")
    run = make_run(shop).pk
    refusal = expect(409, api.post(f"runs/{run}/moves/", {"key": "SO-2/0/20", "machine": "saw"}))
    assert "only mill can do that step" in refusal["detail"]
    draft = expect(202, api.post(f"runs/{run}/moves/", {"key": "SO-2/0/20", "start": "2027-03-01T03:00"}))
    assert (draft["state"], draft["baseline"], draft["moved_key"]) == ("queued", run, "SO-2/0/20")
    solve_here(Run.objects.get(pk=draft["id"]))
    assert api.read(f"runs/{draft['id']}/")["disturbed_operations"] == 0
    [order] = api.read(f"runs/{draft['id']}/changes/")["orders"]
    assert (order["reference"], order["effect"], order["new_finish"]) == ("SO-2", "later", "2027-03-01T03:30:00+01:00")


def test_a_stop_may_be_entered_before_its_end_is_known(api, shop):
    stop = expect(201, api.post("downtime/", {"machine": "saw", "start": "2027-03-01T06:00"}))
    assert api.rows("downtime/?ends_after=2030-01-01") == [stop]
    assert stop["end"] is None
    assert faults(api.post(f"downtime/{stop['id']}/end/", {"end": "2027-03-01T05:00"})) == ["end"]
    expect(200, api.post(f"downtime/{stop['id']}/end/", {"end": "2027-03-01T07:00"}))
    assert api.read("machines/saw/")["downtime"][0]["end"] == "2027-03-01T07:00:00+01:00"
