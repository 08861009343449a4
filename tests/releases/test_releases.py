"""What a release has written, every later one must open. A folder is named after the release's last migration."""

import json
from datetime import timedelta
from pathlib import Path

import psycopg
import pytest
import time_machine
from django.db import connection
from django.urls import reverse

from scheduler.backups.restoring import restore_backup
from scheduler.models import Advice, Plant, Quote, Run
from scheduler.services.runs.advice import apply_advice
from scheduler.services.runs.quotes import accept_quote
from solvers.formats.documents import parse_problem, parse_result
from solvers.formats.files import read_problem
from solvers.service import Options, solve
from solvers.verify import verify
from tests.factories import MONDAY, PASSWORD, at, make_order
from tests.releases.seen import differences, everything_seen
from tests.run_factories import make_run, solve_here

HERE = Path(__file__).parent
RELEASES = ["0001", "0009", "0018"]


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
@time_machine.travel(MONDAY - timedelta(days=30))  # Their pins are still to come.
def test_its_backup_restores_and_can_be_worked_with(empty_database, client, release):
    restore_backup(HERE / release / "backup.zip")

    released, now = json.loads((HERE / release / "seen.json").read_text()), everything_seen()
    for run in [address.removesuffix("/problem") for address in released if address.endswith("/problem")]:
        problem, result = now[f"{run}/problem"], now[f"{run}/result"]
        verify(parse_problem(problem), parse_result(result))
        if any("lots" in order for order in problem["orders"]):
            # Its begun lots are now listed, each with its one route, so the problem is worded differently.
            del released[f"{run}/problem"]
            for operation in released[f"{run}/result"]["operations"]:
                del operation["route"]
    assert list(differences(released, now)) == []
    assert client.post(reverse("dashboard:login"), {"username": "admin", "password": PASSWORD}).status_code == 302
    for run in Run.objects.all():
        assert client.get(reverse("dashboard:run", args=[run.plant.code, run.pk])).status_code == 200
    queued = Run.objects.get(state="queued")
    assert solve_here(queued).has_schedule
    make_order(queued.plant, "NEW")
    for plant in Plant.objects.all():
        assert make_run(plant, start=MONDAY.replace(hour=1)).has_schedule


@time_machine.travel(at(0, 5, day=1))
def test_its_open_quote_and_advice_can_still_be_taken(empty_database):
    # Six orders of a day each begin on Tuesday. A Saturday leaves one late, not two. A seventh ends on Wednesday.
    restore_backup(HERE / "0018" / "backup.zip")

    quote = Quote.objects.get()
    order = accept_quote(quote=quote, user=None, option="harmless")
    quote.refresh_from_db()
    assert solve_here(quote.draft).orders.get(order=order).finish == at(16, day=9)
    option = Advice.objects.get().options.first()
    assert solve_here(apply_advice(option=option, user=None)).late_orders == 1


@pytest.mark.parametrize(("release", "pieces"), [("0001", [4, 4, 2, 1]), ("0009", [75, 50, 50, 3])])
def test_its_problem_file_is_read_and_solved(release, pieces):
    problem = read_problem((HERE / release / "problem.json").read_bytes())

    assert [lot.pieces for lot in problem.lots] == pieces
    assert solve(problem, Options(solver="dispatch")).has_schedule


def test_its_result_file_is_read_and_holds():
    problem = read_problem((HERE / "0009" / "problem.json").read_bytes())
    result = parse_result(json.loads((HERE / "0009" / "result.json").read_text()))

    verify(problem, result)
    assert len(result.operations) == 3 * 4 + 1
