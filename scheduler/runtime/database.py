"""The database that this installation uses: the server in DATABASE_URL, or else the embedded one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

import psycopg
from django.db import OperationalError

from scheduler.runtime.errors import StartupError
from scheduler.runtime.home import home_folder
from scheduler.runtime.postgres import EmbeddedPostgres

# SQLSTATE prefixes: connection lost, deadlock or serialisation failure, too many connections, shutting down.
PASSING_STATES = ("08", "40", "53300", "57P")


def embedded_server() -> EmbeddedPostgres | None:
    return None if os.environ.get("DATABASE_URL") else EmbeddedPostgres(home_folder())


def database_url() -> str:
    server = embedded_server()
    return server.url() if server else os.environ["DATABASE_URL"]


@contextmanager
def database_in_use() -> Iterator[None]:
    """Run the embedded database meanwhile, and explain in a line when either kind cannot be reached."""
    server = embedded_server()
    try:
        with server.in_use() if server else nullcontext():
            yield
    except OperationalError as error:
        if not is_outage(error):
            raise
        which = "embedded database" if server else "database in DATABASE_URL"
        raise StartupError(f"Cannot reach the {which}: {str(error).splitlines()[0]}") from error


def is_outage(error: BaseException | None) -> bool:
    """Whether the database was away or busy, so that the same work may succeed in a moment."""
    while error is not None:
        if isinstance(error, psycopg.OperationalError | psycopg.InterfaceError):
            return error.sqlstate is None or error.sqlstate.startswith(PASSING_STATES)
        error = error.__cause__ or error.__context__
    return False
