"""The embedded PostgreSQL server: private to its owner, on a unix socket only.

Any number of commands use it at once. The first one starts it and the last one stops it.
"""

import hashlib
import os
import shutil
import signal
import stat
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

from scheduler.runtime import binaries
from scheduler.runtime.account import as_server_account, is_root, server_account
from scheduler.runtime.errors import StartupError
from scheduler.runtime.home import make_home
from scheduler.runtime.locks import is_locked, locked, locked_if_free
from scheduler.runtime.parent import end_with_parent

NAME = "petrishop"
PORT = 5432  # Only names the socket file: nothing listens on the network.
PATIENCE_SECONDS = 120
POLL_SECONDS = 0.03


class EmbeddedPostgres:
    """The server whose data is under `home`. A `throwaway` one skips fsync, and ends with the process that made it."""

    def __init__(self, home: Path, *, throwaway: bool = False) -> None:
        self.home = home
        self.throwaway = throwaway
        self.data = home / "postgres"
        self.log = home / "postgres.log"
        # A socket's path is limited to about 100 bytes, so it cannot live under `home`.
        self.sockets = Path("/tmp", f"petrishop-{os.geteuid()}-{hashlib.sha256(bytes(home)).hexdigest()[:12]}")
        # Every process of the server inherits this lock, so it is free exactly when all of them are gone.
        self._alive_lock = home / "postgres-alive.lock"
        self._control_lock = home / "postgres-control.lock"
        self._users_lock = home / "postgres-users.lock"
        self._process: subprocess.Popen[bytes] | None = None

    def url(self, database: str = NAME) -> str:
        return f"postgresql://{NAME}@{str(self.sockets).replace('/', '%2F')}:{PORT}/{database}"

    @contextmanager
    def in_use(self) -> Iterator[None]:
        make_home(self.home)
        try:
            with locked(self._users_lock, shared=True):
                self.start()
                yield
        finally:
            with locked(self._control_lock):
                if not is_locked(self._users_lock):
                    self.stop()

    def is_running(self) -> bool:
        if self._process:
            self._process.poll()  # Reaps a server that has died.
        return is_locked(self._alive_lock)

    def start(self) -> None:
        """Return once the server takes connections, creating and starting it if need be."""
        make_home(self.home)
        with locked(self._control_lock):
            if not self.data.exists():
                self._create()
            self._wait_until_ready()

    def stop(self) -> None:
        if self.is_running():
            with suppress(FileNotFoundError, ProcessLookupError):
                pid = int((self.data / "postmaster.pid").read_text().split()[0])
                os.kill(pid, signal.SIGQUIT if self.throwaway else signal.SIGINT)
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.is_running() and time.monotonic() < deadline:
            time.sleep(POLL_SECONDS)
        if self._process:
            self._process.wait(PATIENCE_SECONDS)
        with suppress(OSError):
            self.sockets.rmdir()

    def _create(self) -> None:
        """Build the cluster aside and rename it, so that an interrupted start leaves no half-made one."""
        programs = binaries.preferred()
        staged = self.home / "postgres.new"
        shutil.rmtree(staged, ignore_errors=True)
        staged.mkdir(mode=0o700)
        os.chown(staged, *server_account())
        options = [f"--username={NAME}", "--auth=trust", "--encoding=UTF8", *programs.locale_options]
        options += ["--no-sync"] if self.throwaway else []
        if self._launch(programs.folder / "initdb", staged, options).wait():
            raise self._failure("could not be created")
        staged.rename(self.data)

    def _make_socket_folder(self) -> None:
        user, group = server_account()
        with suppress(FileExistsError):
            self.sockets.mkdir(mode=0o700)
            os.chown(self.sockets, user, group)
        found = self.sockets.lstat()
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != user or found.st_mode & 0o077:
            raise StartupError(f"{self.sockets} is not private to the database's account. Remove it and try again.")

    def _wait_until_ready(self) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        launched = False
        while not (self.is_running() and self._is_ready()):
            if time.monotonic() > deadline or (launched and not self.is_running()):
                raise self._failure("did not start")
            launched = launched or self._launch_server_if_gone()
            time.sleep(POLL_SECONDS)

    def _is_ready(self) -> bool:
        try:
            with psycopg.connect(self.url("postgres"), autocommit=True, connect_timeout=5) as connection:
                if not connection.execute("SELECT 1 FROM pg_database WHERE datname = %s", [NAME]).fetchone():
                    connection.execute(f"CREATE DATABASE {NAME}")
        except psycopg.OperationalError:
            return False
        return True

    def _launch_server_if_gone(self) -> bool:
        with locked_if_free(self._alive_lock) as lock:
            if lock is None:
                return False
            programs = binaries.for_data(self.data)
            self._make_socket_folder()
            # After a crash these may name a process id that now belongs to something else.
            (self.data / "postmaster.pid").unlink(missing_ok=True)
            (self.sockets / f".s.PGSQL.{PORT}.lock").unlink(missing_ok=True)
            settings = {"listen_addresses": "", "port": PORT, "unix_socket_directories": self.sockets, "jit": "off"}
            settings |= {"log_checkpoints": "off", "log_min_error_statement": "panic", "log_error_verbosity": "terse"}
            if self.throwaway:
                settings |= {"fsync": "off", "full_page_writes": "off"}
            options = [f"--{name}={value}" for name, value in settings.items()]
            self._process = self._launch(programs.folder / "postgres", self.data, options, keep=(lock,))
            return True

    def _launch(
        self, program: Path, folder: Path, options: list[str], keep: tuple[int, ...] = ()
    ) -> subprocess.Popen[bytes]:
        with self.log.open("ab") as log, _reachable(folder) as (name, descriptors):
            return subprocess.Popen(
                [program, "-D", name, *options],
                cwd="/",
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                pass_fds=keep + descriptors,
                start_new_session=True,  # Ctrl-C must reach the database last, after those who write to it.
                preexec_fn=(lambda: end_with_parent(signal.SIGQUIT)) if self.throwaway else None,
                **as_server_account(),
            )

    def _failure(self, what: str) -> StartupError:
        last_lines = "\n".join(self.log.read_text(errors="replace").splitlines()[-5:])
        return StartupError(f"The embedded database {what}. The end of {self.log} says:\n{last_lines}")


@contextmanager
def _reachable(folder: Path) -> Iterator[tuple[Path, tuple[int, ...]]]:
    """A name by which the server's account reaches the folder, and the descriptors that it must inherit for that.

    That account may not pass through root's folders. Going through /proc, no parent folder has to be opened up.
    """
    if not (is_root() and sys.platform == "linux"):
        yield folder, ()
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        yield Path(f"/proc/self/fd/{descriptor}"), (descriptor,)
    finally:
        os.close(descriptor)
