from django.db import models

from scheduler.models.base import NAME_LENGTH, Edited, Stop, check, unique
from scheduler.models.calendars import Calendar
from scheduler.models.plants import Plant


class Skill(models.Model):
    """Something that a person can do and a step can need, such as turning."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="skills", db_index=False)
    name = models.CharField(max_length=NAME_LENGTH)

    class Meta:
        ordering = ["name"]
        constraints = [
            unique("skill_name_unique", "plant", "name"),
            check("skill_name_given", ~models.Q(name="")),
        ]

    def __str__(self) -> str:
        return self.name


class Person(Edited):
    """Someone whom the plan puts on steps that need one of their skills. Without a calendar, at any hour."""

    plant = models.ForeignKey(Plant, models.CASCADE, related_name="people", db_index=False)
    code = models.CharField(max_length=NAME_LENGTH)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    calendar = models.ForeignKey(Calendar, models.RESTRICT, null=True, blank=True, related_name="people")
    skills = models.ManyToManyField(Skill, through="PersonSkill", related_name="people")

    class Meta:
        ordering = ["code"]
        verbose_name_plural = "people"
        constraints = [
            unique("person_code_unique", "plant", "code"),
            check("person_code_given", ~models.Q(code="")),
        ]

    def __str__(self) -> str:
        return self.code


class PersonSkill(models.Model):
    person = models.ForeignKey(Person, models.CASCADE, related_name="skill_links", db_index=False)
    skill = models.ForeignKey(Skill, models.CASCADE, related_name="+")

    class Meta:
        ordering = ["id"]
        constraints = [unique("person_skill_unique", "person", "skill")]

    def __str__(self) -> str:
        return f"{self.person}: {self.skill}"


class Absence(Stop):
    """A time when a person is away, such as leave or sickness."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="absences")

    class Meta:
        ordering = ["start", "end", "id"]
        constraints = [check("absence_in_order", end__gt=models.F("start"))]

    def __str__(self) -> str:
        return self.reason or "Absence"
