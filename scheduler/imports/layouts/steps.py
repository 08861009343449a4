"""The columns of a route, which a job type or one order may have, and the times that they come to."""

from collections.abc import Iterator
from decimal import Decimal

from scheduler.errors import Fault
from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Caveat, Field, Line, Reading, names_of
from scheduler.imports.values.durations import SECONDS_IN, InDays, as_minutes, read_duration, read_unit
from scheduler.imports.values.names import Names
from scheduler.imports.values.needs import Need, read_needs, read_steps, write_needs, write_steps
from scheduler.imports.values.numbers import divided, read_number, read_percentage, read_share, write_share
from scheduler.imports.values.quantities import read_quantity
from scheduler.imports.values.rates import (
    WorkingDays,
    read_lot_time,
    read_piece_time,
    read_piece_unit,
    read_rate,
    read_working_days,
)
from scheduler.imports.values.texts import read_code, read_text
from scheduler.imports.values.words import read_flag
from scheduler.models import During
from scheduler.services.fields import Row
from scheduler.services.records.combinations import need_in_full

# fmt: off
USUAL_FIELDS = (
    Field("route", "Route", read_text, synonyms.ROUTE, "A name for each way to make it, if there are several.", "main"),
    Field("number", "Step", read_number, synonyms.STEP,
          "Steps run in the order of their numbers. Rows with one number are alternative machines, unless their "
          "step names differ: then they run side by side.", "10"),
    Field("machine", "Machine", read_code, synonyms.MACHINE,
          "The code of a machine that can do the step.", "SAW", required=True, refers_to="machines"),
    Field("duration_seconds", "Time per lot", read_lot_time, synonyms.PER_LOT,
          "The time for a lot of any size.", "5", completed_by=("lot_unit", "unit"), header="Minutes per lot"),
    Field("per_piece_seconds", "Time per piece", read_piece_time, synonyms.PER_PIECE,
          "The further time for each piece.", "0.5", completed_by=("piece_unit", "unit"), header="Minutes per piece"),
    Field("step_name", "Step name", read_text, synonyms.STEP_NAME, "What is done.", "Cut to length"),
    Field("wait_seconds", "Wait after", read_duration, synonyms.WAIT,
          "Cooling or transport before the next step.", completed_by=("wait_unit", "unit"),
          header="Wait after (minutes)"),
    Field("pausable", "May pause", read_flag, "can pause, interruptible, unterbrechbar",
          "No if it cannot stand still through closed time.", keeps=True),
    Field("needs", "Also needs", read_needs, "crew, tool, tools",
          "Crews and tools that it holds too, such as FITTER x 2; OPERATOR x 0.25; SETTER (setup)."),
)
FURTHER_FIELDS = (
    Field("any_order", "Steps in any order", read_flag, "", "Yes if the route's steps may run in any order.",
          keeps=True),
    Field("working_days", "Working days", read_working_days, "",
          "Further time for each lot, in days of the machine's calendar, as a subcontractor quotes it.",
          rule="working days"),
    Field("cycle_quantity", "Pieces per cycle", read_quantity, "parts per cycle, pieces a cycle",
          "The time per piece is for each cycle of up to so many, full or not.", rule="cycles"),
    Field("max_wait_seconds", "Longest wait", read_duration, synonyms.LONGEST_WAIT,
          "The next step starts within this time. 0: at once. Empty: any time.", completed_by=("unit",),
          header="Longest wait (minutes)", rule="longest waits"),
    Field("after_steps", "After steps", read_steps, "after step, waits for steps, predecessor steps",
          "The numbers of the steps that it waits for, or none. Empty: the step before.", rule="side by side"),
    Field("treats_only", "Treats only", read_quantity, "rework quantity",
          "So much of the lot, as for rework. Empty: all of it.", rule="rework"),
    Field("skills", "Skills", read_needs, "skill, required skill, skills needed, qualification, qualifikation",
          "Who it needs: turning; loading x 0.25; setting (setup); cleaning (changeover).", rule="people"),
    Field("components", "Components", read_needs, "",
          "What it takes for each piece or lot: BOLT x 4; GLUE x 0.5 (per lot).", rule="bills"),
    Field("send_ahead", "Send ahead", read_quantity, synonyms.SEND_AHEAD,
          "The next step may start once so many pieces are through.", rule="overlap"),
    Field("planned_scrap", "Planned scrap", read_share, synonyms.SCRAP,
          "At 10%, 100 pieces go in for 90 good ones.", header="Planned scrap %", rule="planned scrap"),
    Field("spread", "Spread", read_share, "", "How much its time varies. Empty: as the plant's.", header="Spread %",
          rule="spread"),
    Field("untimed", "Time not known", read_flag, "", "Yes if it has no times yet. Its orders are then left out.",
          keeps=True, rule="untimed"),
    Field("good_share", "Yield", read_share, "yield rate, ausbeute, rendement matière, resa",
          "The share that is not scrap.", is_written=False),
    Field("base_quantity", "Base quantity", read_quantity, synonyms.BASE_QUANTITY,
          "The time per piece is for this many pieces.", is_written=False),
    Field("pieces_per_hour", "Pieces per hour", read_rate, synonyms.RATE,
          "A rate, in place of a time per piece.", completed_by=("piece_unit",), is_written=False),
    Field("efficiency", "Efficiency", read_percentage, synonyms.EFFICIENCY,
          "At 80%, the times per lot and per piece are a quarter longer.", is_written=False),
    Field("cleanup_seconds", "Cleanup time", read_duration, synonyms.CLEANUP,
          "It is added to the time per lot.", completed_by=("unit",), is_written=False),
    Field("move_seconds", "Move time", read_duration, synonyms.MOVE,
          "It is added to the wait after.", completed_by=("move_unit", "unit"), is_written=False),
    Field("crew_size", "Crew size", read_number, synonyms.CREW_SIZE,
          "How many it needs of the one crew that the row names.", is_written=False),
    Field("unit", "Time unit", read_unit, synonyms.TIME_UNIT,
          "The unit of the row's times, if neither they nor their headers give one."),
    Field("lot_unit", "Unit of time per lot", read_unit, "setup unit, setup time unit, setup time unit of meas code",
          "A unit for that column alone."),
    Field("piece_unit", "Unit of time per piece", read_piece_unit, synonyms.PIECE_UNIT,
          "A unit for that column alone, such as min, min/100 or pcs/h."),
    Field("wait_unit", "Unit of wait after", read_unit, "wait time unit, wait time unit of meas code",
          "A unit for that column alone."),
    Field("move_unit", "Unit of move time", read_unit, "move time unit, move time unit of meas code",
          "A unit for that column alone."),
)
VAGUE = (
    Field("time", "Duration", read_duration, synonyms.TIME, ""),
    Field("work_time", "Processing time", read_duration, "process time, operation time, machine time", ""),
    Field("rate", "Rate", read_text, "", ""),
)
# fmt: on
TIMES = ("duration_seconds", "per_piece_seconds", "working_days")
TIMES_PER = {
    "piece": ("per_piece_seconds", ("time", "work_time")),
    "lot": ("duration_seconds", ("time", "work_time", "per_piece_seconds")),
}
CAVEATS = (
    Caveat("scrap, ausschuss, rebut, merma, scarto", "it may be pieces or percent", must_ask=True),
    Caveat("overlap, overlap percent, überlappung", "it may let steps overlap", must_ask=True),
    Caveat("concurrent capacities, number of splits, splits", "it shares a step among machines", (0, 1)),
)
PER_LOT = "per lot"
MOST_PEOPLE = 100
RATE_TOLERANCE = Decimal("1.5")  # A rate may allow for losses that a cycle time does not.


