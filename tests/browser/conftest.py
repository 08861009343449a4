"""A page in the system's Chromium, on a live server. An error in the browser's console fails the test."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PATIENCE_MS = 30_000


@pytest.fixture(scope="module")
def browser():
    """Lasts one module, because Playwright keeps an event loop running in this thread until it stops."""
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        pytest.skip("Chromium is not installed, so the browser tests were skipped. Install it, or set CHROMIUM.")
    expect.set_options(timeout=PATIENCE_MS)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")  # Django mistakes that loop for asynchronous code.
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def console_errors():
    """A test that provokes an error on purpose, such as a 409 answer, asserts on this list and clears it."""
    errors = []
    yield errors
    assert errors == []


@pytest.fixture
def page(browser, live_server, console_errors):
    """`page.goto("/plants/")` goes to the live server."""
    with browser.new_context(base_url=live_server.url, viewport={"width": 1360, "height": 900}) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("console", lambda message: console_errors.append(message.text) if message.type == "error" else None)
        context.on("weberror", lambda error: console_errors.append(str(error.error)))
        yield context.new_page()


@pytest.fixture
def log_in(page, client, live_server, settings):
    """`log_in(user)` gives the page that user's session, without the login form."""

    def log_in(user):
        client.force_login(user)
        name = settings.SESSION_COOKIE_NAME
        page.context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": live_server.url}])

    return log_in
