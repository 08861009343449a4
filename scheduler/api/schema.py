"""The OpenAPI description of each route, written from its contract."""

import inspect
import re
from collections.abc import Iterator
from http import HTTPStatus
from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentRegistry

from scheduler.api import idempotency, problems
from scheduler.api.components import json_schema, request_component, response_component
from scheduler.api.contract import Contract
from scheduler.api.pagination import MAX_PAGE_SIZE, PAGE_SIZE
from scheduler.api.resources.common import ProblemDetails
from scheduler.api.resources.webhooks import Message
from scheduler.imports.importing import KINDS
from scheduler.models import Event

Json = dict[str, Any]

METHODS = ("get", "post", "patch", "put", "delete")
TEXT: Json = {"type": "string"}
BYTES: Json = {"type": "string", "format": "binary"}
PATH_PARTS: dict[str, tuple[str, Json]] = {
    "code": ("The plant's code.", TEXT),
    "reference": ("The order's reference. Slashes in it may be sent as they are, or as %2F.", TEXT),
    "machine": ("The machine's code.", TEXT),
    "calendar": ("The calendar's code.", TEXT),
    "job_type": ("The job type's code.", TEXT),
    "family": ("The family's name.", TEXT),
    "item": ("The item's code.", TEXT),
    "delivery": ("The delivery's reference.", TEXT),
    "person": ("The person's code.", TEXT),
    "id": ("The `id` that answers give.", {"type": "integer", "minimum": 1}),
    "kind": ("What to export.", TEXT | {"enum": list(KINDS)}),
    "message": ("The message's `id`.", {"type": "string", "format": "uuid"}),
}
REFUSALS = {
    400: "Bad input. `errors` lists every bad field and row.",
    401: "The token is missing, unknown, expired or revoked.",
    403: "The token's role is too low, or this concerns all plants and it is limited to some.",
    404: "There is no such plant or record.",
    409: "The present state does not allow it.",
    412: "The record has changed since the ETag in If-Match.",
    413: "The body is too large.",
    415: "The body's Content-Type is not the one that this route reads.",
    422: "The Idempotency-Key was used for a different request.",
    429: "The token is over its rate, or has too many runs queued. Wait for Retry-After seconds.",
    503: "The database cannot be reached. Try again.",
}


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = "scheduler.api.access.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> Json:
        return {"type": "http", "scheme": "bearer", "description": "From the API tokens page, or the `token` command."}


