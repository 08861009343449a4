from collections.abc import Iterable, Iterator
from decimal import Decimal

import numpy as np
from django.contrib.postgres.fields import ArrayField
from django.db import models
from numpy.typing import NDArray

from scheduler.models.base import NAME_LENGTH, ExactField, QuantityField, Stop, Synced, check, unique, unique_erp_id
from scheduler.models.calendars import Calendar
from scheduler.models.families import Family
from scheduler.models.people import Person
from scheduler.models.plants import Plant


class Machine(Synced):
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
    default_changeover_seconds = ExactField(default=0, help_text="Between two families that its table does not list.")
    last_family = models.ForeignKey(
        Family, models.RESTRICT, null=True, blank=True, related_name="+", help_text="What it is set up for now."
    )
    last_family_at = models.DateTimeField(null=True, blank=True, help_text="When that was last changed.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("machine_code_unique", "plant", "code"),
            unique_erp_id("machine_erp_id_unique"),
            check("machine_code_given", ~models.Q(code="")),
            check("machine_capacity_positive", capacity__gte=1),
            check("machine_batch_size_positive", batch_size__gt=0),
            check("machine_changeover_not_negative", default_changeover_seconds__gte=0),
            check("machine_batches_or_blocks", models.Q(batch_size__isnull=True) | models.Q(blocking=False)),
        ]

    def __str__(self) -> str:
        return self.code


class ChangeoverTable(models.Model):
    """The working time that a machine needs between lots of two families, for each pair that is listed.

    500 families make 250,000 pairs, so the pairs are packed into one value of 12 bytes each.
    """

    PAIR_BYTES = 12

    machine = models.OneToOneField(Machine, models.CASCADE, related_name="changeover_table")
    families = ArrayField(models.BigIntegerField(), help_text="The ids of the families that it names.")
    durations = ArrayField(ExactField(), help_text="Each distinct time, in seconds.")
    packed = models.BinaryField()

    def __str__(self) -> str:
        return f"Changeovers of {self.machine}"

    @classmethod
    def of_pairs(cls, machine_id: int, pairs: Iterable[tuple[int, int, Decimal]]) -> "ChangeoverTable":
        families: dict[int, int] = {}
        durations: dict[Decimal, int] = {}
        cells = [
            (
                families.setdefault(before, len(families)),
                families.setdefault(after, len(families)),
                durations.setdefault(seconds, len(durations)),
            )
            for before, after, seconds in pairs
        ]
        packed = np.array(cells, "<i4").tobytes()
        return cls(machine_id=machine_id, families=list(families), durations=list(durations), packed=packed)

    @property
    def cells(self) -> NDArray[np.int32]:
        """A row for each pair: the places in `families` of the one before and the one after, and in `durations`."""
        return np.frombuffer(self.packed, "<i4").reshape(-1, 3)

    def pairs(self) -> Iterator[tuple[int, int, Decimal]]:
        """The id of the family before, the id of the family after, and the seconds."""
        before, after, times = self.cells.T.tolist()
        family = self.families.__getitem__
        return zip(map(family, before), map(family, after), map(self.durations.__getitem__, times), strict=True)


class Downtime(Stop):
    """A one-off stop, such as maintenance or a breakdown, of one machine or of all that follow a calendar."""

    machine = models.ForeignKey(Machine, models.CASCADE, null=True, blank=True, related_name="downtime")
    calendar = models.ForeignKey(Calendar, models.CASCADE, null=True, blank=True, related_name="downtime")

    class Meta:
        ordering = ["start", "end", "id"]
        constraints = [
            check("downtime_in_order", end__gt=models.F("start")),
            check("downtime_has_one_owner", models.Q(machine__isnull=True) ^ models.Q(calendar__isnull=True)),
        ]

    def __str__(self) -> str:
        return self.reason or "Downtime"


class Overtime(models.Model):
    """Working hours on one date, holiday or not, of one machine or person, or of all that follow a calendar.

    Like a shift, it ends on the next day unless it ends after its start. Downtime still stops it.
    """

    machine = models.ForeignKey(Machine, models.CASCADE, null=True, blank=True, related_name="overtime")
    calendar = models.ForeignKey(Calendar, models.CASCADE, null=True, blank=True, related_name="overtime")
    person = models.ForeignKey(Person, models.CASCADE, null=True, blank=True, related_name="overtime")
    day = models.DateField()
    start = models.TimeField()
    end = models.TimeField()
    replaces_shifts = models.BooleanField(default=False, help_text="The usual shifts of that day are not worked.")
    reason = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["day", "start", "end", "id"]
        verbose_name_plural = "overtime"
        constraints = [
            check(
                "overtime_has_one_owner",
                models.Q(machine__isnull=False, calendar__isnull=True, person__isnull=True)
                | models.Q(machine__isnull=True, calendar__isnull=False, person__isnull=True)
                | models.Q(machine__isnull=True, calendar__isnull=True, person__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"{self.day} {self.start:%H:%M}–{self.end:%H:%M}"

    @property
    def owner(self) -> Machine | Calendar | Person | None:
        return self.machine or self.calendar or self.person
