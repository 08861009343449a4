"""The web server."""

import logging
from importlib import import_module
from typing import Any

from django.conf import settings
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from scheduler.api.gateway import Gateway
from scheduler.runtime.collector import collect_seldom
from scheduler.runtime.connections import LONGEST_ADDRESS, ConnectionCounts, TimeoutWorker

THREADS = 4  # That run Django.
WAITING_THREADS = 200  # That talk to clients. They are started as needed.


def prepare_to_serve() -> None:
    """Import every view before forking, so that no first request waits for it."""
    import_module(settings.ROOT_URLCONF)
    collect_seldom()


class SharedLog(Logger):
    """Sends gunicorn's own messages through our log format."""

    def setup(self, cfg: Any) -> None:
        self.loglevel = logging.getLogger().level
        self.error_log.propagate = True


class WebServer(BaseApplication):
    def __init__(self, *, bind: str, processes: int) -> None:
        self.options = {
            "bind": [bind],
            "workers": processes,
            "worker_class": TimeoutWorker,
            "threads": WAITING_THREADS,
            "pre_fork": ConnectionCounts(processes).assign_place,
            "preload_app": True,
            "timeout": 120,
            "graceful_timeout": 20,
            "limit_request_line": LONGEST_ADDRESS,
            "logger_class": SharedLog,
            "control_socket_disable": True,
            "forwarded_allow_ips": "",  # Django decides whom to believe: see PETRISHOP_PROXIES.
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Gateway:
        application = Gateway(THREADS)
        prepare_to_serve()
        return application
