"""Reading the schedule, and telling Petrishop what the floor has done."""

import csv
import io

import pytest

from scheduler.models import Run
from tests.factories import make_calendar, make_job_type, make_machine, make_order, make_plant, step
from tests.run_factories import solve_here
from tests.scheduler.api.client import expect, faults


def at(day, time):
    return f"2027-03-{day:02}T{time}:00+01:00"


@pytest.fixture(autouse=True)
def plant(db):
    """The mill works from 08:00 to 16:00, and takes half an hour to change from brass. A lot of 50 takes it 5 hours."""
    plant = make_plant("works", time_zone="Europe/Berlin")
    make_calendar(plant)
    change = {"from_family": "brass", "to_family": "bracket", "duration_seconds": 1800}
    make_machine(plant, "mill", calendar="days", last_family="brass", changeovers=[change])
    make_job_type(plant, "bracket", step(mill=(0, 6)) | {"number": 20, "name": "=1+1"})
    make_order(plant, "WH/MO/00012", quantity=100, lot_size=50, due="2027-03-02T10:00")
    return plant


def schedule(api, start="2027-03-01T08:00", publish=True):
    run = expect(202, api.post("runs/", {"solver": "dispatch", "start": start}))["id"]
    solve_here(Run.objects.get(pk=run))
    return expect(200, api.post(f"runs/{run}/publish/")) if publish else api.read(f"runs/{run}/")


def test_an_operation_has_all_that_a_work_order_needs(api):
    # Changeover until 08:30, one lot until 13:30, then the other: half before the night and half after it.
    run = schedule(api)
    first, second = api.rows("schedule/")
    assert [row | {"order_status": "open"} for row in api.rows(f"runs/{run['id']}/operations/")] == [first, second]
    assert (first["setup_start"], first["start"], first["end"]) == (at(1, "08:00"), at(1, "08:30"), at(1, "13:30"))
    assert {first["key"], second["key"]} == {"WH/MO/00012/0/20", "WH/MO/00012/1/20"}
    expected = {
        "order": "WH/MO/00012",
        "lot": 1 - first["lot"],
        "step_number": 20,
        "machine": "mill",
        "quantity": 50,
        "setup_start": at(1, "13:30"),
        "start": at(1, "13:30"),
        "end": at(2, "10:30"),
        "working_spans": [
            {"start": at(1, "13:30"), "end": at(1, "16:00")},
            {"start": at(2, "08:00"), "end": at(2, "10:30")},
        ],
    }
    assert {name: second[name] for name in expected} == expected


def test_an_order_has_its_planned_start_and_finish_once_published(api):
    schedule(api, publish=False)
    assert api.read("orders/WH/MO/00012/")["planned_finish"] is None
    schedule(api)
    [planned] = api.rows("schedule/orders/")
    for row in (planned, api.read("orders/WH%2FMO%2F00012/"), *api.rows("orders/")):
        assert (row["planned_start"], row["planned_finish"]) == (at(1, "08:30"), at(2, "10:30"))
    assert planned["late_seconds"] == 1800


def test_csv_has_the_same_fields_in_one_piece_and_no_formula(api):
    schedule(api)
    response = api.get("schedule/", format="csv", page_size=1)
    assert response["Content-Type"] == "text/csv; charset=utf-8"
    assert api.call("GET", "schedule/", accept="text/csv").content == response.content
    rows = list(csv.DictReader(io.StringIO(response.content.decode())))
    assert [list(row) for row in rows] == [list(row) for row in api.rows("schedule/")]
    assert rows[1]["working_spans"] == f"{at(1, '13:30')}/{at(1, '16:00')};{at(2, '08:00')}/{at(2, '10:30')}"
    assert (rows[1]["order"], rows[1]["step_name"], rows[1]["pinned"]) == ("WH/MO/00012", "'=1+1", "false")
    assert api.get("schedule/orders/", format="csv").content.decode().splitlines()[1] == (
        f"WH/MO/00012,bracket,100,,{at(2, '10:00')},{at(1, '08:30')},{at(2, '10:30')},1800,,,,,false"
    )
    assert faults(api.get("orders/", format="csv")) == ["format"]


