"""Quotes. The saw is published to run 0:00-0:10 and 0:10-0:20, and the mill 0:10-0:40 and 0:40-1:10."""

import pytest

from scheduler.errors import Conflict, Invalid
from scheduler.models import Change
from scheduler.services.records.plants import update_plant
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import accept_quote, request_quote, why_stale
from tests.factories import (
    at,
    change_order,
    make_job_type,
    make_machine,
    make_order,
    make_shop,
    report,
    step,
)
from tests.run_factories import make_run, solve_here, work_off

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant(time_machine):
    time_machine.move_to(at(-1))
    plant = make_shop()
    change_order(plant, "SO-1", due=at(0, 45))
    publish_run(run=make_run(plant), user=None)
    return plant


def quote(plant, job_type="bracket", **request):
    asked = request_quote(plant=plant, user=None, job_type=job_type, quantity=1, **request)
    work_off()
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


def accepted(found, **request):
    order = accept_quote(quote=found, user=None, **request)
    return order, solve_here(found.draft)


def test_the_wanted_date_uses_the_time_that_others_have_to_spare(plant):
    # It can have the mill from 0:40, after SO-1, since SO-2 is not due until 2:00.
    change_order(plant, "SO-2", due=at(2))
    found = quote(plant, due=at(1, 15))
    assert (found.finish, found.rushed_finish, found.wanted_finish) == (at(1, 40), at(0, 40), at(1, 10))
    assert [(slip.order, slip.becomes_late) for slip in found.wanted_slips] == [("SO-2", False)]
    assert (found.meets_due, found.wanted_chance) == (True, 1)

    order, draft = accepted(found)
    assert (order.promised, draft.kind, draft.late_orders) == (at(1, 15), "quote", 0)
    assert draft.orders.get(order=order).finish == at(1, 10)


def test_a_date_that_cannot_be_met_is_answered_with_the_soonest(plant):
    found = quote(plant, due=at(0, 20))
    assert (found.meets_due, found.wanted_finish, found.wanted_chance) == (False, at(0, 40), 0)


@pytest.mark.parametrize("objective", ["weighted_tardiness", "makespan"])
def test_replans_and_later_quotes_defend_a_promise(plant, objective):
    update_plant(plant=plant, data={"objective": objective}, user=None)
    order, draft = accepted(quote(plant), rushed=True)
    publish_run(run=draft, user=None)
    assert quote(plant).rushed_finish == at(1, 10)
    make_order(plant, "URGENT", due=at(0, 40), weight=20)
    assert make_run(plant, afresh=True).orders.get(order=order).finish == order.promised == at(0, 40)


def test_a_quote_says_how_sure_its_dates_are(plant):
    update_plant(plant=plant, data={"spread": 0.3}, user=None)
    found = quote(plant, due=at(9))
    assert 0.2 < found.on_time_chance < 0.7
    assert found.finish < found.likely_finish < at(3)
    assert found.wanted_chance == 1
    order, draft = accepted(quote(plant))
    assert order.due == order.promised == found.likely_finish
    assert draft.orders.get(order=order).on_time_chance >= 0.75


def test_a_stale_quote_says_so_and_a_void_one_cannot_be_accepted(plant, time_machine):
    first, second = quote(plant), quote(plant)
    assert why_stale(quote=first) == ""
    report(plant, "SO-1", 10, "started")
    assert "plant has changed" in why_stale(quote=first)
    _, draft = accepted(first)
    with pytest.raises(Conflict, match="Another quote has become order"):
        accepted(second)
    third = quote(plant)
    publish_run(run=draft, user=None)
    with pytest.raises(Conflict, match="has been published since"):
        accepted(third)
    fourth = quote(plant)
    time_machine.move_to(at(day=2))
    assert "more than a day old" in why_stale(quote=fourth)


def test_quotes_that_are_accepted_in_a_row_are_all_kept_by_the_next_replan(plant):
    published = dict(plant.runs.get().orders.values_list("reference", "finish"))
    promises = {}
    for _ in range(3):
        order, _ = accepted(quote(plant))
        promises[order.reference] = order.promised
    assert sorted(promises.values()) == [at(1, 40), at(2, 10), at(2, 40)]
    assert dict(make_run(plant).orders.values_list("reference", "finish")) == published | promises


@pytest.mark.parametrize(("unit", "finish"), [("kg", at(1)), ("", at(2))])
def test_a_quoted_order_shares_a_batch_only_with_lots_of_its_own_unit(time_machine, unit, finish):
    time_machine.move_to(at(-1))
    plant = make_shop(orders=0)
    make_machine(plant, "oven", batch_size=20, default_changeover_seconds=600)
    make_job_type(plant, "powder", step(oven=60), family="resin", unit="kg")
    make_job_type(plant, "pellet", step(oven=60), family="resin", unit=unit)
    make_order(plant, "SO-1", "powder", 5)
    publish_run(run=make_run(plant), user=None)
    found = quote(plant, "pellet")
    assert (found.rushed_finish, found.finish) == (at(1), finish)  # It is one family, so there is no changeover.
