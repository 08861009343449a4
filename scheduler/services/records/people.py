"""People, with their skills and absences. A skill comes into being when a person or a step first names it."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from django.db.models import Q
from pydantic import AfterValidator, Field

from scheduler.models import Absence, Overtime, Person, PersonSkill, Plant, Skill, StepNeed, User
from scheduler.services.fields import Code, Known, Row, Schema, Text, refers_to, row_of, validated
from scheduler.services.records.dated_parts import add_part
from scheduler.services.records.downtime import DowntimeRow, DowntimeRows, keep_stops, stop_rows, store_stops
from scheduler.services.records.kinds import Entry, Kind, ids_by_code, replace_parts
from scheduler.services.records.overtime import OvertimeRows, overtime_rows

SkillName = Annotated[Code, refers_to("skill")]


class PersonRow(Schema):
    code: Code
    name: Text = ""
    calendar: Annotated[Code, refers_to("calendar")] | None = Field(None, description="Null: at any hour.")
    skills: Annotated[list[SkillName], AfterValidator(lambda names: list(dict.fromkeys(names)))] = []
    absences: DowntimeRows = []
    overtime: OvertimeRows = []


class People(Kind[Person]):
    model = Person
    schema = PersonRow
    columns = ("code", "name")
    related = ("calendar", "skill_links__skill", "absences", "overtime")

    def row(self, record: Person) -> Row:
        return row_of(
            record,
            PersonRow,
            calendar=record.calendar.code if record.calendar else None,
            skills=[link.skill.name for link in record.skill_links.all()],
            absences=stop_rows(record.absences.all()),
            overtime=overtime_rows(record),
        )

    def kept_unless_given(self, record: Person) -> set[str]:
        return {"absences", "overtime"}

    def context(self, plant: Plant, rows: Sequence[object]) -> dict[str, object]:
        calendars = Known("calendar", plant.calendars.values_list("code", flat=True))
        return {"calendar": calendars, "skill": known_skills(plant)}

    def settle(self, plant: Plant, entries: list[Entry[Person]]) -> None:
        keep_stops(entries, "absences")

    def link(self, plant: Plant, entries: list[Entry[Person]]) -> None:
        calendars = ids_by_code(plant.calendars.all())
        for entry in entries:
            entry.record.calendar_id = calendars.get(entry.values["calendar"])

    def store_parts(self, plant: Plant, entries: list[Entry[Person]]) -> None:
        store_stops(Absence, "person", entries, "absences")
        replace_parts(Overtime, "person", entries, "overtime")
        skilled = [entry for entry in entries if entry.touches("skills")]
        skills = skill_ids(plant, (name for entry in skilled for name in entry.values["skills"]))
        PersonSkill.objects.filter(person__in=[entry.record for entry in skilled]).delete()
        PersonSkill.objects.bulk_create(
            PersonSkill(person=entry.record, skill_id=skills[name])
            for entry in skilled
            for name in entry.values["skills"]
        )


PEOPLE = People()


def having_skills(names: Sequence[str]) -> Q:
    """A filter for the people who have any of these."""
    return Q(pk__in=PersonSkill.objects.filter(skill__name__in=names).values("person"))


def skills_in_use(plant: Plant) -> list[str]:
    """The names of the skills that someone has or a step needs."""
    held = plant.skills.filter(pk__in=PersonSkill.objects.values("skill"))
    needed = plant.skills.filter(pk__in=StepNeed.objects.values("skill"))
    return list((held | needed).values_list("name", flat=True))


def known_skills(plant: Plant) -> Known:
    return Known("skill", skills_in_use(plant), is_open=True)


def skill_ids(plant: Plant, names: Iterable[str]) -> dict[str, int]:
    """The ids of the skills with exactly these names. Those that the plant lacks are added."""
    wanted = set(names)
    found = dict(plant.skills.filter(name__in=wanted).values_list("name", "pk"))
    added = Skill.objects.bulk_create(Skill(plant=plant, name=name) for name in sorted(wanted - found.keys()))
    return found | {skill.name: skill.pk for skill in added}


def add_absence(*, person: Person, start: object, user: User | None, end: object = None, reason: str = "") -> Absence:
    """An absence that is already there is not added again."""
    data = {"start": start, "end": end, "reason": reason}
    values = validated(DowntimeRow, data, {"zone": person.plant.zone}).model_dump()
    absence: Absence = add_part(person.plant, [person], "absences", values, user)[0]
    return absence
