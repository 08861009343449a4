"""One row for each machine, and a further one for each of its changeovers and stops."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from scheduler.errors import Fault
from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Draft, Field, Layout, Line, deadline, local, names_of
from scheduler.imports.values.dates import read_date
from scheduler.imports.values.durations import as_minutes, read_duration
from scheduler.imports.values.names import Names
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import read_code, read_text
from scheduler.imports.values.words import read_flag
from scheduler.models import Plant
from scheduler.services.fields import Row
from scheduler.services.records.machines import MACHINES

# fmt: off
FIELDS = (
    Field("code", "Machine", read_code, f"{synonyms.MACHINE}, no, number, id, nr",
          "Its code. A machine that the plant already has is changed.", "SAW", required=True),
    Field("name", "Name", read_text, f"machine name, work center name, workstation name, {synonyms.NAME}",
          "What people call it.", "Band saw"),
    Field("capacity", "Capacity", read_number, "units, number of units, job capacity, count, kapazität, anzahl",
          "Identical units, each holding one lot.", "1", keeps=True),
    Field("blocking", "Blocking", read_flag, "blocks, no buffer, blockierend",
          "Yes if a finished lot stays until its next step starts.", "no", keeps=True),
    Field("calendar", "Calendar", read_code, "calendar code, shop calendar code, kalender",
          "The code of its calendar. Empty: it works around the clock.", "DAYS"),
    Field("last_family", "Set up for", read_text, "current family",
          "The family that it is set up for now."),
    Field("from_family", "Changeover from", read_text, "", "The family before a changeover."),
    Field("to_family", "Changeover to", read_text, "", "The family after it."),
    Field("duration_seconds", "Changeover time", read_duration, "changeover", "How long it takes.",
          header="Changeover minutes"),
    Field("start", "Down from", read_date, "downtime start", "The start of a stop."),
    Field("end", "Down until", read_date, "downtime end", "Its end. A date alone is the end of that day."),
    Field("reason", "Down because", read_text, "downtime reason", "Why it stops."),
)
# fmt: on
OWN = ("code", "name", "capacity", "blocking", "calendar", "last_family")
PARTS = {"changeovers": ("from_family", "to_family", "duration_seconds"), "downtime": ("start", "end", "reason")}


class MachineLayout(Layout):
    name = "machines"
    kind = MACHINES
    fields = FIELDS
    renamed = {"changeovers": "from_family", "downtime": "start"}

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        """A part comes with all of its columns, of which only a stop's reason can be done without."""
        begun = [names for names in PARTS.values() if present & set(names)]
        wanted = [self.by_name[name] for names in begun for name in names if name not in {*present, "reason"}]
        return super().lacking(present, adds=adds) + wanted

    def referred_to(self, plant: Plant, lines: list[Line]) -> dict[str, Names]:
        return {"calendar": names_of(plant.calendars)}

    def assemble(self, plant: Plant, lines: list[Line], faults: list[Fault]) -> list[Draft]:
        groups: list[list[Line]] = []
        latest: dict[str | None, list[Line]] = {}
        for line in lines:
            code = line.values.get("code")
            is_part = any(_has(line, names) for names in PARTS.values())
            if not (is_part and code in latest):
                groups.append([])
                latest[code] = groups[-1]
            latest[None] = latest[code]  # A part without a code belongs to the machine above it.
            latest[code].append(line)
        return [self._draft(group, faults) for group in groups]

    def _draft(self, lines: list[Line], faults: list[Fault]) -> Draft:
        draft = Draft(lines[0].row, self.agreed(lines, OWN, faults))
        for part, names in PARTS.items():
            if any(name in line.values for line in lines for name in names):
                own = [line for line in lines if _has(line, names)]
                draft.values[part] = [self.agreed([line], names, faults) for line in own]
                draft.parts |= {f"{part}.{index}": line.row for index, line in enumerate(own)}
        for stop in draft.values.get("downtime", []):
            stop["end"] = deadline(stop.get("end"))
        return draft

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        yield row
        for pair in row["changeovers"]:
            yield pair | {"code": row["code"], "duration_seconds": as_minutes(pair["duration_seconds"])}
        for stop in row["downtime"]:
            start, end = local(stop["start"], zone), local(stop["end"], zone, end_of_day=True)
            yield stop | {"code": row["code"], "start": start, "end": end}


def _has(line: Line, names: tuple[str, ...]) -> bool:
    return any(line.values.get(name) is not None for name in names)
