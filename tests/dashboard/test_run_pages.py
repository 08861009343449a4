import pytest

from scheduler.services.publishing import publish_run
from tests.dashboard.pages import visit
from tests.factories import make_run

pytestmark = pytest.mark.usefixtures("planner")


def test_every_page_opens(client, shop):
    for address in ["", "runs/", "floor/"]:
        assert visit(client, f"/plants/works/{address}").status == 200
    one, two = make_run(shop), make_run(shop)
    publish_run(run=one, user=None)
    tabs = [
        f"runs/{one.pk}/{tab}"
        for tab in ["", "late/", "operations/", "machines/", "dispatch/", "details/", "net/", "again/", "?by=order"]
    ]
    for address in [
        "",
        "runs/",
        "runs/new/",
        "runs/published/",
        "runs/promises/?order=SO-1",
        "floor/",
        "floor/pins/",
        "floor/reports/",
        "floor/pin/?operation=SO-1/0/10",
        "floor/report/?operation=SO-1/0/10",
        f"runs/compare/?run={one.pk}&run={two.pk}",
        *tabs,
    ]:
        assert client.get(f"/plants/works/{address}").status_code == 200, address
