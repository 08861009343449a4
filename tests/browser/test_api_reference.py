from playwright.sync_api import expect

from tests.factories import make_plant
from tests.scheduler.api.client import Api


def test_the_api_browser_works_without_the_internet_and_can_try_a_route(page, log_in, live_server):
    make_plant("works")
    api, requested = Api("viewer"), []
    page.on("request", lambda request: requested.append(request.url))
    log_in(api.user)
    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.locator(".modal-ux input").fill(api.secret)
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_text("List plants", exact=True).click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"works"')
    assert [url for url in requested if not url.startswith((live_server.url, "data:"))] == []
