"""Cursor pages in any offered order.

DRF's own cursor holds one column and an offset: it fails on empty due dates and loses rows among the thousands that one
bulk call stamps with the same instant. This one holds every ordering column and the primary key.
"""

from dataclasses import dataclass
from typing import Any

from django.core import signing
from django.db.models import F, Q, QuerySet
from rest_framework.request import Request
from rest_framework.utils.urls import replace_query_param

from scheduler.errors import Invalid

PAGE_SIZE = 100
MAX_PAGE_SIZE = 1000
PAGE_PARAMETERS = ("cursor", "ordering", "page_size")


@dataclass(frozen=True)
class Page:
    rows: list[Any]
    next: str | None
    previous: str | None


@dataclass(frozen=True)
class SortKey:
    """One ordering column. An empty value sorts as the largest, as it does in PostgreSQL."""

    alias: str
    descending: bool

    def reversed(self) -> "SortKey":
        return SortKey(self.alias, not self.descending)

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


def in_requested_order(queryset: QuerySet[Any], request: Request, view: Any) -> tuple[QuerySet[Any], list[SortKey]]:
    """Sort by `?ordering=`, whose names the view's `orderings` maps to columns, and select what it has `listed`."""
    terms = (request.query_params.get("ordering") or view.default_ordering).split(",")
    names = [term.removeprefix("-") for term in terms]
    if len(set(names)) < len(names) or not set(names) <= view.orderings.keys():
        raise Invalid(f"Order by {', '.join(view.orderings)}; put - in front to reverse.", field="ordering")
    columns = {f"key_{name}": F(view.orderings[name]) for name in names}
    keys = [SortKey(alias, term.startswith("-")) for alias, term in zip(columns, terms, strict=True)]
    keys.append(SortKey("pk", keys[-1].descending))
    queryset = queryset.annotate(**columns).order_by(*map(str, keys))
    if view.listed:
        queryset = queryset.values_list(*view.listed, *(key.alias for key in keys), named=True)
    return queryset, keys


def _after(keys: list[SortKey], position: list[str | None]) -> Q:
    condition = Q(pk__in=[])
    for key, value in reversed(list(zip(keys, position, strict=True))):
        condition = key.follows(value) | (key.equals(value) & condition)
    return condition


def page_of(queryset: QuerySet[Any], request: Request, view: Any) -> Page:
    """The rows that the request's cursor points at."""
    queryset, keys = in_requested_order(queryset, request, view)
    signer = signing.Signer(salt=f"{request.path} {' '.join(map(str, keys))}")
    size = _page_size(request)
    backwards, position = _read_cursor(request, signer)
    if position:
        walk = [key.reversed() for key in keys] if backwards else keys
        queryset = queryset.filter(_after(walk, position)).order_by(*map(str, walk))
    rows = list(queryset[: size + 1])
    more = len(rows) > size
    rows = rows[:size]
    if backwards:
        rows.reverse()

    def link(row: Any, *, backwards: bool) -> str:
        values = [getattr(row, key.alias) for key in keys]
        cursor = signer.sign_object([backwards, [None if value is None else str(value) for value in values]])
        return replace_query_param(request.build_absolute_uri(), "cursor", cursor)

    has_previous, has_next = (more, True) if backwards else (bool(position), more)
    return Page(
        rows=rows,
        next=link(rows[-1], backwards=False) if rows and has_next else None,
        previous=link(rows[0], backwards=True) if rows and has_previous else None,
    )


def _page_size(request: Request) -> int:
    text = request.query_params.get("page_size", str(PAGE_SIZE))
    if not (text.isdecimal() and 1 <= float(text) <= MAX_PAGE_SIZE):
        raise Invalid(f"Give a whole number from 1 to {MAX_PAGE_SIZE}.", field="page_size")
    return int(float(text))


def _read_cursor(request: Request, signer: signing.Signer) -> tuple[bool, list[str | None]]:
    if not (cursor := request.query_params.get("cursor")):
        return False, []
    try:
        backwards, position = signer.unsign_object(cursor)
    except signing.BadSignature:
        raise Invalid("This is not a cursor of this list. Follow `next` as it is.", field="cursor") from None
    return backwards, position
