"""Brings the database to the shape that this release needs, and tells whether it has it."""

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from scheduler.runtime.binaries import OLDEST_VERSION
from scheduler.runtime.errors import StartupError

MIGRATION_LOCK = 0x50455452  # Any number that no other user of the database takes as an advisory lock.


def require_connection() -> None:
    connection.ensure_connection()
    if (version := connection.connection.info.server_version // 10_000) < OLDEST_VERSION:
        raise StartupError(f"DATABASE_URL is PostgreSQL {version}, but Petrishop needs {OLDEST_VERSION} or later.")


def is_migrated() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def require_migrated() -> None:
    require_connection()
    if not is_migrated():
        raise StartupError("The database is not set up for this release. Run `petrishop setup` (or `up`) first.")


def migrate() -> None:
    """Safe to call from several hosts at once."""
    require_connection()
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            if not is_migrated():
                call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])
