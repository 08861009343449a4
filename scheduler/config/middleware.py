"""What every request gets: an id, a line in the log, a content security policy, and a limit on its size."""

import ipaddress
import logging
import re
import time
import uuid
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.template.loader import render_to_string

from scheduler.config.errors import is_for_api
from scheduler.log_context import log_context

Handler = Callable[[HttpRequest], HttpResponseBase]

logger = logging.getLogger("petrishop.request")

# A body that is only this much over the limit is still read, so that its form can say which file is too large.
BODY_MARGIN_BYTES = 1024 * 1024
REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{8,64}")
# Plotly styles its charts inline and saves them through blobs; the net is laid out by WebAssembly.
CONTENT_SECURITY_POLICY = (
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; "
    "img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def log_request(get_response: Handler) -> Handler:
    """Keep the caller's X-Request-ID if it is sane. The query string is not logged, since it may hold anything."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        given = request.headers.get("X-Request-ID", "")
        request_id = given if REQUEST_ID.fullmatch(given) else uuid.uuid4().hex
        started = time.perf_counter()
        with log_context(request_id=request_id):
            response = get_response(request)
            milliseconds = round((time.perf_counter() - started) * 1000)
            fields = {"status": response.status_code, "ms": milliseconds, "client": client_address(request)}
            routine = request.path.startswith((settings.STATIC_URL, "/healthz")) and response.status_code < 400
            level = logging.DEBUG if routine else logging.INFO
            logger.log(level, "%s %s", request.method, request.path, extra={"fields": fields})
        response["X-Request-ID"] = request_id
        return response

    return middleware


def content_security_policy(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Content-Security-Policy", CONTENT_SECURITY_POLICY)
        return response

    return middleware


def refuse_large_uploads(get_response: Handler) -> Handler:
    """Django would store a page's upload whole before its form could refuse it. The API has its own answer."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        limit = settings.PETRISHOP_MAX_UPLOAD_BYTES
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and float(length) > limit + BODY_MARGIN_BYTES and not is_for_api(request):
            return HttpResponse(render_to_string("413.html", {"limit": limit}), status=413)
        return get_response(request)

    return middleware


def client_address(request: HttpRequest) -> str | None:
    """The address that our outermost proxy saw. Entries before it in X-Forwarded-For are the client's own claims."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    for hop in hops[-settings.PETRISHOP_PROXIES - 1 :]:
        try:
            return str(ipaddress.ip_address(hop.strip()))
        except ValueError:
            continue
    return None
