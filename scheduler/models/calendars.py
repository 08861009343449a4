from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, check, unique
from scheduler.models.plants import Plant


class Weekday(models.IntegerChoices):
    MONDAY = 0
    TUESDAY = 1
    WEDNESDAY = 2
    THURSDAY = 3
    FRIDAY = 4
    SATURDAY = 5
    SUNDAY = 6


class Calendar(Edited):
    """When machines and people work, by the clock on the plant's wall. One without shifts works around the clock."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="calendars")
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    rota_weeks = models.PositiveSmallIntegerField(default=1, help_text="The shifts repeat after so many weeks.")
    rota_start = models.DateField(null=True, blank=True, help_text="A day in the rota's first week.")

    class Meta:
        ordering = ["code"]
        constraints = [
            unique("calendar_code_unique", "plant", "code"),
            check("calendar_code_given", ~models.Q(code="")),
            check(
                "calendar_rota_starts", models.Q(rota_weeks=1) | models.Q(rota_weeks__gt=1, rota_start__isnull=False)
            ),
        ]

    def __str__(self) -> str:
        return self.code


class Shift(models.Model):
    """A weekly working period. One that does not end after its start ends on the next day: a night shift."""

    calendar = models.ForeignKey(Calendar, models.CASCADE, related_name="shifts")
    weekday = models.PositiveSmallIntegerField(choices=Weekday)
    start = models.TimeField()
    end = models.TimeField()
    week = models.PositiveSmallIntegerField(null=True, blank=True, help_text="Of the rota, from 0. Empty: every week.")
    valid_from = models.DateField(null=True, blank=True)
    valid_until = models.DateField(null=True, blank=True, help_text="The last day on which it starts.")

    class Meta:
        ordering = ["weekday", "start", "end", "id"]
        constraints = [
            check("shift_weekday_known", weekday__in=Weekday.values),
            check("shift_season_in_order", valid_until__gte=models.F("valid_from")),
        ]

    def __str__(self) -> str:
        return f"{self.get_weekday_display()} {self.start:%H:%M}–{self.end:%H:%M}"


class Holiday(models.Model):
    """Days on which no shift starts. A night shift that began the evening before runs to its end."""

    calendar = models.ForeignKey(Calendar, models.CASCADE, related_name="holidays")
    first_day = models.DateField()
    last_day = models.DateField()
    name = models.CharField(max_length=NAME_LENGTH, blank=True)

    class Meta:
        ordering = ["first_day", "last_day", "id"]
        constraints = [check("holiday_in_order", last_day__gte=models.F("first_day"))]

    def __str__(self) -> str:
        return self.name or str(self.first_day)
