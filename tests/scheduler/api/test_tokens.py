"""Who gets in, and how often."""

from datetime import timedelta

import pytest
from django.db.models import F
from django.utils import timezone

from scheduler.errors import Invalid
from scheduler.models import Token, User
from scheduler.services.access.tokens import create_token
from tests.dashboard.pages import send, visit
from tests.factories import make_user
from tests.scheduler.api.client import Api, expect


def test_the_page_shows_a_secret_once_and_only_its_hash_is_stored(db, client):
    client.force_login(make_user())
    page = visit(client, "/tokens/add/").submit(name="<b>Odoo</b>", role="viewer", days="7")
    [secret] = [attributes["value"] for _, attributes in page.tags if attributes.get("id") == "secret"]
    token = Token.objects.values().get()
    assert (token["role"], (token["expires_at"] - token["created_at"]).days) in [("viewer", 6), ("viewer", 7)]
    assert secret[4:-4] not in str(token) + visit(client, "/tokens/").html + str(dict(client.session))
    assert visit(client, "/tokens/").rows == ["<b>Odoo</b>"]
    expect(200, client.get("/api/v1/plants/", headers={"Authorization": f"Bearer {secret}"}))


def test_a_token_is_revoked_on_the_page_by_its_owner_or_an_admin(api, client):
    for user, status in [(make_user("planner"), 200), (make_user("admin"), 401)]:
        client.force_login(user)
        send(client, f"/tokens/{api.token.pk}/revoke/", {})
        expect(status, api.get("/plants/"))
    assert "revoked" in api.get("/plants/").json()["detail"]


def test_a_token_ends_with_its_expiry_or_its_user(db):
    expired, orphaned = Api(), Api()
    Token.objects.filter(pk=expired.token.pk).update(expires_at=timezone.now())
    User.objects.filter(pk=orphaned.user.pk).update(is_active=False)
    assert "expired" in expect(401, expired.get("/plants/"))["detail"]
    expect(401, orphaned.get("/plants/"))


def test_a_token_never_does_more_than_its_user(admin):
    expect(403, Api("planner", admin.user).get("/webhooks/"))
    User.objects.filter(pk=admin.user.pk).update(role="planner")
    expect(403, admin.get("/webhooks/"))
    with pytest.raises(Invalid, match="your own role"):
        create_token(user=make_user("planner"), name="erp", role="admin")


@pytest.mark.parametrize("header", ["Bearer", "Bearer pst_0", "Bearer \x00é", "Basic YTpi", "{secret}"])
def test_anything_but_a_known_bearer_token_is_refused(api, header):
    expect(401, api.call("GET", "/plants/", authorization=header.format(secret=api.secret)))


def test_a_login_opens_the_reference_but_no_data(db, client):
    assert client.get("/api/v1/docs/")["Location"].startswith("/login/")
    expect(401, client.get("/api/v1/schema/"))
    client.force_login(make_user("viewer"))
    assert client.get("/api/v1/docs/").status_code == 200
    expect(401, client.get("/api/v1/plants/"))


def test_each_token_has_its_own_rate(api, settings):
    settings.PETRISHOP_MAX_REQUESTS_PER_MINUTE = 3
    answers = [api.get("/plants/") for _ in range(4)]
    assert [answer.status_code for answer in answers[:3]] == [200] * 3
    expect(429, answers[3])
    assert 1 <= int(answers[3]["Retry-After"]) <= 60
    expect(200, Api(user=api.user).get("/plants/"))
    Token.objects.update(minute_start=F("minute_start") - timedelta(seconds=int(answers[3]["Retry-After"])))
    expect(200, api.get("/plants/"))


def test_each_token_has_its_own_room_in_the_queue(api, shop, settings):
    settings.PETRISHOP_MAX_QUEUED_RUNS = 2
    first, _ = [expect(202, api.post("runs/", idempotency_key=key)) for key in "ab"]
    for path in ("runs/", f"runs/{first['id']}/again/"):
        refusal = api.post(path)
        expect(429, refusal)
        assert refusal["Retry-After"] == "10"
    expect(202, api.post("runs/", idempotency_key="a"))
    expect(202, Api(user=api.user).post("runs/"))
    api.post(f"runs/{first['id']}/cancel/")
    expect(202, api.post("runs/"))
