"""A real Tryton server's bills, stock and purchases."""

from datetime import timedelta

import pytest
from django.utils import timezone

from scheduler.models import Component
from tests.factories import report
from tests.scheduler.connectors.factory import PROMISE
from tests.scheduler.connectors.planner import QUIET, TIMED, enter_times, notices, publish, route, to_plan

pytestmark = pytest.mark.tryton


def stock(plant):
    return dict(plant.items.values_list("code", "stock"))


def test_a_production_waits_for_its_parts_and_purchases(tryton, plant, sync):
    tryton.goods("Bearing")
    tryton.product("Shaft", "Unit", "Cut")
    tryton.product("Pump", "Unit", "Mill", Bearing=2, Shaft=1)
    tryton.from_supplier("Bearing", 5).click("do")
    purchase = tryton.from_supplier("Bearing", 20, PROMISE - timedelta(days=9))
    shafts, pumps = (tryton.production("wait", product=name) for name in ("Shaft", "Pump"))

    assert sync("--dry-run", TIMED)[:-1] == sync(TIMED)[:-1]
    assert sync(TIMED) == QUIET
    assert stock(plant) == {"Bearing": 5, "Shaft": 0}
    planned = {row.reference: row.start for row in publish(plant).orders.all()}
    assert planned.keys() == {shafts.number, pumps.number}
    assert planned[pumps.number].astimezone(plant.zone).date() == PROMISE - timedelta(days=8)

    purchase.planned_date = None
    purchase.click("do")
    for button in ("assign_try", "run"):
        shafts.click(button)
    shafts.works[0].click("start")
    shafts.works[0].click("stop")
    sync(TIMED)
    assert (stock(plant), plant.deliveries.count()) == ({"Bearing": 25, "Shaft": 10}, 0)

    shafts.click("do")
    pumps.click("assign_try")
    sync(TIMED)
    assert stock(plant) == {"Bearing": 5, "Shaft": 0}
    assert sync(TIMED) == QUIET
    assert to_plan(plant) == ["Mill"]


def test_what_our_floor_takes_before_tryton_issues_it_counts_once(tryton, plant, sync):
    tryton.goods("Bar")
    tryton.product("Pin", "Unit", "Cut", "Mill", Bar=1)
    tryton.from_supplier("Bar", 15).click("do")
    production = tryton.production("wait", product="Pin")
    sync(TIMED)

    report(plant, production.number, 10, "started", timezone.now())
    assert (sync(TIMED), stock(plant)) == (QUIET, {"Bar": 5})
    production.click("assign_try")
    sync(TIMED)
    assert stock(plant) == {"Bar": 5}


def test_products_that_share_a_routing_have_their_own_bills_and_start_with_its_times(tryton, plant, sync):
    tryton.goods("Bar")
    sync()
    enter_times(plant, Saw=600, Mill_A=900, Mill_B=900)
    routing = tryton.named("production.routing", "Bracket")
    routing.boms.append(tryton.bill("Hinge", Bar=3))
    routing.save()
    tryton.production(product="Hinge", routing=routing)

    assert notices(sync()) == []
    assert route(plant, "Hinge") == route(plant)
    assert plant.orders.get().job_type.code == "Hinge"
    assert list(Component.objects.values_list("step__route__job_type__code", "per_piece")) == [("Hinge", 3)]