def adopt_times(present: set[str]) -> dict[str, str]:
    """A time that does not say what it is for is for a lot, unless a setup time or a base quantity stands beside it."""
    lacks_piece_time = not present & {"per_piece_seconds", "pieces_per_hour"}
    has_setup = "duration_seconds" in present
    is_for_some = present & {"base_quantity", "cycle_quantity"}
    adopted = {"time": "duration_seconds", "work_time": "" if has_setup else "duration_seconds"}
    if lacks_piece_time:
        adopted["rate"] = "pieces_per_hour"
    if lacks_piece_time and (has_setup or is_for_some):
        adopted["work_time"] = "per_piece_seconds"
    if lacks_piece_time and is_for_some:
        adopted["time"] = "per_piece_seconds"
    return adopted


def has_times(present: set[str]) -> bool:
    return bool(present & {*TIMES, "pieces_per_hour"})


def settle_steps(lines: list[Line], reading: Reading) -> None:
    """Work the columns that qualify others into those, and write machines and crews as the plant does."""
    plant = reading.plant
    machines = names_of(plant.machines)
    items = names_of(plant.items if "components" in reading.headers else plant.items.none())
    reading.respell(lines, "machine", machines)
    _count_working_days(lines, reading)
    for line in lines:
        values = line.values
        _add(values, "cleanup_seconds", "duration_seconds")
        _add(values, "move_seconds", "wait_seconds")
        _settle_piece_time(line, reading)
        _apply_efficiency(line, reading)
        _settle_needs(line, machines, reading)
        _settle_components(line, items, reading)
        if values.get("good_share") and not values.get("planned_scrap"):
            values["planned_scrap"] = 1 - values["good_share"]
        if "send_ahead" in values:
            values["send_ahead"] = values["send_ahead"] or None


