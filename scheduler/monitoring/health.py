"""Tells callers whether Petrishop can serve them: /healthz."""

from django.contrib.auth.decorators import login_not_required
from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from scheduler.runtime.schema import is_migrated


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
