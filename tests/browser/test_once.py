from django.urls import reverse
from playwright.sync_api import expect

from scheduler.models import Token
from tests.factories import make_user


def test_a_double_click_and_a_reload_make_one_token_and_show_its_secret(page, log_in):
    log_in(make_user("admin"))
    page.goto(reverse("dashboard:token-add"))
    page.get_by_label("Name").fill("erp")

    page.get_by_role("button", name="Add token").dblclick()
    expect(page.locator("#secret")).to_be_visible()
    page.reload()

    expect(page.get_by_text("its secret shown once")).to_be_visible()
    assert Token.objects.count() == 1
