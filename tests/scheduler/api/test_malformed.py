"""No request, however malformed, gives a 500 or stores half of itself."""

import json

import pytest
from django.db import transaction

from scheduler.models import Change, Run, Webhook
from tests.scheduler.api.client import expect, faults
from tests.scheduler.api.test_runs import PLANT, PROBLEM
from tests.scheduler.api.world import Operation, operations

JUNK = [
    "\x00",
    "\ud800",
    "9" * 5000,
    "NaN",
    "0001-01-01T00:00:00+23:59",
    10**30,
    1e308,
    True,
    None,
    [[]],
    {"a": {}},
]
# The other bulk routes, PATCH and PUT check their rows with the same code as these.
JSON_POSTS = [
    operation
    for operation in operations()
    if operation.method == "POST" and operation.route != "imports/"
    if isinstance(operation.example, dict) or operation.route == "orders/bulk/"
]


def spoiled(document, junk):
    """The document, once for each of its values, with junk in that place."""
    if isinstance(document, dict):
        yield from (document | {key: bad} for key, value in document.items() for bad in spoiled(value, junk))
    elif isinstance(document, list):
        yield from ([bad] for value in document[:1] for bad in spoiled(value, junk))
    yield junk


def stored():
    return Change.objects.count(), Run.objects.count(), Webhook.objects.count()


def assert_handled(world, operation, bodies):
    before = stored()
    for body in bodies:
        with transaction.atomic():
            response = world.call(operation, body=json.dumps(body).encode())
            assert response.status_code < 500
            transaction.set_rollback(response.status_code < 400)
    assert stored() == before


@pytest.fixture(autouse=True)
def _no_rate_limit(settings):
    settings.PETRISHOP_MAX_REQUESTS_PER_MINUTE = 10**6


@pytest.mark.parametrize("operation", JSON_POSTS, ids=str)
def test_junk_in_any_field(world, operation):
    assert_handled(world, operation, [body for junk in JUNK for body in spoiled(operation.example, junk)])


def test_junk_in_any_field_of_a_problem(world):
    bodies = [PLANT | {"code": "new", "problem": bad} for junk in JUNK for bad in spoiled(PROBLEM, junk)]
    assert_handled(world, Operation("POST", "/api/v1/plants/"), bodies)


def test_junk_in_any_query_parameter(world):
    seen = set()
    for operation in operations():
        for name in {name for name, parameter in operation.parameters.items() if parameter["in"] == "query"} - seen:
            seen.add(name)
            for junk in ["", "\x00", "9" * 5000, "²", "-1", ",", "%", "9999-12-31", "0001-01-01T00:00:00+23:59"]:
                assert world.call(operation, query={name: junk}).status_code in (200, 400, 404), (name, junk)
    assert len(seen) > 20


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (b'{"seed": NaN}', "NaN is not"),
        (b'{"seed": -Infinity}', "Infinity is not"),
        (b'{"time_limit": 1e999}', "finite"),
        (b'{"seed": ' + b"9" * 5000 + b"}", "too many digits"),
        (b'{"seed": 1, "seed": 2}', "twice"),
        (b'{"seed": 1,}', "line 1, column"),
        (b'{"name": "\xe9"}', "not UTF-8"),
        (b"[" * 33 + b"]" * 33, "32 deep"),
        (b"[" * 100_000, "32 deep"),
        (b"[" * 32 + b"]" * 32, "Give an object"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_body_that_only_looks_like_json(world, body, reason):
    assert reason in expect(400, world.admin.post("runs/", body, idempotency_key="k"))["detail"]


def test_a_byte_order_mark_is_no_fault(world):
    expect(
        200, world.admin.post("orders/bulk/", "[]".encode("utf-8-sig"), content_type="application/json; charset=UTF-8")
    )


@pytest.mark.parametrize(
    "path", ["orders/%00/", "orders/%FF/", "runs/" + "9" * 30 + "/", "/plants/%00/", "orders", "/"]
)
def test_an_address_that_names_nothing(world, path):
    expect(404, world.admin.get(path))


def test_a_method_that_a_route_lacks(world):
    for method in ("DELETE", "OPTIONS", "BREW"):
        response = world.admin.call(method, "orders/")
        expect(405, response)
        assert response["Allow"].startswith("GET, POST")


@pytest.mark.parametrize("header", ["accept", "if_match", "content_length", "x_request_id"])
def test_junk_in_a_header(world, header):
    for junk in ["", ";;", "a/b; q=x; c*=bad''%ff", "\x00é", "-1", "9" * 5000]:
        response = world.admin.patch("orders/SO-1/", {"quantity": 2}, **{header: junk})
        assert response.status_code in (200, 400, 412, 413, 415), junk


def test_input_past_a_limit_is_refused(world, settings):
    api = world.admin
    assert faults(api.post("runs/", {"time_limit": 3601})) == ["time_limit"]
    assert "100,000" in expect(400, api.post("orders/bulk/", [0] * 100_001))["detail"]
    many_lots = PROBLEM | {"orders": [{"name": "SO-1", "job_type": "brick", "quantity": 100_001, "lot_size": 1}]}
    assert "200,000" in expect(400, api.post("/plants/", PLANT | {"code": "new", "problem": many_lots}))["detail"]
    api.patch("orders/SO-1/", {"quantity": 10**9})
    assert "200,000" in " ".join(expect(202, api.post("runs/", {"release_pins": True}))["notices"])
    assert "2,400,000 values" in expect(400, api.post("orders/", {"after": [0] * 2_400_000}))["detail"]
    # The body is not read: it is not even there.
    expect(413, api.post("orders/bulk/", [], content_length=str(20 * 1024**2 + 1)))
