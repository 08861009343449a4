import http.client
import os
import signal
import socket
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandParser

from scheduler.management.arguments import whole_number
from scheduler.runtime.database import database_in_use, embedded_server
from scheduler.runtime.errors import StartupError
from scheduler.runtime.home import home_folder, make_home
from scheduler.runtime.locks import locked_if_free
from scheduler.runtime.ports import listen_on_loopback
from scheduler.runtime.safety import require_safe_settings
from scheduler.runtime.supervisor import Service, Supervisor, run_once


class Command(BaseCommand):
    help = "Start the database, the web server and workers on this machine, until Ctrl-C."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--demo", action="store_true", help="load the demo plants")
        parser.add_argument("--port", type=whole_number(1, 65535), default=8000, help="on loopback (default: 8000)")
        parser.add_argument("--workers", type=whole_number(0, 64), default=1, help="runs solved at once (default: 1)")

    def handle(self, *, demo: bool, port: int, workers: int, **options: Any) -> None:
        if os.environ.get("PETRISHOP_URL"):
            require_safe_settings(allow_http=True)
        address = os.environ.get("PETRISHOP_URL") or f"http://127.0.0.1:{port}"
        _stop_on_signals()
        with suppress(KeyboardInterrupt), _only_one(address), listen_on_loopback(port) as listener, database_in_use():
            run_once(["setup", "--demo"] if demo else ["setup"])
            supervisor = Supervisor(_services(address, listener, workers), embedded_server())
            with supervisor.running():
                while not _is_healthy(port):
                    supervisor.tend()
                self.stdout.write(f"Petrishop is running at {address} (Ctrl-C stops it)")
                self.stdout.flush()
                while True:
                    supervisor.tend()


def _stop_on_signals() -> None:
    """Stop on these as on SIGTERM. A shell starts its background jobs with SIGINT ignored."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As it is under `nohup`.
        signal.signal(signal.SIGHUP, signal.default_int_handler)


@contextmanager
def _only_one(address: str) -> Iterator[None]:
    home = home_folder()
    make_home(home)
    path = home / "up.lock"
    with locked_if_free(path) as lock:
        if lock is None:
            raise StartupError(f"Petrishop is already running at {path.read_text()} with the data in {home}.")
        path.write_text(f"{address} (process {os.getpid()})")
        yield


def _services(address: str, listener: socket.socket, workers: int) -> list[Service]:
    """We hold the socket, so requests wait instead of failing while the web server restarts."""
    defaults = {
        "PETRISHOP_LOG_FORMAT": "text" if os.isatty(2) else "json",
        "PETRISHOP_LOG_LEVEL": "warning" if os.isatty(2) else "info",
        "PETRISHOP_SOLVER_THREADS": str(max(1, settings.PETRISHOP_SOLVER_THREADS // max(1, workers))),
    }
    environment = {**defaults, **os.environ, "PETRISHOP_URL": address}
    web = Service(["web", f"--bind=fd://{listener.fileno()}", "--supervised"], environment, (listener.fileno(),))
    return [web, *(Service(["worker"], environment) for _ in range(workers))]


def _is_healthy(port: int) -> bool:
    try:
        with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=5)) as web:
            web.request("GET", "/healthz")
            return web.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
