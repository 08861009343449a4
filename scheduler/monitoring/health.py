"""Tells callers whether Petrishop can serve them: /healthz, and the answer to any request during an outage."""

import sys

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.template.loader import render_to_string
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scheduler.api.problems import problem_response
from scheduler.runtime.database import is_outage
from scheduler.runtime.schema import is_migrated

RETRY_AFTER_SECONDS = 5


class Readiness:
    """Reading the migrations is slow, so that stops once they have been found applied."""

    def __init__(self) -> None:
        self.migrated = False

    def status(self) -> str:
        try:
            with connection.cursor() as cursor:
                cursor.execute("SELECT 1")
            self.migrated = self.migrated or is_migrated()
        except Error:
            return "database unreachable"
        return "ok" if self.migrated else "database not migrated"


readiness = Readiness()


@login_not_required
@require_safe
@never_cache
def health(request: HttpRequest) -> HttpResponse:
    status = readiness.status()
    return JsonResponse({"status": status}, status=200 if status == "ok" else 503)


def server_error(request: HttpRequest) -> HttpResponseBase:
    """Django's last resort, which unlike a middleware also sees errors in reading the session."""
    outage = is_outage(sys.exception())
    status = 503 if outage else 500
    response: HttpResponseBase
    if request.path.startswith("/api/"):
        detail = "The database is unavailable. Try again shortly." if outage else "The server met an unexpected error."
        response = problem_response(status, detail)
    else:
        response = HttpResponse(render_to_string(f"{status}.html"), status=status)
    if outage:
        response["Retry-After"] = RETRY_AFTER_SECONDS
    return response
