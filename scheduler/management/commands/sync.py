import os
import signal
from argparse import ArgumentParser, ArgumentTypeError
from datetime import datetime
from decimal import Decimal
from importlib.util import find_spec
from typing import Any
from urllib.parse import urlsplit

from django.core.management.base import BaseCommand, CommandError, CommandParser

from scheduler.connectors.erp import Erp
from scheduler.connectors.errors import SettingsError, SyncError
from scheduler.connectors.journal import Journal
from scheduler.management.arguments import whole_number

DAY_SECONDS = 86_400


class Command(BaseCommand):
    help = "Bring an ERP's orders and progress into a plant, replan, and write the published plan back."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        erps = parser.add_subparsers(title="ERP", required=True, metavar="ERP", parser_class=ArgumentParser)
        tryton = erps.add_parser(
            "tryton",
            help="Tryton 8.2 with production_work",
            description=self.help,
            epilog="The secrets come from the environment: PETRISHOP_TOKEN, of a planner, and TRYTON_PASSWORD.",
        )
        _add_shared_arguments(tryton)
        _add_setting(
            tryton, "--tryton-url", "TRYTON_URL", type=_address, help="such as https://erp.example.com/DATABASE"
        )
        _add_setting(tryton, "--tryton-user", "TRYTON_USER", help="a user of the group Production")
        tryton.add_argument("--warehouse", metavar="CODE", help="only this one (default: all of the user's company)")
        tryton.set_defaults(connect=_connect_tryton)

    def handle(self, **given: Any) -> None:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            self._sync(given["connect"](given), given)
        except SyncError as error:
            raise CommandError(str(error), returncode=2 if isinstance(error, SettingsError) else 1) from None
        except KeyboardInterrupt:
            if not given["interval"]:
                raise

    def _sync(self, erp: Erp, given: dict[str, Any]) -> None:
        # These need the extra, which connecting has just looked for.
        from scheduler.connectors.loop import Options, repeat, sync
        from scheduler.connectors.petrishop import Petrishop, ReadOnlyPetrishop

        client = ReadOnlyPetrishop if given["dry_run"] else Petrishop
        petrishop = client(url=given["url"], token=_secret("PETRISHOP_TOKEN").strip(), plant=given["plant"])
        options = Options(
            replan=not given["no_replan"],
            time_limit=given["time_limit"],
            new_step_seconds=Decimal(60 * given["new_step_minutes"]),
        )

        def stamped(line: str) -> str:
            return f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S} {line}" if given["interval"] else line

        def say(line: str) -> None:
            self.stdout.write(stamped(line))
            self.stdout.flush()

        def sync_once() -> None:
            journal = Journal(say, dry_run=given["dry_run"])
            sync(erp, petrishop, options, journal)
            say(journal.summary())

        if given["interval"]:
            repeat(sync_once, seconds=given["interval"], complain=lambda line: self.stderr.write(stamped(line)))
        else:
            sync_once()


def _add_shared_arguments(parser: ArgumentParser) -> None:
    _add_setting(parser, "--plant", "PETRISHOP_PLANT", metavar="CODE", help="the plant to keep in step")
    _add_setting(parser, "--url", "PETRISHOP_URL", "http://127.0.0.1:8000", type=_address, help="Petrishop's address")
    parser.add_argument("--dry-run", action="store_true", help="say what would change, and write nothing")
    parser.add_argument(
        "--interval", type=whole_number(1, DAY_SECONDS), metavar="SECONDS", help="sync this often (default: once)"
    )
    parser.add_argument("--no-replan", action="store_true", help="leave replanning and publishing to the planner")
    parser.add_argument(
        "--time-limit",
        type=whole_number(1, DAY_SECONDS),
        default=10,
        metavar="SECONDS",
        help="a replan's (default: 10)",
    )
    parser.add_argument(
        "--new-step-minutes",
        type=whole_number(0, DAY_SECONDS),
        default=0,
        metavar="MINUTES",
        help="the time that a new step starts with (default: none, and its orders are not planned)",
    )


def _add_setting(parser: ArgumentParser, flag: str, variable: str, fallback: str | None = None, **options: Any) -> None:
    """A flag that an environment variable may stand in for."""
    default = os.environ.get(variable) or fallback
    options["help"] += f" (default: ${variable}{f', else {fallback}' if fallback else ''})"
    parser.add_argument(flag, default=default, required=default is None, **options)


def _address(text: str) -> str:
    try:
        url = urlsplit(text)
        is_web = url.scheme in ("http", "https") and url.hostname and url.port != 0
    except ValueError:
        is_web = False
    if not is_web:
        raise ArgumentTypeError("must begin with http:// or https:// and name a host")
    if url.username or url.password:
        raise ArgumentTypeError("must not hold a user or password, which others on this machine could read there")
    return text


def _secret(variable: str) -> str:
    if secret := os.environ.get(variable):
        return secret
    raise SettingsError(f"Set {variable} in the environment.")


def _connect_tryton(given: dict[str, Any]) -> Erp:
    if not find_spec("requests"):
        raise SettingsError("This needs the extra `tryton`. In Petrishop's source folder: pip install '.[tryton]'")
    from scheduler.connectors.tryton import Tryton
    from scheduler.connectors.tryton.session import Login

    return Tryton(Login(given["tryton_url"], given["tryton_user"], _secret("TRYTON_PASSWORD")), given["warehouse"])
