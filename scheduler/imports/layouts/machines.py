"""One row for each machine, and a further one for each of its changeovers, stops and periods of overtime."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo

from scheduler.imports.files.grid import MAX_COLUMNS
from scheduler.imports.layouts import dated, synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Part, Reading, names_of, unless_known
from scheduler.imports.values.durations import as_minutes, read_duration
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.texts import Cell, protect, read_code, read_text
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
    Field("from_family", "Changeover from", read_text, "from family, from", "The family before a changeover."),
    Field("to_family", "Changeover to", read_text, "to family, to", "The family after it."),
    Field("duration_seconds", "Changeover time", read_duration, "changeover", "How long it takes.",
          header="Changeover minutes"),
    Field("default_changeover_seconds", "Default changeover", read_duration, "",
          "Between two different families that are not listed.", header="Default changeover minutes",
          rule="default changeovers"),
    *dated.STOP_FIELDS,
    Field("batch_size", "Batch size", read_quantity, "batch capacity, chargengröße",
          "For an oven or a bath: lots of one family go in together, up to this quantity.", rule="batches"),
    Field("subcontractor", "Subcontractor", read_flag, synonyms.SUBCONTRACTOR,
          "Yes if it takes any number of lots at once.", keeps=True, rule="subcontractors"),
    *dated.OVERTIME_FIELDS,
)
# fmt: on
OWN: tuple[str, ...] = (
    "code",
    "name",
    "capacity",
    "blocking",
    "calendar",
    "last_family",
    "batch_size",
    "subcontractor",
)
OWN += ("default_changeover_seconds",)
MATRIX = Field("matrix", "Changeovers", read_duration, "", "")
UNKNOWN_CALENDAR = "Import the calendars first, or leave this column out."
TO_FAMILY = "Minutes to: "
LISTED_PAIRS = 1_000  # More changeovers than these are exported as a matrix.
MATRIX_COLUMNS = MAX_COLUMNS - len(FIELDS)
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
    across = MATRIX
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

    def name_across(self, header: str, cells: Sequence[Cell], present: set[str]) -> str | None:
        """Beside `Changeover from` and with no `Changeover to`, each further header is the family after."""
        if "from_family" not in present or "to_family" in present:
            return None
        return read_text(re.sub(r"(?i)^(\w+ )?to: ", "", read_text(header)))

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        return super().lacking(present | CHANGEOVERS.keys.keys() if MATRIX.name in present else present, adds=adds)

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
        unless_known(lines, "calendar", reading.plant.calendars, reading, UNKNOWN_CALENDAR)
        is_matrix = MATRIX.name in reading.headers
        for line in lines:
            values = line.values
            if values.get("batch_size") == 0:  # How ERPs say that there is none.
                values["batch_size"] = None
            if line.is_empty("default_changeover_seconds"):
                del values["default_changeover_seconds"]
            if is_matrix:
                values["matrix_row"] = values.pop("from_family", None)
        return [self._machine(own, reading) for own in self.by_record(lines, ["matrix_row"])]

    def _machine(self, lines: list[Line], reading: Reading) -> Draft:
        draft = dated.end_stops(self.draft(lines, OWN, reading))
        if "default_changeover_seconds" in reading.headers:
            draft.values.setdefault("default_changeover_seconds", 0)
        if MATRIX.name in reading.headers:
            draft.values["changeovers"] = [
                {"from_family": line.values["matrix_row"], "to_family": family, "duration_seconds": seconds}
                for line in lines
                for family, seconds in (line.values[MATRIX.name] or {}).items()
            ]
        return draft

    def lines(self, records: list[Any], zone: ZoneInfo) -> list[Row]:
        rows = [self.kind.row(record) for record in records]
        pairs = [pair for row in rows for pair in row["changeovers"]]
        families = dict.fromkeys(pair[end] for end in ("from_family", "to_family") for pair in pairs)
        if len(pairs) <= LISTED_PAIRS or len(families) > MATRIX_COLUMNS:
            return [line for row in rows for line in self.flatten(row, zone)]
        headers = {family: TO_FAMILY + protect(family, formulas=False) for family in families}
        minutes = cache(as_minutes)
        lines: list[Row] = []
        for row in rows:
            matrix: dict[str, Row] = defaultdict(lambda: dict.fromkeys(headers.values()))
            for pair in row["changeovers"]:
                matrix[pair["from_family"]][headers[pair["to_family"]]] = minutes(pair["duration_seconds"])
            lines += self.flatten(row | {"changeovers": []}, zone)
            lines += [{"code": row["code"], "from_family": name, MATRIX.name: cells} for name, cells in matrix.items()]
        return lines

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        default = as_minutes(row["default_changeover_seconds"]) or None
        yield row | {"subcontractor": row["subcontractor"] or None, "default_changeover_seconds": default}
        for pair in row["changeovers"]:
            yield pair | {"code": row["code"], "duration_seconds": as_minutes(pair["duration_seconds"])}
        yield from dated.dated_lines(row, zone)
