"""What all tests share. PostgreSQL starts only when a selected test asks for a database."""

import shutil

import pytest
from django.db import connection
from hypothesis import HealthCheck, settings

from scheduler.runtime.home import home_folder
from scheduler.runtime.postgres import EmbeddedPostgres
from tests.processes import Processes

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=50, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="count a skipped test as a failure")
    parser.addoption("--tryton", action="store_true", help="also test against a real Tryton server, installed once")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--tryton"):
        config.hook.pytest_deselected(items=[item for item in items if item.get_closest_marker("tryton")])
        items[:] = [item for item in items if not item.get_closest_marker("tryton")]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    return _forbid_skip((yield), item.config)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    return _forbid_skip((yield), collector.config)


def _forbid_skip(report, config):
    if report.skipped and config.getoption("--no-skips"):
        report.outcome = "failed"
        report.longrepr = f"Skips are not allowed here: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def no_invalid_candidates(caplog):
    """A solve survives an engine's invalid schedule, but a test must not, unless it clears the log."""
    yield
    assert [record.message for record in caplog.get_records("call") if record.name == "solvers.search.state"] == []


@pytest.fixture(scope="session")
def postgres():
    server = EmbeddedPostgres(home_folder(), throwaway=True)
    with server.in_use():
        yield server
    shutil.rmtree(server.home)
    shutil.rmtree(server.sockets, ignore_errors=True)


@pytest.fixture(scope="session")
def django_db_modify_db_settings(postgres):
    """pytest-django asks for this just before it creates the test database."""


@pytest.fixture(autouse=True)
def _reports_on_any_date(settings):
    """Tests work on fixed dates, which may not have come yet."""
    settings.PETRISHOP_MAX_CLOCK_DRIFT_SECONDS = 100 * 365 * 24 * 3600


@pytest.fixture(autouse=True)
def _empty_queue(request):
    """The queue's tables are not Django's, so they survive the flush that follows a transactional test."""
    marker = request.node.get_closest_marker("django_db")
    commits = {"transactional_db", "live_server"} & set(request.fixturenames)
    if not (commits or (marker and marker.kwargs.get("transaction"))):
        yield
        return
    request.getfixturevalue("transactional_db")
    yield
    with connection.cursor() as cursor:
        cursor.execute("TRUNCATE procrastinate_jobs, procrastinate_workers CASCADE")


@pytest.fixture
def processes(transactional_db, postgres, tmp_path):
    """Starts real Petrishop commands on the test database, and ends them after the test."""
    with Processes(tmp_path, DATABASE_URL=postgres.url(connection.settings_dict["NAME"])) as started:
        yield started


@pytest.fixture
def worker(processes):
    """A real worker, which solves runs and delivers webhooks (to loopback too)."""
    return processes.start("worker", PETRISHOP_WEBHOOK_ALLOWED_NETWORKS="127.0.0.0/8")
