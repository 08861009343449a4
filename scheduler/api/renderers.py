"""Choosing between JSON and CSV."""

from collections.abc import Iterable

from rest_framework.exceptions import NotAcceptable
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request


class Negotiation(DefaultContentNegotiation):
    """Falls back to the route's first format. The view refuses a `?format=` that it lacks, once it knows the caller."""

    def filter_renderers(self, renderers: Iterable[BaseRenderer], format: str) -> list[BaseRenderer]:
        return [renderer for renderer in renderers if renderer.format == format] or list(renderers)

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        try:
            renderer, _ = super().select_renderer(request, renderers, format_suffix)
        except (NotAcceptable, ValueError, LookupError):
            renderer = self.filter_renderers(renderers, request.query_params.get("format", ""))[0]
        return renderer, renderer.media_type
