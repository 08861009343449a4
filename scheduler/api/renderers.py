"""Writing answers as JSON or CSV, with instants in the plant's zone."""

import csv
import io
import json
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime, time, tzinfo
from decimal import Decimal
from functools import cache, partial
from typing import Any
from uuid import UUID

from rest_framework.exceptions import NotAcceptable
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request

from scheduler.imports.values.texts import FORMULA_STARTS, mark_inner_formulas


def to_json(data: object, zone: tzinfo) -> str:
    """Rows repeat their numbers and instants. Of instants, only equal ones in UTC are sure to be written alike."""
    remembered = cache(partial(_scalar, zone=zone))

    def scalar(value: Any) -> object:
        if type(value) is Decimal or (type(value) is datetime and value.tzinfo is UTC):
            return remembered(value)
        return _scalar(value, zone)

    return json.dumps(data, default=scalar, separators=(",", ":"), allow_nan=False, check_circular=False)


def iso_instant(moment: datetime, zone: tzinfo) -> str:
    text = moment.astimezone(zone).isoformat()
    # Before standard time, zones were a number of seconds off UTC, which ISO 8601 cannot say.
    return text if text[-6] in "+-" else moment.astimezone(UTC).isoformat()


def _scalar(value: object, zone: tzinfo) -> object:
    match value:
        case datetime():
            return iso_instant(value, zone)
        case Decimal():
            return int(value) if value == value.to_integral_value() else float(value)
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case date() | UUID():
            return str(value)
    raise TypeError(f"{type(value).__name__} has no JSON form.")


def _cell(value: object, zone: tzinfo) -> object:
    """A list shares one cell, and a span is written as ISO 8601 writes it: start/end."""
    match value:
        case list():
            return ";".join(str(_cell(item, zone)) for item in value)
        case {"person": str() as person, **span}:
            return f"{as_text(person)} {_cell(span, zone)}"
        case {"start": datetime() as start, "end": datetime() as end}:
            return f"{iso_instant(start, zone)}/{iso_instant(end, zone)}"
        case dict():
            return mark_inner_formulas(to_json(value, zone))
        case bool():
            return json.dumps(value)
        case str():
            return as_text(value)
        case None | int() | float():
            return value
    return _scalar(value, zone)


def as_text(value: str) -> str:
    """A spreadsheet that opens the file must not take it for a formula, whatever it splits the lines on."""
    value = mark_inner_formulas(value)
    return f"'{value}" if value.startswith((*FORMULA_STARTS, "\t", "\r")) else value


class JSONRenderer(BaseRenderer):
    media_type = "application/json"
    format = "json"
    charset = None

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        return b"" if data is None else to_json(data, (renderer_context or {})["view"].zone).encode()


class CSVRenderer(BaseRenderer):
    """The rows of a list, under the names that they have in JSON."""

    media_type = "text/csv"
    format = "csv"

    def render(
        self, data: Any, accepted_media_type: str | None = None, renderer_context: Mapping[str, Any] | None = None
    ) -> bytes:
        view = (renderer_context or {})["view"]
        columns = list(view.resource.model_fields)
        zone = view.zone
        text = io.StringIO()
        writer = csv.writer(text)
        writer.writerow(columns)
        writer.writerows([_cell(row[name], zone) for name in columns] for row in data)
        return text.getvalue().encode()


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