def _count_working_days(lines: list[Line], reading: Reading) -> None:
    """`5 days` for a lot are five working days, as in the route editor, unless the machine never closes."""
    timed = [line.values for line in lines if isinstance(line.values.get("duration_seconds"), InDays | WorkingDays)]
    if not timed:
        return
    always_open = set(reading.plant.machines.filter(calendar=None, subcontractor=False).values_list("code", flat=True))
    for values in timed:
        time = values["duration_seconds"]
        if isinstance(time, WorkingDays) or values.get("machine") not in always_open:
            days = time.days if isinstance(time, WorkingDays) else divided(time, Decimal(SECONDS_IN["days"]))
            values.update(working_days=(values.get("working_days") or 0) + days, duration_seconds=None)
            reading.note(f"Days under {reading.headers['duration_seconds']} are working days of the machine.")
    if any(values["duration_seconds"] is None for values in timed):
        for line in lines:
            line.values.setdefault("working_days", None)


def _add(values: Row, extra: str, name: str) -> None:
    if values.get(extra) is not None:
        values[name] = (values.get(name) or 0) + values[extra]
    elif extra in values:
        values.setdefault(name, None)


def _settle_piece_time(line: Line, reading: Reading) -> None:
    values = line.values
    if (pieces := values.get("base_quantity")) and pieces != 1:
        if values.get("per_piece_seconds"):
            values["per_piece_seconds"] = divided(values["per_piece_seconds"], pieces)
            reading.note(f"{reading.headers['per_piece_seconds']} is the time for {reading.headers['base_quantity']}.")
        elif "per_piece_seconds" not in reading.headers:
            reading.note(f"{reading.headers['base_quantity']} changes nothing, since no column is a time per piece.")
    if "pieces_per_hour" not in values:
        return
    by_rate = values["pieces_per_hour"] and values["pieces_per_hour"] * (values.get("cycle_quantity") or 1)
    given = values.get("per_piece_seconds")
    if not given:
        values["per_piece_seconds"] = by_rate if by_rate is not None else given
    elif by_rate and max(given, by_rate) > min(given, by_rate) * RATE_TOLERANCE:
        message = f"This does not fit {reading.headers['per_piece_seconds']}. Give only one of them."
        reading.faults.append(Fault(message, "pieces_per_hour", line.row))


