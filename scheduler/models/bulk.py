"""Writing thousands of records in one statement.

`bulk_create` builds an SQL expression for every value, which takes most of the time of a large import. Here the values
travel as one JSON document, and PostgreSQL takes it apart.
"""

import json
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any

from django.db import connection, transaction
from django.db.models import CharField, Field, JSONField, Model

MANY = 1000


def save_all(records: Sequence[Model]) -> None:
    """Write every column of these records of one model. Those without a key are added, in order, and get theirs."""
    if not records:
        return
    meta = records[0]._meta
    quote = connection.ops.quote_name
    fields = [field for field in meta.concrete_fields if not field.primary_key]
    table = quote(meta.db_table)
    names = ", ".join(quote(str(field.column)) for field in fields)
    values = ", ".join(f"(line ->> {place})::{_type(field)}" for place, field in enumerate(fields, start=1))
    lines = "jsonb_array_elements(%s::jsonb) AS line"
    new = [record for record in records if record.pk is None]
    with connection.cursor() as cursor:
        if stored := [record for record in records if record.pk is not None]:
            update = f"UPDATE {table} SET ({names}) = ROW({values}) FROM {lines} WHERE id = (line ->> 0)::bigint"
            cursor.execute(update, [_document(stored, fields)])
        if new:
            cursor.execute(
                f"INSERT INTO {table} ({names}) SELECT {values} FROM {lines} RETURNING id", [_document(new, fields)]
            )
            for record, (pk,) in zip(new, cursor.fetchall(), strict=True):
                record.pk = pk
                record._state.adding = False
                record._state.db = connection.alias
    note_growth(type(records[0]), len(new))


def note_growth(model: type[Model], added: int) -> None:
    """After many new rows, renew their table's statistics as soon as they are committed.

    PostgreSQL does so by itself only a minute later. Until then it sorts all of them for each page of a list.
    """

    def analyze() -> None:
        with connection.cursor() as cursor:
            cursor.execute(f"ANALYZE (SKIP_LOCKED) {connection.ops.quote_name(model._meta.db_table)}")

    if added >= MANY:
        transaction.on_commit(analyze, robust=True)


def _type(field: "Field[Any, Any]") -> str | None:
    """A cast to varchar(n) would cut a longer text short, where the column refuses it."""
    return "text" if isinstance(field, CharField) else field.cast_db_type(connection)


def _document(records: Sequence[Model], fields: Sequence["Field[Any, Any]"]) -> str:
    columns = [map(attrgetter("pk"), records), *(map(_reader(field), records) for field in fields)]
    return json.dumps(list(zip(*columns, strict=True)), default=str)


def _reader(field: "Field[Any, Any]") -> Callable[[Model], object]:
    read = attrgetter(field.attname)
    if not isinstance(field, JSONField):
        return read
    encode = (field.encoder or json.JSONEncoder)().encode
    return lambda record: encode(read(record))
