"""After each event of a random week, every piece is done, scrapped or planned, once, and every item adds up."""

from collections import defaultdict
from datetime import timedelta

import pytest
import time_machine

from scheduler.services.runs.publishing import publish_run
from tests.factories import make_user
from tests.run_factories import MONDAY, make_run
from tests.scheduler.services.shop_week import STEPS, Week
from tests.scheduler.translation import planning

pytestmark = pytest.mark.django_db

EVENTS = 40
EVENTS_TO_A_REPLAN = 13
RULES = [(), ("blocking",), ("stock", "overlap"), ("stock", "people", "overlap", "scrap")]


def plan_afresh(week):
    orders = {order.pk: order for order in week.orders}
    has_work = any(order.completed < order.quantity for order in week.orders) and week.plant.orders.filter(
        status="open"
    )
    operations = planning.plan(week.plant, week.now).schedule.operations if has_work else []
    week.plan = defaultdict(dict)
    for row in sorted(operations, key=lambda row: (row["lot"], row["step"])):
        lot = orders[row["order_id"]].lots.get(row["lot"])
        if not (lot and lot.is_done(row["step_name"]) and row["quantity"] == 0):  # It only blocks its machine.
            week.plan[row["order_id"]].setdefault(row["lot"], []).append(row)


def check_pieces(week):
    completed = dict(week.plant.orders.values_list("pk", "completed_quantity"))
    for order in week.orders:
        assert completed[order.pk] == order.completed
        plan = {lot: {row["step_name"]: row["quantity"] for row in rows} for lot, rows in week.plan[order.pk].items()}
        if order.completed >= order.quantity:
            assert not plan
            continue

        wanted = order.quantity - order.completed
        for number, lot in order.under_way.items():
            if planned := plan.pop(number, None):
                assert planned == {name: lot.to_treat(name) for name in [*STEPS, *lot.rework] if not lot.is_done(name)}
                wanted -= lot.good
            else:
                assert not lot.is_on_a_machine  # Only a spare lot is left out, as the sum below shows.

        assert plan.keys().isdisjoint(order.lots)
        for planned in plan.values():
            sawn = -(-planned["mill"] * 5 // 4) if "scrap" in week.rules else planned["mill"]
            assert planned == {"saw": sawn, "mill": planned["drill"], "drill": planned["mill"]}
        forgone = sum(lot.scrap for lot in order.lots.values()) if order.closes_short else 0
        assert wanted - forgone <= sum(planned["mill"] for planned in plan.values()) <= max(0, wanted)


def check_stock(week):
    if "stock" in week.rules:
        stored = dict(week.plant.items.values_list("pk", "stock"))
        assert {name: stored[item.pk] for name, item in week.items.items()} == week.stock_levels()


def open_pages(week, client):
    """The published schedule is some events old, and they must all make sense of it."""
    plant = week.plant
    pages = ["", "orders/", "changes/", "floor/", "floor/reports/", "floor/scrap/", "floor/times/", "floor/pins/"]
    pages += [f"floor/screen/?machine={machine.code}" for machine in week.machines.values()]
    pages += [f"orders/{week.order.pk}/"]
    pages += [f"stock/items/{item.pk}/" for item in plant.items.all()] + ["stock/shortages/"]
    pages += [f"people/{person.pk}/day/" for person in plant.people.all()[:1]]
    for publication in plant.publications.all()[:1]:
        pages += [f"runs/{publication.run_id}/{tab}" for tab in ("", "dispatch/", "late/")]
    for page in pages:
        assert client.get(f"/plants/works/{page}", follow=True).status_code == 200, page


def play(seed, rules, client):
    with time_machine.travel(MONDAY, tick=False) as clock:
        client.force_login(make_user())
        week = Week(seed, rules, MONDAY)
        plan_afresh(week)
        for event in range(EVENTS):
            week.now += timedelta(days=7) / EVENTS
            clock.move_to(week.now)
            print(event, week.play_one())  # Shown if it fails.
            plan_afresh(week)
            check_pieces(week)
            check_stock(week)
            if event % EVENTS_TO_A_REPLAN == 0:
                if event:
                    open_pages(week, client)
                if any(week.plan.values()):
                    publish_run(run=make_run(week.plant, start=week.now), user=None)


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(RULES)), ids=["-".join(rules) or "plain" for rules in RULES])
def test_every_piece_and_every_item_adds_up(seed, rules, client):
    play(seed, rules, client)
