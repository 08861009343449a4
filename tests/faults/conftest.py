import pytest

from scheduler.services.access.tokens import create_token
from scheduler.services.records.plants import create_plant
from tests.factories import MONDAY, make_user
from tests.faults.site import Site, job_shop
from tests.processes import free_port


@pytest.fixture
def admin(transactional_db):
    return make_user("admin")


@pytest.fixture
def plant(admin):
    data = {"code": "shop", "name": "Shop", "time_zone": "UTC"}
    return create_plant(data=data, user=admin, problem=job_shop(), origin=MONDAY)


@pytest.fixture
def site(processes, admin):
    """A real web server, called with the admin's token."""
    _, token = create_token(user=admin, name="tests", role="admin")
    site = Site(free_port(), token)
    site.start(processes)
    return site
