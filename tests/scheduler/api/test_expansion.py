"""A small request must not make a list of all lots or units before a limit has refused it."""

import tracemalloc
from contextlib import contextmanager

import pytest
from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.models import Quote
from scheduler.services.runs.publishing import publish_run
from scheduler.services.runs.quotes import answer_quote
from tests.run_factories import make_run
from tests.scheduler.api.client import expect
from tests.scheduler.api.test_plant_limits import address, routes

MANY = 2_000_000  # A list of so many numbers takes 80 MB: enough to be seen, and too little to do harm.
MOST_BYTES = 15_000_000


@contextmanager
def little_memory(label):
    tracemalloc.start()
    try:
        yield
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < MOST_BYTES, label


@pytest.fixture
def call(admin, shop):
    publish_run(run=make_run(shop, start=timezone.now()), user=None)

    def measured(method, path, body=None):
        with little_memory((method, path, body)):
            answer = admin.call(method, path, body)
        assert answer.status_code < 500
        return answer

    return measured


def report(lot, state="done", step_number=10):
    return {"order": "SO-1", "lot": lot, "step_number": step_number, "state": state}


def test_an_order_of_too_many_lots_is_left_out_of_a_run(call):
    expect(200, call("PATCH", "orders/SO-1/", {"quantity": MANY, "lot_size": 1, "completed_quantity": MANY // 4}))
    expect(200, call("POST", "progress/bulk/", [report(MANY - 1), report(MANY // 2, step_number=20)]))
    call("POST", "pins/", {"order": "SO-1", "lot": MANY - 2, "step_number": 10, "machine": "saw"})
    assert "200,000. Order SO-1 is left out" in expect(202, call("POST", "runs/"))["notices"][0]
    expect(200, call("PATCH", "orders/SO-1/", {"status": "done"}))


def test_a_report_on_the_last_of_many_lots_expands_nothing_after_the_quantity_is_cut(call, admin, shop):
    order = shop.orders.get(reference="SO-1")
    expect(200, call("PATCH", "orders/SO-1/", {"quantity": MANY, "lot_size": 1}))
    [stored] = expect(200, call("POST", "progress/bulk/", [report(MANY - 1)]))["results"]
    expect(200, call("PATCH", "orders/SO-1/", {"quantity": 3}))

    admin.client.force_login(admin.user)
    run = shop.runs.get().pk
    for route in (route for route in routes() if ":code>" in route):
        path = address(route, code="works", reference="SO-1", id=run, pk=order.pk if "/orders/" in route else run)
        with little_memory(path):
            assert admin.client.get(path).status_code < 500
    call("POST", "pins/", {"order": "SO-2", "step_number": 10, "machine": "saw"})
    call("POST", "quotes/", {"job_type": "bracket", "quantity": 1})
    call("POST", "copy/", {"code": "what-if", "name": "What if"})
    expect(202, call("POST", "runs/"))

    expect(204, call("DELETE", f"progress/{stored['id']}/"))
    expect(202, call("POST", "runs/"))


def test_other_large_numbers_are_not_expanded(call):
    call("PATCH", "job-types/bracket/", {"lot_size": 1})
    quote = expect(202, call("POST", "quotes/", {"job_type": "bracket", "quantity": MANY}))
    with little_memory("quote"), pytest.raises(Invalid, match="operations"):
        answer_quote(Quote.objects.get(pk=quote["id"]))
    call("PATCH", "machines/saw/", {"capacity": MANY})
    call("POST", "progress/", report(0, "started"))
    call("POST", "runs/")
    call("PATCH", "", {"repeat_cycles": MANY})
    call("POST", "runs/")
    job_types = [{"name": "lid", "routes": [{"steps": [{"options": [{"machine": "saw", "duration": 1}]}]}]}]
    orders = [{"name": "A", "job_type": "lid", "quantity": MANY, "lot_size": 1}]
    problem = {"format": 1, "machines": [{"name": "saw"}], "job_types": job_types, "orders": orders}
    refusal = call("POST", "/plants/", {"code": "big", "name": "Big", "problem": problem})
    assert "200,000" in expect(400, refusal)["detail"]
