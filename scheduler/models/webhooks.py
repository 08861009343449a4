import uuid

from django.conf import settings
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils import timezone

from scheduler.models.base import NAME_LENGTH, Edited, check
from scheduler.models.plants import Plant

URL_LENGTH = 2000


class Event(models.TextChoices):
    RUN_FINISHED = "run.finished", "A run has finished"
    SCHEDULE_PUBLISHED = "schedule.published", "A schedule is published"


class Webhook(Edited):
    """An address that is told about events, of one plant or of all."""

    url = models.CharField(max_length=URL_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    events = ArrayField(models.CharField(max_length=30, choices=Event))
    plant = models.ForeignKey(Plant, models.CASCADE, null=True, blank=True, related_name="webhooks")
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="webhooks",
        help_text="The admin who last chose its address or plant, or switched it on. It hears what they may see.",
    )
    active = models.BooleanField(default=True)
    secret = models.CharField(max_length=100, help_text="Kept as it is, because every message is signed with it.")

    class Meta:
        ordering = ["id"]
        constraints = [check("webhook_has_events", events__len__gt=0)]

    def __str__(self) -> str:
        return self.name or self.url


class DeliveryState(models.TextChoices):
    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed"


class Delivery(models.Model):
    """One message to one webhook, and how the latest attempt to send it went."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, help_text="The webhook-id header of every attempt.")
    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries", db_index=False)
    event = models.CharField(max_length=30, choices=Event)
    body = models.TextField()
    state = models.CharField(max_length=10, choices=DeliveryState, default=DeliveryState.PENDING)
    turn = models.PositiveIntegerField(default=0, help_text="Names the one queued job that may still send it.")
    attempts = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    last_attempt_at = models.DateTimeField(null=True, blank=True)
    next_attempt_at = models.DateTimeField(null=True, blank=True)
    response_status = models.PositiveSmallIntegerField(null=True, blank=True)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["-created_at"]
        verbose_name_plural = "deliveries"
        indexes = [models.Index(name="delivery_by_date", fields=["webhook", "-created_at"])]
        constraints = [check("delivery_state_known", state__in=DeliveryState.values)]

    def __str__(self) -> str:
        return f"{self.event} {self.id}"