def _apply_efficiency(line: Line, reading: Reading) -> None:
    percent = line.values.get("efficiency")
    if percent is None or percent == 100:
        return
    if percent <= 0:
        reading.faults.append(Fault("This must be more than 0.", "efficiency", line.row))
        return
    reading.note(f"The times per lot and per piece are divided by {reading.headers['efficiency']}.")
    for name in ("duration_seconds", "per_piece_seconds"):
        if line.values.get(name):
            line.values[name] = divided(line.values[name] * 100, percent)


def _settle_needs(line: Line, machines: Names, reading: Reading) -> None:
    values = line.values
    crews: list[Need] = values.get("needs") or []
    skills: list[Need] = values.get("skills") or []
    size = values.get("crew_size")
    if size and [need.amount for need in crews + skills] == [1]:
        crews, skills = ([need._replace(amount=size) for need in needs] for needs in (crews, skills))
    elif size and size != 1:
        reading.note(f"{reading.headers['crew_size']} counts only in rows that name one crew or skill.")
    if crews:
        values["needs"] = [_crew_row(need, machines) for need in crews]
    if skills:
        values["skills"] = [row for need in skills for row in _skill_rows(need)]


def _crew_row(need: Need, machines: Names) -> Row:
    if need.name not in machines and need.text in machines.names:
        need = Need(need.text, Decimal(1))
    return {"machine": machines.code_for(need.name), "share": need.amount, "during": need.qualifier or During.STEP}


def _skill_rows(need: Need) -> list[Row]:
    """`welding x 2` is two people. The services refuse a share above 1."""
    people = int(need.amount) if need.amount % 1 == 0 and 1 < need.amount <= MOST_PEOPLE else 1
    return [{"skill": need.name, "share": need.amount / people, "during": need.qualifier or During.STEP}] * people


def _settle_components(line: Line, items: Names, reading: Reading) -> None:
    rows: dict[str, Row] = {}
    for part in line.values.get("components") or []:
        if part.qualifier not in ("", PER_LOT):
            reading.refuse(line, "components", f"“{part.text}” is no component. Give one such as GLUE x 2 ({PER_LOT}).")
        item = items.code_for(part.name)
        row = rows.setdefault(item, {"item": item, "per_piece": 0, "per_lot": 0})
        row["per_lot" if part.qualifier else "per_piece"] += part.amount
    if rows:
        line.values["components"] = list(rows.values())


def _written_needs(step: Row, kind: str) -> str:
    return write_needs(
        Need(need[kind], Decimal(need["share"]), "" if need["during"] == During.STEP else need["during"])
        for need in map(need_in_full, step["needs"])
        if need.get(kind)
    )


def _written_components(step: Row) -> str:
    return write_needs(
        Need(part["item"], part[name], qualifier)
        for part in step["components"]
        for name, qualifier in [("per_piece", ""), ("per_lot", PER_LOT)]
        if part[name]
    )


def step_lines(route: Row) -> Iterator[Row]:
    """A line for each machine that can do a step."""
    for step in route["steps"]:
        longest_wait = step["max_wait_seconds"]
        line = {
            "route": route["name"],
            "any_order": route["any_order"],
            "number": step["number"],
            "step_name": step["name"],
            "pausable": step["pausable"],
            "needs": _written_needs(step, "machine"),
            "skills": _written_needs(step, "skill") or None,
            "components": _written_components(step) or None,
            "untimed": step["untimed"] or None,
            "send_ahead": step["send_ahead"],
            "planned_scrap": write_share(step["planned_scrap"] or None),
            "spread": write_share(step["spread"]),
            "wait_seconds": as_minutes(step["wait_seconds"]),
            "max_wait_seconds": None if longest_wait is None else as_minutes(longest_wait),
            "after_steps": write_steps(step["after"]),
            "treats_only": step["quantity"],
        }
        for option in step["options"]:
            yield line | {
                "machine": option["machine"],
                "duration_seconds": as_minutes(option["duration_seconds"]),
                "per_piece_seconds": as_minutes(option["per_piece_seconds"]),
                "working_days": option["working_days"] or None,
                "cycle_quantity": option["cycle_quantity"],
            }
