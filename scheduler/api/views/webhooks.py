import json
from typing import Any

from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse
from rest_framework.request import Request
from rest_framework.response import Response

from scheduler.api.contract import Contract
from scheduler.api.resources.common import stamp_of
from scheduler.api.resources.webhooks import DeliveryFilters, DeliveryResource, WebhookFilters, WebhookResource
from scheduler.api.views.base import Listed, columns
from scheduler.api.views.editable import Editable
from scheduler.errors import Invalid
from scheduler.models import Delivery, Role, Webhook
from scheduler.services.access.reach import webhooks_in_reach
from scheduler.services.fields import Row, row_of
from scheduler.services.webhooks.deliveries import resend
from scheduler.services.webhooks.subscriptions import WebhookRow, delete_webhook, save_webhook, webhook_row


class Webhooks(Editable):
    read_role = write_role = Role.ADMIN
    noun = "webhook"
    tag = "Webhooks"
    row = WebhookRow
    resource = WebhookResource
    filters = WebhookFilters
    orderings = columns("id", "name", "created_at", "updated_at")

    def records(self) -> QuerySet[Webhook]:
        return webhooks_in_reach(user=self.user).select_related("plant", "updated_by")

    def present(self, record: Webhook) -> Row:
        secret = record.secret if self.action == "create" else None
        return {"id": record.pk, **webhook_row(record), "secret": secret, **stamp_of(record)}

    def writable(self, data: object) -> object:
        """A secret of the caller's own is refused, not dropped: their receiver would wait for it in vain."""
        fields = super().writable(data)
        if isinstance(fields, dict) and isinstance(data, dict) and data.get("secret") is not None:
            raise Invalid(
                "Petrishop makes the secret, and gives it in the answer that adds the webhook.", field="secret"
            )
        return fields

    def save(self, data: object, record: Any = None, version: int | None = None) -> Webhook:
        return save_webhook(data=data, user=self.user, webhook=record, version=version)

    def remove(self, record: Webhook, version: int | None) -> None:
        delete_webhook(webhook=record, version=version)

    def location(self, record: Webhook) -> str:
        return reverse("api:webhook", args=[record.pk])


class Deliveries(Listed):
    read_role = write_role = Role.ADMIN
    noun = "message"
    tag = "Webhooks"
    lookup = ("message", "pk")
    resource = DeliveryResource
    filters = DeliveryFilters
    orderings = columns("created_at")
    default_ordering = "-created_at"

    def records(self) -> QuerySet[Delivery]:
        if webhook := webhooks_in_reach(user=self.user).filter(pk=self.kwargs["id"]).first():
            return webhook.deliveries.all()
        raise Http404(f"There is no webhook “{self.kwargs['id']}”.")

    def present(self, record: Delivery) -> Row:
        return row_of(record, DeliveryResource, message=json.loads(record.body))

    @Contract("Send a message again")
    def resend(self, request: Request, **path: Any) -> Response:
        return self.answer(resend(delivery=self.record()))
