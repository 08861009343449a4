"""One row for each shift, holiday, stop and period of overtime of a calendar."""

from collections import defaultdict
from collections.abc import Iterator
from zoneinfo import ZoneInfo

from scheduler.errors import Fault
from scheduler.imports.files.grid import require_few_rows
from scheduler.imports.layouts import dated, synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Part, Reading
from scheduler.imports.values.dates import read_clock, read_date, read_deadline, read_hours
from scheduler.imports.values.texts import read_code, read_text
from scheduler.imports.values.words import WEEKDAYS, read_weekdays
from scheduler.services.fields import Row
from scheduler.services.records.calendars import CALENDARS

DAYS = [names.split()[0] for names in WEEKDAYS]
_SHORT_DAYS = ["mon, mo, lun", "tue, tues, di, mar", "wed, mi, mer, mié", "thu, thur, do, jeu, jue, gio"]
_SHORT_DAYS += ["fri, fr, ven, vie", "sat, sa, sam, sáb", "sun, so, dim, dom"]

# fmt: off
FIELDS = (
    Field("code", "Calendar", read_code, f"{synonyms.CALENDAR}, {synonyms.CODE}, {synonyms.NAME}",
          "Its code. Empty: the same as in the row above.", "DAYS", required=True),
    Field("name", "Name", read_text, f"calendar name, {synonyms.NAME}, {synonyms.DESCRIPTION}",
          "What people call it.", "Day shift"),
    Field("weekday", "Days", read_weekdays, synonyms.WEEKDAY,
          "The days of a weekly shift: Monday, Mon-Fri or Mon, Wed.", "Mon-Fri"),
    Field("shift_start", "From", read_clock, synonyms.SHIFT_START, "When it starts.", "06:00"),
    Field("shift_end", "Until", read_clock, synonyms.SHIFT_END,
          "When it ends: on the next day, unless that is after its start.", "14:00"),
    Field("break_start", "Break from", read_clock, "pause von, début pause, inicio descanso, inizio pausa",
          "The start of a break within the shift.", is_written=False),
    Field("break_end", "Break until", read_clock, "break to, pause bis, fin pause, fin descanso, fine pausa",
          "Its end.", is_written=False),
    *(
        Field(day, day.capitalize(), read_hours, f"{names.replace(' ', ', ')}, {short}",
              "That day's hours, as 06:00-14:00, or yes for those of the row.", is_written=False)
        for day, names, short in zip(DAYS, WEEKDAYS, _SHORT_DAYS, strict=True)
    ),
    Field("first_day", "Holiday from", read_date, synonyms.HOLIDAY, "A day on which no shift starts."),
    Field("last_day", "Holiday until", read_deadline, "holiday to, holiday end", "The last of several such days."),
    Field("holiday_name", "Holiday name", read_text, "holiday, feiertag, jour férié, festivo, festività",
          "What people call it."),
    *dated.STOP_FIELDS,
    *dated.OVERTIME_FIELDS,
)
# fmt: on
SHIFTS = Part("shifts", {"weekday": "weekday", "shift_start": "start", "shift_end": "end"})
HOLIDAYS = Part(
    "holidays",
    {"first_day": "first_day", "last_day": "last_day", "holiday_name": "name"},
    optional=("last_day", "holiday_name"),
)
HOURS = {"shift_start", "shift_end"}


class CalendarLayout(Layout):
    name = "calendars"
    kind = CALENDARS
    sheets = (
        "calendars, calendar, shifts, kalender, schichten, calendriers, horaires, calendarios, turnos, calendari, turni"
    )
    fields = FIELDS
    parts = (SHIFTS, HOLIDAYS, dated.STOPS, dated.OVERTIME)
    caveats = (
        Caveat(
            "break, breaks, break minutes, pause, descanso, pausa",
            "it shortens the shifts, which needs the columns Break from and Break until",
            must_ask=True,
        ),
    )

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        """Columns for each day stand in for a shift's, and a date stands in for its days."""
        if present & set(DAYS):
            present = present | SHIFTS.keys.keys()
        elif "first_day" in present and present >= HOURS:
            present = present | {"weekday"}
        has_parts = any(present & part.keys.keys() for part in self.parts)
        return super().lacking(present if has_parts or not adds else present | {"weekday"}, adds=adds)

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        """A line for each weekday and each span of work."""
        no_shift = dict.fromkeys(SHIFTS.keys) if reading.headers.keys() & {"weekday", *DAYS} else {}
        prepared = []
        for line in lines:
            if line.has(["first_day"]) and line.has(HOURS) and not line.has(["weekday", *DAYS]):
                _make_overtime(line.values)
            shifts = _shifts(line, reading)
            others = {name: value for name, value in line.values.items() if name not in SHIFTS.keys}
            prepared.append(line._replace(values=others | no_shift))
            prepared += [Line(line.row, {"code": line.values.get("code")} | shift) for shift in shifts]
            require_few_rows(len(prepared) - len(lines))
        return prepared

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        by_code: dict[str | None, list[Line]] = defaultdict(list)
        code = None
        for line in lines:
            code = line.values.get("code") or code
            by_code[code].append(line)
        return [dated.end_stops(self.draft(own, ("code", "name"), reading)) for own in by_code.values()]

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        days_by_hours = defaultdict(list)
        for shift in row["shifts"]:
            days_by_hours[dated.clock(shift["start"]), dated.clock(shift["end"])].append(shift["weekday"])
        lines = [
            {"weekday": _written_days(days), "shift_start": start, "shift_end": end}
            for (start, end), days in days_by_hours.items()
        ]
        lines += [*map(HOLIDAYS.line, row["holidays"]), *dated.dated_lines(row, zone)]
        for at, line in enumerate(lines or [{}]):
            yield line | {"code": row["code"], "name": None if at else row["name"]}


def _make_overtime(values: Row) -> None:
    """A date with hours is no holiday."""
    renamed = {"first_day": "overtime_day", "shift_start": "overtime_start", "shift_end": "overtime_end"}
    for name, other in (renamed | {"holiday_name": "overtime_reason"}).items():
        if name in values:
            values[other] = values[name]
            values[name] = None


def _shifts(line: Line, reading: Reading) -> list[Row]:
    values = line.values
    spans = [(values.get("shift_start"), values.get("shift_end"))]
    if line.has(["break_start", "break_end"]):
        spans = [(spans[0][0], values.get("break_start")), (values.get("break_end"), spans[0][1])]
    spans_by_day = [(day, spans) for day in values.get("weekday") or []]
    for day, name in enumerate(DAYS):
        if hours := values.get(name):
            spans_by_day.append((day, spans if hours is True else hours))
    if not spans_by_day and line.has(HOURS) and not line.has(DAYS):
        reading.faults.append(Fault("Give the days of this shift.", "weekday", line.row))
    shifts = []
    for day, own in spans_by_day:
        is_split_night = own is spans and len(own) > 1 and (own[1][0] or "") < (own[0][0] or "")
        for at, (start, end) in enumerate(own):
            weekday = (day + 1) % 7 if at and is_split_night else day
            shifts.append({"weekday": weekday, "shift_start": start, "shift_end": end})
    return shifts


def _written_days(days: list[int]) -> str:
    names = [DAYS[day][:3].capitalize() for day in days]
    is_range = len(days) > 2 and days == list(range(days[0], days[-1] + 1))
    return f"{names[0]}-{names[-1]}" if is_range else ", ".join(names)
