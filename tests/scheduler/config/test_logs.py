import io
import json
import logging

import pytest
from django.urls import reverse

from scheduler.config.logs import JsonFormatter, TextFormatter
from scheduler.config.middleware import client_address
from scheduler.log_context import log_context
from scheduler.services.access.tokens import create_token
from tests.factories import PASSWORD, make_user


@pytest.fixture
def log(caplog):
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(JsonFormatter())
    caplog.set_level(logging.DEBUG)
    logging.getLogger().addHandler(handler)
    yield handler
    logging.getLogger().removeHandler(handler)


def last_line(log):
    return json.loads(log.stream.getvalue().splitlines()[-1])


@pytest.mark.parametrize(("given", "kept"), [("erp-call-42", True), ("no <good> at all", False), ("", False)])
def test_the_response_and_the_log_share_a_request_id(client, log, given, kept):
    response = client.get("/api/v1/plants/", headers={"X-Request-ID": given})

    line = last_line(log)
    assert (line["message"], line["status"]) == ("GET /api/v1/plants/", 401)
    assert line["request_id"] == response["X-Request-ID"]
    assert (line["request_id"] == given) == kept


def test_no_password_token_or_session_reaches_the_log(db, client, log):
    user = make_user()
    _, token = create_token(user=user, name="erp", role="viewer")

    client.post(reverse("dashboard:login"), {"username": user.username, "password": "a wrong guess"})
    client.post(reverse("dashboard:login"), {"username": user.username, "password": PASSWORD})
    client.get(f"/api/v1/plants/?access={token}", headers={"Authorization": f"Bearer {token}"})

    assert last_line(log)["message"] == "GET /api/v1/plants/"
    secrets = ["a wrong guess", PASSWORD, token, client.cookies["sessionid"].value]
    assert [secret for secret in secrets if secret in log.stream.getvalue()] == []


@pytest.mark.parametrize(
    "text",
    [
        "postgresql://me:hunter2@db/shop",
        "Authorization: Bearer hunter2",
        "host=db password=hunter2",
        "/?api_key=hunter2",
    ],
)
def test_a_secret_that_an_error_quotes_is_masked(log, text):
    logging.getLogger("library").error("Failed on %s", text, exc_info=ValueError(text))

    assert "hunter2" not in log.stream.getvalue()
    assert "***" in last_line(log)["exception"]


def test_a_text_line_carries_its_context_and_cannot_be_split(log):
    log.setFormatter(TextFormatter())
    with log_context(run_id=7):
        logging.getLogger("library").warning("one\ntwo")

    assert log.stream.getvalue()[9:] == "warning one two  run_id=7\n"


@pytest.mark.parametrize(
    ("proxies", "forwarded", "address"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (1, "", "127.0.0.1"),
        (1, "x", "127.0.0.1"),
    ],
)
def test_only_our_own_proxies_are_believed(rf, settings, proxies, forwarded, address):
    settings.PETRISHOP_PROXIES = proxies

    assert client_address(rf.get("/", headers={"X-Forwarded-For": forwarded})) == address
