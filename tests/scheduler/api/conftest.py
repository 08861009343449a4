import pytest
from django.db import transaction
from django.test import override_settings

from tests.factories import make_shop
from tests.scheduler.api.client import Api
from tests.scheduler.api.world import World


@pytest.fixture
def api(db):
    return Api("planner")


@pytest.fixture
def admin(db):
    return Api("admin")


@pytest.fixture
def shop(db):
    return make_shop("works", time_zone="Europe/Berlin")


@pytest.fixture(scope="module")
def _world(django_db_setup, django_db_blocker):
    """Built once for a module, in a transaction that never commits: so no worker can see its jobs."""
    with django_db_blocker.unblock(), transaction.atomic():
        with override_settings(PETRISHOP_MAX_CLOCK_DRIFT_SECONDS=10**10):  # Its reports are on fixed dates.
            world = World()
        yield world
        transaction.set_rollback(True)


@pytest.fixture
def world(_world, db):
    return _world
