"""The entry point of `./run` and `petrishop`: gives each command what it needs, and no more."""

import os
import signal
import sys
from contextlib import AbstractContextManager, nullcontext
from importlib import import_module
from pathlib import Path

from scheduler import __version__
from scheduler.runtime.errors import StartupError

STANDALONE = {"solve": "solvers", "analyze": "solvers", "sync": "scheduler", "test": "scheduler"}  # Command: its app.
# `up` starts the database itself, once it knows that its port is free.
WITHOUT_DATABASE = {"up", "check", "spectacular", "diffsettings", "findstatic"}

USAGE = """\
Usage: {program} COMMAND [--help]

  up       start the database, the web server and a worker; try `up --demo`
  solve    schedule a problem file
  analyze  describe the Petri net of a problem file
  token    print a new API token
  sync     keep a plant in step with an ERP
  worker   start one more worker
  web      start the web server alone
  setup    create or upgrade the tables, and create the admin
  backup   write all data to a file
  restore  load such a file
  test     run the test suite, in a clone

Django's commands, such as `changepassword`, work too: `{program} help --commands` lists them."""


def main() -> None:
    program = os.environ.pop("PETRISHOP_PROGRAM", Path(sys.argv[0]).name)
    arguments = sys.argv[1:] or ["help"]
    _let_children_import_us()
    try:
        if arguments in (["help"], ["--help"], ["-h"]):
            print(USAGE.format(program=program))
        elif arguments in (["version"], ["--version"]):
            print(__version__)
        elif arguments[0] in STANDALONE:
            _run_standalone([program, *arguments])
        else:
            _run_django_command([program, *arguments])
    except StartupError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)


def _let_children_import_us() -> None:
    """A checkout is not installed, and the caller's folder, which Python would search first, may hold anything."""
    os.environ["PYTHONSAFEPATH"] = "1"
    checkout = Path(__file__).parents[2]
    if (checkout / "manage.py").exists():
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(checkout), os.environ.get("PYTHONPATH")]))


def _run_standalone(argv: list[str]) -> None:
    """Skip the settings, the other apps and the checks: these commands need none, and should start at once."""
    from django.conf import settings

    settings.configure()
    command = import_module(f"{STANDALONE[argv[1]]}.management.commands.{argv[1]}").Command()
    command.requires_system_checks = []
    command.run_from_argv(argv)


def _run_django_command(argv: list[str]) -> None:
    from django.core.management import execute_from_command_line

    os.environ["DJANGO_SETTINGS_MODULE"] = "scheduler.config.settings"
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Unwinds, so that the embedded database is stopped.
    with _database_for(argv[1:]):
        execute_from_command_line(argv)


def _database_for(arguments: list[str]) -> AbstractContextManager[None]:
    import django
    from django.core.management import get_commands

    from scheduler.runtime.database import database_in_use

    django.setup()
    if arguments[0] not in get_commands().keys() - WITHOUT_DATABASE or {"-h", "--help"} & set(arguments):
        return nullcontext()
    return database_in_use()
