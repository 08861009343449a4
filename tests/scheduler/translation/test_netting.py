"""A pump (30 minutes on the bench) takes a shaft and two bearings. A shaft (10 minutes each) takes 0.5 kg of bar."""

from decimal import Decimal

import pytest

from scheduler.errors import Invalid
from scheduler.models import Order
from scheduler.services.planning.loading import load_for_quote
from scheduler.services.records.items import ITEMS
from scheduler.services.records.job_types import upsert_job_types
from scheduler.translation.pegging import Pegging
from scheduler.translation.problem import order_to_add
from solvers.edits import AddOrders, apply
from solvers.service import Options, solve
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
    report,
    step,
    takes,
)
from tests.scheduler.translation.planning import plan, translated

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _the_day_before(time_machine):
    time_machine.move_to(at(day=-1))


@pytest.fixture
def plant():
    plant = make_plant()
    for code in ("lathe", "bench"):
        make_machine(plant, code)
    make_item(plant, "bar", 100, unit="kg")
    make_item(plant, "bearing", 100, lead_time_days=3)
    make_item(plant, "shaft")
    make_job_type(plant, "shaft", step(lathe=(0, 10)) | takes(bar=0.5))
    make_job_type(plant, "pump", step(bench=30) | takes(shaft=1, bearing=2))
    make_order(plant, "PUMP", "pump", 4, due=at(day=4))
    return plant


def change_item(plant, code, **fields):
    ITEMS.save(plant, fields, record=plant.items.get(code=code), user=None)


def reroute(plant, code, *routes):
    rows = [{"code": code, "routes": [{"steps": list(steps)} for steps in routes]}]
    upsert_job_types(plant=plant, rows=rows, user=None)


def test_parts_are_made_for_what_the_stock_does_not_cover(plant):
    change_item(plant, "shaft", stock=1)
    planned = plan(plant)
    assert planned.times == {"shaft-P1/0/10": (at(), at(0, 30)), "PUMP/0/10": (at(0, 30), at(1))}
    [proposal] = planned.schedule.proposals
    assert [proposal[name] for name in ("kind", "quantity", "order_by", "needed_at", "orders")] == [
        *("make", 3, at(), at(0, 30), ["PUMP"])
    ]


def test_purchases_come_at_their_lead_time_in_multiples_and_serve_the_order_at_the_top(plant):
    change_item(plant, "bar", stock=0.75, lead_time_days=2, order_multiple=5)
    change_order(plant, "PUMP", quantity=12)
    planned = plan(plant)
    assert planned.proposals == [("buy", "bar", 10), ("make", "shaft", 12)]
    bar = planned.schedule.proposals[0]
    assert (bar["order_by"], bar["needed_at"], bar["orders"]) == (at(), at(day=2), ["PUMP"])


def test_the_last_day_to_order_is_the_lead_time_before_the_first_need(plant):
    change_item(plant, "bearing", stock=0)
    change_order(plant, "PUMP", release=at(day=10))
    [bearings] = (row for row in plan(plant).schedule.proposals if row["kind"] == "buy")
    assert (bearings["quantity"], bearings["order_by"]) == (8, at(day=7))


def test_orders_of_one_week_share_a_part_order(plant):
    make_order(plant, "SOON", "pump", 2, due=at(day=3))
    make_order(plant, "LATER", "pump", 5, due=at(day=30))
    assert plan(plant).proposals == [("make", "shaft", 5), ("make", "shaft", 6)]


@pytest.mark.parametrize(("quantity", "proposals"), [(4, []), (3, [("make", "shaft", 1)])])
def test_an_erps_order_for_the_part_is_used_and_not_doubled(plant, quantity, proposals):
    make_order(plant, "ERP-7", "shaft", quantity, to_stock=True)
    planned = plan(plant)
    assert (planned.proposals, planned.orders["PUMP"]["start"]) == (proposals, at(0, 40))


def test_an_order_for_spare_parts_puts_nothing_into_stock(plant):
    make_order(plant, "SPARES", "shaft", 4)
    assert plan(plant).proposals == [("make", "shaft", 4)]


def test_a_published_part_order_follows_its_parent_until_it_is_begun(plant):
    part = make_order(plant, "shaft-P1", "shaft", 4, to_stock=True, is_proposed=True)
    change_order(plant, "PUMP", quantity=6)
    [proposal] = plan(plant).schedule.proposals
    assert (proposal["order_id"], proposal["reference"], proposal["quantity"]) == (part.pk, "shaft-P1", 6)

    report(plant, "shaft-P1", 10, "started")
    [proposal] = plan(plant).schedule.proposals
    assert (proposal["order_id"], proposal["reference"], proposal["quantity"]) == (None, "shaft-P2", 2)


def test_the_parts_of_a_cancelled_order_leave_with_it(plant):
    make_order(plant, "shaft-P1", "shaft", 4, to_stock=True, is_proposed=True)
    change_order(plant, "PUMP", status="cancelled")
    assert translated(plant).problem.orders == ()


def test_an_order_that_can_be_neither_made_nor_bought_is_named_and_the_rest_is_planned(plant):
    change_item(plant, "bar", stock=3)
    make_order(plant, "LATER", "pump", 3, due=at(day=20))
    make_order(plant, "LAST", "pump", 2, due=at(day=30))
    planned = plan(plant)
    assert {name for name, row in planned.orders.items() if not row["proposed"]} == {"PUMP", "LAST"}
    assert planned.notices == [
        "Order LATER is short of 0.5 kg of item bar. No job type makes it, and it has no lead time to buy it."
        " Order LATER is left out."
    ]


