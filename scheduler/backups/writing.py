"""Writes a backup of one instant, while people go on working."""

import os
import tempfile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from scheduler.backups.archive import APPS, MANIFEST, Manifest, Table, copy_statement, table_names
from scheduler.runtime.errors import StartupError

COLUMNS = """
    SELECT attname, pg_sequence_last_value(pg_get_serial_sequence(%(table)s, attname)::regclass)
    FROM pg_attribute
    WHERE attrelid = %(table)s::regclass AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    ORDER BY attnum
"""


def write_backup(path: Path) -> Manifest:
    """The file appears whole or not at all, and only its owner can read it."""
    if path.exists() and not path.is_file():
        raise StartupError(f"Cannot write {path}: give the name of a file, such as {path / 'petrishop.zip'}.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".petrishop-") as folder:
            staged = Path(folder, "backup")
            staged.touch(mode=0o600)
            with staged.open("wb") as file:
                with ZipFile(file, "w", ZIP_DEFLATED) as archive:
                    manifest = _write_snapshot(archive)
                file.flush()
                os.fsync(file)
            staged.replace(path)
    except OSError as error:
        raise StartupError(f"Cannot write {path}: {error.strerror}.") from error
    return manifest


@transaction.atomic(durable=True)
def _write_snapshot(archive: ZipFile) -> Manifest:
    with connection.cursor() as cursor:
        cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        cursor.execute(
            "SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL extra_float_digits = 3"
        )
    migrations = sorted(key for key in MigrationRecorder(connection).applied_migrations() if key[0] in APPS)
    if not any(app == "scheduler" for app, _ in migrations):
        raise StartupError("This database holds no Petrishop data. Check DATABASE_URL and PETRISHOP_HOME.")
    tables = [_write_table(archive, name) for name in table_names()]
    manifest = Manifest(created_at=timezone.now(), migrations=migrations, tables=tables)
    archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def _write_table(archive: ZipFile, name: str) -> Table:
    with connection.cursor() as cursor:
        cursor.execute(COLUMNS, {"table": name})
        columns = dict(cursor.fetchall())
        last_ids = {column: last for column, last in columns.items() if last is not None}
        table = Table(name=name, columns=list(columns), rows=0, last_ids=last_ids)
        with (
            archive.open(table.member, "w", force_zip64=True) as member,
            cursor.copy(copy_statement(name, table.columns, "TO STDOUT")) as rows,
        ):
            for row in rows:
                member.write(row)
        table.rows = cursor.rowcount
    return table
