"""The OpenAPI schema, its browser, and the answer to an address that is no route."""

from typing import Any, NoReturn

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest
from django.urls import reverse
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView
from rest_framework.authentication import SessionAuthentication
from rest_framework.exceptions import NotAuthenticated
from rest_framework.permissions import IsAuthenticated
from rest_framework.request import Request
from rest_framework.views import APIView

from scheduler.api.access import BearerAuthentication


class OpenApi(SpectacularAPIView):
    """For a token or a login. No other route takes a login, so none is open to cross-site requests."""

    authentication_classes = [BearerAuthentication, SessionAuthentication]
    permission_classes = [IsAuthenticated]
    schema = None


class Browser(SpectacularSwaggerSplitView):
    """The split view has no inline script, which the content security policy would block."""

    authentication_classes = [BearerAuthentication, SessionAuthentication]
    permission_classes = [IsAuthenticated]
    url_name = "api:schema"

    def handle_exception(self, exc: Exception) -> Any:
        if isinstance(exc, NotAuthenticated):
            return redirect_to_login(self.request.get_full_path())
        return super().handle_exception(exc)


class NoRoute(APIView):
    permission_classes = [IsAuthenticated]
    schema = None

    def http_method_not_allowed(self, request: HttpRequest | Request, *args: Any, **kwargs: Any) -> NoReturn:
        hint = f"{reverse('api:docs')} lists them." if request.path.endswith("/") else "Every route ends with a slash."
        raise Http404(f"There is no such route. {hint}")
