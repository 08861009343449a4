from datetime import datetime

from django.conf import settings
from django.db import models
from django.utils import timezone

from scheduler.models.base import NAME_LENGTH, UNIT_LENGTH, QuantityField, check
from scheduler.models.orders import Order
from scheduler.models.packed import PackedField
from scheduler.models.plants import Plant
from scheduler.models.runs import ACTIVE_STATES, Run, RunState


class QuoteOption(models.TextChoices):
    WANTED = "wanted", "By the date that was asked for"
    HARMLESS = "harmless", "Without delaying others"
    RUSHED = "rushed", "If rushed"


class Quote(models.Model):
    """When an order could be finished, if it were added to the published schedule. It reserves nothing."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="quotes")
    run = models.ForeignKey(Run, models.CASCADE, related_name="quotes", help_text="The schedule published then.")
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    job_type = models.ForeignKey("JobType", models.SET_NULL, null=True, blank=True, related_name="+")
    job_type_code = models.CharField(max_length=NAME_LENGTH)
    quantity = QuantityField()
    quantity_unit = models.CharField(max_length=UNIT_LENGTH, blank=True, help_text="Empty for pieces.")
    release = models.DateTimeField(null=True, blank=True)
    due = models.DateTimeField(null=True, blank=True)

    start = models.DateTimeField(help_text="The instant of tick 0.")
    plans = PackedField(null=True, blank=True, help_text="The schedule behind each date, while it can be accepted.")
    state = models.CharField(max_length=10, choices=RunState, default=RunState.QUEUED)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(default=timezone.now)
    finished_at = models.DateTimeField(null=True, blank=True)

    finish = models.DateTimeField(null=True, blank=True, help_text="If no other order may be later for it.")
    rushed_finish = models.DateTimeField(null=True, blank=True, help_text="If it goes before all other work.")
    wanted_finish = models.DateTimeField(null=True, blank=True, help_text="Aiming at `due`, with the least harm.")
    on_time_chance = models.FloatField(null=True, blank=True, help_text="That it is finished by `finish`.")
    rushed_chance = models.FloatField(null=True, blank=True, help_text="That it is finished by `rushed_finish`.")
    wanted_chance = models.FloatField(null=True, blank=True, help_text="That it is finished by `due`.")
    likely_finish = models.DateTimeField(null=True, blank=True, help_text="Four plays in five end by then.")
    rushed_likely_finish = models.DateTimeField(null=True, blank=True)
    wanted_likely_finish = models.DateTimeField(null=True, blank=True)
    draft = models.ForeignKey(Run, models.SET_NULL, null=True, blank=True, related_name="+", help_text="Once accepted.")
    order = models.ForeignKey(Order, models.SET_NULL, null=True, blank=True, related_name="+", help_text="Made of it.")

    class Meta:
        ordering = ["-id"]
        constraints = [
            check("quote_state_known", state__in=RunState.values),
            check("quote_quantity_positive", quantity__gt=0),
            check("quote_rush_is_no_slower", rushed_finish__lte=models.F("finish")),
        ]

    def __str__(self) -> str:
        return f"Quote {self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.state not in ACTIVE_STATES

    @property
    def slips(self) -> "models.QuerySet[Slip]":
        return self.all_slips.filter(option=QuoteOption.RUSHED)

    @property
    def wanted_slips(self) -> "models.QuerySet[Slip]":
        return self.all_slips.filter(option=QuoteOption.WANTED)

    @property
    def meets_due(self) -> bool:
        return self.due is not None and self.wanted_finish is not None and self.wanted_finish <= self.due

    def promise(self, option: str) -> datetime | None:
        """The date that accepting this option promises: the wanted one if it is met, or else the likely finish."""
        if option == QuoteOption.WANTED:
            return self.due if self.meets_due else self.wanted_likely_finish
        return self.rushed_likely_finish if option == QuoteOption.RUSHED else self.likely_finish


class Slip(models.Model):
    """An order that would finish later to make room for the quoted one."""

    quote = models.ForeignKey(Quote, models.CASCADE, related_name="all_slips")
    option = models.CharField(max_length=10, choices=QuoteOption, default=QuoteOption.RUSHED)
    order = models.CharField(max_length=NAME_LENGTH)
    due = models.DateTimeField(null=True, blank=True)
    planned_finish = models.DateTimeField()
    new_finish = models.DateTimeField()

    class Meta:
        ordering = ["id"]
        constraints = [check("slip_is_later", new_finish__gt=models.F("planned_finish"))]

    def __str__(self) -> str:
        return self.order

    @property
    def seconds(self) -> float:
        return (self.new_finish - self.planned_finish).total_seconds()

    @property
    def is_late(self) -> bool:
        return self.due is not None and self.new_finish > self.due

    @property
    def becomes_late(self) -> bool:
        return self.due is not None and self.planned_finish <= self.due < self.new_finish
