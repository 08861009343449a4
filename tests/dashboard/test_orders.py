from datetime import UTC, datetime, timedelta

import pytest

from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import send, visit
from tests.factories import MONDAY, at, make_job_type, make_order, make_shop, step
from tests.run_factories import make_run

pytestmark = pytest.mark.usefixtures("planner")

ORDERS = "/plants/works/orders/"


def add(client, **fields):
    return visit(client, f"{ORDERS}add/").submit({"reference": "A-1", "job_type": "bracket", "quantity": 5} | fields)


def statuses(plant):
    return dict(plant.orders.values_list("reference", "status"))


def test_quick_entry_offers_the_next_reference_with_the_same_job_type_and_date(client, shop):
    page = add(client, reference="WH/MO/00099", due="2027-03-05")
    assert page.fields["reference"] == ["WH/MO/00100"]
    page.submit(quantity=7)
    second = shop.orders.get(reference="WH/MO/00100")
    assert (second.quantity, second.due) == (7, datetime(2027, 3, 5, 23, tzinfo=UTC))  # Friday ends in Berlin.


def test_quick_entry_offers_no_reference_that_is_taken(client, shop):
    assert add(client, reference="SO-0").fields["reference"] == [""]


def test_a_refused_order_keeps_what_was_typed_and_names_each_fault(client, shop):
    page = add(client, reference="SO-1", quantity=0, after="SO-22")
    for fault in ("The order SO-1 already exists.", "This must be more than 0.", "There is no order “SO-22”."):
        assert fault in page.text
    assert page.fields["after"][0].strip() == "SO-22"
    assert ("details", {"open": None}) in page.tags
    assert shop.orders.count() == 2


@pytest.mark.parametrize(
    ("day", "fault"), [("2027-03-28", "does not exist in Europe/Berlin"), ("2027-10-31", "happens twice")]
)
def test_a_time_that_the_clocks_skip_or_repeat_is_refused(client, shop, day, fault):
    assert fault in add(client, due=day, due_time="2:30").text


def test_an_offset_picks_one_of_the_repeated_hours_and_survives_an_edit(client, shop):
    add(client, due="2027-10-31", due_time="02:30+0100")
    order = shop.orders.get(reference="A-1")
    assert "31 Oct" in (listed := visit(client, f"{ORDERS}{order.pk}/").submit(quantity=6).text)
    assert "02:30 CET" in listed
    order.refresh_from_db()
    assert (order.quantity, order.due) == (6, datetime(2027, 10, 31, 1, 30, tzinfo=UTC))


def test_saving_an_untouched_order_changes_nothing(client, shop):
    release = MONDAY + timedelta(seconds=1.25)
    order = make_order(shop, "X", release=release, due="2027-03-05", weight="0.125", lot_size=2, after=["SO-1", "SO-2"])
    assert "Order X is saved." in visit(client, f"{ORDERS}{order.pk}/").submit().text
    assert shop.orders.get(pk=order.pk).version == 1


def test_the_second_of_two_editors_is_told_and_overwrites_nothing(client, shop):
    order = shop.orders.first()
    first, second = (visit(client, f"{ORDERS}{order.pk}/") for _ in range(2))
    first.submit(quantity=10)
    refused = second.submit(quantity=20)
    assert "changed by paula after you opened it" in refused.text
    assert "Quantity 1 → 10" in refused.text
    assert "changed by paula" in refused.submit().text
    assert "changed by paula" in second.delete().text
    assert "changed by paula" in second.submit(version=None).text
    assert shop.orders.get(pk=order.pk).quantity == 10


@pytest.fixture
def planned(db):
    """On the one mill, EARLY ends at 00:40 and LATE at 01:10, 25 minutes after it is due."""
    plant = make_shop("works", orders=0)
    make_order(plant, "EARLY", due=MONDAY + timedelta(minutes=40))
    make_order(plant, "LATE", due=MONDAY + timedelta(minutes=45))
    publish_run(run=make_run(plant), user=None)
    make_job_type(plant, "hinge", step(saw=1), name="Brass hinge")
    make_order(plant, "NEW", "hinge", quantity=9)
    make_order(plant, "GONE", status="cancelled", due=MONDAY + timedelta(days=9))
    return plant


