"""From a problem file to a plant, a run and its two documents."""

import pytest

from scheduler.models import Plant, Run
from scheduler.services.records.plants import copy_plant
from scheduler.services.runs.loads import skill_loads
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import request_quote
from solvers.formats.documents import parse_problem, parse_result
from solvers.service import catalog
from solvers.verify import verify
from tests.factories import (
    at,
    change_order,
    limited_user,
    make_job_type,
    make_machine,
    make_order,
    make_person,
    make_plant,
    make_shop,
    step,
)
from tests.run_factories import make_run, solve_here, work_off
from tests.scheduler.api.client import Api, expect, faults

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
    assert [order.replace(key=None, source={}) for order in problem.orders] == list(parse_problem(PROBLEM).orders)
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


def test_a_user_who_is_limited_to_a_copy_reads_nothing_of_the_originals_schedule(api, time_machine):
    time_machine.move_to(at(-1))
    plant = make_shop("real", frozen_minutes=30)
    moved = solve_here(move_operation(run=make_run(plant), user=None, key="SO-2/0/20", start=at(3, 7)))
    publish_run(run=moved, user=None)
    copy = copy_plant(plant=plant, data={"code": "works"}, user=None)
    run, later = make_run(copy), make_run(copy, start=at(4))
    draft = solve_here(move_operation(run=run, user=None, key="SO-1/0/20", start=at(2)))
    quote = request_quote(plant=copy, user=None, job_type="bracket", quantity=1)
    assert {"previous", "fixed"} <= api.read(f"runs/{run.pk}/problem/").keys()

    limited = Api("planner", user=limited_user("planner", "works"))
    again = expect(202, limited.post(f"runs/{run.pk}/again/"))
    assert again["baseline"] is None
    for pk in (run.pk, later.pk, draft.pk, again["id"]):
        problem = limited.read(f"runs/{pk}/problem/")
        assert (problem.get("previous"), problem.get("fixed", [])) == (None, [])
        assert limited.read(f"runs/{pk}/")["notices"] == []
    assert limited.read(f"runs/{run.pk}/")["disturbed_operations"] is None
    differences = limited.read("runs/compare/", runs=f"{run.pk},{later.pk}")["input_differences"]
    assert [difference["name"] for difference in differences] == ["start"]
    expect(409, limited.get(f"runs/{run.pk}/changes/"))
    expect(404, limited.get(f"quotes/{quote.pk}/"))


def test_publishing_a_stale_run_says_so_and_dropping_moves_must_be_asked_for(api, shop, time_machine):
    time_machine.move_to(at(-1))
    run = make_run(shop)
    publish_run(run=solve_here(move_operation(run=run, user=None, key="SO-1/0/20", start=at(3))), user=None)
    change_order(shop, "SO-2", status="cancelled")
    assert "would drop moves" in expect(409, api.post(f"runs/{run.pk}/publish/"))["detail"]
    published = expect(200, api.post(f"runs/{run.pk}/publish/", {"drop_moves": True}))
    assert (published["stale"], published["changes_since"], len(published["warnings"])) == (True, 1, 2)
    assert {(row["order"], row["order_status"]) for row in api.rows("schedule/")} == {
        ("SO-1", "open"),
        ("SO-2", "cancelled"),
    }
    expect(409, api.call("DELETE", f"runs/{run.pk}/"))
    expect(204, api.call("DELETE", f"runs/{make_run(shop).pk}/"))


def test_the_schedule_follows_a_rename_and_the_run_does_not(api, shop):
    run = publish_run(run=make_run(shop), user=None).run
    expect(200, api.call("PATCH", "machines/saw/", {"code": "band"}))
    assert [row["key"] for row in api.rows("schedule/?machine=band")] == ["SO-1/0/10", "SO-2/0/10"]
    assert {row["machine"] for row in api.rows(f"runs/{run.pk}/operations/")} == {"saw", "mill"}


def test_orders_have_their_forecast_and_operations_their_people(api):
    plant = make_plant("works", spread=0.3)
    make_machine(plant, "lathe")
    make_person(plant, "ann", "turning")
    make_job_type(plant, "bracket", step({"skill": "turning"}, lathe=60))
    make_order(plant, "SO-1", due=at(1, 2))
    run = make_run(plant)
    [operation] = api.rows(f"runs/{run.pk}/operations/")
    assert operation["people"] == [{"person": "ann", "start": operation["start"], "end": operation["end"]}]
    [order] = api.rows(f"runs/{run.pk}/orders/?at_risk=true")
    assert 0.5 < order["on_time_chance"] < 0.7
    assert order["release_at"] <= order["planned_start"] < order["planned_finish"] < order["likely_finish"]
    assert skill_loads(run)["turning"][0].busy_seconds == 3600


def test_a_quote_answers_the_wanted_date_and_gives_a_draft(api, shop, time_machine):
    time_machine.move_to(at(-1))
    publish_run(run=make_run(shop), user=None)
    asked = expect(202, api.post("quotes/", {"job_type": "bracket", "quantity": 1, "due": "2027-03-01T02:10"}))
    work_off()
    wanted = api.read(f"quotes/{asked['id']}/")["wanted"]
    assert (wanted["met"], wanted["on_time_chance"], wanted["become_late"]) == (True, 1, [])
    accepted = expect(200, api.post(f"quotes/{asked['id']}/order/"))
    work_off()
    [planned] = api.rows(f"runs/{accepted['run']}/orders/?reference={accepted['order']}")
    assert planned["planned_finish"] == wanted["finish"]
