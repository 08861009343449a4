"""The plant's home, and starting, watching, stopping and publishing a run."""

from datetime import timedelta

import pytest
import time_machine
from django.db import connection

from scheduler.models import Run
from scheduler.services.runs.finishing import fail_run
from scheduler.services.runs.moves import move_operation
from scheduler.services.runs.publishing import publication_at, publish_run
from scheduler.services.runs.queueing import queue_run
from solvers.service import catalog
from tests.dashboard.pages import send, visit
from tests.factories import MONDAY, at, change_order, make_order, make_plant, make_user, report
from tests.run_factories import make_run, solve_here

pytestmark = pytest.mark.usefixtures("planner")

HOME = "/plants/works/"
SCHEDULE = f"{HOME}runs/new/"


def heartbeat(age):
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO procrastinate_workers (last_heartbeat) VALUES (now() - %s)", [age])


def test_a_new_plant_is_led_to_its_first_schedule(client):
    plant = make_plant("works")
    send(client, HOME, {"step": "machines", "machines-codes": "saw\nmill\nsaw"})
    assert "2 machines have no calendar" in visit(client, HOME).text
    send(client, HOME, {"step": "hours", "hours-weekdays": [0, 1], "hours-start": "6", "hours-end": "14"})
    page = send(client, HOME, {"step": "machines", "machines-codes": "drill"})
    assert "no calendar" not in page.text
    assert {machine.calendar.shifts.count() for machine in plant.machines.all()} == {2}


@pytest.mark.parametrize(
    ("second_line", "words"),
    [
        ({"reference_2": "SO-8"}, "This is required"),
        ({"reference_2": "SO-1", "job_type_2": "bracket", "quantity_2": "1"}, "SO-1"),
        ({"reference_2": "SO-8", "job_type_2": "bracket", "quantity_2": "0"}, "more than 0"),
    ],
)
def test_a_faulty_line_of_first_orders_is_marked_and_none_is_stored(client, shop, second_line, words):
    lines = {"reference_0": "SO-7", "job_type_0": "bracket", "quantity_0": "5"} | second_line
    page = send(client, HOME, {"step": "orders"} | {f"orders-{name}": value for name, value in lines.items()})
    assert words in page.html.partition('class="field-error"')[2][:200]
    assert shop.orders.count() == 2


def test_one_button_queues_a_run_with_the_defaults(client, shop, planner):
    page = send(client, *visit(client, HOME).forms[0])
    run = Run.objects.get()
    assert (run.solver, run.time_limit, run.objective, run.author) == ("auto", 10, "weighted_tardiness", planner)
    assert "Waiting for a worker" in page.text
    assert f"{run} is queued" in visit(client, HOME).text


def test_home_shows_late_orders_load_and_what_has_changed(client, shop):
    make_order(shop, "RUSH", due=MONDAY + timedelta(minutes=15))
    publish_run(run=make_run(shop), user=None)
    assert "Nothing. The schedule knows" in visit(client, HOME).text
    make_order(shop, "NEW")
    page = visit(client, HOME)
    assert page.rows == ["RUSH", "RUSH", "SO-1", "SO-2", "mill", "saw"]  # At risk, to release, and by load.
    assert "RUSH 25 min late" in page.text
    assert "It takes 40 min to make" in page.text
    assert "mill 1 h 30 min 90% saw 30 min 100%" in page.text
    assert "1 change since" in page.text
    assert "Order NEW" in page.text


@pytest.mark.parametrize(("age", "warned"), [(timedelta(0), False), (timedelta(hours=1), True)])
def test_pages_say_when_no_worker_is_alive(client, shop, age, warned):
    heartbeat(age)
    run = queue_run(plant=shop, user=None)
    for address in ["", "runs/", f"runs/{run.pk}/", f"runs/{run.pk}/progress/"]:
        assert ("No worker is running" in client.get(HOME + address).content.decode()) == warned, address


def test_progress_shows_the_best_and_the_bound_until_the_run_ends(client, shop):
    run = queue_run(plant=shop, user=None, solver="dispatch")
    Run.objects.update(state="running", progress={"phase": "solving", "seconds": 4, "objective": 90, "lower_bound": 80})
    text = visit(client, f"{HOME}runs/{run.pk}/").text
    assert "4 of at most 10 seconds" in text
    assert "Best so far 1 h 30 min weighted lateness Best possible 1 h 20 min" in text
    solve_here(run)
    assert client.get(f"{HOME}runs/{run.pk}/progress/").headers["HX-Refresh"] == "true"


def test_a_stopped_run_keeps_its_best_and_can_be_published(client, shop):
    run = queue_run(plant=shop, user=None, solver="dispatch")
    Run.objects.update(state="running")
    assert "Stopping" in visit(client, f"{HOME}runs/{run.pk}/").submit().text
    solve_here(run)
    page = visit(client, f"{HOME}runs/{run.pk}/")
    assert "Stopped early" in page.text
    assert f"{run} is now the published schedule" in page.press("publish").text
    assert publication_at(plant=shop).run == run


