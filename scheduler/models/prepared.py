"""Look-ups that nearly every API request makes. Writing a small query's SQL takes Django longer than running it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from inspect import signature
from typing import Any, Generic, NamedTuple, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=Model)


class _Slot(NamedTuple):
    name: str


class _Compiled(NamedTuple):
    model: Any
    sql: str
    parameters: Sequence[Any]
    names: list[str]
    compiler: Any
    converters: Any


class Prepared(Generic[M]):
    """Decorates a function that builds a queryset from expressions. It is built once, and then called with values.

    The records come without `select_related` or annotations, and the values reach PostgreSQL as they are.
    """

    def __init__(self, build: Callable[..., QuerySet[M]]) -> None:
        self._build = build

    @cached_property
    def _query(self) -> _Compiled:
        queryset = self._build(**{name: RawSQL("%s", [_Slot(name)]) for name in signature(self._build).parameters})
        compiler = queryset.query.get_compiler(queryset.db)
        sql, parameters = compiler.as_sql()
        columns: list[Any] = [column for column, _, _ in compiler.select]
        names = [column.target.attname for column in columns]
        return _Compiled(queryset.model, sql, parameters, names, compiler, compiler.get_converters(columns))

    def rows(self, **values: object) -> list[Sequence[Any]]:
        """The selected columns, without the cost of making records."""
        query = self._query
        given = [values[each.name] if isinstance(each, _Slot) else each for each in query.parameters]
        with connection.cursor() as cursor:
            cursor.execute(query.sql, given)
            return list(query.compiler.apply_converters(cursor.fetchall(), query.converters))

    def first(self, **values: object) -> M | None:
        rows = self.rows(**values)
        return self._query.model.from_db(connection.alias, self._query.names, rows[0]) if rows else None
