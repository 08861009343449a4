"""Look-ups that nearly every API request makes. Writing a small query's SQL takes Django longer than running it."""

from collections.abc import Callable
from functools import cached_property
from inspect import signature
from typing import Any, Generic, NamedTuple, TypeVar

from django.db.models import Model, QuerySet
from django.db.models.expressions import RawSQL

M = TypeVar("M", bound=Model)


class _Slot(NamedTuple):
    name: str


class Prepared(Generic[M]):
    """Decorates a function that builds a queryset from expressions. It is built once, and then called with values.

    The records come without `select_related`, and the values reach PostgreSQL as they are.
    """

    def __init__(self, build: Callable[..., QuerySet[M]]) -> None:
        self._build = build

    @cached_property
    def _query(self) -> tuple[type[M], str, tuple[Any, ...]]:
        queryset = self._build(**{name: RawSQL("%s", [_Slot(name)]) for name in signature(self._build).parameters})
        return queryset.model, *queryset.query.sql_with_params()

    def all(self, **values: object) -> list[M]:
        model, sql, parameters = self._query
        given = [values[parameter.name] if isinstance(parameter, _Slot) else parameter for parameter in parameters]
        return list(model._default_manager.raw(sql, given))

    def first(self, **values: object) -> M | None:
        return next(iter(self.all(**values)), None)