def test_a_part_that_cannot_be_made_is_bought_if_it_can_be(plant):
    change_item(plant, "bar", stock=0)
    with pytest.raises(Invalid, match="PUMP is short of 2 kg of item bar"):
        translated(plant)
    change_item(plant, "shaft", lead_time_days=5)
    assert plan(plant).proposals == [("buy", "shaft", 4)]


def test_a_part_order_on_hold_is_not_made_a_second_time(plant):
    make_order(plant, "ERP-7", "shaft", 4, to_stock=True, status="on_hold")
    with pytest.raises(Invalid, match="ERP-7, which makes it, is on hold"):
        translated(plant)


def test_an_overdue_delivery_has_not_come(plant):
    change_item(plant, "bearing", stock=0)
    make_delivery(plant, "PO-1", "bearing", 8, at(day=-2))
    planned = plan(plant)
    assert (planned.orders["PUMP"]["start"], planned.proposals) == (at(day=2), [("make", "shaft", 4)])
    assert planned.notices[0].endswith("PO-1 (bearing) at 2027-03-03 00:00.")


def test_a_part_is_in_stock_only_once_it_has_dried(plant):
    reroute(plant, "shaft", [step(lathe=(0, 10), wait=480)])
    assert plan(plant).orders["PUMP"]["start"] == at(8, 40)
    make_order(plant, "ERP-7", "shaft", 4, to_stock=True)
    report(plant, "ERP-7", 10, "done", at(1))
    assert plan(plant, at(2)).times == {"PUMP/0/10": (at(9), at(9, 30))}


def test_a_step_that_has_begun_takes_nothing_more(plant):
    change_item(plant, "shaft", stock=4)
    report(plant, "PUMP", 10, "started")
    report(plant, "PUMP", 10, "paused", at(0, 10))
    planned = plan(plant, at(1))
    assert (planned.proposals, planned.times) == ([], {"PUMP/0/10": (at(1), at(1, 20))})


def test_planned_scrap_raises_what_goes_in_and_what_it_takes(plant):
    change_item(plant, "bar", stock=0, lead_time_days=0)
    reroute(plant, "shaft", [step(lathe=(0, 1)) | takes(bar=0.5) | {"planned_scrap": 0.1}, step(bench=(0, 1))])
    change_order(plant, "PUMP", quantity=90)
    planned = plan(plant)
    assert [planned.operations[f"shaft-P1/0/{number}"]["quantity"] for number in (10, 20)] == [100, 90]
    assert planned.proposals == [("buy", "bar", 50), ("buy", "bearing", 80), ("make", "shaft", 90)]


def test_a_part_in_kilograms_is_made_to_the_gram(plant):
    make_item(plant, "glue", unit="kg")
    make_job_type(plant, "glue", step(lathe=5), unit="kg")
    reroute(plant, "pump", [step(bench=30) | takes(glue=Decimal(1) / 3)])
    assert plan(plant).proposals == [("make", "glue", Decimal("1.334"))]


def test_a_part_order_is_cut_to_fit_the_oven(plant):
    make_machine(plant, "oven", batch_size=3)
    reroute(plant, "shaft", [step(oven=60)])
    planned = plan(plant)
    assert [row["quantity"] for row in planned.schedule.operations] == [2, 2, 4]
    assert planned.schedule.proposals[0]["lot_size"] == 2


def test_a_part_goes_into_stock_when_the_last_of_its_side_by_side_steps_ends(plant):
    make_machine(plant, "drill")
    reroute(plant, "shaft", [step(lathe=60), step(drill=5) | {"after": []}])
    assert plan(plant).orders["PUMP"]["start"] >= at(1)


def test_a_route_whose_component_cannot_be_had_gives_way_to_the_other(plant):
    make_item(plant, "casting")
    reroute(plant, "pump", [step(bench=5) | takes(casting=1)], [step(bench=30) | takes(bearing=1)])
    assert plan(plant).operations["PUMP/0/10"]["route"] == 1


def test_pegging_leads_from_an_order_to_all_that_feeds_it(plant):
    change_item(plant, "bearing", stock=2)
    make_delivery(plant, "PO-1", "bearing", 4, at(5))
    planned = plan(plant)

    def outline(feeds):
        return [(one["kind"], one["item"], one["quantity"], one["at"], *outline(one["feeds"])) for one in feeds]

    assert outline(Pegging(planned.problem, planned.result.operations).tree("PUMP")) == [
        ("purchase", "bearing", 2, at(day=3)),
        ("delivery", "bearing", 4, at(5)),
        ("order", "shaft", 4, at(0, 40), ("stock", "bar", 2, at())),
        ("stock", "bearing", 2, at()),
    ]


def test_a_quoted_order_is_netted_against_what_the_run_has_left_over(plant):
    problem = plan(plant).problem
    shop, order = load_for_quote(plant, Order(reference="ASK", job_type=plant.job_types.get(code="pump"), quantity=50))

    edited = apply(problem, [AddOrders(**order_to_add(problem, shop, order, MONDAY)._asdict())])

    assert [(order.name, order.quantity) for order in edited.orders[2:]] == [("ASK", 50), ("shaft-P2", 50)]
    assert [(one.at, one.quantity) for one in edited.item_named["bearing"].deliveries] == [(3 * 24 * 60, 8)]
    assert solve(edited, Options(solver="dispatch")).has_schedule