@pytest.mark.parametrize(
    ("query", "rows"),
    [
        ("", ["EARLY", "LATE", "NEW"]),
        ("sort=-due", ["LATE", "EARLY", "NEW"]),
        ("sort=-finish", ["LATE", "EARLY", "NEW"]),
        ("sort=-quantity", ["NEW", "EARLY", "LATE"]),
        ("sort=reference&show=all", ["EARLY", "GONE", "LATE", "NEW"]),
        ("show=late", ["LATE"]),
        ("show=unplanned", ["NEW"]),
        ("show=cancelled", ["GONE"]),
        ("q=earl", ["EARLY"]),
        ("q=brass", ["NEW"]),
        ("q=%25", []),
        ("job_type=hinge", ["NEW"]),
        ("due_by=2027-03-01&show=all", ["EARLY", "LATE"]),
        ("due_by=9999-12-31", []),
        ("q=%00&sort=password", []),
        ("page=nonsense", ["EARLY", "LATE", "NEW"]),
    ],
)
def test_the_list_is_searched_filtered_and_sorted(client, planned, query, rows):
    page = visit(client, f"{ORDERS}?{query}")
    assert (page.status, page.rows) == (200, rows)


def test_the_planned_finish_stands_beside_the_due_date(client, planned):
    assert "01:10 25 min late" in visit(client, ORDERS).text
    page = visit(client, f"{ORDERS}{planned.orders.get(reference='LATE').pk}/")
    assert "01:10 25 min late" in page.text
    assert "20 mill" in page.text


def test_bulk_actions_touch_only_the_ticked_orders_of_this_plant(client, shop):
    other = make_shop("other")
    ticked = [shop.orders.first().pk, other.orders.last().pk]
    assert "1 order put on hold." in send(client, f"{ORDERS}bulk/", {"action": "on_hold", "selected": ticked}).text
    assert statuses(shop) == {"SO-1": "on_hold", "SO-2": "open"}
    assert set(statuses(other).values()) == {"open"}


def test_a_bulk_action_reaches_all_that_match_beyond_the_page(client, db):
    plant = make_shop("works", orders=120)
    assert len(visit(client, f"{ORDERS}?page=3").rows) == 20
    # SO-1, SO-10 to SO-19, and SO-100 to SO-120.
    page = send(client, f"{ORDERS}bulk/?q=SO-1", {"action": "due", "due": "2027-03-05", "everything": "on"})
    assert "32 orders given the new due date." in page.text
    assert plant.orders.filter(due=datetime(2027, 3, 6, tzinfo=UTC)).count() == 32


@pytest.mark.parametrize(
    ("query", "data", "message"),
    [
        ("", {"action": "cancelled"}, "Tick the orders first."),
        ("?job_type=deleted", {"action": "delete", "everything": "on"}, "Tick the orders first."),
        ("", {"action": "due", "everything": "on"}, "Give the new due date first."),
        ("", {"action": "weight", "weight": -1, "everything": "on"}, "Weight: This must be at least 0."),
        ("", {"action": "done", "selected": ["x"]}, "Enter a whole number."),
        ("", {"action": "done", "selected": [10**30]}, "Tick the orders first."),
    ],
)
def test_a_refused_bulk_action_says_why_and_changes_nothing(client, shop, query, data, message):
    assert message in send(client, f"{ORDERS}bulk/{query}", data).text
    assert list(shop.orders.values_list("version", flat=True)) == [1, 1]


def test_deleting_an_order_that_another_waits_for_names_that_one(client, shop):
    make_order(shop, "ASSEMBLY", after=["SO-1"])
    selected = [order.pk for order in shop.orders.all()]
    assert "ASSEMBLY" in send(client, f"{ORDERS}bulk/?q=SO", {"action": "delete", "selected": selected[:2]}).text
    assert "3 orders deleted." in send(client, f"{ORDERS}bulk/", {"action": "delete", "selected": selected}).text
    assert not shop.orders.exists()


def test_the_list_shows_chances_and_what_to_release(client, planned, planner, time_machine):
    planned.publications.get().run.orders.filter(reference="LATE").update(on_time_chance=0.25, likely_finish=at(2))
    risky = visit(client, f"{ORDERS}?show=at_risk")
    assert risky.rows == ["LATE"]
    assert "02:00 25%" in risky.text

    for days_before, is_listed in [(3, False), (2, True)]:  # Monday's work is this week's from the Saturday on.
        time_machine.move_to(at(12, day=-days_before))
        client.force_login(planner)
        assert ("LATE" in visit(client, f"{ORDERS}?show=release").rows) == is_listed
