"""The shop rules as an ERP sends and reads them."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from solvers.formats.documents import parse_problem
from tests.factories import make_calendar, make_machine, make_plant_with_every_rule, report, step
from tests.run_factories import make_run
from tests.scheduler.api.client import expect, faults


@pytest.mark.parametrize("folder", ["calendars", "machines", "job-types", "orders"])
def test_what_was_read_can_be_sent_back(api, folder):
    make_plant_with_every_rule("works")
    rows = api.rows(f"{folder}/")
    assert expect(200, api.post(f"{folder}/bulk/", rows))["unchanged"] == len(rows)


def test_a_plain_need_stays_a_code_and_the_others_are_objects(api, shop):
    make_machine(shop, "crew", capacity=2)
    needs = [{"machine": "crew", "share": 1, "during": None}, {"machine": "crew", "during": "setup"}]
    routes = [{"steps": [step(need, saw=1) for need in needs]}]
    [route] = expect(200, api.patch("job-types/bracket/", {"routes": routes}))["routes"]
    assert [step["needs"] for step in route["steps"]] == [
        ["crew"],
        [{"machine": "crew", "share": 1, "during": "setup"}],
    ]


def test_whole_quantities_stay_whole_numbers(api, shop):
    expect(200, api.patch("orders/SO-1/", {"quantity": 12.5, "lot_size": 10.0, "unit": "kg"}))
    assert b'"quantity":12.5,"completed_quantity":0,"lot_size":10,' in api.get("orders/").content
    run = make_run(shop)
    operations = api.rows(f"runs/{run.pk}/operations/", order="SO-1", machine="saw", ordering="lot")
    assert [(repr(row["quantity"]), row["quantity_unit"]) for row in operations] == [("10", "kg"), ("2.5", "kg")]
    assert [lot.pieces for lot in parse_problem(api.read(f"runs/{run.pk}/problem/")).lots][:2] == [100, 25]


def test_orders_with_routes_and_materials_take_no_more_queries_each(api, shop):
    own = {"quantity": 1, "routes": [{"steps": [step(saw=1)]}], "materials": [{"step_number": 10, "at": "2027-03-01"}]}
    counts = []
    for size in (1, 6):
        rows = [own | {"reference": f"X-{size}-{number}"} for number in range(size)]
        with CaptureQueriesContext(connection) as queries:
            for _ in range(2):
                expect(200, api.post("orders/bulk/", rows))
            api.read("orders/")
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_overtime_is_added_to_its_machine_or_calendar(api, shop):
    make_calendar(shop)
    hours = {"day": "2027-03-06", "start": "06:00", "end": "24:00"}
    added = expect(201, api.post("overtime/", hours | {"calendar": "days"}))
    assert api.read("calendars/days/")["overtime"] == [hours | {"end": "00:00", "replaces_shifts": False, "reason": ""}]
    assert faults(api.post("overtime/", hours)) == ["machine"]
    expect(204, api.call("DELETE", f"overtime/{added['id']}/"))
    assert api.read("calendars/days/")["overtime"] == []


def test_rework_answers_with_the_order_and_its_new_route(api, shop):
    rework = {"order": "SO-1", "quantity": 1, "step_numbers": [10]}
    assert faults(api.post("rework/", rework)) == ["lot"]
    assert faults(api.post("rework/", rework | {"order": "SO-9"})) == ["order"]
    report(shop, "SO-1", 10, "done")
    routes = expect(200, api.post("rework/", rework))["routes"]
    assert {route["lot"]: [step["number"] for step in route["steps"]] for route in routes} == {
        None: [10, 20],
        0: [10, 11, 20],
    }


def test_a_put_keeps_what_happened_in_the_shop_unless_it_says_otherwise(api, shop):
    expect(201, api.post("downtime/", {"machine": "saw", "start": "2027-03-01T08:00"}))
    assert len(expect(200, api.call("PUT", "machines/SAW/", {"name": "Band saw"}))["downtime"]) == 1
    assert expect(200, api.call("PUT", "machines/saw/", {"downtime": []}))["downtime"] == []

    expect(201, api.post("items/", {"code": "bar", "stock": 7, "erp_id": "3"}))
    item = expect(200, api.call("PUT", "items/bar/", {"name": "Steel bar"}))
    assert (item["stock"], item["erp_id"]) == (7, "3")

    report(shop, "SO-1", 20, "done")
    order = expect(200, api.call("PUT", "orders/SO-1/", {"job_type": "bracket", "quantity": 1}))
    assert (order["status"], order["finished_at"]) == ("done", "2027-03-01T01:00:00+01:00")
