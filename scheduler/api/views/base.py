"""What every route does alike."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpResponseBase
from django.utils.http import parse_etags
from pydantic import BaseModel
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.viewsets import ViewSet

from scheduler.api import idempotency
from scheduler.api.access import token_of
from scheduler.api.contract import Contract, Own
from scheduler.api.pagination import PAGE_PARAMETERS, in_requested_order, page_of
from scheduler.api.parsers import check_body_size
from scheduler.api.queries import Query
from scheduler.errors import Invalid, Stale
from scheduler.models import Plant, Role, User
from scheduler.services.fields import Row, Schema, row_of, validated


def columns(*names: str, **renamed: str) -> dict[str, str]:
    """For `orderings`."""
    return {**{name: name for name in names}, **renamed}


class Endpoint(ViewSet):
    read_role: str = Role.VIEWER
    write_role: str = Role.PLANNER

    noun: ClassVar[str]
    plural: ClassVar[str] = ""  # Unless it is the noun with an s.
    tag: ClassVar[str]  # Its section in the API browser.
    row: ClassVar[type[Schema]]  # What a write takes.
    resource: ClassVar[type[Schema]]  # What a read gives.
    filters: ClassVar[type[Query]] = Query
    orderings: ClassVar[dict[str, str]] = {"id": "pk"}  # Names for `?ordering=`, and their columns.
    default_ordering: ClassVar[str] = "id"
    lookup: ClassVar[tuple[str, str]] = ("id", "pk")  # The part of the path that names a record, and its column.

    listed: ClassVar[tuple[str, ...]] = ()  # For a long list: the columns that `present` reads, to spare making models.
    page_header: ClassVar[type[Schema]] = Schema  # What a page gives besides its rows and links.

    query: Any

    def records(self) -> QuerySet[Any]:
        raise NotImplementedError

    def present(self, record: Any) -> Row:
        return row_of(record, self.resource)

    def present_page(self, records: list[Any]) -> list[Row]:
        return list(map(self.present, records))

    def etag(self, record: Any) -> str:
        """With the key, so that a record that was deleted and made again is not taken for the old one."""
        return f'"{record.pk}-{record.version}"'

    @property
    def contract(self) -> Contract:
        return getattr(self, self.action).contract

    def model(self, declared: type[BaseModel] | Own | None) -> Any:
        return getattr(self, declared.name.lower()) if isinstance(declared, Own) else declared

    @cached_property
    def plant(self) -> Plant:
        if plant := Plant.objects.filter(code=self.kwargs["code"]).first():
            return plant
        raise Http404(f"There is no plant “{self.kwargs['code']}”.")

    @property
    def zone(self) -> ZoneInfo:
        return self.plant.zone if "code" in self.kwargs else ZoneInfo("UTC")

    @property
    def user(self) -> User:
        return token_of(self.request).user

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if self.action not in self.action_map.values():
            return
        check_body_size(request)
        self.query = self._read_query(request)
        if request.method not in SAFE_METHODS:
            setattr(self, str(request.method).lower(), partial(self._write, getattr(self, self.action)))

    def _read_query(self, request: Request) -> Query:
        formats = [renderer.format for renderer in self.get_renderers()]
        handled = {*(PAGE_PARAMETERS if self.contract.paged else ())}
        if self.contract.ordered:
            handled.add("ordering")
        if "format" not in self.model(self.contract.query).model_fields:
            handled.add("format")
            if request.query_params.get("format", formats[0]) not in formats:
                raise Invalid(f"Choose {' or '.join(formats)}.", field="format")
        given = {name: values for name, values in request.query_params.lists() if name not in handled}
        return self.model(self.contract.query).read(given, self.zone)

    def _write(self, handler: Callable[..., Response], request: Request, **path: Any) -> HttpResponseBase:
        """One transaction around the whole action, begun only once the body has arrived."""
        if request.data and self.contract.takes is None:
            raise Invalid("This request takes no body.")
        with transaction.atomic():
            if request.method == "POST" and idempotency.HEADER in request.headers:
                return idempotency.once(request, partial(handler, request, **path), self.zone)
            return handler(request, **path)

    def arguments(self) -> Row:
        """The body, checked against the contract, for a service that takes keywords. Null stands for left out."""
        body = self.request.data
        given = {name: value for name, value in body.items() if value is not None} if isinstance(body, dict) else body
        return validated(self.model(self.contract.takes), given, {"zone": self.zone}).model_dump(exclude_unset=True)

    def record(self) -> Any:
        """The record that the path names."""
        part, column = self.lookup
        if record := self.records().filter(**{column: self.kwargs[part]}).first():
            return record
        raise Http404(f"There is no {self.noun} “{self.kwargs[part]}”.")

    def answer(self, record: Any, location: str | None = None) -> Response:
        headers = {"ETag": self.etag(record)} if self.contract.tagged else {}
        headers |= {"Location": location} if location else {}
        return Response(self.present(record), self.contract.status, headers=headers)

    def listing(self) -> Response:
        """A page of the records that pass the filters, or all of them as CSV."""
        records = self.query.narrow(self.records())
        if self.request.accepted_renderer.format == "csv":
            return Response(map(self.present, in_requested_order(records, self.request, self)[0].iterator()))
        page = page_of(records, self.request, self)
        return Response({"next": page.next, "previous": page.previous, "results": self.present_page(page.rows)})

    def is_conditional(self, record: Any) -> bool:
        """Whether the request holds for one version only, which is then the record's. Raises Stale if it is another."""
        if (header := self.request.headers.get("If-Match", "*").strip()) == "*":
            return False
        # A proxy that compresses an answer marks its ETag as weak.
        if self.etag(record) not in [tag.removeprefix("W/") for tag in parse_etags(header)]:
            raise Stale(f"This {self.noun} is not at the version that If-Match names. Read it again.")
        return True

    def expected_version(self, record: Any) -> int | None:
        return record.version if self.is_conditional(record) else None


class Listed(Endpoint):
    @Contract("List {plural}", query=Own.FILTERS, paged=True)
    def index(self, request: Request, **path: Any) -> Response:
        return self.listing()
