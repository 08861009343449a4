"""The buyer's pages. Two orders of 10 pumps each take 20 bearings, of which 25 are in stock."""

import json
import re
from datetime import timedelta

import pytest
import time_machine

from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import visit
from tests.factories import at, make_delivery, make_item, make_job_type, make_order, report, step, takes
from tests.run_factories import make_run

STOCK = "/plants/works/stock/"
CERTAIN = "Without what is overdue or not ordered"


@pytest.fixture(autouse=True)
def monday():
    with time_machine.travel(at(8)):
        yield


@pytest.fixture
def plant(monday, shop, planner):
    make_item(shop, "bearing", 25, lead_time_days=3, name="<b>6204</b>", counted_at=at(0))
    make_job_type(shop, "pump", step(mill=30) | takes(bearing=2))
    for day in (1, 9):
        make_order(shop, f"P-{day}", "pump", 10, due=at(day=day))
    publish_run(run=make_run(shop, start=at(9)), user=None)
    return shop


def item_page(client, plant):
    return visit(client, f"{STOCK}items/{plant.items.get().pk}/")


def lines(page):
    figure = json.loads(re.search(r'id="stock-figure"[^>]*>(.*?)</script>', page.html)[1])
    return {trace["name"]: trace["y"][:-1] for trace in figure["data"]}


def test_shop_without_stock_sees_only_the_way_in(client, shop, planner):
    page = visit(client, STOCK)
    assert ("This plant plans without stock" in page.text, "Shortages" in page.text) == (True, False)
    assert "steel 12.5 kg" in visit(client, f"{STOCK}items/add/").submit(code="steel", unit="kg", stock="12.5").text


def test_buyer_orders_what_is_short_and_receives_it(client, plant):
    shortages = visit(client, f"{STOCK}shortages/")
    assert "bearing <b>6204</b> 15" in shortages.text
    assert lines(item_page(client, plant)) == {CERTAIN: [25, 5, -15], "As planned": [25, 5, 20, 0]}

    [link] = [attributes["href"] for _, attributes in shortages.tags if "quantity=" in attributes.get("href", "")]
    assert "Ordered…" not in visit(client, link).submit(reference="PO-1").text
    assert list(lines(item_page(client, plant))) == ["As planned"]
    deliveries, old_page = (visit(client, f"{STOCK}deliveries/") for _ in range(2))
    assert "bearing now has 40 in stock" in deliveries.press("receive").text
    assert "has been received already" in old_page.press("receive").text
    assert plant.items.get().stock == 40


def test_overdue_delivery_is_named_and_charted_as_a_guess(client, plant):
    make_delivery(plant, "PO-0", "bearing", 100, at(8) - timedelta(days=1))
    page = item_page(client, plant)
    assert "PO-0 should have brought 100" in page.text
    assert (lines(page)[CERTAIN], lines(page)["As planned"][-1]) == ([25, 5, -15], 25 + 100 - 40)
    assert "1 delivery is overdue" in visit(client, f"{STOCK}shortages/").text


def test_saving_an_old_page_leaves_the_stock_alone_unless_a_count_is_typed(client, plant):
    old_page = item_page(client, plant)
    report(plant, "P-1", 10, "started", at(7))
    old_page.submit(name="Ball bearing")
    assert plant.items.values_list("name", "stock").get() == ("Ball bearing", 5)
    item_page(client, plant).submit(stock="30", counted_at="2027-03-01", counted_at_time="6:00")
    assert plant.items.get().stock == 10
    assert "Say how much was counted" in item_page(client, plant).submit(counted_at="2027-03-01").text


def test_pieces_that_are_typed_as_completed_take_their_components(client, plant):
    order = f"/plants/works/orders/{plant.orders.get(reference='P-1').pk}/"
    visit(client, order).submit(completed_quantity="4")
    assert plant.items.get().stock == 17
    assert "P-1 booked -8" in item_page(client, plant).text
    visit(client, order).submit(completed_quantity="0")
    assert plant.items.get().stock == 25
