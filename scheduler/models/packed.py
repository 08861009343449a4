"""Columns that keep a run small."""

import zlib
from typing import Any

from django.db import connection, models

from scheduler.models.bulk import note_growth
from scheduler.packing import pack, pack_spans, unpack, unpack_spans


class PackedField(models.Field):
    """A JSON document that is only ever read whole. Compressed, it takes a fifth of the room that `jsonb` does."""

    def get_internal_type(self) -> str:
        return "BinaryField"

    def get_prep_value(self, value: Any) -> bytes | None:
        """Bytes are taken to be packed already."""
        return value if value is None or isinstance(value, bytes) else pack(value)

    def from_db_value(self, value: bytes | None, *_: object) -> Any:
        return None if value is None else unpack(value)


class PackedSpansField(PackedField):
    """A list of [start, end] in Unix seconds."""

    def get_prep_value(self, value: Any) -> bytes:
        return pack_spans(value)

    def from_db_value(self, value: bytes | None, *_: object) -> Any:
        return unpack_spans(value) if value else []


class UnixSeconds(models.Func):
    """An instant as whole seconds, which are read five times as fast as dates."""

    template = "date_part('epoch', %(expressions)s)::bigint"
    output_field: "models.Field[Any, Any]" = models.Field()  # A field of numbers would convert each value again.


def copy_packed_rows(model: type[models.Model], table: bytes) -> None:
    """Add rows from compressed CSV, whose header names the columns."""
    if not table:
        return
    text = zlib.decompress(table)
    quote = connection.ops.quote_name
    columns = text[: text.index(b"\r\n")].decode().split(",")
    texts = [str(field.column) for field in model._meta.fields if isinstance(field, models.CharField)]
    statement = (
        f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN "
        f"(FORMAT csv, HEADER, FORCE_NOT_NULL ({', '.join(map(quote, texts))}))"
    )
    with connection.cursor() as cursor, connection.wrap_database_errors:
        with cursor.copy(statement) as copy:
            copy.write(text)
        note_growth(model, cursor.rowcount)


class SparseListField(models.JSONField):
    """A list that is empty in most rows. It is then stored as NULL, which takes no room."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"null": True, "blank": True, "default": list, **kwargs})

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        return super().get_db_prep_save(value or None, connection)

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        return [] if value is None else super().from_db_value(value, expression, connection)
