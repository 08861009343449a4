"""A bracket takes 10 minutes on the saw and 30 on the mill. Runs start on Monday 1 March 2027 at 00:00 UTC."""

import pytest
import time_machine

from dashboard.wording import instant
from scheduler.services.records.plants import update_plant
from scheduler.services.runs.publishing import publication_at, publish_run
from tests.dashboard.pages import visit
from tests.factories import at, change_order, make_shop, make_user
from tests.run_factories import make_run, work_off

QUOTES = "/plants/works/quotes/"


@pytest.fixture
def plant(db, client):
    """SO-1 ends at 0:40, five minutes before it is due. SO-2 ends at 1:10, and has all day."""
    with time_machine.travel(at(0, -1)):
        client.force_login(make_user())
        plant = make_shop("works")
        change_order(plant, "SO-1", due=at(0, 45))
        change_order(plant, "SO-2", due=at(20))
        publish_run(run=make_run(plant), user=None)
        yield plant


def ask(client, wanted):
    page = visit(client, QUOTES).submit(job_type="bracket", quantity="1", due="2027-03-01", due_time=wanted)
    assert "Looking for a place" in page.text
    work_off()
    return visit(client, page.address)


def test_the_wanted_date_is_answered_first_and_accepting_it_opens_its_schedule(client, plant):
    page = ask(client, "1:15")
    assert [each["aria-label"] for tag, each in page.tags if tag == "section" and "aria-label" in each] == [
        "By the date that was asked for",
        "Without delaying others",
        "If rushed",
    ]
    assert f"Yes, by {instant(at(1, 15))}" in page.text
    assert "1 order slips, and none becomes late." in page.text
    assert f"Without delaying others {instant(at(1, 40))} Too late" in page.text
    assert f"If rushed {instant(at(0, 40))} In time 2 orders slip, and 1 becomes late." in page.text

    draft = page.submit(reference="SO-3", option="wanted")
    assert f"Order SO-3 is added, promised for {instant(at(1, 15))}" in draft.text
    work_off()
    visit(client, draft.address).press("publish")
    assert publication_at(plant=plant).run.orders.get(reference="SO-3").finish <= at(1, 15)


def test_when_times_vary_the_date_that_is_offered_is_the_one_that_is_promised(client, plant):
    update_plant(plant=plant, data={"spread": 0.3}, user=None)
    publish_run(run=make_run(plant, solver="dispatch"), user=None)
    page = ask(client, "9:00")
    page.submit(reference="SO-3", option="harmless")
    promised, planned = plant.orders.get(reference="SO-3").promised, plant.quotes.get().finish
    assert promised > planned
    assert (
        f"Without delaying others {instant(promised)} In time 80% sure. It is planned to finish {instant(planned)}"
        in page.text
    )


def test_a_date_that_cannot_be_met_is_refused_with_the_soonest(client, plant):
    text = ask(client, "0:20").text
    assert f"No, not by {instant(at(0, 20))} The soonest is {instant(at(0, 40))}" in text


def test_a_quote_is_void_once_another_schedule_is_published_and_can_be_asked_again(client, plant):
    old = ask(client, "5:00")
    publish_run(run=make_run(plant, solver="dispatch", name="Newer"), user=None)
    assert "Newer has been published since" in old.submit(option="wanted").text
    page = visit(client, old.address)
    assert ("These dates no longer hold" in page.text, "Make it an order" in page.text) == (True, False)
    again = page.press("again")
    work_off()
    assert "Make it an order" in visit(client, again.address).text
    assert plant.orders.count() == 2
