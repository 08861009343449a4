"""One row for each person, and a further one for each absence and period of overtime."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

from scheduler.imports.layouts import dated, synonyms
from scheduler.imports.layouts.base import Draft, Field, Layout, Line, Part, Reading, names_of, unless_known
from scheduler.imports.layouts.machines import UNKNOWN_CALENDAR
from scheduler.imports.values.dates import read_date, read_deadline
from scheduler.imports.values.texts import Cell, read_code, read_list, read_text, write_list
from scheduler.imports.values.words import is_flag, read_flag
from scheduler.services.fields import Row
from scheduler.services.records.people import PEOPLE

# fmt: off
FIELDS = (
    Field("code", "Person", read_code, f"{synonyms.CODE}, {synonyms.PERSON}, {synonyms.NUMBER}, {synonyms.NAME}",
          "A code or a name. Someone whom the plant already has is changed.", "ANNA", required=True),
    Field("name", "Name", read_text, f"employee name, full name, {synonyms.NAME}, employee, mitarbeiter",
          "What people call them.", "Anna Berg"),
    Field("calendar", "Calendar", read_code, f"{synonyms.CALENDAR}, {synonyms.WORKING_HOURS}, shift, schicht",
          "The code of their calendar. Empty: at any hour.", "DAYS"),
    Field("skills", "Skills", read_list, "skill, qualifications, qualifikationen, compétences, habilidades, competenze",
          "With semicolons between them. Or give each skill a column, with x for those who have it.", "turning"),
    Field("start", "Absent from", read_date, "absence start, abwesend von", "The start of an absence."),
    Field("end", "Absent until", read_deadline, "absence end, absent to, abwesend bis",
          "Its end. A date alone is the end of that day."),
    Field("reason", "Absent because", read_text, "absence reason", "Why."),
    *dated.OVERTIME_FIELDS,
    Field("active", "Active", read_flag, "aktiv, actif, activo, attivo", "A row with no is skipped.", is_written=False),
)
# fmt: on
ABSENCES = Part("absences", dated.STOPS.keys, optional=("reason",))
MATRIX = Field("matrix", "Skills", read_flag, "", "")


class PeopleLayout(Layout):
    name = "people"
    kind = PEOPLE
    sheets = "people, staff, employees, workers, operators, mitarbeiter, personal, personnel, employés, empleados"
    fields = FIELDS
    parts = (ABSENCES, dated.OVERTIME)
    across = MATRIX

    def name_across(self, header: str, cells: Sequence[Cell], present: set[str]) -> str | None:
        return read_text(header) if "skills" not in present and cells and all(map(is_flag, cells)) else None

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        if reading.is_headed("code", synonyms.NAME):
            reading.respell(lines, "code", names_of(reading.plant.people))
        return reading.without(lines, lambda line: line.values.get("active") is False, "not active")

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        """Someone's skills may also take a row each."""
        unless_known(lines, "calendar", reading.plant.calendars, reading, UNKNOWN_CALENDAR)
        drafts = []
        for own in self.by_record(lines, ["skills"]):
            draft = dated.end_stops(self.draft(own, ("code", "name", "calendar"), reading), ABSENCES.name)
            if reading.headers.keys() & {"skills", MATRIX.name}:
                listed = [skill for line in own for skill in line.values.get("skills") or []]
                ticks = [pair for line in own for pair in (line.values.get(MATRIX.name) or {}).items()]
                draft.values["skills"] = listed + [skill for skill, has_it in ticks if has_it]
            drafts.append(draft)
        return drafts

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row | {"skills": write_list(row["skills"])}
        yield from dated.dated_lines(row, zone, ABSENCES)
