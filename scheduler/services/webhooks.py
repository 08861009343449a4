"""Subscriptions, and telling them about events."""

import json
from typing import Any

from django.conf import settings
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone

from scheduler.models import Delivery, Publication, Run, Webhook
from scheduler.services.deliveries import queue_delivery


def notify(*, event: str, subject: Run | Publication) -> None:
    """Queue a message to each subscriber. Call it in the transaction that causes the event: they commit together."""
    subscribed = Webhook.objects.filter(
        Q(plant=None) | Q(plant=subject.plant_id), active=True, events__contains=[event]
    )
    # The lock keeps a webhook from being deleted under the caller's transaction, which would then fail.
    for webhook in subscribed.select_for_update(no_key=True):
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
