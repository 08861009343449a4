import pytest

from scheduler.models import User
from tests.dashboard.pages import send, visit
from tests.factories import PASSWORD, make_user

NEW_PASSWORD = "a lathe turns slowly"


@pytest.fixture
def admin(db, client):
    user = make_user("admin", "ada")
    client.force_login(user)
    return user


def test_logging_in_leads_back_to_the_page_that_was_asked_for(client, shop):
    make_user("viewer", "vera")
    login = visit(client, "/plants/works/orders/?q=SO-2")
    assert "correct username and password" in login.submit(username="vera", password="wrong").text
    assert login.submit(username="vera", password=PASSWORD).rows == ["SO-2"]
    assert send(client, "/logout/", {}).address == "/login/"
    assert client.get("/plants/").status_code == 302


def test_a_locked_login_says_so(client, db, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT):
        page = send(client, "/login/", {"username": "vera", "password": "wrong"})
    assert (page.status, "Too many failed logins" in page.text) == (429, True)


def test_a_background_request_without_a_session_reloads_the_page(client, db):
    assert client.get("/plants/", headers={"HX-Request": "true"}, follow=True)["HX-Refresh"] == "true"


def test_a_viewer_changes_their_own_password(client, db):
    user = make_user("viewer")
    client.force_login(user)
    form = visit(client, "/password/")
    assert (
        "is changed" in form.submit(old_password=PASSWORD, new_password1=NEW_PASSWORD, new_password2=NEW_PASSWORD).text
    )
    assert User.objects.get().check_password(NEW_PASSWORD)


def test_an_admin_adds_a_user_whose_name_is_free_and_whose_password_is_sound(client, admin):
    form = visit(client, "/users/add/")
    refused = form.submit(username="ADA", password="12345678").text
    assert "already has this name" in refused
    assert "too common" in refused
    assert form.submit(username="paul", password=NEW_PASSWORD).rows == ["ada", "paul"]
    paul = User.objects.get(username="paul")
    assert (paul.role, paul.check_password(NEW_PASSWORD)) == ("planner", True)


def test_a_user_who_is_switched_off_loses_their_session_and_keeps_their_password(client, admin):
    paul, his_browser = make_user(), type(client)()
    his_browser.force_login(paul)
    visit(client, f"/users/{paul.pk}/").submit(is_active=None)
    assert his_browser.get("/plants/").status_code == 302
    assert User.objects.get(pk=paul.pk).check_password(PASSWORD)


@pytest.mark.parametrize("change", [{"role": "planner"}, {"is_active": None}])
def test_the_last_admin_stays(client, admin, change):
    form = visit(client, f"/users/{admin.pk}/")
    assert "This is the only admin." in form.submit(change).text
    assert User.objects.filter(role="admin", is_active=True).count() == 1
    successor = make_user("admin")
    assert form.submit(change).status == 200
    assert User.objects.get(role="admin", is_active=True) == successor


def test_a_planner_cannot_see_or_change_users(client, planner):
    assert "This needs the admin role." in visit(client, "/users/").text
    assert client.post(f"/users/{planner.pk}/", {"username": "paula", "role": "admin"}).status_code == 403


def test_a_viewer_sees_an_order_but_cannot_save_it(client, shop):
    client.force_login(make_user("viewer"))
    page = visit(client, f"/plants/works/orders/{shop.orders.first().pk}/")
    assert ("fieldset", {"class": "card-body", "disabled": None}) in page.tags
    assert page.submit(quantity=2).status == 403
    assert shop.orders.first().quantity == 1