def test_a_failed_run_says_why_and_cannot_be_published(client, shop):
    run = queue_run(plant=shop, user=None)
    fail_run(run_id=run.pk, reason="The solver ran out of memory.")
    assert "found no schedule" in visit(client, HOME).text
    page = send(client, f"{HOME}runs/{run.pk}/publish/", {})
    assert "The solver ran out of memory." in page.text
    assert "has no schedule to publish." in page.text
    assert "no schedule to step through" in visit(client, f"{HOME}runs/{run.pk}/net/").text


@pytest.mark.parametrize(
    ("today", "released"), [(at(day=-3), []), (at(day=-2), ["SO-2"]), (at(day=7), ["SO-2", "NEXT"])]
)
def test_home_lists_what_to_release_this_week_and_at_a_weekend_for_the_next(client, shop, today, released):
    for order in ("SO-1", "SO-2"):
        change_order(shop, order, release=MONDAY)
    make_order(shop, "NEXT", release=at(day=8))
    run = publish_run(run=make_run(shop, start=at(day=-4)), user=None).run
    with time_machine.travel(today):
        report(shop, "SO-1", 10, "started", today)
        client.force_login(make_user())
        assert visit(client, HOME).rows[:-2] == released
        assert visit(client, f"{HOME}runs/{run.pk}/orders/?show=release").rows == released


def test_publishing_a_run_that_is_out_of_date_asks_first(client, shop):
    run = make_run(shop)
    change_order(shop, "SO-2", status="cancelled")
    asked = visit(client, f"{HOME}runs/{run.pk}/").press("publish")
    assert "It is out of date" in asked.text
    assert "SO-2" in asked.text
    assert publication_at(plant=shop) is None
    assert "is now the published schedule" in asked.press("publish").text


def test_publishing_names_the_moves_that_it_drops_even_those_made_while_it_asks(client, shop):
    def move_and_publish(key, start):
        draft = move_operation(run=publication_at(plant=shop).run, user=None, key=key, start=start)
        publish_run(run=solve_here(draft), user=None)

    publish_run(run=make_run(shop), user=None)
    older = make_run(shop, solver="dispatch")
    move_and_publish("SO-2/0/20", at(5))
    asked = visit(client, f"{HOME}runs/{older.pk}/").press("publish")
    assert "It drops 1 move" in asked.text
    move_and_publish("SO-1/0/20", at(3))
    asked = asked.press("publish")
    assert "It drops 2 moves" in asked.text
    asked.press("publish")
    assert publication_at(plant=shop).run == older


def test_a_gain_that_a_replan_left_is_offered_and_taken_with_a_button(client, shop):
    run = make_run(shop)
    Run.objects.update(gain_on_offer=0.25)
    page = visit(client, f"{HOME}runs/{run.pk}/")
    assert "Planning afresh would save about 25%" in page.text
    page.press("gain")
    assert Run.objects.values_list("source", "afresh").first() == (run.pk, True)


def test_the_advanced_form_offers_the_chosen_solvers_parameters(client, shop):
    form = visit(client, f"{SCHEDULE}?solver=astar")
    assert next(solver.summary for solver in catalog() if solver.name == "astar") in form.text
    assert "This must" in form.submit(parameter_max_markings="many").text
    form.submit(name="Exact", objective="makespan", time_limit="3", parameter_max_markings="500")
    run = Run.objects.get()
    assert (run.name, run.solver, run.time_limit, run.parameters) == ("Exact", "astar", 3, {"max_markings": 500})


def test_a_solver_that_does_not_fit_is_refused_with_those_that_do(client, shop):
    assert "these solvers fit: auto" in visit(client, f"{SCHEDULE}?solver=cyclic-mip").submit().text
    assert not Run.objects.exists()


def test_a_refused_button_shows_the_form_at_the_plants_own_goal(client):
    make_plant("works", objective="makespan")
    assert send(client, SCHEDULE, {"seed": "-1"}).fields["objective"] == ["makespan"]


def test_a_past_run_is_solved_again_from_its_stored_problem(client, shop):
    run = make_run(shop, seed=7)
    make_order(shop, "NEW")
    visit(client, f"{HOME}runs/{run.pk}/again/").submit(time_limit="5")
    again = Run.objects.first()
    assert (again.source, again.solver, again.seed, again.time_limit) == (run, "dispatch", 7, 5)
    assert again.data.problem == run.data.problem


def test_a_viewer_is_offered_nothing_that_changes_the_plant(client, shop):
    publish_run(run=make_run(shop), user=None)
    draft = f"runs/{make_run(shop, solver='dispatch', afresh=True).pk}/"
    client.force_login(make_user("viewer"))
    for address in ["", "runs/", draft, f"{draft}operations/", f"{draft}net/", "floor/"]:
        page = visit(client, HOME + address)
        assert not {"Schedule", "Replan", "Publish", "Pin", "Pin…", "Undo", "Delete…"} & set(page.text.split()), address
        assert not [tag for tag, attributes in page.tags if "hx-post" in attributes or attributes.get("name") == "done"]
