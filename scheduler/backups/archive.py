"""The backup file: a zip of `manifest.json` and each table in PostgreSQL's COPY text format.

`pg_dump` cannot do this job: what PostgreSQL 18 dumps does not load into a version 15 server. Here the
tables are made by the migrations that the manifest names, so a backup loads into any server and any later release.
"""

from datetime import datetime
from typing import Literal

from django.db import connection
from psycopg import sql
from pydantic import BaseModel

MANIFEST = "manifest.json"
APPS = ("auth", "contenttypes", "procrastinate", "scheduler")
PREFIXES = ("auth_", "django_content_type", "procrastinate_", "scheduler_")
# Sessions and failed logins are left out, and so is the queue's own history. Waiting jobs are kept.
LEFT_OUT = {"procrastinate_events", "procrastinate_periodic_defers"}


class Table(BaseModel):
    name: str
    columns: list[str]
    rows: int
    last_ids: dict[str, int]
    """Where each column's sequence stood, so that the id of a deleted record is not given out again."""

    @property
    def member(self) -> str:
        return f"{self.name}.tsv"


class Manifest(BaseModel):
    format: Literal[1] = 1
    created_at: datetime
    migrations: list[tuple[str, str]]
    tables: list[Table]

    @property
    def contents(self) -> str:
        rows = {table.name: table.rows for table in self.tables}
        return ", ".join(f"{kind}s: {rows[f'scheduler_{kind}']:,}" for kind in ("plant", "order", "run", "user"))


def table_names() -> list[str]:
    """In an order that loads: only the queue's reference from jobs to workers is checked row by row."""
    names = [name for name in connection.introspection.table_names() if name.startswith(PREFIXES)]
    return sorted(set(names) - LEFT_OUT, key=lambda name: (name != "procrastinate_workers", name))


def copy_statement(table: str, columns: list[str], direction: Literal["TO STDOUT", "FROM STDIN"]) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, sql.SQL(direction))
