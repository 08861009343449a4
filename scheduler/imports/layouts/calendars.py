"""One row for each shift, holiday, stop and period of overtime of a calendar."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from django.db.models import F
from django.utils import timezone

from scheduler.errors import Fault
from scheduler.imports.files.grid import require_few_rows
from scheduler.imports.layouts import dated, synonyms
from scheduler.imports.layouts.base import Caveat, Draft, Field, Layout, Line, Part, Reading
from scheduler.imports.layouts.stages import grouped
from scheduler.imports.values.dates import read_clock, read_date, read_deadline, read_hours, read_shift_time
from scheduler.imports.values.numbers import read_number
from scheduler.imports.values.texts import fold, read_code, read_text
from scheduler.imports.values.words import WEEKDAYS, read_rota_week, read_weekdays
from scheduler.models import Calendar, Shift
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
    Field("shift_start", "From", read_shift_time, synonyms.SHIFT_START, "When it starts.", "06:00"),
    Field("shift_end", "Until", read_shift_time, synonyms.SHIFT_END,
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
    Field("week", "Week", read_rota_week, "rota week, week of rota, week type, woche, semaine, semana, settimana",
          "The week of the rota that has this shift: 1, 2 or A, B. Empty: every week.", rule="rotas"),
    Field("rota_weeks", "Weeks in rota", read_number, "", "Empty: as many as its shifts name.", keeps=True,
          rule="rotas"),
    Field("rota_start", "Rota starts", read_date, "rota start date", "A day of the rota's week 1.", keeps=True,
          rule="rotas"),
    Field("valid_from", "Valid from", read_date, "effective from, effective start, gültig ab, gültig von, valable du",
          "The first day on which this shift is worked.", rule="seasons"),
    Field("valid_until", "Valid until", read_deadline, "valid to, effective to, effective end, gültig bis, valable au",
          "The last such day.", rule="seasons"),
    *dated.OVERTIME_FIELDS,
)
# fmt: on
WHEN = ("week", "valid_from", "valid_until")
SHIFTS = Part(
    "shifts",
    {"weekday": "weekday", "shift_start": "start", "shift_end": "end", **{name: name for name in WHEN}},
    optional=WHEN,
)
HOLIDAYS = Part(
    "holidays",
    {"first_day": "first_day", "last_day": "last_day", "holiday_name": "name"},
    optional=("last_day", "holiday_name"),
)
AS_OVERTIME = {
    "first_day": "overtime_day",
    "shift_start": "overtime_start",
    "shift_end": "overtime_end",
    "holiday_name": "overtime_reason",
}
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

    def adopt(self, present: set[str]) -> dict[str, str]:
        """Beside the dates of a shift plan, a week is that of the year."""
        return {"week": ""} if "first_day" in present and not present & {"weekday", *DAYS} else {}

    def lacking(self, present: set[str], *, adds: bool) -> list[Field]:
        """Columns for each day stand in for a shift's, and a date stands in for its days."""
        if present & set(DAYS):
            present = present | SHIFTS.keys.keys()
        elif present >= HOURS:
            present = present | {"weekday"}
        has_parts = any(present & part.keys.keys() for part in self.parts)
        return super().lacking(present if has_parts or not adds else present | {"weekday"}, adds=adds)

    def prepare(self, lines: list[Line], reading: Reading) -> list[Line]:
        """A line for each weekday and each span of work."""
        code = None
        for line in lines:
            code = line.values["code"] = line.values.get("code") or code
            _take_dates_from_hours(line, reading)
        _settle_dated_hours(lines, reading)
        prepared = []
        for line in lines:
            others = {name: value for name, value in line.values.items() if name not in SHIFTS.keys}
            no_shift = dict.fromkeys(SHIFTS.keys) if line.values.keys() & {"weekday", *DAYS} else {}
            prepared.append(line._replace(values=others | no_shift))
            prepared += [Line(line.row, {"code": line.values["code"]} | shift) for shift in _shifts(line, reading)]
            require_few_rows(len(prepared) - len(lines))
        return prepared

    def assemble(self, lines: list[Line], reading: Reading) -> list[Draft]:
        stored = {calendar.code: calendar for calendar in reading.plant.calendars.all()}
        drafts = []
        for own in grouped(lines, lambda line: (line.values.get("code"),)):
            draft = dated.end_stops(self.draft(own, ("code", "name", "rota_weeks", "rota_start"), reading))
            calendar = stored.get(draft.values.get("code", ""))
            is_bare = reading.is_headed("start", "start") and not reading.headers.keys() & {"reason", "weekday", *DAYS}
            if is_bare and not (calendar and calendar.shifts.exists()):
                message = "These could be shifts or stops. Head them From and Until, or Down from and Down until."
                reading.refuse(own[0], "start", message)
            if "shifts" in draft.values:
                _settle_rota(draft, calendar, reading)
            drafts.append(draft)
        return drafts

    def flatten(self, row: Row, zone: ZoneInfo) -> Iterator[Row]:
        days_by_hours = defaultdict(list)
        for shift in row["shifts"]:
            week = None if shift["week"] is None else shift["week"] + 1
            hours = dated.clock(shift["start"]), dated.clock(shift["end"])
            days_by_hours[*hours, week, shift["valid_from"], shift["valid_until"]].append(shift["weekday"])
        lines = [
            dict(zip(SHIFTS.keys, (_written_days(days), *hours), strict=True)) for hours, days in days_by_hours.items()
        ]
        lines += [*map(HOLIDAYS.line, row["holidays"]), *dated.dated_lines(row, zone)]
        rota = {name: row[name] for name in ("rota_weeks", "rota_start") if row["rota_weeks"] > 1 or row["rota_start"]}
        for at, line in enumerate(lines or [{}]):
            yield line | {"code": row["code"]} | ({} if at else {"name": row["name"], **rota})


