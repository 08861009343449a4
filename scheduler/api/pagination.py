"""Cursor pages in any offered order.

DRF's own cursor holds one column and an offset: it fails on empty due dates and loses rows among the thousands that one
bulk call stamps with the same instant. This one holds every ordering column and the primary key.
"""

from dataclasses import dataclass
from typing import Any

from django.core import signing
from django.db.models import F, Q, QuerySet
from rest_framework.exceptions import ValidationError
from rest_framework.pagination import BasePagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000
PAGE_PARAMETERS = ("cursor", "ordering", "page_size")


@dataclass(frozen=True)
class Key:
    """One ordering column. An empty value sorts as the largest, as it does in PostgreSQL."""

    alias: str
    descending: bool

    def reversed(self) -> "Key":
        return Key(self.alias, not self.descending)

    def equals(self, value: str | None) -> Q:
        return self._is_empty(True) if value is None else Q(**{self.alias: value})

    def follows(self, value: str | None) -> Q:
        if value is None:
            return self._is_empty(False) if self.descending else Q(pk__in=[])
        if self.descending:
            return Q(**{f"{self.alias}__lt": value})
        return Q(**{f"{self.alias}__gt": value}) | self._is_empty(True)

    def _is_empty(self, empty: bool) -> Q:
        return Q(**{f"{self.alias}__isnull": empty})

    def __str__(self) -> str:
        return f"-{self.alias}" if self.descending else self.alias


def in_requested_order(queryset: QuerySet[Any], request: Request, view: Any) -> tuple[QuerySet[Any], list[Key]]:
    """Sort by `?ordering=`, whose names the view's `orderings` maps to columns."""
    terms = (request.query_params.get("ordering") or view.default_ordering).split(",")
    names = [term.removeprefix("-") for term in terms]
    if len(set(names)) < len(names) or not set(names) <= view.orderings.keys():
        raise ValidationError({"ordering": f"Order by {', '.join(view.orderings)}; put - in front to reverse."})
    columns = {f"key_{name}": F(view.orderings[name]) for name in names}
    keys = [Key(alias, term.startswith("-")) for alias, term in zip(columns, terms, strict=True)]
    keys.append(Key("pk", keys[-1].descending))
    return queryset.annotate(**columns).order_by(*map(str, keys)), keys


def _after(keys: list[Key], position: list[str | None]) -> Q:
    condition = Q(pk__in=[])
    for key, value in reversed(list(zip(keys, position, strict=True))):
        condition = key.follows(value) | (key.equals(value) & condition)
    return condition


class KeysetPagination(BasePagination):
    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        queryset, self.keys = in_requested_order(queryset, request, view)
        self.request = request
        self.salt = f"{request.path} {' '.join(map(str, self.keys))}"
        size = self._page_size()
        backwards, position = self._read_cursor()
        keys = [key.reversed() for key in self.keys] if backwards else self.keys
        if position:
            queryset = queryset.filter(_after(keys, position)).order_by(*map(str, keys))
        rows = list(queryset[: size + 1])
        more, rows = len(rows) > size, rows[:size]
        if backwards:
            rows.reverse()
        has_previous, has_next = (more, True) if backwards else (bool(position), more)
        self.previous = self._link(rows[0], backwards=True) if rows and has_previous else None
        self.next = self._link(rows[-1], backwards=False) if rows and has_next else None
        return rows

    def get_paginated_response(self, data: Any) -> Response:
        return Response({"next": self.next, "previous": self.previous, "results": data})

    def _page_size(self) -> int:
        text = self.request.query_params.get("page_size", str(PAGE_SIZE))
        if not (text.isdecimal() and 1 <= float(text) <= MAX_PAGE_SIZE):
            raise ValidationError({"page_size": f"Give a whole number from 1 to {MAX_PAGE_SIZE}."})
        return int(float(text))

    def _read_cursor(self) -> tuple[bool, list[str | None]]:
        if not (cursor := self.request.query_params.get("cursor")):
            return False, []
        try:
            backwards, position = signing.Signer(salt=self.salt).unsign_object(cursor)
        except signing.BadSignature:
            raise ValidationError({"cursor": "This is not a cursor of this list. Follow `next` as it is."}) from None
        return backwards, position

    def _link(self, row: Any, *, backwards: bool) -> str:
        values = [getattr(row, key.alias) for key in self.keys]
        position = [None if value is None else str(value) for value in values]
        cursor = signing.Signer(salt=self.salt).sign_object([backwards, position])
        return replace_query_param(self.request.build_absolute_uri(), "cursor", cursor)

    def get_paginated_response_schema(self, schema: Any) -> dict[str, Any]:
        link = {"type": "string", "nullable": True, "example": None}
        properties = {"next": link, "previous": link, "results": schema}
        return {"type": "object", "required": list(properties), "properties": properties}

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        ordering = f"One or more of {', '.join(view.orderings)}, joined by commas. A leading - reverses one."
        parameters = [
            ("cursor", "Set by the `next` and `previous` links.", {"type": "string"}),
            ("ordering", ordering, {"type": "string", "default": view.default_ordering}),
            (
                "page_size",
                "Rows a page.",
                {"type": "integer", "minimum": 1, "maximum": MAX_PAGE_SIZE, "default": PAGE_SIZE},
            ),
        ]
        return [{"name": name, "in": "query", "description": text, "schema": kind} for name, text, kind in parameters]
