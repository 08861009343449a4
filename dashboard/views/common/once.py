"""Every form does its work once, however often a double click, a reload or the Back button sends it.

Django masks the CSRF token anew for each page that it renders. So the same token with the same values is one form sent
twice, and no view or template has to know about this. A form has done its work if it redirects with no error message.
"""

from datetime import timedelta

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django_htmx.http import HttpResponseClientRedirect

from scheduler.config.errors import is_for_api
from scheduler.config.middleware import Handler
from scheduler.models.tokens import SentForm
from scheduler.services.access.idempotency import file_digest, form_in_turn

Message = tuple[int, str]  # Its level and its text.

DOUBLE_CLICK = timedelta(seconds=5)
SENT_BEFORE = "This form had been sent before, so nothing was done now. To do it again, open a fresh page."


def each_form_once(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        is_form = request.method == "POST" and not is_for_api(request) and "csrfmiddlewaretoken" in request.POST
        if not (is_form and request.user.is_authenticated):
            return get_response(request)
        digest = _digest(request)
        with form_in_turn(digest=digest) as earlier:
            if earlier:
                return _as_before(request, earlier)
            waiting = len(_messages(request))
            response = get_response(request)
            location = response.get("HX-Redirect") or response.get("Location")
            location, shown = getattr(response, "when_sent_again", (location, _messages(request)[waiting:]))
            if location and all(level < messages.ERROR for level, _ in shown):
                SentForm.objects.create(digest=digest, location=location, messages=shown)
            return response

    return middleware


def shown_once(page: HttpResponse, *, afterwards: str, message: str) -> HttpResponse:
    """For an answer that cannot redirect, because it shows a secret. Reloading it leads to `afterwards`."""
    page.when_sent_again = afterwards, [(messages.INFO, message)]  # type: ignore[attr-defined]
    return page


def _digest(request: HttpRequest) -> str:
    """Keyed, since the values may hold a password."""
    files = [(name, file_digest(upload)) for name, uploads in request.FILES.lists() for upload in uploads]
    form = request.user.pk, request.get_full_path(), sorted(request.POST.lists()), files
    return salted_hmac(__name__, ascii(form), algorithm="sha256").hexdigest()


def _messages(request: HttpRequest) -> list[Message]:
    """Those that the next page will show."""
    storage = messages.get_messages(request)
    found = [(message.level, str(message)) for message in storage]
    storage.used = False  # type: ignore[union-attr]
    return found


def _as_before(request: HttpRequest, earlier: SentForm) -> HttpResponse:
    """After a double click the browser has dropped the first answer, and its messages with it."""
    is_double_click = timezone.now() - earlier.created_at < DOUBLE_CLICK
    waiting = _messages(request)
    for level, text in earlier.messages if is_double_click else [(messages.WARNING, SENT_BEFORE)]:
        if (level, text) not in waiting:
            messages.add_message(request, level, text)
    is_htmx = "HX-Request" in request.headers
    return HttpResponseClientRedirect(earlier.location) if is_htmx else HttpResponseRedirect(earlier.location)
