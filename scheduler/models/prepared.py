"""Look-ups that the API makes again and again. Writing a small query's SQL takes Django longer than running it."""

from collections.abc import Callable, Sequence
from functools import cached_property
from inspect import signature
from typing import Any, Generic, NamedTuple, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.expressions import RawSQL
from django.db.models.query import get_related_populators

M = TypeVar("M", bound=Model)


class _Slot(NamedTuple):
    name: str


class _Statement:
    """What Django works out for a queryset before it asks the database."""

    def __init__(self, queryset: QuerySet[Any]) -> None:
        self.model = queryset.model
        self.compiler: Any = queryset.query.get_compiler(queryset.db)
        self.sql, self.parameters = self.compiler.as_sql()
        self.columns = [column for column, _, _ in self.compiler.select]
        self.converters = self.compiler.get_converters(self.columns)

    @cached_property
    def related(self) -> list[Any]:
        compiler = self.compiler
        return get_related_populators(compiler.klass_info, compiler.select, compiler.using)  # type: ignore[call-arg]

    def record(self, row: Sequence[Any]) -> Any:
        own = self.compiler.klass_info["select_fields"]
        names = [self.columns[place].target.attname for place in own]
        record = self.model.from_db(self.compiler.using, names, [row[place] for place in own])
        for populator in self.related:
            populator.populate(row, record)
        for name, place in self.compiler.annotation_col_map.items():
            setattr(record, name, row[place])
        return record


class Prepared(Generic[M]):
    """Decorates a function that builds a queryset from expressions. It is built once, and then called with values.

    Nothing is prefetched, and the values reach PostgreSQL as they are.
    """

    def __init__(self, build: Callable[..., QuerySet[M]]) -> None:
        self._build = build

    @cached_property
    def _statement(self) -> _Statement:
        slots = {name: RawSQL("%s", [_Slot(name)]) for name in signature(self._build).parameters}
        return _Statement(self._build(**slots))

    def rows(self, **values: object) -> list[Sequence[Any]]:
        """The selected columns, without the cost of making records."""
        statement = self._statement
        given: list[Any] = [values[each.name] if isinstance(each, _Slot) else each for each in statement.parameters]
        with connection.cursor() as cursor:
            cursor.execute(statement.sql, given)
            return list(statement.compiler.apply_converters(cursor.fetchall(), statement.converters))

    def first(self, **values: object) -> M | None:
        rows = self.rows(**values)
        return self._statement.record(rows[0]) if rows else None
