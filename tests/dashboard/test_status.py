"""An order's page opens on its status. A pump takes a rotor and a seal, and a rotor takes two bearings."""

import pytest
import time_machine

from scheduler.services.records.items import ITEMS
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import visit
from tests.factories import (
    MONDAY,
    at,
    change_order,
    make_delivery,
    make_item,
    make_job_type,
    make_machine,
    make_order,
    make_plant,
    make_shop,
    make_user,
    report,
    step,
    takes,
)
from tests.run_factories import make_run

HOME = "/plants/works/"


@pytest.fixture(autouse=True)
def clock(db, client):
    with time_machine.travel(MONDAY) as clock:
        client.force_login(make_user())
        yield clock


@pytest.fixture
def pump():
    """The bearings come on Wednesday, a day after the pump is due."""
    plant = make_plant("works")
    for code in ("lathe", "bench"):
        make_machine(plant, code)
    make_item(plant, "bearing")
    make_item(plant, "seal", stock=5)
    make_item(plant, "bolt", lead_time_days=1)
    make_item(plant, "rotor")
    make_delivery(plant, "PO-7", "bearing", 10, at(day=2))
    make_job_type(plant, "rotor", step(lathe=60) | takes(bearing=2))
    make_job_type(plant, "pump", step(bench=30) | takes(rotor=1, seal=1, bolt=4))
    order = make_order(plant, "P-1", "pump", due=at(day=1), customer="Acme")
    publish_run(run=make_run(plant), user=None)
    return order


def status(client, order):
    return visit(client, f"{HOME}orders/{order.pk}/").text


def test_the_tree_shows_how_far_each_part_is_and_which_holds_the_order_up(client, pump):
    rotor = pump.parts.get()
    text = status(client, pump)
    assert "Finishes Wed 3 Mar 01:30 1 d 1 h late" in text
    assert "Customer Acme" in text
    assert f"1 × rotor {rotor} Holds it up Not begun Wed 3 Mar 01:00" in text
    assert "2 × bearing PO-7 Holds it up On order Wed 3 Mar 00:00" in text
    assert "1 × seal In stock" in text
    assert "4 × bolt Not ordered yet" in text
    report(pump.plant, rotor.reference, 10, "started")
    assert "Holds it up At step 10" in status(client, pump)
    assert "Goes into P-1" in status(client, rotor)


def test_the_tree_of_a_large_run_is_fetched_after_the_page(client, pump, monkeypatch):
    monkeypatch.setattr("dashboard.views.runs.status.WHOLE_UP_TO_OPERATIONS", 0)
    assert "Looking up its parts" in status(client, pump)
    assert "Holds it up" in client.get(f"{HOME}orders/{pump.pk}/parts/").content.decode()


def test_the_overview_blames_the_bearings_and_the_late_tab_leads_to_them(client, pump):
    rotor, run = pump.parts.get(), pump.plant.runs.get()
    root = f"{rotor} waits for bearing: delivery PO-7 is expected on Wed 3 Mar 00:00."
    assert f"Its part {root}" in visit(client, HOME).text
    late = visit(client, f"{HOME}runs/{run.pk}/late/").text
    assert f"It waits until Wed 3 Mar 01:00 for rotor from order {rotor}. {root}" in late


def test_reasons_and_the_tree_follow_an_items_new_code(client, pump):
    for old, new in (("bearing", "B-6205"), ("rotor", "R-1")):
        ITEMS.save(pump.plant, {"code": new}, record=pump.plant.items.get(code=old), user=None)
    text = status(client, pump)
    assert "for R-1 from order" in text
    assert "waits for B-6205: delivery PO-7" in text
    assert "2 × B-6205 PO-7 Holds it up" in text


def test_a_run_lists_what_it_proposes_to_make_and_buy(client, pump):
    run = pump.plant.runs.get()
    assert "1 purchase to order" in visit(client, HOME).text
    assert visit(client, f"{HOME}runs/{run.pk}/proposals/").rows == ["bolt", "rotor"]
    assert visit(client, f"{HOME}runs/{run.pk}/proposals/?q=rot").rows == ["rotor"]


def test_an_order_goes_from_no_date_through_its_steps_to_finished(client, clock):
    plant = make_shop("works", orders=1)
    order = change_order(plant, "SO-1", due=at(1))
    assert "No date yet" in status(client, order)
    publish_run(run=make_run(plant), user=None)
    clock.move_to(at(2))
    report(plant, "SO-1", 10, "done", at(0, 10))
    assert "Finishes Mon 1 Mar 00:40 On time" in (text := status(client, order))
    assert "10 Done Mon 1 Mar 20 Mon 1 Mar 00:10" in text
    report(plant, "SO-1", 20, "done", at(1, 30))
    assert "Finished Mon 1 Mar 01:30 30 min late" in status(client, order)


def test_an_earlier_order_stands_in_the_tree(client):
    plant = make_shop("works", orders=0)
    make_order(plant, "RUSH", due=at(0, 40), weight=99)
    make_order(plant, "FIRST", release=at(0, 1))
    last = make_order(plant, "LAST", after=["FIRST"], due=at(1))
    publish_run(run=make_run(plant), user=None)
    assert "1 × bracket FIRST Holds it up Not begun" in status(client, last)


def test_an_order_that_is_planned_to_the_minute_is_at_risk_when_times_vary(client):
    plant = make_shop("works", orders=1, spread=0.3)
    order = change_order(plant, "SO-1", due=at(0, 41))
    run = publish_run(run=make_run(plant), user=None).run
    chance = f"{int(run.orders.get().on_time_chance * 100 + 1e-9)}%"
    assert f"{chance} sure to be on time" in status(client, order)
    assert f"SO-1 {chance}" in (overview := visit(client, HOME).text)
    assert "Only 1 min of working time to spare." in overview
    assert "whisker" in {trace["meta"] for trace in client.get(f"{HOME}runs/{run.pk}/gantt/").json()["data"]}
