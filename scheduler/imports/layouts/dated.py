"""Stops and overtime, which machines, people and calendars have."""

from collections.abc import Iterator
from datetime import time
from zoneinfo import ZoneInfo

from scheduler.imports.layouts.base import Draft, Field, Part, deadline, local
from scheduler.imports.values.dates import read_clock, read_date, read_deadline
from scheduler.imports.values.texts import read_text
from scheduler.imports.values.words import read_flag
from scheduler.services.fields import Row

# fmt: off
STOP_FIELDS = (
    Field("start", "Down from", read_date, "downtime start, stillstand von", "The start of a stop."),
    Field("end", "Down until", read_deadline, "downtime end, stillstand bis",
          "Its end. A date alone is the end of that day."),
    Field("reason", "Down because", read_text, "downtime reason", "Why it stops."),
)
OVERTIME_FIELDS = (
    Field("overtime_day", "Overtime on", read_date, "overtime date, überstunden am",
          "A date with further or other working hours.", rule="overtime"),
    Field("overtime_start", "Overtime from", read_clock, "überstunden von", "When they start.", rule="overtime"),
    Field("overtime_end", "Overtime until", read_clock, "overtime to, überstunden bis", "When they end.",
          rule="overtime"),
    Field("replaces_shifts", "In place of shifts", read_flag, "",
          "Yes if that day's usual shifts are not worked.", keeps=True, rule="overtime"),
    Field("overtime_reason", "Overtime because", read_text, "", "Why.", rule="overtime"),
)
# fmt: on
STOPS = Part("downtime", {"start": "start", "end": "end", "reason": "reason"}, optional=("reason",))
OVERTIME = Part(
    "overtime",
    {
        "overtime_day": "day",
        "overtime_start": "start",
        "overtime_end": "end",
        "replaces_shifts": "replaces_shifts",
        "overtime_reason": "reason",
    },
    optional=("replaces_shifts", "overtime_reason"),
)


def end_stops(draft: Draft, name: str = "downtime") -> Draft:
    for stop in draft.values.get(name, []):
        stop["end"] = deadline(stop.get("end"))
    return draft


def dated_lines(row: Row, zone: ZoneInfo, stops: Part = STOPS) -> Iterator[Row]:
    owner = {"code": row["code"]}
    for stop in row[stops.name]:
        span = {"start": local(stop["start"], zone), "end": local(stop["end"], zone, end_of_day=True)}
        yield owner | stops.line(stop | span)
    for period in row["overtime"]:
        yield owner | OVERTIME.line(period | {"start": clock(period["start"]), "end": clock(period["end"])})


def clock(moment: time) -> str:
    return moment.isoformat("seconds" if moment.second else "minutes")
