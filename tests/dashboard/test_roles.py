"""Every address of the dashboard checks the role on the server, including those that are added later."""

import uuid

import pytest
from django.urls import get_resolver, reverse

from tests.factories import make_user

OWN_ACCOUNT = {"login", "logout", "password", "tokens", "token-add", "token-revoke"}
FOR_ADMINS = ("user", "webhook", "plant-delete")
ARGUMENTS = {"code": "works", "pk": 1, "kind": "orders", "format": "csv", "message": uuid.UUID(int=1)}


def addresses():
    _, dashboard = get_resolver().namespace_dict["dashboard"]
    for name, ([(_, parameters)], *_) in dashboard.reverse_dict.items():
        if isinstance(name, str):
            yield name, reverse(f"dashboard:{name}", kwargs={key: ARGUMENTS.get(key, 1) for key in parameters})


def test_nothing_but_the_login_is_shown_to_a_stranger(client, shop):
    answers = {name: client.get(address) for name, address in addresses()}
    assert len(answers) > 50
    assert [name for name, answer in answers.items() if "/login/" not in answer.get("Location", "")] == ["login"]


@pytest.mark.parametrize(("role", "prefixes"), [("viewer", ""), ("planner", FOR_ADMINS)])
def test_an_action_above_the_users_role_is_refused(client, shop, role, prefixes):
    client.force_login(make_user(role))
    guarded = {name: address for name, address in addresses() if name.startswith(prefixes) and name not in OWN_ACCOUNT}
    assert "plant-delete" in guarded
    assert [name for name, address in guarded.items() if client.post(address).status_code != 403] == []


def test_an_operator_can_report_and_do_nothing_else(client, shop):
    client.force_login(make_user("operator"))
    allowed = {
        name for name, address in addresses() if name not in OWN_ACCOUNT and client.post(address).status_code != 403
    }
    assert allowed == {"floor", "reports", "report", "correct", "machine-screen"}
