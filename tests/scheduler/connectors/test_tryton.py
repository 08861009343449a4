"""The connector between a real Tryton server and Petrishop's API. `./run test --tryton` includes these."""

import signal
from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.management import CommandError
from django.utils import timezone

from scheduler.connectors.errors import SyncError
from scheduler.connectors.petrishop import Petrishop
from scheduler.connectors.tryton.session import Session
from tests.factories import change_order, make_machine, make_order
from tests.faults.site import Site
from tests.processes import free_port
from tests.scheduler.connectors.factory import PROMISE
from tests.scheduler.connectors.planner import (
    QUIET,
    TIMED,
    enter_times,
    notices,
    orders,
    publish,
    reports,
    route,
)

pytestmark = pytest.mark.tryton


def test_a_dry_run_says_what_the_first_sync_does_and_a_second_does_nothing(tryton, plant, sync):
    tryton.production()
    waiting = tryton.production("wait", quantity=4)

    foretold = sync("--dry-run", TIMED)
    assert (plant.machines.count(), plant.changes.count()) == (0, 0)
    assert sync(TIMED)[:-1] == foretold[:-1]

    assert set(plant.machines.values_list("code", flat=True)) == {"Hall", "Saw", "Mill A", "Mill B"}
    assert route(plant) == [(10, "Cut", {"Saw": 1800}), (20, "Mill", {"Mill A": 1800, "Mill B": 1800})]
    assert orders(plant) == {"draft-1": "open", waiting.number: "open"}
    order = plant.orders.get(reference=waiting.number)
    assert (order.quantity, order.due.astimezone(plant.zone).date()) == (4, PROMISE + timedelta(days=1))
    logged = plant.changes.count()
    assert sync(TIMED) == QUIET
    assert plant.changes.count() == logged


def test_the_planners_times_outlast_every_change_of_the_routing(tryton, plant, sync):
    sync()
    enter_times(plant, Saw=600, Mill_B=900)
    assert sync() == QUIET

    tryton.change("production.routing", "Bracket", name="Angle bracket")
    tryton.change("production.work.center", "Saw", name="Band saw")
    tryton.change("production.routing.operation", "Mill", name="Face")
    tryton.work_centre("Mill C", "Mills")
    routing = tryton.named("production.routing", "Angle bracket")
    deburr = tryton.add("production.routing.operation", name="Deburr")
    tryton.add("production.routing.step", routing=routing, operation=deburr, sequence=15)
    sync()

    assert route(plant) == [
        (10, "Cut", {"Saw": 600}),
        (15, "Deburr", {"Hall": 0}),
        (20, "Face", {"Mill B": 900, "Mill C": 900}),
    ]
    assert plant.machines.get(code="Saw").name == "Band saw"
    assert sync() == QUIET


def test_the_plan_is_written_back_and_the_promise_is_not_touched(tryton, plant, sync):
    draft = tryton.production()
    waiting = tryton.production("wait")
    tryton.change_work_centre(waiting.works[1], "Mill A")
    tryton.add("ir.note", resource=waiting, message="Plan from Petrishop: ask Ida first")
    sync()
    assert "Enter times for Cut, Mill in job type Bracket" in sync()[0]
    assert tryton.notes(draft) == []

    enter_times(plant, Saw=600, Mill_B=900)
    run = publish(plant)
    assert any("Mill on Mill A → Mill B" in line for line in sync("--dry-run"))
    assert tryton.notes(draft) == []
    sync()

    for production in (draft, waiting):
        production.reload()
        assert production.planned_date == PROMISE
    start = run.operations.get(order_reference="draft-1", step_number=10).start.astimezone(plant.zone)
    assert draft.planned_start_date == start.date()
    assert f"Cut on Saw: {start:%Y-%m-%d %H:%M}" in tryton.notes(draft)[0]
    assert [work.work_center.name for work in waiting.works] == ["Saw", "Mill B"]
    assert sync() == QUIET

    enter_times(plant, Saw=6000, Mill_B=900)
    publish(plant)
    sync()
    assert [len(tryton.notes(production)) for production in (draft, waiting)] == [1, 2]


def test_an_order_follows_its_production_and_keeps_what_is_the_planners(tryton, plant, sync):
    kept, cancelled, deleted = (tryton.production() for _ in range(3))
    sync(TIMED)
    own = change_order(plant, "draft-1", weight=5, status="on_hold")
    make_order(plant, "Spare parts", "Bracket")

    kept.quantity = 12
    kept.click("wait")
    cancelled.click("cancel")
    deleted.delete()
    sync(TIMED)

    own.refresh_from_db()
    assert (own.reference, own.quantity, own.weight) == (kept.number, 12, 5)
    assert orders(plant) == {kept.number: "on_hold", "draft-2": "cancelled", "draft-3": "cancelled"} | {
        "Spare parts": "open"
    }
    cancelled.click("draft")
    sync(TIMED)
    assert orders(plant)["draft-2"] == "open"


def test_odd_records_are_taken_over_or_named_and_hold_up_no_other(tryton, plant, sync):
    make_machine(plant, "Saw", capacity=2)
    for name in ("..", "Mill A"):
        tryton.work_centre(name, "Mills")
    tryton.product("Resin", "Kilogram", "Mill")
    tryton.production(product="Resin", unit=tryton.named("product.uom", "Gram"), quantity=2500)
    tryton.production(routing=None, work_center=None)
    tryton.production(quantity=10**10)

    said = notices(sync(TIMED))

    assert len(said) == 2
    assert "draft-2 is not taken over: it has no routing" in said[0]
    assert "draft-3 was refused. quantity" in said[1]
    order = plant.orders.get()
    assert (order.quantity, order.quantity_unit) == (Decimal("2.5"), "kg")
    assert (plant.machines.count(), plant.machines.get(code="Saw").capacity) == (6, 2)
    assert sync(TIMED) == [*said, "In step: no changes, 2 notices."]


