from argparse import SUPPRESS
from typing import Any

from django.core.management.base import BaseCommand, CommandParser

from scheduler.management.arguments import whole_number
from scheduler.runtime.safety import require_safe_settings
from scheduler.web.server import WebServer


class Command(BaseCommand):
    help = "Serve the pages and the API with gunicorn, for use behind a TLS proxy."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--bind", default="127.0.0.1:8000", help="HOST:PORT (default: 127.0.0.1:8000)")
        parser.add_argument("--processes", type=whole_number(1, 64), default=2, help="(default: 2)")
        parser.add_argument("--allow-http", action="store_true", help="accept a PETRISHOP_URL without TLS")
        parser.add_argument("--supervised", action="store_true", help=SUPPRESS)  # `up` has checked the settings.

    def handle(self, *, bind: str, processes: int, allow_http: bool, supervised: bool, **options: Any) -> None:
        if not supervised:
            require_safe_settings(allow_http=allow_http)
        WebServer(bind=bind, processes=processes).run()
