"""Django's last resorts: a problem document under /api/, and a page elsewhere."""

import sys

from django.core.exceptions import DisallowedHost
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string
from django.views import defaults

from scheduler.api.problems import problem_response
from scheduler.runtime.database import is_outage

RETRY_AFTER_SECONDS = 5


def is_for_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/")


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponseBase:
    if not is_for_api(request):
        return defaults.bad_request(request, exception)
    if isinstance(exception, DisallowedHost):
        field = "Host"
        detail = "This server does not answer to that name. Its names are in PETRISHOP_URL and PETRISHOP_ALLOWED_HOSTS."
    else:
        field = ""
        detail = "The request has too many fields or files, or is malformed."
    return problem_response(400, detail, errors=[{"field": field, "message": detail}])


def not_found(request: HttpRequest, exception: Exception) -> HttpResponseBase:
    if is_for_api(request):
        return problem_response(404, "There is no such route. Every route begins with /api/v1/.")
    return defaults.page_not_found(request, exception)


def server_error(request: HttpRequest) -> HttpResponseBase:
    """Unlike a middleware, this also sees errors in reading the session."""
    outage = is_outage(sys.exception())
    status = 503 if outage else 500
    response: HttpResponseBase
    if is_for_api(request):
        detail = "The database is unavailable. Try again shortly." if outage else "The server met an unexpected error."
        response = problem_response(status, detail)
    else:
        response = HttpResponse(render_to_string(f"{status}.html"), status=status)
    if outage:
        response["Retry-After"] = RETRY_AFTER_SECONDS
    return response
