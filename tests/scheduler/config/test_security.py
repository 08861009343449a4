"""Walks every route, so that a new one is covered without anyone remembering to."""

import uuid
from datetime import timedelta
from itertools import product

import pytest
from axes.models import AccessAttempt
from django.apps import apps
from django.core.management.color import no_style
from django.db import connection
from django.db.models import F
from django.test import Client
from django.urls import URLResolver, get_resolver, is_valid_path, reverse
from django.utils.regex_helper import normalize

from scheduler.services.access.tokens import create_token
from tests.factories import PASSWORD, make_user
from tests.processes import Processes
from tests.releases.sample import all_rows, fill

WRITES = ["POST", "PUT", "PATCH", "DELETE"]
PUBLIC = {"/login/", "/healthz"}
# These change the caller's own login, and nothing of a plant.
PERSONAL = {"/login/", "/logout/", "/password/"}
NO_SUCH_ROUTE = "/api/v1/"
VALUES = {"code": ["shop"], "plant": ["shop"], "kind": ["orders"], "format": ["csv"]}
OTHER_VALUES = ["1", str(uuid.UUID(int=1))]


def paths(resolver=None, prefix=""):
    """One path for each route, naming the first record of its kind."""
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = prefix + entry.pattern.regex.pattern.removeprefix("^")
        if isinstance(entry, URLResolver):
            yield from paths(entry, pattern)
            continue
        template, names = normalize(pattern)[0]
        choices = product(*(VALUES.get(name, OTHER_VALUES) for name in names))
        candidates = ["/" + template % dict(zip(names, values, strict=True)) for values in choices]
        matching = [path for path in candidates if getattr(is_valid_path(path), "func", None) is entry.callback]
        assert matching, f"Add a value to VALUES that fits {pattern}"
        yield matching[0]


@pytest.fixture
def filled(db):
    models = apps.get_app_config("scheduler").get_models()
    sequences = [{"table": model._meta.db_table, "column": "id"} for model in models if model._meta.auto_field]
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_by_name_sql(no_style(), sequences):
            cursor.execute(statement)
    fill()


def plant_data():
    """All but the counters that a token keeps of its own use."""
    rows = all_rows()
    rows["Token"] = [(token["id"], token["role"], token["revoked_at"]) for token in rows["Token"]]
    return rows


def test_only_login_health_and_static_files_answer_without_a_login(filled, client):
    def is_turned_away(response):
        return response.status_code == 401 or response.get("Location", "").startswith("/login/")

    everything = list(paths())
    methods = ["GET", "HEAD", "OPTIONS", *WRITES]
    answered = {path for path in everything for method in methods if not is_turned_away(client.generic(method, path))}

    assert {"/metrics", "/plants/shop/orders/1/", "/api/v1/plants/shop/runs/1/publish/"} <= set(everything)
    assert answered == PUBLIC
    assert client.head("/static/plotly/plotly.min.js").status_code == 200


def test_a_viewer_can_change_nothing(filled, client):
    viewer = make_user("viewer")
    _, token = create_token(user=viewer, name="display", role="viewer")
    client.force_login(viewer)
    before = plant_data()

    statuses = {
        (method, path): client.generic(method, path, headers={"Authorization": f"Bearer {token}"}).status_code
        for path in set(paths()) - PERSONAL - {NO_SUCH_ROUTE}
        for method in ["GET", *WRITES]
    }

    assert statuses["GET", "/plants/shop/orders/"] == statuses["GET", "/api/v1/plants/shop/runs/1/"] == 200
    assert {call: status for call, status in statuses.items() if call[0] != "GET" and status not in (403, 405)} == {}
    assert plant_data() == before


def test_no_page_takes_a_post_without_a_csrf_token(db):
    client = Client(enforce_csrf_checks=True)
    client.force_login(make_user("admin"))

    pages = [path for path in paths() if is_valid_path(path).namespace == "dashboard"]

    assert {client.post(path).status_code for path in pages} == {403}


def test_every_kind_of_response_forbids_inline_and_foreign_scripts(db, client):
    for path in ("/login/", "/nowhere/", "/api/v1/plants/", "/static/plotly/plotly.min.js"):
        assert "script-src 'self' 'wasm-unsafe-eval';" in client.head(path)["Content-Security-Policy"]


def test_five_wrong_passwords_lock_that_name_at_that_address(db, client):
    user = make_user()

    def log_in(password, address):
        data = {"username": user.username, "password": password}
        return client.post(reverse("dashboard:login"), data, REMOTE_ADDR=address).status_code

    assert [log_in("wrong", "127.0.0.2") for _ in range(5)] == [200, 200, 200, 200, 429]
    assert log_in(PASSWORD, "127.0.0.2") == 429
    assert log_in(PASSWORD, "127.0.0.3") == 302


def test_a_lock_ends_after_15_minutes_whatever_is_tried_meanwhile(db, client):
    user = make_user()

    def log_in(password, *, minutes_later=0):
        AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=minutes_later))
        return client.post(reverse("dashboard:login"), {"username": user.username, "password": password}).status_code

    for _ in range(5):
        log_in("wrong")
    assert log_in("wrong", minutes_later=7) == 429
    assert log_in(PASSWORD, minutes_later=7) == 429
    assert log_in(PASSWORD, minutes_later=1) == 302


def test_an_https_address_turns_on_secure_cookies_and_the_redirect(tmp_path):
    script = (
        "from django.test import Client; client = Client(headers={'Host': 'plan.example.com'}); "
        "page = client.get('/login/', headers={'X-Forwarded-Proto': 'https'}); "
        "print(page.cookies['csrftoken']['secure'], 'Strict-Transport-Security' in page, client.get('/login/').url)"
    )
    commands = Processes(tmp_path, PETRISHOP_URL="https://plan.example.com", DATABASE_URL="dbname=unused")

    shown = commands.run("shell", "--no-imports", "-c", script)

    assert shown.stdout == "True True https://plan.example.com/login/\n"
