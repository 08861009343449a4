"""Query parameters. They are read with the same kinds of field as bodies, so an unknown one is an error here too."""

import re
from collections.abc import Callable, Container
from functools import reduce
from operator import or_
from typing import Annotated, Any, Self, TypeVar, get_origin
from zoneinfo import ZoneInfo

from django.db.models import Q, QuerySet
from pydantic import BeforeValidator, Field

from scheduler.errors import Fault, Invalid
from scheduler.services.fields import Deadline, Instant, Schema, validated

T = TypeVar("T")


def _restore_plus(value: object) -> object:
    """An offset's + turns into a space when the caller does not escape it."""
    return re.sub(r"(?<=:\d\d)(\.\d+)? (?=\d\d(:?\d\d)?$)", r"\1+", value) if isinstance(value, str) else value


def _split(values: list[str]) -> list[str]:
    return [part for value in values for part in value.split(",")]


From = Annotated[Instant, BeforeValidator(_restore_plus)]
Until = Annotated[Deadline, BeforeValidator(_restore_plus)]
AnyOf = Annotated[list[T], BeforeValidator(_split)]


def single_values(parameters: dict[str, list[Any]], lists: Container[str] = ()) -> dict[str, Any]:
    """The one value of each parameter of a query or form, apart from those that are `lists`."""
    if repeated := [name for name, given in parameters.items() if len(given) > 1 and name not in lists]:
        raise Invalid(Fault("Give this only once.", name) for name in repeated)
    return {name: given if name in lists else given[0] for name, given in parameters.items()}


class Where:
    """Makes a field a filter: it keeps the rows for which one of these lookups matches its value.

    A lookup may also be a function from the value to a condition.
    """

    def __init__(self, *lookups: str | Callable[[Any], Q]) -> None:
        self.lookups = lookups

    def condition(self, value: object) -> Q:
        return reduce(or_, (lookup(value) if callable(lookup) else Q(**{lookup: value}) for lookup in self.lookups))


class Query(Schema):
    @classmethod
    def read(cls, parameters: dict[str, list[str]], zone: ZoneInfo) -> Self:
        lists = {name for name, field in cls.model_fields.items() if get_origin(field.annotation) is list}
        return validated(cls, single_values(parameters, lists), {"zone": zone})

    def narrow(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        fields = type(self).model_fields
        rules = [(name, rule) for name in self.model_fields_set for rule in fields[name].metadata]
        return queryset.filter(
            *(rule.condition(getattr(self, name)) for name, rule in rules if isinstance(rule, Where))
        )


class EditedFilters(Query):
    updated_since: Annotated[From | None, Where("updated_at__gte")] = Field(
        None, description="Only what was added or changed at or after this instant."
    )
