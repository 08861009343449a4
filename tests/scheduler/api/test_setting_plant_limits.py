"""How a user or token comes by its plants, and loses them."""

from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from scheduler.errors import Conflict, Invalid
from scheduler.models import RunData, Token, User
from scheduler.services.access.tokens import create_token
from scheduler.services.access.users import save_user
from scheduler.services.records.plants import copy_plant, delete_plant
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import visit
from tests.factories import MONDAY, PASSWORD, limited_user, make_plant, make_user
from tests.run_factories import make_run
from tests.scheduler.api.client import Api, expect


def test_a_token_reaches_only_what_its_user_reaches_too(db):
    for code in "abc":
        make_plant(code)
    api = Api("planner", plants=["a", "b"])
    save_user(account=api.user, username=api.user.username, role="planner", plants=["b", "c"])
    assert [row["code"] for row in api.rows("/plants/")] == ["b"]
    with pytest.raises(Invalid, match="no plant “a”"):
        create_token(user=User.objects.get(pk=api.user.pk), name="erp", role="viewer", plants=["a"])
    assert Token.objects.count() == 1


def test_a_limit_outlasts_its_last_plant(shop):
    api = Api(plants=["works"])
    delete_plant(plant=shop)
    make_plant("works")
    assert api.rows("/plants/") == []


def test_whoever_makes_a_copy_reaches_it(shop):
    api = Api(user=limited_user("planner", "works"), plants=["works"])
    expect(201, api.post("copy/", {"code": "what-if", "name": "What if"}))
    assert len(api.rows("/plants/what-if/orders/")) == 2


def test_a_copy_does_not_show_the_schedule_of_an_original_that_is_out_of_reach(shop):
    publish_run(run=make_run(shop), user=None)
    copy_plant(plant=shop, data={"code": "what-if"}, user=None)
    for plants, shown in [(["what-if", "works"], True), (["what-if"], False)]:
        api = Api(plants=plants)
        run = expect(202, api.post("/plants/what-if/runs/", {"start": MONDAY.isoformat()}))
        assert bool(api.read(f"/plants/what-if/runs/{run['id']}/problem/").get("previous")) == shown


def test_nor_does_a_run_of_the_copy_that_someone_else_made(shop, client):
    publish_run(run=make_run(shop, name="Hidden plan"), user=None)
    run = make_run(copy_plant(plant=shop, data={"code": "what-if"}, user=None))
    RunData.objects.filter(run=run).update(disturbed=["SO-1/0/10"])
    page = f"/plants/what-if/runs/{run.pk}/"
    for user, shown in [(make_user("viewer"), True), (limited_user("planner", "what-if"), False)]:
        client.force_login(user)
        for tab, text in [("", b"Hidden plan"), ("details/", b"Hidden plan"), ("gantt/", b"Moved from")]:
            assert (text in client.get(page + tab).content) == shown, tab
        expect(200 if shown else 409, Api("viewer", user).get(f"{page}changes/"))


def test_the_last_admin_of_all_plants_cannot_be_limited(shop):
    boss = make_user("admin")
    limited_user("admin", "works")
    with pytest.raises(Conflict, match="only admin"):
        save_user(account=boss, username=boss.username, role="admin", plants=["works"])


def test_the_forms_set_a_limit_and_keep_it(shop, client):
    make_plant("other")
    client.force_login(make_user("admin"))
    form = visit(client, "/users/add/")
    assert "or untick these" in form.submit(username="ida", password=PASSWORD, plants="works").text
    form.submit(username="ida", password=PASSWORD, reach="some", plants="works")
    visit(client, f"/users/{User.objects.get(username='ida').pk}/").submit()
    assert list(User.objects.get(username="ida").plants_in_reach()) == [shop]

    assert "at least one plant" in visit(client, "/tokens/add/").submit(name="erp", reach="some").text
    visit(client, "/tokens/add/").submit(name="erp", reach="some", plants="works")
    assert list(Token.objects.get(all_plants=False).plants.all()) == [shop]


def test_the_command_limits_a_token(shop):
    make_user("admin")
    make_plant("other")
    printed = StringIO()
    call_command("token", "erp", "--plant", "works", stdout=printed)
    client = Client(headers={"Authorization": f"Bearer {printed.getvalue().strip()}"})
    assert [row["code"] for row in client.get("/api/v1/plants/").json()["results"]] == ["works"]
    with pytest.raises(CommandError, match="Did you mean works"):
        call_command("token", "erp", "--plant", "work")
