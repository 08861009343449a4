"""Loads a backup, all of it or none."""

import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

import psycopg
from django.core.management import call_command
from django.db import Error, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from pydantic import ValidationError

from scheduler.backups.archive import APPS, MANIFEST, Manifest, Table, copy_statement, table_names
from scheduler.runtime.errors import StartupError
from scheduler.workers.status import live_workers

CHUNK_BYTES = 1 << 20


def restore_backup(path: Path, *, replace: bool = False) -> Manifest:
    """Make the tables as they were when it was written, fill them, and migrate on to this release."""
    try:
        with ZipFile(path) as archive:
            manifest = Manifest.model_validate_json(archive.read(MANIFEST))
            _check_target(replace)
            _make_tables(manifest)
            _load(archive, manifest)
    except OSError as error:
        raise StartupError(f"Cannot read {path}: {error.strerror}.") from error
    except (BadZipFile, KeyError, EOFError, zlib.error, ValidationError) as error:
        raise StartupError(f"{path} is not a Petrishop backup that this release reads, or it is damaged.") from error
    except (Error, psycopg.Error) as error:
        raise StartupError(f"Nothing was restored from {path}: {str(error).splitlines()[0]}") from error
    call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    return manifest


def _check_target(replace: bool) -> None:
    tables = table_names()
    if "procrastinate_workers" in tables and live_workers():
        raise StartupError("Workers are using this database. Stop Petrishop, then restore.")
    if not replace and any(_has_rows(name) for name in tables if name.startswith("scheduler_")):
        raise StartupError("This database already holds data. Restore into an empty one, or pass --replace to lose it.")


def _has_rows(table: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None


def _make_tables(manifest: Manifest) -> None:
    executor = MigrationExecutor(connection)
    wanted = set(manifest.migrations)
    known = executor.loader.graph.nodes
    squashed = {key for migration in executor.loader.replacements.values() for key in migration.replaces}
    if wanted - set(known) - squashed:
        raise StartupError("This backup was written by a later release of Petrishop. Upgrade, then restore it.")
    if {key for key in executor.loader.applied_migrations if key[0] in APPS} - wanted:
        raise StartupError("This database was set up by a later release than the backup. Restore into an empty one.")
    for target in sorted(wanted & set(known), reverse=True):
        if target not in executor.loader.applied_migrations:
            executor.migrate([target])
            executor = MigrationExecutor(connection)


@transaction.atomic
def _load(archive: ZipFile, manifest: Manifest) -> None:
    tables = table_names()
    if set(tables) != {table.name for table in manifest.tables}:
        raise StartupError("The backup's tables differ from those that its migrations make. Nothing was restored.")
    # A session names its user by id, and the ids now belong to other people.
    sessions = {"django_session"} & set(connection.introspection.table_names())
    with connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(map(connection.ops.quote_name, [*tables, *sessions]))} CASCADE")
        for table in manifest.tables:
            _load_table(archive, table)
        cursor.execute("DELETE FROM procrastinate_workers")  # Recovery then hands out the jobs that they had.


def _load_table(archive: ZipFile, table: Table) -> None:
    with connection.cursor() as cursor:
        with (
            archive.open(table.member) as member,
            cursor.copy(copy_statement(table.name, table.columns, "FROM STDIN")) as rows,
        ):
            while chunk := member.read(CHUNK_BYTES):
                rows.write(chunk)
        if cursor.rowcount != table.rows:
            raise BadZipFile(table.member)
        for column, last in table.last_ids.items():
            # A sequence is not rolled back with a failed restore, so it may only move forward.
            cursor.execute(
                "SELECT setval(id, greatest(%s, pg_sequence_last_value(id::regclass))) "
                "FROM pg_get_serial_sequence(%s, %s) AS id",
                [last, table.name, column],
            )
