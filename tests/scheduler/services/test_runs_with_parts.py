"""A pump takes a shaft, which is turned in 20 minutes and takes two bearings. Those take two days to buy."""

import pytest

from scheduler.services.runs.delays import Cause, account_of, reasons_of
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import accept_quote, request_quote
from scheduler.services.runs.staleness import publish_warnings
from tests.factories import (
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
from tests.run_factories import make_run, solve_here, work_off
from tests.scheduler.api.client import Api

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant(time_machine):
    time_machine.move_to(at())
    plant = make_plant("works")
    for code in ("lathe", "bench"):
        make_machine(plant, code)
    make_item(plant, "bearing", lead_time_days=2)
    make_item(plant, "shaft")
    make_job_type(plant, "shaft", step(lathe=20) | takes(bearing=2))
    make_job_type(plant, "pump", step(bench=10) | takes(shaft=1))
    make_order(plant, "SO-1", "pump", 3, due=at(9))
    return plant


def published(plant):
    return publish_run(run=make_run(plant), user=None).run


def parts(plant):
    return list(plant.orders.filter(is_proposed=True, status="open").values_list("quantity", flat=True))


def test_proposals_and_pegging_go_through_all_levels(plant):
    make_delivery(plant, "PO-7", "bearing", 4, at(day=1))
    run, api = make_run(plant), Api("viewer")
    proposals = [
        (row["kind"], row["item"], row["quantity"], row["orders"]) for row in api.rows(f"runs/{run.pk}/proposals/")
    ]
    assert proposals == [("buy", "bearing", 2, ["SO-1"]), ("make", "shaft", 3, ["SO-1"])]
    [shaft] = api.read(f"runs/{run.pk}/pegging/", order="SO-1")["feeds"]
    feeds = [(feed["kind"], feed["quantity"], feed["binds"]) for feed in shaft["feeds"]]
    assert (shaft["kind"], feeds) == ("order", [("purchase", 2, True), ("delivery", 4, False)])


def test_a_late_order_is_blamed_on_the_delivery_that_its_part_waits_for(plant):
    make_delivery(plant, "PO-7", "bearing", 6, at(day=1))
    run = make_run(plant)
    order = run.orders.get(reference="SO-1")
    part, root = reasons_of(order)
    assert (part.cause, part.detail, part.subject) == (Cause.PART, "shaft", root.order)
    assert (root.cause, root.subject, root.detail, root.until) == (Cause.DELIVERY, "bearing", "PO-7", at(day=1))
    assert account_of(run, order).reasons == [part, root]


def test_published_parts_become_orders_that_follow_their_parents_until_begun(plant):
    run = published(plant)
    [part] = plant.orders.filter(is_proposed=True)
    assert (part.quantity, part.to_stock, [str(parent) for parent in part.parents.all()]) == (3, True, ["SO-1"])
    assert run.operations.get(machine_code="lathe").order == part
    assert publish_warnings(run=run) == []

    change_order(plant, "SO-1", quantity=5)
    published(plant)
    assert list(plant.orders.filter(is_proposed=True).values_list("pk", "quantity")) == [(part.pk, 5)]
    make_order(plant, "SO-2", "pump", 1)
    change_order(plant, "SO-1", status="cancelled")
    published(plant)
    assert parts(plant) == [1]

    report(plant, plant.orders.get(is_proposed=True, status="open").reference, 10, "started")
    change_order(plant, "SO-2", status="cancelled")
    published(plant)
    assert parts(plant) == [1]


def test_parts_that_are_no_longer_needed_are_cancelled(plant):
    make_job_type(plant, "plate", step(bench=5))
    make_order(plant, "SO-2", "plate")
    published(plant)
    change_order(plant, "SO-1", status="cancelled")
    published(plant)
    assert parts(plant) == []


def test_two_runs_that_propose_the_same_part_make_one_order(plant):
    first, second = make_run(plant), make_run(plant)
    for run in (first, second, first):
        publish_run(run=run, user=None)
    assert parts(plant) == [3]
    assert second.operations.get(machine_code="lathe").order_id == plant.orders.get(is_proposed=True).pk


@pytest.mark.parametrize("is_published", [False, True])
def test_a_part_can_be_moved_and_a_replan_keeps_it_there(plant, is_published):
    run = published(plant) if is_published else make_run(plant)
    key = run.operations.get(machine_code="lathe").key
    draft = solve_here(move_operation(run=run, user=None, key=key, start=at(day=3)))
    assert draft.proposals.get(kind="buy").needed_at == at(day=3)
    publish_run(run=draft, user=None)
    assert draft.operations.filter(order=None).count() == 0
    assert make_run(plant).operations.get(machine_code="lathe").start == at(day=3)


def test_a_quote_counts_the_parts_and_their_purchases(plant):
    change_order(plant, "SO-1", quantity=1)
    make_delivery(plant, "PO-7", "bearing", 2, at(1))
    published(plant)
    quote = request_quote(plant=plant, user=None, job_type="pump", quantity=20)
    work_off()
    quote.refresh_from_db()
    assert at(0, 30, day=2) <= quote.finish <= at(0, 32, day=2)
    order = accept_quote(quote=quote, user=None)
    assert solve_here(quote.draft).orders.get(order=order).finish <= quote.finish
