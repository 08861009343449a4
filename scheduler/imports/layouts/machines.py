"""One row for each machine, and a further one for each of its changeovers, stops and periods of overtime."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from scheduler.imports.layouts import dated, synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Part, Reading, names_of
from scheduler.imports.values.durations import as_minutes, read_duration
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import read_code, read_text
from scheduler.imports.values.words import read_flag
from scheduler.services.fields import Row
from scheduler.services.records.machines import MACHINES

# fmt: off
FIELDS = (
    Field("code", "Machine", read_code, f"{synonyms.CODE}, {synonyms.MACHINE}, {synonyms.NUMBER}, {synonyms.NAME}",
          "Its code. A machine that the plant already has is changed.", "SAW", required=True),
    Field("name", "Name", read_text, synonyms.MACHINE_NAME, "What people call it.", "Band saw"),
    Field("capacity", "Capacity", read_number, synonyms.CAPACITY,
          "Identical units, each holding one lot.", "1", keeps=True),
    Field("blocking", "Blocking", read_flag, "blocks, no buffer, blockierend, bloquant, bloqueante, bloccante",
          "Yes if a finished lot stays until its next step starts.", "no", keeps=True),
    Field("calendar", "Calendar", read_code, f"{synonyms.CALENDAR}, {synonyms.WORKING_HOURS}",
          "The code of its calendar. Empty: it works around the clock.", "DAYS"),
    Field("last_family", "Set up for", read_text, "current family",
          "The family that it is set up for now."),
    Field("from_family", "Changeover from", read_text, "", "The family before a changeover."),
    Field("to_family", "Changeover to", read_text, "", "The family after it."),
    Field("duration_seconds", "Changeover time", read_duration, "changeover", "How long it takes.",
          header="Changeover minutes"),
    *dated.STOP_FIELDS,
    Field("batch_size", "Batch size", read_quantity, "batch capacity, chargengröße",
          "For an oven or a bath: lots of one family go in together, up to this quantity.", rule="batches"),
    Field("subcontractor", "Subcontractor", read_flag, synonyms.SUBCONTRACTOR,
          "Yes if it takes any number of lots at once.", keeps=True, rule="subcontractors"),
    *dated.OVERTIME_FIELDS,
)
# fmt: on
OWN = ("code", "name", "capacity", "blocking", "calendar", "last_family", "batch_size", "subcontractor")
CHANGEOVERS = Part("changeovers", {name: name for name in ("from_family", "to_family", "duration_seconds")})


class MachineLayout(Layout):
    name = "machines"
    kind = MACHINES
    sheets = (
        "machines, machine, work centers, work centres, workstations, resources, resource, maschinen, arbeitsplätze, "
        "ressourcen, postes de travail, postes de charge, máquinas, centros de trabajo, macchine, centri di lavoro"
    )
    fields = FIELDS
    parts = (CHANGEOVERS, dated.STOPS, dated.OVERTIME)
    caveats = (
        Caveat(
            synonyms.EFFICIENCY,
            "it changes how long steps take: give the routings a column Efficiency, or the times as they really are",
            harmless=(0, 1, 100),
        ),
        Caveat(
            "setup time, cleanup time, time before prod, time after prod, time start, time stop, rüstzeit",
            "it adds to each step on the machine: put it into the routings' time per lot",
        ),
    )

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        """A column `Code` beside the names need not be filled in every row, as in Odoo."""
        if reading.is_headed("code", f"code, {synonyms.CODE}"):
            for line in lines:
                if line.is_empty("code") and line.has(["name"]):
                    line.values["code"] = line.values["name"]
                    reading.note(f"A machine with nothing under {reading.headers['code']} gets its name as its code.")
        if reading.is_headed("code", synonyms.NAME):
            reading.respell(lines, "code", names_of(reading.plant.machines))
        return lines

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        calendars = names_of(reading.plant.calendars)
        reading.respell(lines, "calendar", calendars)
        if reading.is_headed("calendar", synonyms.WORKING_HOURS):
            _leave_unknown_calendars(lines, set(calendars.names), reading)
        for line in lines:
            if line.values.get("batch_size") == 0:  # How ERPs say that there is none.
                line.values["batch_size"] = None
        return [dated.end_stops(self.draft(own, OWN, reading)) for own in self.by_record(lines)]

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row | {"subcontractor": row["subcontractor"] or None}
        for pair in row["changeovers"]:
            yield pair | {"code": row["code"], "duration_seconds": as_minutes(pair["duration_seconds"])}
        yield from dated.dated_lines(row, zone)


def _leave_unknown_calendars(lines: list[Line], known: set[str], reading: Reading) -> None:
    """Other systems name a calendar for every machine, in a list that does not hold its hours."""
    unknown = [line for line in lines if line.has(["calendar"]) and line.values["calendar"] not in known]
    if unknown:
        reading.note(
            f"{reading.headers['calendar']} names calendars that the plant does not have, such as "
            f"“{unknown[0].values['calendar']}”. New machines on these work around the clock: add the calendars, "
            "and import this file again."
        )
    for line in unknown:
        del line.values["calendar"]
