"""Cutting a long list into pages."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpRequest

PAGE_SIZE = 50


def paginate(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> Page:
    """The page of a queryset or list that `?page=` asks for; a number that makes no sense gives the nearest page."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
