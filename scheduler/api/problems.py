"""Every refusal as an RFC 9457 problem document."""

import math
from http import HTTPStatus
from typing import Any

from django.core.exceptions import ObjectDoesNotExist, SuspiciousOperation
from django.http import Http404, JsonResponse, UnreadablePostError
from rest_framework import exceptions

from scheduler.api.numbering import in_api_numbering
from scheduler.errors import BrokenPins, Conflict, Fault, Forbidden, InUse, Invalid, Stale
from scheduler.imports.report import in_groups
from scheduler.services.access.idempotency import KeyReused
from scheduler.services.access.tokens import OverLimit

MEDIA_TYPE = "application/problem+json"
FAULTS_LISTED = 300


class InvalidFile(Invalid):
    """Faults whose rows are those of a file, counted from 1, and not indexes of a list."""


def problem_response(status: int, detail: str, headers: dict[str, str] | None = None, **members: Any) -> JsonResponse:
    document = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "detail": detail}
    return JsonResponse(
        in_api_numbering({**document, **members}), status=status, content_type=MEDIA_TYPE, headers=headers
    )


def handle_exception(error: Exception, context: dict[str, Any]) -> JsonResponse | None:
    """The answer to a refusal. Anything else is a fault of ours, and goes on to Django to be logged."""
    match error:
        case InvalidFile():
            return _invalid_file(error)
        case Invalid():
            return _invalid(error)
        case Conflict():
            return _conflict(error)
        case Forbidden():
            return problem_response(403, str(error))
        case OverLimit():
            return problem_response(429, str(error), {"Retry-After": str(math.ceil(error.seconds))})
        case Http404():
            return problem_response(404, str(error))
        case ObjectDoesNotExist():
            return problem_response(404, "The record was deleted while this request was being handled.")
        case UnreadablePostError():
            return _invalid(Invalid("The body did not arrive whole. Send it again."))
        case SuspiciousOperation():
            return _invalid(Invalid("The request has too many fields or files, or is malformed."))
        case exceptions.UnsupportedMediaType():
            return problem_response(
                415, f"Send the body with Content-Type: {context['view'].parser_classes[0].media_type}."
            )
        case exceptions.APIException():
            return _framework_refusal(error)
    return None


def _invalid(error: Invalid) -> JsonResponse:
    return problem_response(400, str(error), errors=_listed(error.faults, "index"))


def _invalid_file(error: InvalidFile) -> JsonResponse:
    """A wrong file can have a fault in every cell, so past `FAULTS_LISTED` only the first of each kind are listed."""
    groups = in_groups(error.faults)
    faults = error.faults
    if len(faults) > FAULTS_LISTED:
        faults = sorted((fault for group in groups for fault in group.first), key=lambda fault: fault.row or 0)
    counted = [
        {"field": group.first[0].field, "message": group.first[0].message, "count": group.total, "rows": group.rows}
        for group in groups
    ]
    return problem_response(
        400, str(error), errors=_listed(faults, "row"), error_count=len(error.faults), error_groups=counted
    )


def _listed(faults: list[Fault], place: str) -> list[dict[str, Any]]:
    return [
        {**({} if fault.row is None else {place: fault.row}), "field": fault.field, "message": fault.message}
        for fault in faults
    ]


def _conflict(error: Conflict) -> JsonResponse:
    match error:
        case Stale():
            return problem_response(412, str(error))
        case KeyReused():
            return problem_response(422, str(error))
        case InUse():
            return problem_response(409, str(error), reasons=error.uses)
        case BrokenPins():
            return problem_response(409, str(error), reasons=error.reasons)
    return problem_response(409, str(error))


def _framework_refusal(error: exceptions.APIException) -> JsonResponse:
    if error.status_code == 400:
        return _invalid(Invalid(str(error.detail)))
    missing = isinstance(error, exceptions.NotAuthenticated)
    detail = "Send an API token in the header Authorization: Bearer TOKEN." if missing else str(error.detail)
    challenge = getattr(error, "auth_header", None)
    return problem_response(error.status_code, detail, {"WWW-Authenticate": challenge} if challenge else None)
