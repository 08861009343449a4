"""Petrishop in this process, on a PostgreSQL that is thrown away afterwards."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import django

from scheduler.runtime.database import database_in_use


@contextmanager
def throwaway_site(address: str = "http://localhost") -> Iterator[Any]:
    """Yields a test client that is logged in as a planner. Models can be imported only once this has begun."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        os.environ.pop("DATABASE_URL", None)
        os.environ.update(
            DJANGO_SETTINGS_MODULE="scheduler.config.settings",
            PETRISHOP_HOME=folder,
            PETRISHOP_URL=address,
            PETRISHOP_LOG_LEVEL="error",
        )
        django.setup()
        with database_in_use():
            yield _planner()


def _planner() -> Any:
    from django.core.management import call_command
    from django.test import Client

    from tests.factories import make_user

    call_command("migrate", verbosity=0)
    client = Client(SERVER_NAME="localhost")
    client.force_login(make_user())
    return client
