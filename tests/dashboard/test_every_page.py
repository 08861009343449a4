"""What must hold on each page of orders and master data, whatever it shows."""

import re
from pathlib import Path

import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext

import dashboard
from scheduler.services.records.downtime import add_downtime
from scheduler.services.records.machines import MACHINES
from scheduler.services.records.overtime import add_overtime
from scheduler.services.runs.publishing import publish_run
from tests.dashboard.pages import visit
from tests.factories import make_calendar, make_job_type, make_machine, make_order, make_plant, step
from tests.run_factories import make_run

pytestmark = pytest.mark.usefixtures("planner")

HOSTILE = '"><img src=x onerror=alert(1)>'
LISTS = ["orders", "machines", "calendars", "job-types", "downtime", "overtime", "changeovers", "changes"]


def furnish(plant, name):
    """One of every record, each with this name, and the addresses of their pages."""
    calendar = make_calendar(plant, name, name=name, holidays=[{"first_day": "2099-01-01", "name": name}])
    machine = make_machine(plant, name, name=name, calendar=name)
    pair = {"from_family": name, "to_family": name, "duration_seconds": 60}
    MACHINES.save(plant, {"changeovers": [pair], "last_family": name}, user=None, record=machine)
    job_type = make_job_type(plant, name, step(**{name: 5}) | {"name": name}, name=name, family=name)
    order = make_order(plant, name, name, unit=name[:20])
    one_off = make_order(
        plant,
        f"{name} once",
        None,
        routes=[{"name": name, "steps": [step(**{name: 5}) | {"name": name}]}],
        materials=[{"step_number": 10, "at": "2000-01-01", "name": name}],
    )
    hours = {"day": "2099-01-05", "start": "16:00", "end": "18:00", "reason": name}
    add_overtime(plant=plant, machines=[machine], data=hours, user=None)
    [stop] = add_downtime(plant=plant, machines=[machine], start="2099-01-01", end="2099-01-02", reason=name, user=None)
    records = {"calendars": calendar, "machines": machine, "job-types": job_type, "orders": order, "downtime": stop}
    pages = [f"{folder}/{record.pk}/" for folder, record in records.items()]
    return [*pages, f"orders/{one_off.pk}/", f"orders/{one_off.pk}/routes/", "orders/one-off/", "overtime/add/"]


def test_a_name_that_looks_like_markup_stays_text(client):
    plant = make_plant("works", name=HOSTILE)
    records = furnish(plant, HOSTILE)
    publish_run(run=make_run(plant), user=None)
    forms = ["orders/add/", "job-types/add/", "downtime/add/", "settings/", "settings/copy/"]
    pages = [
        visit(client, f"/plants/works/{address}") for address in [*(f"{name}/" for name in LISTS), *records, *forms]
    ]
    pages += [visit(client, "/plants/"), visit(client, f"/plants/works/{records[1]}").delete()]
    for page in pages:
        assert "&lt;img src=x" in page.html.partition("<main")[2], page.address
        assert "<img src=x" not in page.html, page.address


@pytest.mark.parametrize("name", LISTS)
def test_a_list_takes_as_many_queries_for_many_rows_as_for_one(client, name):
    plant, counts = make_plant("works"), []
    for names in ("a", "bcd"):
        for letter in names:
            furnish(plant, letter)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(f"/plants/works/{name}/").status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.parametrize("name", LISTS)
def test_an_empty_page_says_what_to_do_next(client, name):
    make_plant("works")
    advice = visit(client, f"/plants/works/{name}/").html.partition('class="empty"')[2]
    assert "add " in advice.lower()


@pytest.mark.parametrize("junk", ["", "\x00", "9" * 400, "-1", "NaN", "0001-01-01", "9999-12-31"])
def test_junk_in_every_field_is_refused_without_a_crash(client, junk):
    plant = make_plant("works")
    for address in [*furnish(plant, "a"), "downtime/add/", "orders/add/", "changeovers/", "settings/"]:
        form = visit(client, f"/plants/works/{address}")
        assert form.submit(dict.fromkeys(form.fields, junk)).status == 200
        typed = {
            name: junk
            for name in form.fields
            if name.endswith(("seconds", "day", "due", "end", "size", "from", "at", "after", "quantity"))
        }
        assert form.submit(typed).status == 200


@pytest.mark.parametrize("name", ["400", "403", "403_csrf", "404", "413", "500", "503"])
def test_an_error_page_needs_no_database(django_assert_num_queries, name):
    with django_assert_num_queries(0):
        assert "<h1>" in render_to_string(f"{name}.html")


def test_every_icon_that_a_page_asks_for_is_in_the_sprite():
    folder = Path(dashboard.__file__).parent
    sprite = set(re.findall(r'id="(\w+)"', (folder / "static/dashboard/vendor/icons/icons.svg").read_text()))
    templates = " ".join(path.read_text() for path in folder.glob("templates/**/*.html"))
    assert set(re.findall(r'{% (?:icon|empty_state|nav_link "[^"]+") "([^"]+)"', templates)) - sprite == set()
