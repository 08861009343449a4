"""Users and tokens that are limited to some plants. The routes come from the resolver, so a new one is tested too."""

import re

import pytest
from django.urls import URLResolver, get_resolver

from scheduler.models import AdviceOption, Plant, Webhook
from scheduler.services.access.tokens import create_token
from scheduler.services.webhooks.subscriptions import save_webhook
from tests.factories import limited_user, make_user
from tests.scheduler.api.client import Api, expect, faults

METHODS = ["GET", "POST", "PUT", "PATCH", "DELETE"]
PART = re.compile(r"<(?:\w+:)?(\w+)>")
HIDDEN = "Hidden Works"


def routes(patterns=None, prefix=""):
    for pattern in patterns or get_resolver().url_patterns:
        if isinstance(pattern, URLResolver):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield f"/{prefix}{pattern.pattern}"


def address(route, **parts):
    parts = {"kind": "orders", "format": "csv", "message": "00000000-0000-0000-0000-000000000001", **parts}
    return PART.sub(lambda part: str(parts.get(part[1], 1)), route)


def caller(user, plants=None):
    """Logged in for the pages, and with a token for the API."""
    client = Api("admin", user, plants).client
    client.force_login(user)
    return client


def record_ids(world, code):
    """The id of a record of this plant, by the folder in which addresses have it."""
    plant = Plant.objects.get(code=code)
    lists = {"orders": plant.orders, "machines": plant.machines, "calendars": plant.calendars}
    lists |= {"job-types": plant.job_types, "families": plant.families, "people": plant.people}
    lists |= {"items": plant.items, "deliveries": plant.deliveries}
    lists["options"] = AdviceOption.objects.filter(advice__plant=plant)
    return world.ids[code] | {folder: records.earliest("pk").pk for folder, records in lists.items()}


def of_record(route, code, ids):
    folder = re.search(r"([\w-]+)/<\w+:(?:pk|id)>", route)
    key = ids.get(folder[1], 1) if folder else None
    return address(route, code=code, pk=key, id=key, lot=0)


@pytest.fixture
def insider(world):
    """An admin of `works` alone. What is out of their reach has a name that can be searched for."""
    Plant.objects.filter(code="other").update(name=HIDDEN)
    Webhook.objects.filter(plant__code="other").update(name=HIDDEN)
    save_webhook(data={"url": "https://all.example/", "name": HIDDEN}, user=None)
    create_token(user=make_user("admin", HIDDEN), name=HIDDEN, role="viewer")
    return limited_user("admin", "works")


def test_every_route_under_a_plant_names_it_as_the_guard_expects():
    assert [route for route in routes() if "plants/<" in route and "plants/<slug:code>/" not in route] == []


@pytest.mark.parametrize("limited", ["user", "token"])
def test_a_plant_out_of_reach_answers_on_every_route_as_if_it_did_not_exist(world, insider, limited):
    client = caller(insider) if limited == "user" else caller(make_user("admin"), ["works"])
    guarded = [route for route in routes() if ":code>" in route and (limited == "user" or route.startswith("/api/"))]
    assert len(guarded) > 40
    ids = record_ids(world, "other")
    for route in guarded:
        for method in METHODS:
            answer = client.generic(method, of_record(route, "other", ids))
            assert answer.status_code == 404, (method, route)
    hidden, missing = (client.get(f"/api/v1/plants/{code}/orders/").content for code in ("other", "nowhere"))
    assert hidden.replace(b"other", b"nowhere") == missing


def test_no_route_shows_what_is_out_of_reach(world, insider):
    """Nor under the address of their own plant, with the ids of the other's records."""
    Plant.objects.get(code="other").runs.update(name=HIDDEN)
    ids = record_ids(world, "other")

    def showing(client):
        for route in routes():
            answer = client.get(of_record(route, "works", ids))
            if HIDDEN.encode() in answer.getvalue():
                yield route

    assert list(showing(caller(insider))) == []
    assert {"/plants/", "/tokens/", "/users/", "/api/v1/webhooks/"} <= set(showing(caller(world.admin.user)))


def test_no_page_of_their_own_plant_takes_another_plants_record(world, insider):
    client, ids = caller(insider), record_ids(world, "other")
    unused = dict.fromkeys(ids, 10**9)
    pages = [route for route in routes() if route.startswith("/plants/") and ":pk>" in route]
    assert {re.search(r"([\w-]+)/<int:pk>", route)[1] for route in pages} <= set(ids)
    for route in pages:
        for method in ("GET", "POST"):
            foreign, missing = (client.generic(method, of_record(route, "works", keys)) for keys in (ids, unused))
            assert foreign.status_code == missing.status_code != 200, (method, route)
    for folder in ("orders", "machines", "calendars", "job-types"):
        for code, status in [("works", 200), ("other", 404)]:
            copied = record_ids(world, code)[folder]
            assert client.get(f"/plants/works/{folder}/add/?copy={copied}").status_code == status, folder


def test_their_own_plant_stays_open(insider):
    client = caller(insider)
    assert [row["code"] for row in client.get("/api/v1/plants/").json()["results"]] == ["works"]
    assert client.get("/")["Location"] == "/plants/works/"
    for path in ("/plants/works/changes/", "/api/v1/plants/works/changes/"):
        assert client.get(path).status_code == 200


def test_what_concerns_all_plants_is_refused(insider):
    client = caller(insider)
    for path in ("/users/", f"/users/{insider.pk}/", "/new-plant/", "/metrics"):
        assert client.get(path).status_code == 403, path
    expect(403, Api("admin", insider).post("/plants/", {"code": "new", "name": "New"}))


def test_a_limited_admin_has_webhooks_for_their_own_plants_only(world, insider):
    api = Api("admin", insider)
    hook = {"url": "https://erp.example/"}
    expect(403, api.post("/webhooks/", hook))
    assert faults(api.post("/webhooks/", hook | {"plant": "other"})) == ["plant"]
    own = expect(201, api.post("/webhooks/", hook | {"plant": "works"}))
    expect(403, api.patch(f"/webhooks/{own['id']}/", {"plant": None}))

    client = caller(insider)
    ids = world.ids["other"]
    for route in (route for route in routes() if "webhooks/<" in route):
        path = address(route, pk=ids["webhooks"], id=ids["webhooks"], message=ids["message"])
        statuses = {client.generic(method, path).status_code for method in METHODS}
        assert statuses - {405} == {404}, route
