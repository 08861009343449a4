"""Subscriptions, and telling them about events."""

import base64
import json
import secrets
from collections.abc import Mapping
from typing import Annotated, Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from pydantic import AfterValidator, Field, ValidationInfo

from scheduler.models import Delivery, Event, Plant, Publication, Run, User, Webhook
from scheduler.models.webhooks import URL_LENGTH
from scheduler.services.access.reach import require_all_plants
from scheduler.services.audit import require_current, stamp
from scheduler.services.fields import Code, Known, Row, Schema, Text, refers_to, row_of, validated
from scheduler.services.webhooks.deliveries import SECRET_PREFIX, queue_delivery
from scheduler.services.webhooks.targets import check_url


def _allowed(url: str, info: ValidationInfo) -> str:
    """A stored address is not judged again, so that one that the settings no longer allow can be switched off."""
    if url != (info.context or {})["stored url"]:
        check_url(url)
    return url


class WebhookRow(Schema, use_enum_values=True):
    url: Annotated[str, Field(max_length=URL_LENGTH), AfterValidator(_allowed)]
    name: Text = ""
    events: Annotated[list[Event], Field(min_length=1), AfterValidator(lambda names: sorted(set(names)))] = list(Event)
    plant: Annotated[Code, refers_to("plant")] | None = Field(None, description="A plant's code, or null for all.")
    active: bool = True


def webhook_row(webhook: Webhook) -> Row:
    return row_of(webhook, WebhookRow, plant=webhook.plant.code if webhook.plant else None)


@transaction.atomic
def save_webhook(
    *, data: object, user: User | None, webhook: Webhook | None = None, version: int | None = None
) -> Webhook:
    """Add a webhook with a new secret, or change `webhook` provided that it is still at `version`."""
    webhook = _locked(webhook, version) if webhook else Webhook(secret=_new_secret())
    old = webhook_row(webhook) if webhook.pk else {}
    in_reach = user.plants_in_reach() if user else Plant.objects.all()
    plants = {plant.code: plant for plant in in_reach}
    merged = {**old, **data} if isinstance(data, Mapping) else data
    context = {"plant": Known("plant", plants), "stored url": old.get("url")}
    values = validated(WebhookRow, merged, context).model_dump()
    if values["plant"] is None:
        require_all_plants(user=user, action="have a webhook hear of all plants")
    if values != old:
        if any(values[name] != old.get(name) for name in ("url", "plant", "active")):
            webhook.owner = user
        for name, value in {**values, "plant": plants.get(values["plant"])}.items():
            setattr(webhook, name, value)
        stamp([webhook], user)
        webhook.save()
    return webhook


@transaction.atomic
def delete_webhook(*, webhook: Webhook, version: int | None = None) -> None:
    _locked(webhook, version).delete()


def notify(*, event: str, subject: Run | Publication) -> None:
    """Queue a message to each subscriber. Call it in the transaction that causes the event: they commit together."""
    interested = Webhook.objects.filter(Q(plant=None) | Q(plant=subject.plant_id), events__contains=[event])
    # The lock keeps a webhook from being deleted under the caller's transaction, which would then fail.
    for webhook in interested.filter(active=True).select_for_update(no_key=True):
        message = {"type": event, "timestamp": timezone.now().isoformat(), "data": _describe(subject)}
        queue_delivery(delivery=Delivery(webhook=webhook, event=event, body=json.dumps(message)))


def _describe(subject: Run | Publication) -> dict[str, Any]:
    """Only enough to decide whether to look: the receiver reads the rest from `url`, with its own token."""
    run = subject if isinstance(subject, Run) else subject.run
    path = reverse("api:run", args=[run.plant.code, run.pk])
    data = {"plant": run.plant.code, "run": run.pk, "state": run.state, "status": run.status or None}
    if isinstance(subject, Publication):
        path = reverse("api:schedule", args=[run.plant.code])
        data["published_at"] = subject.published_at.astimezone(run.zone).isoformat()
    return {**data, "url": settings.PETRISHOP_URL.rstrip("/") + path}


def _locked(webhook: Webhook, version: int | None) -> Webhook:
    Webhook.objects.select_for_update().filter(pk=webhook.pk).first()
    return require_current(webhook, version)


def _new_secret() -> str:
    return SECRET_PREFIX + base64.b64encode(secrets.token_bytes(32)).decode()
