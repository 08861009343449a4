from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduler.models.base import check
from scheduler.models.packed import PackedField
from scheduler.models.plants import Plant
from scheduler.models.runs import ACTIVE_STATES, Run, RunState


class Advice(models.Model):
    """A search for the changes to the plant that would save the most lateness. It changes nothing itself."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="advice")
    run = models.ForeignKey(Run, models.CASCADE, related_name="+", help_text="The schedule published then.")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    state = models.CharField(max_length=10, choices=RunState, default=RunState.QUEUED)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)
    late_orders = models.PositiveIntegerField(null=True, blank=True, help_text="Without any change, at equal effort.")
    lateness_seconds = models.BigIntegerField(null=True, blank=True)
    tried = models.PositiveIntegerField(default=0, help_text="How many changes were tried.")

    class Meta:
        ordering = ["-id"]
        verbose_name_plural = "advice"
        constraints = [check("advice_state_known", state__in=RunState.values)]

    def __str__(self) -> str:
        return f"Advice {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.state not in ACTIVE_STATES


class AdviceKind(models.TextChoices):
    OVERTIME = "overtime"
    UNIT = "unit", "One more unit"
    SKILL = "skill", "A second skill"
    DELIVERY = "delivery", "An earlier delivery"


class AdviceOption(models.Model):
    """One change that helps, and by how much. Options are stored best first."""

    advice = models.ForeignKey(Advice, models.CASCADE, related_name="options")
    kind = models.CharField(max_length=10, choices=AdviceKind)
    summary = models.TextField()
    hours = models.FloatField(help_text="What it takes: hours worked or provided, or by which a delivery is sooner.")
    late_orders_saved = models.IntegerField()
    lateness_saved_seconds = models.BigIntegerField()
    change = models.JSONField(help_text="The ids and times that applying it needs.")
    plan = PackedField(help_text="The schedule that achieves the saving, as `services.runs.stored` packs it.")
    applied_at = models.DateTimeField(null=True, blank=True)
    applied_run = models.ForeignKey(Run, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.summary
