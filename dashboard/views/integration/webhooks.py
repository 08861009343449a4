"""Webhooks and their delivery log, for admins."""

from uuid import UUID

from django.contrib import messages
from django.db.models import OuterRef, QuerySet, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from dashboard.forms import posted
from dashboard.forms.integration import WebhookForm
from dashboard.views.common.access import role_required, user_of
from dashboard.views.common.once import shown_once
from dashboard.views.common.paging import paginate
from dashboard.views.common.refusals import refusals_as_messages, refusals_in
from scheduler.models import Delivery, Webhook
from scheduler.services.access.reach import webhooks_in_reach
from scheduler.services.webhooks import deliveries
from scheduler.services.webhooks.subscriptions import delete_webhook, save_webhook, webhook_row


@role_required("admin")
def webhooks(request: HttpRequest) -> HttpResponse:
    latest = Delivery.objects.filter(webhook=OuterRef("pk"))[:1]
    rows = (
        _in_reach(request)
        .select_related("plant")
        .annotate(last_state=Subquery(latest.values("state")), last_at=Subquery(latest.values("created_at")))
    )
    return render(request, "dashboard/integration/webhooks.html", {"page": paginate(request, rows)})


@role_required("admin")
def webhook(request: HttpRequest, pk: int) -> HttpResponse:
    hook = get_object_or_404(_in_reach(request), pk=pk)
    page = paginate(request, hook.deliveries.all())
    return render(request, "dashboard/integration/webhook.html", {"webhook": hook, "page": page})


@role_required("admin")
@never_cache
def edit_webhook(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    hook = None if pk is None else get_object_or_404(_in_reach(request), pk=pk)
    initial = {**webhook_row(hook), "version": hook.version} if hook else {}
    form = WebhookForm(posted(request), initial=initial, user=user_of(request))
    back_url = reverse("dashboard:webhook", args=[pk]) if hook else reverse("dashboard:webhooks")
    if form.is_valid():
        version = form.seen_version()
        del form.cleaned_data["version"]
        with refusals_in(form):
            saved = save_webhook(data=form.cleaned_data, user=user_of(request), webhook=hook, version=version)
            if hook is None:
                page = render(request, "dashboard/integration/webhook_created.html", {"webhook": saved})
                again = "The webhook was added, and its secret shown once. If you missed it, delete it and add another."
                return shown_once(page, afterwards=reverse("dashboard:webhook", args=[saved.pk]), message=again)
            messages.success(request, "The webhook is saved.")
            return redirect(back_url)
    context = {"form": form, "title": "Edit webhook" if hook else "Add a webhook", "back_url": back_url}
    return render(request, "dashboard/form_page.html", context)


@role_required("admin")
@require_POST
def remove_webhook(request: HttpRequest, pk: int) -> HttpResponse:
    with refusals_as_messages(request):
        delete_webhook(webhook=get_object_or_404(_in_reach(request), pk=pk))
        messages.success(request, "The webhook is deleted.")
    return redirect("dashboard:webhooks")


@role_required("admin")
@require_POST
def resend(request: HttpRequest, pk: int, message: UUID) -> HttpResponse:
    hook = get_object_or_404(_in_reach(request), pk=pk)
    with refusals_as_messages(request):
        deliveries.resend(delivery=get_object_or_404(hook.deliveries, pk=message))
        messages.success(request, "The message is queued to be sent again.")
    return redirect("dashboard:webhook", pk)


def _in_reach(request: HttpRequest) -> QuerySet[Webhook]:
    return webhooks_in_reach(user=user_of(request))
