"""Working times: calendars with their lines, or the lines alone."""

import re
from decimal import Decimal

from scheduler.imports.layouts.base import Caveat, Line, Reading
from scheduler.imports.peers.dialect import Dialect, own_field
from scheduler.imports.peers.odoo.headers import (
    BOOKKEEPING,
    EXTERNAL_ID,
    by_external_id,
    keep_external_ids,
    link,
    spell,
    within,
)
from scheduler.imports.values.texts import Cell, read_text, shown, unaccented
from scheduler.imports.values.words import WEEKDAYS, read_flag

# Odoo counts weeks from 1 January of the year 1, and every other one is a first week. This Monday starts one.
FIRST_WEEK = "2024-01-08"
BREAKS = re.compile("lunch|break|(mittags)?pause|dejeuner|descanso|freno|almuerzo|pausa|pranzo")


def _weekday(cell: Cell) -> Cell:
    text = shown(cell)
    return WEEKDAYS[int(text)].split()[0] if re.fullmatch("[0-6]", text) else cell


def _hour(cell: Cell) -> Cell:
    if not re.fullmatch(r"\d\d?([.,]\d+)?", text := shown(cell)):
        return cell
    hours, minutes = divmod(round(Decimal(text.replace(",", ".")) * 60), 60)
    return f"{hours}:{minutes:02}"


def _week(cell: Cell) -> Cell:
    text = shown(cell).lower().removesuffix("/a")
    if re.fullmatch("0|even week|.* (paire?|par|pari)", text):
        return "first"
    return "second" if re.fullmatch("1|odd week|.* (impaire|impar|dispari)", text) else text.replace("false", "")


def _shifts(lines: list[Line], reading: Reading) -> list[Line]:
    """Odoo lists the lunch break among the working times, and the heading of each week as a line from 0 to 0."""
    if spell(reading.headers.get("weekday", "")).startswith("attendances/"):
        keep_external_ids(lines, reading, "calendars")
    by_external_id(lines, reading, code="calendars")
    above = {}
    for line in lines:
        values = line.values
        if line.has(["code"]):
            above = {name: values.get(name) for name in ("code", "two_weeks")}
        values.update(above)
        if values.get("two_weeks") is False and "week" in values:
            values["week"] = None
        zone = values.get("time_zone")
        if zone and zone != reading.plant.time_zone:
            reading.note(f"Hours are read in the plant's time zone, {reading.plant.time_zone}, and not in {zone}.")
        is_empty = line.has(["shift_start"]) and values["shift_start"] == values.get("shift_end")
        is_heading = is_empty or (values.get("display_type") or "false").lower() != "false"
        if is_heading or BREAKS.fullmatch(unaccented(values.get("period") or "")):
            reading.skip(line, "a heading" if is_heading else "a break")
            values.update(dict.fromkeys(["weekday", "shift_start", "shift_end"]))
        elif line.has(["week"]):
            values.update(rota_weeks=2, rota_start=FIRST_WEEK)
        elif values.get("two_weeks") and line.has(["weekday"]) and "week" not in reading.headers:
            reading.refuse(line, "two_weeks", "This calendar has two weeks. Export its lines with their Week Number.")
    return lines


CALENDARS = Dialect(
    signature=r"[|/]work from\||/day of week\|",
    spell=spell,
    columns={
        "code": f"{link('calendar')}, name",
        "weekday": within("attendances", "day of week"),
        "shift_start": within("attendances", "work from"),
        "shift_end": within("attendances", "work to"),
        "week": within("attendances", "week number"),
        "valid_from": within("attendances", "starting date"),
        "valid_until": within("attendances", "end date"),
        "period": within("attendances", "day period"),
        "display_type": within("attendances", "display type"),
        "two_weeks": "two weeks, attendances/two weeks, calendar/two weeks",
        "time_zone": "timezone",
        "external_id": "id",
        "start": "time off/starting date",
        "end": "time off/end date",
        "reason": "time off/reason, time off/name",
    },
    irrelevant=f"*sequence, attendances, attendances/name, attendances/id, *duration*, *hours per *, "
    f"average hour*, active, *explanation, *full time*, tz offset, timezone offset, {BOOKKEEPING}",
    unsupported=(
        Caveat("*resource, *resource/*", "it gives one machine or person hours of their own"),
        Caveat("flexible hours", "such a calendar has no fixed hours"),
        Caveat("time off", "it names days off without their dates"),
    ),
    fields=(
        EXTERNAL_ID,
        own_field("period", "Day period", read_text),
        own_field("display_type", "Kind of line", read_text),
        own_field("two_weeks", "Has two weeks", read_flag),
        own_field("time_zone", "Time zone", read_text),
    ),
    cells={"weekday": _weekday, "shift_start": _hour, "shift_end": _hour, "week": _week},
    prepare=_shifts,
)
