"""What a release has written, every later one must open."""

import json
from pathlib import Path

import psycopg
import pytest
from django.db import connection
from django.urls import reverse

from scheduler.backups.restoring import restore_backup
from scheduler.models import Run, User
from solvers.formats.files import read_problem
from solvers.service import Options, solve
from tests.factories import PASSWORD, make_order, solve_here
from tests.releases.sample import finished_runs

HERE = Path(__file__).parent
RELEASES = ["0.1"]


@pytest.fixture
def empty_database(transactional_db, postgres):
    """Points this process at a database with no tables."""
    usual = connection.settings_dict["NAME"]
    with psycopg.connect(postgres.url(), autocommit=True) as server:
        server.execute("CREATE DATABASE empty")
        connection.close()
        connection.settings_dict["NAME"] = "empty"
        yield
        connection.close()
        connection.settings_dict["NAME"] = usual
        server.execute("DROP DATABASE empty WITH (FORCE)")


@pytest.mark.parametrize("release", RELEASES)
def test_its_backup_restores_and_can_be_worked_with(empty_database, client, release):
    restore_backup(HERE / release / "backup.zip")

    assert finished_runs() == json.loads((HERE / release / "runs.json").read_text())
    assert client.post(reverse("dashboard:login"), {"username": "admin", "password": PASSWORD}).status_code == 302
    assert User.objects.get().is_admin
    for run in Run.objects.all():
        assert client.get(reverse("dashboard:run", args=["shop", run.pk])).status_code == 200
    queued = Run.objects.get(state="queued")
    assert solve_here(queued).has_schedule
    assert make_order(queued.plant, "NEW").pk == 4


@pytest.mark.parametrize("release", RELEASES)
def test_its_problem_file_is_read_and_solved(release):
    problem = read_problem((HERE / release / "problem.json").read_bytes())

    assert [lot.pieces for lot in problem.lots] == [4, 4, 2, 1]
    assert solve(problem, Options(solver="dispatch")).has_schedule
