"""Petrishop as `up` serves it from a checkout, on loopback and with a database that is thrown away afterwards.

Only the commands, the pages and the REST API are used, so the checkout may be an earlier release.
"""

import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from json import dumps, loads
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

import psutil

POLL_SECONDS = 0.02
RUN_BYTES = """
from django.db import connection
with connection.cursor() as cursor:
    tables = "pg_class WHERE relkind = 'r' AND relname ^@ 'scheduler_run'"
    cursor.execute(f"SELECT sum(pg_total_relation_size(oid)) FROM {tables}")
    print(cursor.fetchone()[0])
"""


class Answer(NamedTuple):
    content: bytes
    location: str


class Refused(Exception):
    def __init__(self, request: str, status: int, content: bytes) -> None:
        super().__init__(f"{request} gave {status}: {content[:300]!r}")
        self.status = status


class Site:
    def __init__(self, checkout: Path, home: Path) -> None:
        with socket.create_server(("127.0.0.1", 0)) as listener:
            self.port = listener.getsockname()[1]
        self.checkout = checkout
        self.home = home
        self.cookies: dict[str, str] = {}
        self.token = ""
        self.environment = {name: value for name, value in os.environ.items() if name != "DATABASE_URL"} | {
            "PYTHONPATH": str(checkout),
            "PETRISHOP_HOME": str(home),
            "PETRISHOP_LOG_LEVEL": "error",
            "PETRISHOP_ADMIN_PASSWORD": secrets.token_hex(12),
            "PETRISHOP_MAX_REQUESTS_PER_MINUTE": "1000000",
            "PETRISHOP_MAX_UPLOAD_BYTES": str(200 * 2**20),
        }
        self.up = subprocess.Popen(
            [sys.executable, "manage.py", "up", f"--port={self.port}"],
            cwd=checkout,
            env=self.environment,
            stdout=subprocess.DEVNULL,
        )

    def log_in(self) -> None:
        wait_until(self._is_healthy)
        self.token = self.command("token", "benchmark", "--role=admin").strip()
        self.page("/login/")
        self.submit("/login/", username="admin", password=self.environment["PETRISHOP_ADMIN_PASSWORD"])

    def _is_healthy(self) -> bool:
        if self.up.poll() is not None:
            sys.exit("Petrishop did not start.")
        with suppress(OSError, Refused):
            return bool(self.page("/healthz"))
        return False

    def python(self, *arguments: object) -> str:
        words = [sys.executable, *map(str, arguments)]
        ended = subprocess.run(
            words, cwd=self.checkout, env=self.environment, text=True, capture_output=True, check=False
        )
        if ended.returncode:
            sys.exit(ended.stderr)
        return ended.stdout

    def command(self, *arguments: object) -> str:
        return self.python("manage.py", *arguments)

    def send(self, method: str, path: str, body: bytes | None, headers: dict[str, str]) -> Answer:
        line = HTTPConnection("127.0.0.1", self.port)
        try:
            line.request(method, path, body, headers)
            response = line.getresponse()
            content = response.read()
        finally:
            line.close()
        if response.status >= 400:
            raise Refused(f"{method} {path}", response.status, content)
        for header in response.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: cookie.value for name, cookie in SimpleCookie(header).items()}
        return Answer(content, response.headers.get("Location", ""))

    def rest(self, path: str, body: object = None, content_type: str = "application/json") -> Any:
        """A GET, or a POST if there is a body. An answer in JSON is parsed."""
        headers = self.as_program() | {"Content-Type": content_type}
        encoded = body if body is None or isinstance(body, bytes) else dumps(body).encode()
        content = self.send("GET" if body is None else "POST", f"/api/v1/{path}", encoded, headers).content
        return loads(content) if content.startswith((b"{", b"[")) else content

    def page(self, path: str) -> bytes:
        return self.send("GET", path, None, self._as_browser()).content

    def submit(self, path: str, accept: str = "text/html", **fields: object) -> Answer:
        headers = {"Content-Type": "application/x-www-form-urlencoded", "X-CSRFToken": self.cookies["csrftoken"]}
        return self.send("POST", path, urlencode(fields).encode(), self._as_browser() | headers | {"Accept": accept})

    def as_program(self) -> dict[str, str]:
        return {"Authorization": f"Bearer {self.token}"}

    def _as_browser(self) -> dict[str, str]:
        return {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}

    def run_bytes(self) -> int:
        """The size of the tables that hold runs, with their indexes."""
        return int(self.command("shell", "--verbosity=0", "--command", RUN_BYTES))

    def memory_bytes(self) -> int:
        """Of the web server and the workers. A page of memory that processes share counts once."""
        total = 0
        for process in [psutil.Process(self.up.pid), *psutil.Process(self.up.pid).children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                total += 0 if "postgres" in process.name() else process.memory_full_info().pss
        return total

    def wait_until_idle(self) -> None:
        """Until its processes use less than a twentieth of a core. A worker first loads its solvers."""

        def seconds() -> float:
            total = 0.0
            for process in psutil.Process(self.up.pid).children(recursive=True):
                with suppress(psutil.NoSuchProcess):
                    total += sum(process.cpu_times()[:2])
            return total

        while True:
            before = seconds()
            time.sleep(2)
            if abs(seconds() - before) < 0.1:
                return


@contextmanager
def served(checkout: Path) -> Iterator[Site]:
    with tempfile.TemporaryDirectory() as home:
        Path(home).chmod(0o755)
        site = Site(checkout, Path(home))
        with site.up:
            try:
                site.log_in()
                yield site
            finally:
                site.up.terminate()


def wait_until(condition: Callable[[], Any]) -> Any:
    while not (outcome := condition()):
        time.sleep(POLL_SECONDS)
    return outcome