def test_a_replan_keeps_keys_and_leaves_out_what_is_done(api):
    schedule(api)
    first, second = api.rows("schedule/")
    report = {name: first[name] for name in ("order", "lot", "step_number")} | {"state": "done", "at": at(1, "13:00")}
    done = expect(200, api.post("progress/", report))
    assert (done["key"], done["machine"], done["finished_at"]) == (first["key"], "mill", at(1, "13:00"))
    assert expect(200, api.post("progress/bulk/", [report]))["results"] == [done]
    assert api.read("orders/WH/MO/00012/")["completed_quantity"] == 50
    schedule(api, "2027-03-02T08:00")
    assert [(row["key"], row["start"]) for row in api.rows("schedule/")] == [(second["key"], at(2, "08:00"))]
    expect(204, api.call("DELETE", f"progress/{done['id']}/"))
    assert api.read("orders/WH/MO/00012/")["completed_quantity"] == 0


def test_bad_reports_are_named_and_none_is_stored(api):
    good = {"order": "WH/MO/00012", "step_number": 20, "state": "done"}
    rows = [good, good | {"lot": 2}, good | {"order": "other"}]
    assert faults(api.post("progress/bulk/", rows)) == [(1, "lot"), (2, "order")]
    assert faults(api.post("progress/", good | {"step_number": 10})) == ["step_number"]
    assert api.rows("progress/") == []


def test_the_schedule_can_be_read_as_of_any_date(api):
    expect(404, api.get("schedule/"))
    old = schedule(api)
    page = api.read("schedule/", page_size=1)
    new = schedule(api, "2027-03-08T08:00")
    assert api.read("schedule/")["run"] == new["id"]
    assert api.read("schedule/", at=page["published_at"])["run"] == old["id"]
    assert api.read(page["next"])["results"][0]["start"] == at(1, "13:30")
    expect(404, api.get("schedule/", at="2000-01-01"))
    assert [run["published"] for run in api.rows("runs/")] == [True, False]
    promises = api.read("promises/", order="WH/MO/00012")["promises"]
    assert [(row["run"], row["moved_seconds"]) for row in promises] == [(old["id"], None), (new["id"], 7 * 86400)]


def test_runs_are_compared_with_the_first(api):
    before = schedule(api)
    stop = {"machine": "mill", "start": "2027-03-02T08:00", "end": "2027-03-02T09:00"}
    expect(201, api.post("downtime/", stop))
    after = schedule(api, publish=False)
    comparison = api.read("runs/compare/", runs=f"{before['id']},{after['id']}")
    tardiness = next(figure for figure in comparison["figures"] if figure["name"] == "tardiness_seconds")
    assert (tardiness["values"], tardiness["differences"]) == ([1800, 5400], [0, 3600])
    assert [order["finishes"] for order in comparison["moved_orders"]] == [[at(2, "10:30"), at(2, "11:30")]]
    assert [(row["kind"], row["name"]) for row in comparison["input_differences"]] == [("machine", "mill")]
    assert faults(api.get("runs/compare/", runs=before["id"])) == ["runs"]


def test_the_delays_of_an_order_add_up_to_its_finish(api):
    delays = api.read(f"runs/{schedule(api)['id']}/delays/", order="WH/MO/00012")["delays"]
    hours = {delay["cause"]: delay["seconds"] / 3600 for delay in delays}
    assert hours == {"closed": 16, "busy": 5, "work": 5, "setup": 0.5}


def test_a_pin_holds_and_one_that_cannot_is_named(api):
    operation = {"order": "WH/MO/00012", "lot": 1, "step_number": 20}
    assert expect(201, api.post("pins/", operation | {"start": "2027-03-03T09:00"}))["start"] == at(3, "09:00")
    schedule(api)
    assert [(row["lot"], row["start"]) for row in api.rows("schedule/") if row["pinned"]] == [(1, at(3, "09:00"))]
    assert "WH/MO/00012" in expect(201, api.post("pins/", operation | {"start": "2001-01-01T09:00"}))["broken"]
    assert len(expect(409, api.post("runs/"))["reasons"]) == 1
    assert len(expect(202, api.post("runs/", {"release_pins": True}))["notices"]) == 1
