from io import StringIO

import pytest
from django.core.management import call_command

from scheduler.services.access.tokens import create_token
from tests.factories import make_plant, make_user
from tests.scheduler.connectors.factory import USER, Factory, Server
from tests.scheduler.connectors.tryton_server import PASSWORD


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("tryton")) as server:
        for step in (Factory.found_company, Factory.furnish):
            with server.admin() as session:
                step(Factory(session))
        server.remember()
        yield server


@pytest.fixture
def tryton(server):
    server.forget_changes()
    with server.admin() as session:
        session.call("ir.translation", "create", [{"name": "-", "lang": "en", "type": "view"}])  # Empties its cache.
        yield Factory(session)


@pytest.fixture
def plant(transactional_db):
    return make_plant("works", time_zone="Europe/Berlin")


@pytest.fixture
def secrets(plant, server):
    """The least that a sync needs: a planner's token for one plant, and a user of the group Production."""
    _, token = create_token(user=make_user(), name="Tryton", role="planner", plants=["works"])
    tryton = {"TRYTON_URL": server.url, "TRYTON_USER": USER, "TRYTON_PASSWORD": PASSWORD}
    return {"PETRISHOP_TOKEN": token, "PETRISHOP_PLANT": "works", **tryton}


@pytest.fixture
def sync(secrets, tryton, live_server, monkeypatch):
    """Runs the command in this process, by default without a replan, and gives the lines that it printed."""
    for name, value in secrets.items():
        monkeypatch.setenv(name, value)

    def run(*arguments, replan=False):
        printed = StringIO()
        arguments += () if replan else ("--no-replan",)
        call_command("sync", "tryton", f"--url={live_server.url}", *arguments, stdout=printed)
        return printed.getvalue().splitlines()

    return run
