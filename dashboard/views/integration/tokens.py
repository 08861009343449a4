"""API tokens. A planner manages their own, and an admin everyone's."""

from datetime import timedelta

from django.contrib import messages
from django.db.models import Prefetch
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from dashboard.forms import posted
from dashboard.forms.integration import TokenForm
from dashboard.views.common.access import role_required, user_of
from dashboard.views.common.once import shown_once
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_in
from scheduler.services.access.tokens import create_token, revoke_token, tokens_managed_by


@role_required()
def tokens(request: HttpRequest) -> HttpResponse:
    user = user_of(request)
    managed = tokens_managed_by(user=user).prefetch_related(Prefetch("plants", user.plants_in_reach()))
    page = paginate(request, managed.order_by("-revoked_at", "-id"))
    return render(request, "dashboard/integration/tokens.html", {"page": page})


@role_required("planner")
@never_cache
def add_token(request: HttpRequest) -> HttpResponse:
    """The secret goes straight into this answer: a redirect would have to store it on the way."""
    form = TokenForm(posted(request), user=user_of(request))
    if form.is_valid():
        days = form.cleaned_data.pop("days")
        expires_at = timezone.now() + timedelta(days=days) if days else None
        with refusals_in(form):
            token, secret = create_token(user=user_of(request), expires_at=expires_at, **form.cleaned_data)
            context = {"token": token, "secret": secret, "example": request.build_absolute_uri(reverse("api:plants"))}
            page = render(request, "dashboard/integration/token_created.html", context)
            again = (
                f"The token {token} was added, and its secret shown once. If you missed it, revoke it and add another."
            )
            return shown_once(page, afterwards=reverse("dashboard:tokens"), message=again)
    texts = {"form": form, "title": "Add an API token", "submit": "Add token", "back_url": reverse("dashboard:tokens")}
    return render(request, "dashboard/form_page.html", texts)


@role_required("planner")
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(tokens_managed_by(user=user_of(request)), pk=pk)
    revoke_token(token=token, user=user_of(request))
    messages.success(request, f"The token {token} is revoked.")
    return redirect("dashboard:tokens")
