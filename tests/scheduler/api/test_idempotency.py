from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.db.models import F
from django.test import Client

from scheduler.api.tasks import forget_old_messages
from scheduler.models import Run, StoredAnswer
from tests.scheduler.api.client import Api, address, expect, faults

pytestmark = pytest.mark.usefixtures("shop")


def test_a_repeated_post_gets_the_first_answer_and_starts_no_second_run(api):
    first = api.post("runs/", {"seed": 1, "solver": "dispatch"}, idempotency_key="k")
    api.post(f"runs/{first.json()['id']}/cancel/")
    again = api.post("runs/", {"solver": "dispatch", "seed": 1}, idempotency_key="k")
    assert expect(202, again) == expect(202, first)
    assert (again["Location"], again["Idempotent-Replayed"]) == (first["Location"], "true")
    assert "Idempotent-Replayed" not in first
    assert Run.objects.count() == 1


def test_a_late_twin_of_a_bulk_call_does_not_undo_a_newer_edit(api):
    api.post("orders/bulk/", [{"reference": "SO-1", "quantity": 2}], idempotency_key="k")
    api.patch("orders/SO-1/", {"quantity": 3})
    api.post("orders/bulk/", [{"reference": "SO-1", "quantity": 2}], idempotency_key="k")
    assert api.read("orders/SO-1/")["quantity"] == 3


def test_a_key_belongs_to_one_request_of_one_token(api):
    api.post("runs/", {"seed": 1}, idempotency_key="k")
    expect(422, api.post("runs/", {"seed": 2}, idempotency_key="k"))
    expect(422, api.post("orders/", {"seed": 1}, idempotency_key="k"))
    expect(202, Api(user=api.user).post("runs/", {"seed": 1}, idempotency_key="k"))
    assert Run.objects.count() == 2


def test_a_refusal_leaves_the_key_free(api):
    expect(400, api.post("runs/", {"seed": -1}, idempotency_key="k"))
    expect(202, api.post("runs/", {"seed": 1}, idempotency_key="k"))


@pytest.mark.parametrize("key", ["", "k" * 256, "\x00", "é"])
def test_a_key_that_cannot_be_stored_is_refused(api, key):
    assert faults(api.post("runs/", idempotency_key=key)) == ["Idempotency-Key"]


def test_an_answer_is_kept_for_a_week(api):
    for days in (6, 8):
        api.post("orders/bulk/", [], idempotency_key=str(days))
        StoredAnswer.objects.filter(key=str(days)).update(created_at=F("created_at") - timedelta(days=days))
    forget_old_messages(timestamp=0)
    assert [answer.key for answer in StoredAnswer.objects.all()] == ["6"]


def at_once(api, requests):
    """Send (method, path, body, headers) requests from as many threads, each with its own database connection."""

    def send(request):
        method, path, body, headers = request
        try:
            client = Client(headers={"Authorization": f"Bearer {api.secret}", **headers})
            return client.generic(method, address(path), body, "application/json")
        finally:
            connection.close()

    with ThreadPoolExecutor(len(requests)) as pool:
        return list(pool.map(send, requests))


@pytest.mark.django_db(transaction=True)
def test_requests_that_race_keep_every_promise(api, settings):
    twins = at_once(api, [("POST", "runs/", "{}", {"Idempotency-Key": "k"})] * 6)
    assert {expect(202, answer)["id"] for answer in twins} == {Run.objects.get().pk}

    etag = api.get("orders/SO-1/")["ETag"]
    edits = at_once(api, [("PATCH", "orders/SO-1/", f'{{"quantity": {n}}}', {"If-Match": etag}) for n in range(2, 8)])
    assert sorted(answer.status_code for answer in edits) == [200] + [412] * 5

    rows = '[{"reference": "A", "job_type": "bracket", "quantity": 1}]'
    upserts = at_once(api, [("POST", "orders/bulk/", rows, {})] * 6)
    assert sum(expect(200, answer)["created"] for answer in upserts) == 1

    settings.PETRISHOP_MAX_QUEUED_RUNS = 3
    runs = at_once(api, [("POST", "runs/", "{}", {})] * 6)
    assert sorted(answer.status_code for answer in runs) == [202] * 2 + [429] * 4
