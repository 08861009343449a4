"""Logging in, and a user's own password."""

from typing import Any

from django.contrib.auth.views import LoginView, PasswordChangeView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpRequest, HttpResponse
from django.urls import reverse_lazy
from django_htmx.http import HttpResponseClientRefresh


class Login(LoginView):
    template_name = "dashboard/account/login.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """Reload the whole page when a background request finds its session over, rather than draw a form inside it."""
        if "HX-Request" in request.headers:
            return HttpResponseClientRefresh()
        return super().get(request, *args, **kwargs)


class ChangePassword(SuccessMessageMixin, PasswordChangeView):
    template_name = "dashboard/form_page.html"
    title = "Change your password"
    success_url = reverse_lazy("dashboard:start")
    success_message = "Your password is changed."
