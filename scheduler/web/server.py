"""gunicorn, with its asyncio worker, in front of the gateway."""

import logging
from importlib import import_module
from typing import Any

from django.conf import settings
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from scheduler.runtime.collector import collect_seldom
from scheduler.web.gateway import Gateway

THREADS = 4  # That run Django, in each process.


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
            "worker_class": "asgi",
            "asgi_lifespan": "off",
            "asgi_disconnect_grace_period": 3600,  # An import goes on to its end when its client leaves.
            "preload_app": True,
            "timeout": 120,
            "graceful_timeout": 20,
            # The gateway refuses an overlong address or header sooner, and says why. gunicorn keeps a cap of its own.
            "limit_request_line": 0,
            "limit_request_field_size": 64 * 1024,
            "logger_class": SharedLog,
            "control_socket_disable": True,
            "forwarded_allow_ips": "",  # Django decides whom to believe: see PETRISHOP_PROXIES.
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Gateway:
        import_module(settings.ROOT_URLCONF)  # Every view, before forking, so that no first request waits for it.
        application = Gateway(THREADS)
        collect_seldom()
        return application
