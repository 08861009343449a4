"""Sending webhook messages as Standard Webhooks describes, at least once each."""

import base64
import hmac
import ssl
from datetime import datetime, timedelta
from http.client import HTTPException

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from procrastinate.contrib.django import app

from scheduler.errors import Conflict
from scheduler.models import Delivery, DeliveryState
from scheduler.services.webhooks import targets

TASK = "deliver_webhook"
SECRET_PREFIX = "whsec_"
RETRY_AFTER = [timedelta(seconds=5), timedelta(seconds=30)]
RETRY_AFTER += [timedelta(minutes=minutes) for minutes in (5, 30, 120, 300, 600, 1200, 1440)]
KEPT_FOR = timedelta(days=30)


def signature(*, secret: str, message_id: str, timestamp: int, body: bytes) -> str:
    key = base64.b64decode(secret.removeprefix(SECRET_PREFIX))
    digest = hmac.digest(key, f"{message_id}.{timestamp}.".encode() + body, "sha256")
    return f"v1,{base64.b64encode(digest).decode()}"


def queue_delivery(*, delivery: Delivery, at: datetime | None = None) -> None:
    """Save the delivery with a job to send it, in the caller's transaction. Any earlier job for it becomes void."""
    delivery.state = DeliveryState.PENDING
    delivery.next_attempt_at = at or timezone.now()
    delivery.turn += 1
    delivery.save()
    app.configure_task(TASK, schedule_at=at).defer(delivery_id=str(delivery.pk), turn=delivery.turn)


@transaction.atomic
def resend(*, delivery: Delivery) -> Delivery:
    """Send the same message again now, under the same id."""
    if not delivery.webhook.active:
        raise Conflict("This webhook is switched off. Switch it on first.")
    delivery = Delivery.objects.select_for_update().get(pk=delivery.pk)
    queue_delivery(delivery=delivery)
    return delivery


def attempt_delivery(*, delivery_id: str, turn: int) -> None:
    """Send once and log how it went. No lock is held meanwhile, so a slow receiver holds up nobody else."""
    mine = Delivery.objects.filter(pk=delivery_id, turn=turn, state=DeliveryState.PENDING)
    if not (delivery := mine.select_related("webhook").first()):
        return
    if not delivery.webhook.active:
        mine.update(state=DeliveryState.FAILED, next_attempt_at=None, error="The webhook was switched off.")
        return
    status, error = _send(delivery)
    with transaction.atomic():
        if delivery := mine.select_for_update().first():
            _log_attempt(delivery, status, error)


def forget_old_deliveries() -> None:
    finished = Delivery.objects.exclude(state=DeliveryState.PENDING)
    finished.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()


def _send(delivery: Delivery) -> tuple[int | None, str]:
    """The receiver's status if it answered, and what went wrong if anything did."""
    body = delivery.body.encode()
    message_id = str(delivery.pk)
    timestamp = int(timezone.now().timestamp())
    signed = signature(secret=delivery.webhook.secret, message_id=message_id, timestamp=timestamp, body=body)
    headers = {
        "Content-Type": "application/json",
        "User-Agent": "Petrishop",
        "webhook-id": message_id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": signed,
    }
    try:
        status = targets.post(delivery.webhook.url, body, headers)
    except (targets.RefusedTarget, OSError, HTTPException) as error:
        return None, _explain(error)
    if 200 <= status < 300:
        return status, ""
    return status, f"The receiver answered {status}." + (" Redirects are not followed." if status // 100 == 3 else "")


def _explain(error: Exception) -> str:
    match error:
        case targets.RefusedTarget():
            return str(error)
        case TimeoutError():
            return f"No answer within {settings.PETRISHOP_WEBHOOK_TIMEOUT} s."
        case ssl.SSLCertVerificationError():
            return f"The receiver's certificate is not trusted: {error.verify_message}."
        case OSError(strerror=str(reason)):
            return f"The receiver could not be reached: {reason}."
    return "The receiver gave no HTTP answer."


def _log_attempt(delivery: Delivery, status: int | None, error: str) -> None:
    delivery.attempts += 1
    delivery.last_attempt_at = timezone.now()
    delivery.response_status = status
    delivery.error = error
    if error and delivery.attempts <= len(RETRY_AFTER):
        queue_delivery(delivery=delivery, at=delivery.last_attempt_at + RETRY_AFTER[delivery.attempts - 1])
        return
    delivery.state = DeliveryState.FAILED if error else DeliveryState.DELIVERED
    delivery.next_attempt_at = None
    delivery.save()