def test_a_sync_that_is_cut_off_after_each_write_gets_there_all_the_same(tryton, plant, sync, monkeypatch):
    """The write takes effect, and its answer is lost."""

    def losing(call, is_write):
        def lose(self, *arguments, **options):
            answer = call(self, *arguments, **options)
            if is_write(*arguments) and self is not tryton.session:
                raise SyncError("The line is dead.")
            return answer

        return lose

    def cuts():
        for tries in range(20):
            try:
                sync(TIMED)
            except CommandError:
                continue
            return tries
        pytest.fail("It never gets through.")

    draft = tryton.production()
    running = tryton.running_production()
    running.works[0].click("start")
    running.works[0].click("stop")
    monkeypatch.setattr(Petrishop, "_call", losing(Petrishop._call, lambda method, *_: method != "GET"))
    writes = ("write", "create", "delete")
    monkeypatch.setattr(Session, "call", losing(Session.call, lambda model, method, *_: method in writes))

    assert cuts() == 4  # Machines, job types, orders and progress.
    publish(plant)
    assert cuts() >= 3  # The draft's start, and two notes.
    assert sync(TIMED) == QUIET
    assert (plant.machines.count(), len(orders(plant)), reports()) == (4, 2, {(0, 10, "done")})
    assert [len(tryton.notes(production)) for production in (draft, running)] == [1, 1]


def test_wrong_settings_are_named_and_nothing_is_written(plant, sync, server, monkeypatch):
    for variable, value, complaint, status in [
        ("TRYTON_PASSWORD", "wrong", "Tryton refuses the user petrishop", 2),
        ("PETRISHOP_TOKEN", "pst_0", "Petrishop refuses PETRISHOP_TOKEN", 2),
        ("PETRISHOP_PLANT", "east", "There is no plant “east”", 2),
        ("TRYTON_URL", f"{server.url}2", "with the database's name", 1),
    ]:
        with monkeypatch.context() as patch:
            patch.setenv(variable, value)
            with pytest.raises(CommandError, match=complaint) as caught:
                sync()
        assert caught.value.returncode == status
    with pytest.raises(CommandError, match=r"no warehouse with the code X\. It has: WH"):
        sync("--warehouse=X")
    assert plant.changes.count() == 0


def test_on_an_interval_it_replans_and_outlasts_both_servers(tryton, server, plant, secrets, processes, worker):
    production = tryton.production("wait")
    site = Site(free_port())
    site.start(processes)
    arguments = [f"--url=http://127.0.0.1:{site.port}", "--interval=1", "--time-limit=1", TIMED]
    loop = processes.start("sync", "tryton", *arguments, **secrets)
    loop.wait_for_output(QUIET[0])
    assert (plant.runs.count(), len(tryton.notes(production))) == (1, 1)

    server.__exit__()
    loop.wait_for_output("Tryton does not answer")
    site.server.kill_group()
    server.__enter__()
    with server.admin() as session:
        type(tryton)(session).production()
    loop.wait_for_output("Petrishop does not answer")
    site.start(processes)

    loop.wait_for_output("production draft-2: noted the plan")
    assert orders(plant) == {production.number: "open", "draft-2": "open"}
    assert plant.publications.count() == 2
    loop.send_signal(signal.SIGTERM)
    assert loop.wait() == 0


def test_the_plants_own_orders_are_not_mistaken_for_productions(tryton, plant, sync):
    sync(TIMED)
    for reference, status in [("1", "open"), ("2", "done"), ("3", "open")]:
        make_order(plant, reference, "Bracket", 77, status=status)
    assert [tryton.production("wait").number for _ in range(2)] == ["1", "2"]

    sync(TIMED)

    assert orders(plant) == {"1": "open", "2": "done", "3": "open", "1 (Tryton 1)": "open", "2 (Tryton 2)": "open"}
    assert set(plant.orders.filter(erp_id="").values_list("quantity", flat=True)) == {77}
    change_order(plant, "1 (Tryton 1)", weight=2)
    assert sync(TIMED) == QUIET


def test_an_order_that_is_linked_by_number_gets_its_productions_id_or_loses_its_link(tryton, plant, sync):
    sync(TIMED)
    production = tryton.production("wait")
    for reference in (production.number, "Spare parts"):
        make_order(plant, reference, "Bracket", 10, erp_id=f"Tryton number {reference}")

    sync(TIMED)

    linked = set(plant.orders.values_list("reference", "erp_id", "status"))
    assert linked == {(production.number, f"Tryton {production.id}", "open"), ("Spare parts", "", "open")}


def test_a_control_character_in_a_name_and_a_translated_unit_change_nothing(tryton, plant, sync):
    tryton.production()
    tryton.change("production.work.center", "Saw", name="Band\x01saw")
    tryton.change("product.uom", "Unit", symbol="Stk.")

    assert notices(sync(TIMED)) == []
    assert plant.machines.filter(code="Band saw").exists()
    assert plant.orders.get().quantity_unit == ""


def test_it_publishes_only_a_plan_that_has_times_and_differs(tryton, plant, sync, worker):
    def replan():
        return sync("--time-limit=1", replan=True)

    tryton.production("wait")
    replan()
    assert plant.runs.count() == 0

    enter_times(plant, Saw=600, Mill_A=900)
    change_order(plant, "1", release=timezone.now() + timedelta(days=2))
    replan()
    assert plant.publications.count() == 1

    tryton.change("production.work.center", "Saw", name="Band saw")
    tryton.add("production.work.center", name="Yard")
    replan()
    assert plant.runs.count() == 1
