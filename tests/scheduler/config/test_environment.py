import os
import runpy
from functools import partial

import pytest

from scheduler.config import environment, settings
from scheduler.runtime.errors import StartupError

address = partial(environment.address, default="")
number = partial(environment.number, default=1)


@pytest.mark.parametrize(
    ("read", "value"),
    [
        *((number, value) for value in ("20 MB", "0", "-1", "1.5")),
        *(
            (address, value)
            for value in ("plan.example.com", "ftp://a", "https://a/path", "https://a:port", "http://[")
        ),
        (environment.flag, "perhaps"),
        (environment.networks, "192.168.10.0/24, erp.example.com"),
    ],
)
def test_a_bad_value_is_refused_by_name(monkeypatch, read, value):
    monkeypatch.setenv("PETRISHOP_SOMETHING", value)

    with pytest.raises(StartupError, match="PETRISHOP_SOMETHING must be"):
        read("PETRISHOP_SOMETHING")


def test_a_database_address_keeps_its_options_and_escapes():
    database = environment.database("postgres://plan:p%40ss@db.example.com:6432/shop?sslmode=require")

    assert [database[key] for key in ("USER", "PASSWORD", "HOST", "PORT", "NAME")] == [
        "plan",
        "p@ss",
        "db.example.com",
        "6432",
        "shop",
    ]
    assert database["OPTIONS"]["sslmode"] == "require"


@pytest.mark.parametrize(
    "url",
    [
        "sqlite:///hunter2.db",
        "mysql://me:hunter2@db/shop",
        "postgresql://me:hunter2@db",
        "postgresql://me:a@hunter2@db/shop",
        "postgresql://me:hunter2/a@db/shop",
    ],
)
def test_a_bad_database_address_is_not_repeated(url):
    with pytest.raises(StartupError, match="DATABASE_URL must look like") as refusal:
        environment.database(url)

    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(("cores", "chosen", "threads"), [(8, "", 8), (384, "", 256), (8, "300", 256)])
def test_a_run_gets_no_more_threads_than_a_solver_takes(monkeypatch, tmp_path, cores, chosen, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(cores))
    monkeypatch.setenv("PETRISHOP_SOLVER_THREADS", chosen)
    monkeypatch.setenv("PETRISHOP_HOME", str(tmp_path))

    assert runpy.run_path(settings.__file__)["PETRISHOP_SOLVER_THREADS"] == threads
