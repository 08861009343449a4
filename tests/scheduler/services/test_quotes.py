"""Quotes. The saw is published to run 0:00-0:10 and 0:10-0:20, and the mill 0:10-0:40 and 0:40-1:10."""

import pytest

from scheduler.errors import Conflict, Invalid
from scheduler.models import Change
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import accept_quote, request_quote
from scheduler.workers import quote_search, quoting
from tests.factories import at, change_order, make_job_type, make_order, make_run, make_shop, step

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant(monkeypatch):
    monkeypatch.setattr(quoting, "run_in_child", lambda function, *arguments, **limits: function(*arguments))
    monkeypatch.setattr(quote_search, "SECONDS_A_SOLVE", 0.1)
    plant = make_shop()
    change_order(plant, "SO-1", due=at(0, 45))
    publish_run(run=make_run(plant), user=None)
    return plant


def quote(plant, job_type="bracket", **request):
    asked = request_quote(plant=plant, user=None, job_type=job_type, quantity=1, **request)
    quoting.answer_stored_quote(asked.pk)
    asked.refresh_from_db()
    return asked


def test_a_quote_gives_both_dates_and_who_slips_and_stores_no_order(plant):
    changes = Change.objects.count()
    found = quote(plant)
    assert (found.finish, found.rushed_finish) == (at(1, 40), at(0, 40))
    slips = [(slip.order, slip.planned_finish, slip.new_finish, slip.becomes_late) for slip in found.slips.all()]
    assert slips == [("SO-1", at(0, 40), at(1, 10), True), ("SO-2", at(1, 10), at(1, 40), False)]
    assert (plant.orders.count(), Change.objects.count(), plant.runs.count()) == (2, changes, 1)


def test_other_work_gives_way_where_it_has_time_to_spare(plant):
    # SO-2 waits for the mill until 0:40, so it can be sawn after this 15-minute cut.
    make_job_type(plant, "cut", step(saw=15))
    found = quote(plant, "cut")
    assert (found.finish, found.rushed_finish) == (at(0, 25), at(0, 15))


def test_rushing_reorders_other_work_to_keep_it_on_time(plant):
    # The rushed bracket has the mill until 0:40. SO-1 then cannot be on time, but SO-2 can if it goes before SO-1.
    change_order(plant, "SO-2", due=at(1, 10), weight=9)
    assert [(slip.order, slip.new_finish) for slip in quote(plant).slips.all()] == [("SO-1", at(1, 40))]


def test_rushing_changes_nothing_for_an_order_that_is_released_after_all_others(plant):
    found = quote(plant, release=at(5))
    assert (found.finish, found.rushed_finish, found.slips.count()) == (at(5, 40), at(5, 40), 0)


def test_an_order_that_is_not_yet_published_has_its_place_too(plant):
    make_order(plant, "Quoted order")
    assert quote(plant).finish == at(2, 10)


@pytest.mark.parametrize(
    ("asked", "rushed", "due", "weight"),
    [(None, False, at(1, 40), 1), (None, True, at(0, 40), 10), (at(9), False, at(9), 1)],
)
def test_a_quote_becomes_one_order(plant, asked, rushed, due, weight):
    found = quote(plant, due=asked)
    with pytest.raises(Invalid, match="already an order SO-1"):
        accept_quote(quote=found, user=None, reference="SO-1")
    order = accept_quote(quote=found, user=None, rushed=rushed)
    assert (order.reference, order.due, order.weight) == (f"Q-{found.pk}", due, weight)
    with pytest.raises(Conflict, match="already become"):
        accept_quote(quote=found, user=None)


def test_a_quote_needs_a_known_job_type_and_a_published_schedule(plant):
    with pytest.raises(Invalid, match="Did you mean bracket"):
        quote(plant, "brackit")
    with pytest.raises(Conflict, match="Publish one first"):
        quote(make_shop())
