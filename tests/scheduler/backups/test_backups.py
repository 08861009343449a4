import json
import zipfile

import pytest
from django.db import connection
from procrastinate.contrib.django.models import ProcrastinateJob

from scheduler.backups.restoring import restore_backup
from scheduler.backups.writing import write_backup
from scheduler.models import Order, Plant, Run
from scheduler.runtime.errors import StartupError
from tests.factories import make_plant_with_every_rule, make_shop
from tests.releases.sample import all_rows, fill


@pytest.fixture
def backup(transactional_db, tmp_path):
    fill()
    write_backup(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def rewrite(path, member, change):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members[member] = change(members[member])
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def from_the_future(manifest):
    manifest = json.loads(manifest)
    return json.dumps({**manifest, "migrations": [*manifest["migrations"], ["scheduler", "9999_later"]]})


def test_the_commands_move_every_row_to_the_embedded_database_and_back(processes, tmp_path):
    fill()
    before = all_rows()
    embedded = {"DATABASE_URL": "", "PETRISHOP_HOME": str(tmp_path / "home"), "PETRISHOP_POSTGRES_BIN": "bundled"}

    wrote = processes.run("backup", "there.zip")
    assert wrote.stdout == "Wrote there.zip (plants: 1, orders: 3, runs: 3, users: 1).\n"
    assert (tmp_path / "there.zip").stat().st_mode & 0o777 == 0o600
    assert processes.run("restore", "there.zip", **embedded).stderr == ""
    assert processes.run("backup", "back.zip", **embedded).stderr == ""
    Run.objects.update(name="changed")
    make_shop("later")
    restore_backup(tmp_path / "back.zip", replace=True)

    assert all_rows() == before
    assert [job.args for job in ProcrastinateJob.objects.all()] == [{"run_id": Run.objects.get(state="queued").pk}]


def test_a_restore_that_is_refused_changes_nothing(backup, tmp_path):
    Order.objects.update(quantity=9)
    before, whole = all_rows(), backup.read_bytes()
    damages = [
        (lambda: backup.write_bytes(whole[: len(whole) // 2]), "is damaged"),
        (lambda: rewrite(backup, "scheduler_user.tsv", lambda rows: b""), "is damaged"),
        (lambda: rewrite(backup, "scheduler_user.tsv", lambda rows: b"x" + rows), "Nothing was restored"),
        (lambda: rewrite(backup, "manifest.json", from_the_future), "written by a later release"),
        (backup.unlink, "Cannot read .* No such file"),
    ]
    with pytest.raises(StartupError, match="already holds data"):
        restore_backup(backup)
    for damage, reason in damages:
        backup.write_bytes(whole)
        damage()
        with pytest.raises(StartupError, match=reason):
            restore_backup(backup, replace=True)
        assert all_rows() == before


def test_a_restore_is_refused_while_a_worker_lives(backup):
    with connection.cursor() as cursor:
        cursor.execute("INSERT INTO procrastinate_workers DEFAULT VALUES")
    Plant.objects.update(name="Renamed")

    with pytest.raises(StartupError, match="Stop Petrishop"):
        restore_backup(backup, replace=True)

    assert Plant.objects.get().name == "Renamed"


def test_a_backup_that_cannot_be_written_says_why(tmp_path):
    with pytest.raises(StartupError, match="No such file or directory"):
        write_backup(tmp_path / "missing" / "backup.zip")
    with pytest.raises(StartupError, match="give the name of a file"):
        write_backup(tmp_path)


def test_the_shop_rules_are_restored(transactional_db, tmp_path):
    make_plant_with_every_rule()
    before = all_rows()
    write_backup(tmp_path / "rules.zip")
    Plant.objects.all().delete()
    restore_backup(tmp_path / "rules.zip", replace=True)
    assert all_rows() == before
