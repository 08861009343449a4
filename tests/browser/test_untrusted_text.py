"""What users type stays text, in pages and in the labels and hover boxes that Plotly would read as markup."""

import pytest
from playwright.sync_api import expect

from scheduler.services.runs.publishing import publish_run
from tests.factories import at, make_calendar, make_job_type, make_machine, make_order, make_plant, make_user, step
from tests.run_factories import make_run

SCRIPT = "<img src=x onerror=alert(1)>"
PLANT_PAGES = [
    "",
    "orders/",
    "job-types/",
    "machines/",
    "calendars/",
    "changeovers/",
    "downtime/",
    "changes/",
    "floor/",
]
RUN_PAGES = ["late/", "operations/", "machines/", "dispatch/", "details/"]


def published_run(name):
    """Of a plant in which everything that can be named has this name."""
    plant = make_plant("shop", name=name)
    make_calendar(plant, name, weekdays=[])
    stop = {"start": "2999-01-01", "end": "2999-01-02", "reason": name}
    make_machine(plant, name, calendar=name, downtime=[stop])
    make_job_type(plant, name, step(**{name: 60}) | {"name": name})
    make_order(plant, name, name, due=at(minute=30))
    return publish_run(run=make_run(plant, name=name), user=None).run


@pytest.fixture(autouse=True)
def _no_script_runs(page, log_in):
    dialogs = []
    page.on("dialog", lambda dialog: (dialogs.append(dialog.message), dialog.dismiss()))
    log_in(make_user())
    yield
    assert dialogs == []


@pytest.mark.parametrize("name", [SCRIPT, "=1+1 <b>&amp;%{x}"])
def test_chart_shows_a_name_as_typed(page, name):
    page.goto(f"/plants/shop/runs/{published_run(name).pk}/")
    page.locator(".gantt[data-drawn]").wait_for()

    bar = page.locator(".gantt .bartext")
    expect(bar).to_contain_text(name[:19])
    expect(page.locator(".gantt .ytick").filter(has_text=name[:19])).to_have_count(1)
    bar.hover(force=True)
    expect(page.locator(".gantt .hovertext")).to_contain_text(f"{name} · {name}")
    bar.click(force=True)
    expect(page.get_by_role("region", name=f"Order {name}")).to_contain_text(f"1 × {name}")


def test_pages_show_a_name_as_typed(page):
    name = f"=1+1 {SCRIPT}"
    run = published_run(name)
    for address in [*PLANT_PAGES, *(f"runs/{run.pk}/{tab}" for tab in RUN_PAGES)]:
        page.goto(f"/plants/shop/{address}")
        expect(page.get_by_role("main")).to_contain_text(name)
        expect(page.locator("img[src=x]")).to_have_count(0)
