import pytest

from tests.factories import make_shop, make_user


@pytest.fixture
def planner(db, client):
    """`client` is logged in as this planner."""
    user = make_user("planner", "paula")
    client.force_login(user)
    return user


@pytest.fixture
def shop(db):
    return make_shop("works", time_zone="Europe/Berlin")
