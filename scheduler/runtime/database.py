"""The database that this installation uses: the server in DATABASE_URL, or else the embedded one."""

import os
from contextlib import AbstractContextManager, nullcontext

from scheduler.runtime.home import home_folder
from scheduler.runtime.postgres import EmbeddedPostgres


def embedded_server() -> EmbeddedPostgres | None:
    return None if os.environ.get("DATABASE_URL") else EmbeddedPostgres(home_folder())


def database_url() -> str:
    server = embedded_server()
    return server.url() if server else os.environ["DATABASE_URL"]


def database_in_use() -> AbstractContextManager[None]:
    server = embedded_server()
    return server.in_use() if server else nullcontext()
