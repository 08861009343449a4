from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone

from scheduler.models.base import NAME_LENGTH
from scheduler.models.plants import Plant


class Action(models.TextChoices):
    CREATED = "created"
    UPDATED = "updated"
    DELETED = "deleted"


class Change(models.Model):
    """Who changed which record of a plant, and when. It outlives both the record and the user."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="changes", db_index=False)
    kind = models.CharField(max_length=20, help_text="plant, calendar, machine, job type, order, pin or progress.")
    record_id = models.BigIntegerField()
    label = models.TextField(help_text="The record's code or reference at the time.")
    action = models.CharField(max_length=10, choices=Action)
    fields = models.JSONField(default=dict, blank=True, encoder=DjangoJSONEncoder, help_text="{field: [old, new]}")
    at = models.DateTimeField(default=timezone.now)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+", db_index=False
    )
    username = models.CharField(max_length=NAME_LENGTH, blank=True)
    request_id = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["-at", "-id"]
        indexes = [
            models.Index(name="change_by_date", fields=["plant", "-at", "-id"]),
            models.Index(name="change_by_record", fields=["record_id", "kind"]),
        ]

    def __str__(self) -> str:
        return f"{self.kind.capitalize()} {self.label} {self.action}"
