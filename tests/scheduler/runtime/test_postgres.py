import os

import psycopg
import pytest

from scheduler.runtime.errors import StartupError
from scheduler.runtime.home import stored_secret_key
from scheduler.runtime.postgres import EmbeddedPostgres


def test_the_last_user_stops_the_server_and_a_stale_pid_file_does_not_block_the_next(tmp_path):
    home = tmp_path / ("a long name, with spaces " * 6)
    first, second = (EmbeddedPostgres(home, throwaway=True) for _ in range(2))
    with first.in_use():
        with second.in_use(), psycopg.connect(second.url()) as connection:
            connection.execute("CREATE TABLE kept AS SELECT upper('é') AS letter")
        assert first.is_running()
        assert first.sockets.stat().st_mode & 0o777 == 0o700
    assert not first.is_running()

    (first.data / "postmaster.pid").write_text(f"{os.getpid()}\n")
    with first.in_use(), psycopg.connect(first.url()) as connection:
        assert connection.execute("SELECT letter FROM kept").fetchall() == [("É",)]
        assert connection.execute("SHOW listen_addresses").fetchall() == [("",)]


@pytest.mark.parametrize(
    ("name", "explanation"),
    [("PG_VERSION", "written by PostgreSQL 16, but this release embeds PostgreSQL 18"), ("notes", "left as it is")],
)
def test_a_data_folder_that_is_not_ours_is_explained_and_left_alone(tmp_path, name, explanation):
    server = EmbeddedPostgres(tmp_path)
    server.data.mkdir()
    (server.data / name).write_text("16\n")

    with pytest.raises(StartupError, match=explanation), server.in_use():
        pass

    assert {path.name: path.read_text() for path in server.data.iterdir()} == {name: "16\n"}


def test_the_secret_key_is_made_once_and_kept_private(tmp_path):
    key = stored_secret_key(tmp_path / "home")

    assert len(key) >= 50
    assert stored_secret_key(tmp_path / "home") == key
    assert (tmp_path / "home" / "secret-key").stat().st_mode & 0o777 == 0o600
