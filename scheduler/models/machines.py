from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, ExactField, check, unique
from scheduler.models.calendars import Calendar
from scheduler.models.plants import Plant


class Machine(Edited):
    """Anything that a step occupies: a machine, robot, buffer slot, tool or crew."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="machines")
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    capacity = models.PositiveIntegerField(default=1, help_text="Identical units, each holding one lot.")
    blocking = models.BooleanField(default=False, help_text="A finished lot stays until its next step starts.")
    calendar = models.ForeignKey(Calendar, models.RESTRICT, null=True, blank=True, related_name="machines")
    last_family = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="What it is set up for now.")
    last_family_at = models.DateTimeField(null=True, blank=True, help_text="When that was last changed.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("machine_code_unique", "plant", "code"),
            check("machine_code_given", ~models.Q(code="")),
            check("machine_capacity_positive", capacity__gte=1),
        ]

    def __str__(self) -> str:
        return self.code


class Changeover(models.Model):
    """Working time that a machine needs between lots of two families."""

    machine = models.ForeignKey(Machine, models.CASCADE, related_name="changeovers")
    from_family = models.CharField(max_length=NAME_LENGTH)
    to_family = models.CharField(max_length=NAME_LENGTH)
    duration_seconds = ExactField()

    class Meta:
        ordering = ["id"]
        constraints = [
            unique("changeover_pair_unique", "machine", "from_family", "to_family"),
            check("changeover_not_negative", duration_seconds__gte=0),
        ]

    def __str__(self) -> str:
        return f"{self.from_family} to {self.to_family}"


class Downtime(models.Model):
    """A one-off stop, such as maintenance or a breakdown, of one machine or of all that follow a calendar."""

    machine = models.ForeignKey(Machine, models.CASCADE, null=True, blank=True, related_name="downtime")
    calendar = models.ForeignKey(Calendar, models.CASCADE, null=True, blank=True, related_name="downtime")
    start = models.DateTimeField()
    end = models.DateTimeField()
    reason = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["start", "end", "id"]
        constraints = [
            check("downtime_in_order", end__gt=models.F("start")),
            check("downtime_has_one_owner", models.Q(machine__isnull=True) ^ models.Q(calendar__isnull=True)),
        ]

    def __str__(self) -> str:
        return self.reason or "Downtime"