class ContractSchema(AutoSchema):
    view: Any

    def get_operation(self, path: str, path_regex: str, path_prefix: str, method: str, registry: Any) -> Json | None:
        if self.is_excluded():
            return None
        self.path = path
        self.method = method.upper()
        self.registry = registry
        view = self.view
        contract = self.view.contract
        role = view.read_role if self.method == "GET" else view.write_role
        about = inspect.cleandoc(getattr(view, view.action).__doc__ or "")
        return {
            "operationId": re.sub(r"(?<=.)([A-Z])", r"_\1", type(view).__name__).lower() + f"_{view.action}",
            "summary": contract.summary.format(noun=view.noun, plural=view.plural or f"{view.noun}s"),
            "description": f"{about}\n\nNeeds the {contract.role or role} role.".strip(),
            "tags": [view.tag],
            "security": self.get_auth(),
            "parameters": [*self._path(), *self._query(contract), *self._headers(contract)],
            **({"requestBody": self._body(contract)} if contract.takes else {}),
            "responses": {str(contract.status): self._answer(contract), **self._refusals(contract)},
        }

    def _path(self) -> Iterator[Json]:
        for name in re.findall(r"\{(\w+)\}", self.path):
            yield _parameter("path", name, *PATH_PARTS[name]) | {"required": True}

    def _query(self, contract: Contract) -> Iterator[Json]:
        query = json_schema(self.view.model(contract.query), ref_template="{model}")
        for name, field in query["properties"].items():
            schema = _inline(field.get("anyOf", [field])[0], query.get("$defs", {}))
            about = field.get("description", "Repeat it to allow several." if "items" in schema else "")
            yield _parameter("query", name, about, schema) | ({"required": True} if "default" not in field else {})
        if contract.paged or contract.ordered:
            names = ", ".join(f"`{name}`" for name in self.view.orderings)
            ordering = f"One or more of {names}, joined by commas. A leading - reverses one."
            yield _parameter("query", "ordering", ordering, TEXT | {"default": self.view.default_ordering})
        if contract.paged:
            size = {"type": "integer", "minimum": 1, "maximum": MAX_PAGE_SIZE, "default": PAGE_SIZE}
            yield _parameter("query", "page_size", "Rows a page.", size)
            yield _parameter("query", "cursor", "Set by the `next` and `previous` links.", TEXT)
        if contract.ordered:
            yield _parameter("query", "format", "It may be left out.", TEXT | {"enum": ["csv"]})

    def _headers(self, contract: Contract) -> Iterator[Json]:
        if self.method == "POST":
            about = "Send the same key with a retry, and get the first answer again instead of a second effect."
            yield _parameter("header", idempotency.HEADER, about, TEXT | {"pattern": idempotency.KEY_PATTERN})
        elif contract.tagged and self.method != "GET":
            yield _parameter(
                "header", "If-Match", "The ETag that you read. It is refused if that is out of date.", TEXT
            )

    def _body(self, contract: Contract) -> Json:
        model = self.view.model(contract.takes)
        schema = request_component(self.registry, model, required=set() if self.method == "PATCH" else None)
        if contract.many:
            key = {self.view.lookup[1]} & model.model_fields.keys()
            schema = {"type": "array", "items": request_component(self.registry, model, required=key or None)}
        required = contract.many or any(field.is_required() for field in model.model_fields.values())
        return {"required": required, "content": {self.view.get_parsers()[0].media_type: {"schema": schema}}}

    def _answer(self, contract: Contract) -> Json:
        content: Json = {media: {"schema": TEXT if media.startswith("text/") else BYTES} for media in contract.files}
        if len(content) > 1:
            # Generated clients take the first media type that they know, and would read a workbook as text.
            content = {"application/octet-stream": {"schema": BYTES}, **content}
        if model := self.view.model(contract.gives):
            schema = response_component(self.registry, model)
            content["application/json"] = {"schema": self._page(schema) if contract.paged else schema}
            content |= {renderer.media_type: {"schema": TEXT} for renderer in self.view.get_renderers()[1:]}
        headers = {"ETag": {"schema": TEXT}} if contract.tagged and content else {}
        headers |= {"Location": {"schema": TEXT}} if contract.status in (201, 202) else {}
        answer = {"description": HTTPStatus(contract.status).phrase, "headers": headers, "content": content}
        return {name: part for name, part in answer.items() if part}

    def _page(self, row: Json) -> Json:
        properties: Json = {name: {"type": ["string", "null"]} for name in ("next", "previous")}
        properties |= json_schema(self.view.page_header)["properties"]
        properties |= {"results": {"type": "array", "items": row}}
        return {"type": "object", "required": list(properties), "properties": properties}

    def _refusals(self, contract: Contract) -> Json:
        statuses = {400, 401, 403, 404, 409, 429, 503}
        statuses |= {413, 415} if self.method != "GET" else set()
        statuses |= {422} if self.method == "POST" else {412} if self.method != "GET" else set()
        return {str(status): {"$ref": f"#/components/responses/{status}"} for status in sorted(statuses)}


def add_shared_parts(result: Json, generator: Any, **_: Any) -> Json:
    """The refusals that routes refer to, and the messages that webhooks are sent. Methods come in a set's order."""
    result["paths"] = {
        path: {method: methods[method] for method in METHODS if method in methods}
        for path, methods in result["paths"].items()
    }
    registry: ComponentRegistry = generator.registry
    problem = {problems.MEDIA_TYPE: {"schema": response_component(registry, ProblemDetails)}}
    message = {"content": {"application/json": {"schema": response_component(registry, Message)}}}
    responses = {str(status): {"description": text, "content": problem} for status, text in REFUSALS.items()}
    responses["429"] |= {"headers": {"Retry-After": {"schema": {"type": "integer"}}}}
    taken = {"200": {"description": "Any 2xx status ends the retries."}}
    result["components"] = registry.build({"responses": responses})
    result["webhooks"] = {
        event: {"post": {"summary": label, "requestBody": message, "responses": taken}}
        for event, label in Event.choices
    }
    return result


def _parameter(place: str, name: str, description: str, schema: Json) -> Json:
    return {"in": place, "name": name, **({"description": description} if description else {}), "schema": schema}


def _inline(schema: Json, definitions: Json) -> Json:
    schema = definitions[schema["$ref"]] if "$ref" in schema else schema
    schema = {name: part for name, part in schema.items() if name not in ("title", "description", "default")}
    return schema | ({"items": _inline(schema["items"], definitions)} if "items" in schema else {})
