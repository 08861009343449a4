from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, ExactField, QuantityField, check, unique
from scheduler.models.calendars import Calendar
from scheduler.models.plants import Plant


class Machine(Edited):
    """Anything that a step occupies: a machine, robot, buffer slot, tool, crew or subcontractor."""

    NO_LIMIT = 1_000_000  # A subcontractor's capacity: more units than a problem has operations.

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="machines")
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    capacity = models.PositiveIntegerField(default=1, help_text="Identical units, each holding one lot.")
    blocking = models.BooleanField(default=False, help_text="A finished lot stays until its next step starts.")
    batch_size = QuantityField(null=True, blank=True, help_text="It treats lots of one family together, up to this.")
    subcontractor = models.BooleanField(default=False, help_text="It takes any number of lots at once.")
    calendar = models.ForeignKey(Calendar, models.RESTRICT, null=True, blank=True, related_name="machines")
    last_family = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="What it is set up for now.")
    last_family_at = models.DateTimeField(null=True, blank=True, help_text="When that was last changed.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("machine_code_unique", "plant", "code"),
            check("machine_code_given", ~models.Q(code="")),
            check("machine_capacity_positive", capacity__gte=1),
            check("machine_batch_size_positive", batch_size__gt=0),
            check("machine_batches_or_blocks", models.Q(batch_size__isnull=True) | models.Q(blocking=False)),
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
    end = models.DateTimeField(null=True, blank=True, help_text="Empty while nobody knows.")
    reason = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["start", "end", "id"]
        constraints = [
            check("downtime_in_order", end__gt=models.F("start")),
            check("downtime_has_one_owner", models.Q(machine__isnull=True) ^ models.Q(calendar__isnull=True)),
        ]

    def __str__(self) -> str:
        return self.reason or "Downtime"


class Overtime(models.Model):
    """Working hours on one date, holiday or not, of one machine or of all that follow a calendar.

    Like a shift, it ends on the next day unless it ends after its start. Downtime still stops it.
    """

    machine = models.ForeignKey(Machine, models.CASCADE, null=True, blank=True, related_name="overtime")
    calendar = models.ForeignKey(Calendar, models.CASCADE, null=True, blank=True, related_name="overtime")
    day = models.DateField()
    start = models.TimeField()
    end = models.TimeField()
    replaces_shifts = models.BooleanField(default=False, help_text="The usual shifts of that day are not worked.")
    reason = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["day", "start", "end", "id"]
        verbose_name_plural = "overtime"
        constraints = [
            check("overtime_has_one_owner", models.Q(machine__isnull=True) ^ models.Q(calendar__isnull=True)),
        ]

    def __str__(self) -> str:
        return f"{self.day} {self.start:%H:%M}–{self.end:%H:%M}"
