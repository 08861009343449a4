import io
import json
import subprocess
import sys

import pytest
from django.core.management import call_command

from scheduler.models import User
from scheduler.runtime.errors import StartupError
from scheduler.runtime.safety import require_safe_settings
from tests.processes import MANAGE, Processes


@pytest.fixture
def commands(tmp_path):
    return Processes(tmp_path, PETRISHOP_HOME=str(tmp_path / "home"), PETRISHOP_URL="", PETRISHOP_SECRET_KEY="")


def test_solve_needs_no_data_folder_and_reads_from_the_callers_folder(commands, tmp_path):
    (tmp_path / "shop.txt").write_text("1 2\n0 3 1 2\n")

    solved = commands.run(
        "solve", "shop.txt", "--format=jobshop", "--solver=dispatch", "--json", DATABASE_URL="nonsense"
    )

    assert json.loads(solved.stdout)["makespan"] == 5
    assert not (tmp_path / "home").exists()


def test_the_default_settings_pass_the_deployment_checks(commands):
    checked = commands.run("check", "--deploy", "--fail-level=WARNING")

    assert checked.returncode == 0, checked.stderr


def test_the_web_server_names_every_unsafe_setting(commands):
    unsafe = {"DEBUG": "1", "URL": "http://plan.example.com", "ALLOWED_HOSTS": "*", "SECRET_KEY": "hunter2"}

    refused = commands.run("web", DATABASE_URL="dbname=unused", **{f"PETRISHOP_{k}": v for k, v in unsafe.items()})

    assert refused.returncode == 1
    assert [line.split()[1] for line in refused.stderr.splitlines()[1:]] == [f"PETRISHOP_{name}" for name in unsafe]
    assert "hunter2" not in refused.stderr


def test_a_database_that_cannot_be_reached_is_explained_in_a_line(commands, tmp_path):
    refused = commands.run("token", "erp", DATABASE_URL=f"host={tmp_path} dbname=shop password=hunter2")

    assert (refused.returncode, refused.stdout, len(refused.stderr.splitlines())) == (1, "", 1)
    assert refused.stderr.startswith("Cannot reach the database in DATABASE_URL")
    assert "hunter2" not in refused.stderr


def test_a_shared_database_needs_a_shared_key(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "dbname=unused")
    require_safe_settings(allow_http=True)
    monkeypatch.delenv("PETRISHOP_SECRET_KEY")

    with pytest.raises(StartupError, match="PETRISHOP_SECRET_KEY is not set"):
        require_safe_settings(allow_http=True)


def test_the_web_application_loads_no_solver_engine():
    script = (
        "import django, sys; django.setup(); import scheduler.config.urls; "
        "print(sorted({'numba', 'ortools'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=MANAGE.parent, text=True) == "[]\n"


def test_setup_creates_the_admin_once_and_prints_no_chosen_password(db, monkeypatch):
    output = io.StringIO()
    monkeypatch.setenv("PETRISHOP_ADMIN_PASSWORD", "admin")
    with pytest.raises(StartupError, match="too short"):
        call_command("setup", stdout=output)

    for password in ("first and lasting", "second and ignored"):
        monkeypatch.setenv("PETRISHOP_ADMIN_PASSWORD", password)
        call_command("setup", stdout=output)

    admin = User.objects.get()
    assert admin.is_admin
    assert admin.check_password("first and lasting")
    assert "lasting" not in output.getvalue()


def test_a_token_has_the_planners_role_unless_told_otherwise(db):
    admin = User.objects.create_user("admin", role="admin")

    call_command("token", "erp", stdout=io.StringIO())
    call_command("token", "set-up", "--role=admin", stdout=io.StringIO())

    assert dict(admin.tokens.values_list("name", "role")) == {"erp": "planner", "set-up": "admin"}
