"""A form that is sent twice does its work once."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import time_machine
from django.db import connections
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from scheduler.models import Token, Webhook
from tests.dashboard.pages import visit
from tests.factories import make_shop, make_user

pytestmark = pytest.mark.django_db


@pytest.fixture
def shop(client):
    client.force_login(make_user("admin"))
    return make_shop("works")


def machine_form(client):
    return visit(client, reverse("dashboard:machine-add", args=["works"]))


def test_the_second_click_gets_the_answer_of_the_first(client, shop):
    form = machine_form(client)

    first, second = form.submit(code="lathe"), form.submit(code="lathe")

    assert second.address == first.address != form.address
    assert second.text.count("Machine lathe is added.") == 1


def test_twins_that_arrive_together_take_turns(transactional_db, client, shop):
    form = machine_form(client)

    def post(_):
        twin = Client()
        twin.cookies = client.cookies.copy()
        status = twin.post(form.address, form.fields | {"code": "lathe"}).status_code
        connections.close_all()
        return status

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(post, range(3))) == [302] * 3


def test_other_values_or_a_fresh_page_are_another_action(client, shop):
    form = machine_form(client)
    form.submit(code="lathe")
    form.submit(code="drill")
    shop.machines.filter(code="lathe").delete()

    machine_form(client).submit(code="lathe")

    assert shop.machines.filter(code__in=["lathe", "drill"]).count() == 2


def test_a_form_that_is_sent_again_later_says_that_nothing_was_done(client, shop):
    form = machine_form(client)
    form.submit(code="lathe")

    with time_machine.travel(timezone.now() + timedelta(minutes=1)):
        again = form.submit(code="lathe")

    assert "nothing was done now" in again.text


def test_a_refused_form_may_be_tried_again(client, shop):
    page = visit(client, reverse("dashboard:machine", args=["works", shop.machines.get(code="saw").pk]))
    page.delete()
    shop.orders.all().delete()
    shop.job_types.all().delete()

    assert "Machine saw is deleted." in page.delete().text


@pytest.mark.parametrize(
    ("name", "values", "model"),
    [("token-add", {"name": "erp"}, Token), ("webhook-add", {"url": "http://127.0.0.1/never-called"}, Webhook)],
)
def test_reloading_a_secret_makes_no_second_one(client, shop, settings, name, values, model):
    settings.PETRISHOP_WEBHOOK_ALLOWED_NETWORKS = ["127.0.0.1"]
    form = visit(client, reverse(f"dashboard:{name}"))

    first, reloaded = form.submit(values), form.submit(values)

    assert model.objects.count() == 1
    assert 'id="secret"' in first.html
    assert 'id="secret"' not in reloaded.html
    assert "shown once" in reloaded.text
