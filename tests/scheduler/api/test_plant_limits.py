"""Users and tokens that are limited to some plants. The routes come from the resolver, so a new one is tested too."""

import re

import pytest
from django.urls import URLResolver, get_resolver

from scheduler.models import Plant, Webhook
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
    run = world.ids["other"]["runs"]
    for route in guarded:
        for method in METHODS:
            answer = client.generic(method, address(route, code="other", pk=run, id=run))
            assert answer.status_code == 404, (method, route)
    hidden, missing = (client.get(f"/api/v1/plants/{code}/orders/").content for code in ("other", "nowhere"))
    assert hidden.replace(b"other", b"nowhere") == missing


def test_no_route_shows_what_is_out_of_reach(world, insider):
    """Nor under the address of their own plant, with the ids of the other's records."""
    Plant.objects.get(code="other").runs.update(name=HIDDEN)
    ids = world.ids["other"]

    def showing(client):
        for route in routes():
            key = ids["webhooks" if "webhooks" in route else "runs"]
            answer = client.get(address(route, code="works", pk=key, id=key))
            if HIDDEN.encode() in answer.getvalue():
                yield route

    assert list(showing(caller(insider))) == []
    assert {"/plants/", "/tokens/", "/users/", "/api/v1/webhooks/"} <= set(showing(caller(world.admin.user)))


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
