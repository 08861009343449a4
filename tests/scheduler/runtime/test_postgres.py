import os

import psycopg
import pytest

from scheduler.runtime import binaries
from scheduler.runtime.errors import StartupError
from scheduler.runtime.home import stored_secret_key
from scheduler.runtime.postgres import EmbeddedPostgres


@pytest.mark.parametrize("programs", ["", "bundled"], ids=["preferred", "bundled"])
def test_the_last_user_stops_the_server_and_a_stale_pid_file_does_not_block_the_next(tmp_path, monkeypatch, programs):
    monkeypatch.setenv("PETRISHOP_POSTGRES_BIN", programs)
    home = tmp_path / ("a long name, with spaces " * 6)
    first, second = (EmbeddedPostgres(home, throwaway=True) for _ in range(2))
    with first.in_use():
        with second.in_use(), psycopg.connect(second.url()) as connection:
            connection.execute("CREATE TABLE kept AS SELECT upper('é') AS letter")
        assert first.is_running()
        assert first.sockets.stat().st_mode & 0o777 == 0o700
    assert not first.is_running()

    (first.data / "postmaster.pid").write_text(f"{os.getpid()}\n")
    monkeypatch.delenv("PETRISHOP_POSTGRES_BIN")  # The data folder's own version decides from now on.
    with first.in_use(), psycopg.connect(first.url()) as connection:
        assert connection.execute("SELECT letter FROM kept").fetchall() == [("É",)]
        assert connection.execute("SHOW listen_addresses").fetchall() == [("",)]


@pytest.mark.parametrize(
    ("name", "explanation"),
    [("PG_VERSION", "written by PostgreSQL 12, which is not at hand"), ("notes", "left as it is")],
)
def test_a_data_folder_that_is_not_ours_is_explained_and_left_alone(tmp_path, name, explanation):
    server = EmbeddedPostgres(tmp_path)
    server.data.mkdir()
    (server.data / name).write_text("12\n")

    with pytest.raises(StartupError, match=explanation), server.in_use():
        pass

    assert {path.name: path.read_text() for path in server.data.iterdir()} == {name: "12\n"}


def test_a_named_folder_is_used_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setenv("PETRISHOP_POSTGRES_BIN", "bundled")
    bundled = binaries.preferred()
    (tmp_path / "PG_VERSION").write_text("15\n")

    monkeypatch.setenv("PETRISHOP_POSTGRES_BIN", str(bundled.folder))
    assert binaries.preferred() == (18, bundled.folder.resolve())
    with pytest.raises(StartupError, match=r"written by PostgreSQL 15, which is not at hand \(found: 18\)"):
        binaries.for_data(tmp_path)

    monkeypatch.setenv("PETRISHOP_POSTGRES_BIN", str(tmp_path))
    with pytest.raises(StartupError, match="has no `postgres` of version 15 or later"):
        binaries.preferred()


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    key = stored_secret_key(tmp_path / "home")

    assert len(key) >= 50
    assert stored_secret_key(tmp_path / "home") == key
    assert (tmp_path / "home" / "secret-key").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(("url", "remedy"), [("", "Set PETRISHOP_HOME"), ("dbname=shop", "SECRET_KEY is not set")])
def test_a_key_that_cannot_be_stored_gets_the_remedy_that_fits(tmp_path, monkeypatch, url, remedy):
    monkeypatch.setenv("DATABASE_URL", url)
    (tmp_path / "file").touch()

    with pytest.raises(StartupError, match=remedy):
        stored_secret_key(tmp_path / "file" / "home")