def _settle_rota(draft: Draft, stored: Calendar | None, reading: Reading) -> None:
    """The rota is as long as its shifts show. Which week is its first, only the file or the plant can say."""
    values = draft.values
    weeks = [shift["week"] for shift in values["shifts"] if shift.get("week") is not None]
    if not weeks:
        return
    values.setdefault("rota_weeks", max(*(week + 1 for week in weeks), 2, stored.rota_weeks if stored else 0))
    if not values.get("rota_start") and not (stored and stored.rota_start):
        reading.faults.append(Fault("Give a day of week 1, in a column Rota starts.", "week", draft.row))
        values["rota_start"] = timezone.now().date()


def _take_dates_from_hours(line: Line, reading: Reading) -> None:
    """A shift plan may give its date only within its start, or as the days on which a shift is valid."""
    values = line.values
    moments = [values[name] for name in ("shift_start", "shift_end") if "T" in (values.get(name) or "")]
    if len(moments) == 2:
        first, last = (datetime.fromisoformat(moment.replace("T24", "T23")[:19]) for moment in moments)
        if last - first > timedelta(days=1):
            reading.refuse(line, "shift_end", "A shift lasts at most a day. Give each day a row.")
    if line.has(HOURS) and not line.has(["weekday", "first_day", *DAYS]):
        if "T" in (values.get("shift_start") or ""):
            values["first_day"] = values["shift_start"][:10]
        elif line.has(["valid_from"]) and "valid_until" not in values:
            values["first_day"] = values.pop("valid_from")
        elif line.has(["valid_from"]) and "weekday" not in values:
            values["weekday"] = list(range(len(DAYS)))
    values.update({name: values[name].rpartition("T")[2] for name in HOURS if values.get(name)})


def _settle_dated_hours(lines: list[Line], reading: Reading) -> None:
    """A date with hours is no holiday. It is overtime in a calendar that has weekly shifts, and else a shift."""
    for values in (line.values for line in lines if line.has(["overtime_day"]) and not line.has(["first_day", *HOURS])):
        if "replaces_shifts" not in values:
            _rename(values, {overtime: name for name, overtime in AS_OVERTIME.items()})
    timed = [line for line in lines if line.has(["first_day"]) and line.has(HOURS)]
    if not timed:
        return
    reading.note("A date with hours is no holiday: they are worked on that day.")
    weekly = {line.values["code"] for line in lines if line.has(["weekday", *DAYS]) and not line.has(["first_day"])}
    if not weekly:
        lasting = Shift.objects.filter(calendar__plant=reading.plant).exclude(valid_from=F("valid_until"))
        weekly = set(lasting.values_list("calendar__code", flat=True))
    weekly = set(map(fold, filter(None, weekly)))
    for line in timed:
        values = line.values
        if fold(values["code"] or "") in weekly:
            _rename(values, AS_OVERTIME)
            values.pop("weekday", None)
        else:
            day = values.pop("first_day")[:10]
            values.update(weekday=[date.fromisoformat(day).weekday()], valid_from=day, valid_until=day)
            values.pop("holiday_name", None)


def _rename(values: Row, names: dict[str, str]) -> None:
    values.update({other: values.pop(name) for name, other in names.items() if name in values})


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
        if is_split_night and day == len(DAYS) - 1 and line.has(["week"]):
            reading.refuse(line, "break_end", "This falls into the rota's next week. Give that part a row of its own.")
        for at, (start, end) in enumerate(own):
            shift = {
                "weekday": day,
                "shift_start": start,
                "shift_end": end,
                **{name: values.get(name) for name in WHEN},
            }
            for name in ("valid_from", "valid_until"):
                shift[name] = shift[name] and date.fromisoformat(shift[name][:10])
            shifts.append(_a_day_later(shift) if at and is_split_night else shift)
    return shifts


def _a_day_later(shift: Row) -> Row:
    """The part of a night shift after its break."""
    later = {name: shift[name] + timedelta(days=1) for name in ("valid_from", "valid_until") if shift[name]}
    return shift | later | {"weekday": (shift["weekday"] + 1) % 7}


def _written_days(days: list[int]) -> str:
    names = [DAYS[day][:3].capitalize() for day in days]
    is_range = len(days) > 2 and days == list(range(days[0], days[-1] + 1))
    return f"{names[0]}-{names[-1]}" if is_range else ", ".join(names)
