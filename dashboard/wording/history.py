"""The change log in a planner's words."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from dashboard import wording
from scheduler.models import Change, During, Objective, OrderStatus, Plant, Shortfall, Weekday
from scheduler.models.base import Edited
from scheduler.services.records.combinations import need_in_full
from scheduler.translation.timetable import Hours

RECENT = 8
LINES_SHOWN = 6

LABELS = {
    "capacity": "Units",
    "release": "Not before",
    "weight": "Priority weight",
    "early_weight": "Cost of being early",
    "setup_weight": "Weight of changeovers",
    "last_family": "Set up for",
    "tick_seconds": "Time step",
    "frozen_minutes": "Frozen window",
    "objective": "Goal",
    "permutation": "One sequence",
    "erp_id": "Id in the ERP",
    "is_proposed": "Proposed by a run",
    "parents": "Part of",
    "at": "Expected",
    "lead_time_days": "Lead time in days",
}


class Difference(NamedTuple):
    """What a field no longer says, and what it says now."""

    label: str
    removed: str
    added: str


def recent_changes(plant: Plant, record: Edited) -> list[Change]:
    return list(plant.changes.filter(kind=str(record._meta.verbose_name), record_id=record.pk)[:RECENT])


def differences(change: Change) -> Iterator[Difference]:
    return (difference(name, old, new) for name, (old, new) in change.fields.items())


def difference(name: str, old: Any, new: Any) -> Difference:
    """The values are as the log holds them, in JSON."""
    if name not in LISTS:
        return Difference(label(name), _value(name, old), _value(name, new))
    before, after = (dict.fromkeys(LISTS[name](rows or [])) for rows in (old, new))
    return Difference(label(name), _only_in(before, after), _only_in(after, before))


def label(name: str) -> str:
    return LABELS.get(name, name.removesuffix("_seconds").replace("_", " ").capitalize())


def _only_in(lines: dict[str, None], others: dict[str, None]) -> str:
    own = [line for line in lines if line not in others]
    more = [f"and {len(own) - LINES_SHOWN:,} more"] if len(own) > LINES_SHOWN else []
    return ";\n".join(own[:LINES_SHOWN] + more)


def _value(name: str, value: Any) -> str:
    if value is None or value == "":
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if name.endswith("_seconds"):
        return _time(value)
    return VALUES.get(name, str)(value)


def _time(seconds: str | int) -> str:
    return wording.exact_duration(Decimal(seconds))


def _downtime(row: dict[str, Any]) -> str:
    until = f"to {_instant(row['end'])}" if row["end"] else "until further notice"
    reason = f": {row['reason']}" if row["reason"] else ""
    return f"{_instant(row['start'])} {until}{reason}"


def _instant(text: str) -> str:
    return wording.instant(datetime.fromisoformat(text))


def _holiday(row: dict[str, str]) -> str:
    days = dict.fromkeys(_day(row[end]) for end in ("first_day", "last_day"))
    return f"{' to '.join(days)} {row['name']}".strip()


def _overtime(row: dict[str, Any]) -> str:
    hours = Hours.parse([row[name] for name in Hours._fields])
    return f"{wording.overtime(*hours)} {row['reason']}".strip()


def _material(row: dict[str, Any]) -> str:
    delivery = wording.material(row["name"], row["step_number"], datetime.fromisoformat(row["at"]))
    return delivery if row["route"] is None else f"{delivery} (route {row['route'] + 1})"


def _routes(routes: list[dict[str, Any]]) -> Iterator[str]:
    """The log keeps rows as they were then, so here and below a key that the first release lacked may be missing."""
    for number, route in enumerate(routes, 1):
        name = route["name"] or f"route {number}"
        if route.get("lot") is not None:
            name = f"lot {route['lot'] + 1}"
        if route["any_order"]:
            yield f"{name}, in any order"
        yield from (f"{name}, {_step(step)}" for step in route["steps"])


def _step(step: dict[str, Any]) -> str:
    options = " or ".join(map(_option, step["options"]))
    after = step.get("after")
    longest_wait = step.get("max_wait_seconds")
    parts = [
        f"step {step['number']} {step['name']}".strip() + f" on {options}",
        f"for {step['quantity']} only" if step.get("quantity") else "",
        "" if after is None else f"after {' and '.join(map(str, after)) or 'no other step'}",
        f"with {', '.join(map(_need, step['needs']))}" if step["needs"] else "",
        f"taking {', '.join(map(_component, step['components']))}" if step.get("components") else "",
        f"sending {step['send_ahead']} ahead" if step.get("send_ahead") else "",
        f"losing {wording.number(scrap * 100)}%" if (scrap := Decimal(step.get("planned_scrap", 0))) else "",
        "" if step.get("spread") is None else f"spread {step['spread']}",
        "" if step["pausable"] else "without a pause",
        f"then wait {_time(step['wait_seconds'])}" if Decimal(step["wait_seconds"]) else "",
        "" if longest_wait is None else f"go on within {_time(longest_wait)}",
    ]
    return ", ".join(filter(None, parts))


def _need(given: str | dict[str, Any]) -> str:
    need = need_in_full(given)
    share = "" if Decimal(need["share"]) == 1 else f"{need['share']} × "
    during = "" if need["during"] == During.STEP else f" for the {need['during']}"
    return f"{share}{need['machine'] or 'the skill ' + need['skill']}{during}"


def _component(part: dict[str, str]) -> str:
    amounts = [f"{part[f'per_{unit}']} a {unit}" for unit in ("piece", "lot") if Decimal(part[f"per_{unit}"])]
    return f"{part['item']} ({' + '.join(amounts)})"


def _shift(row: dict[str, Any]) -> str:
    parts = [f"{Weekday(row['weekday']).label[:3]} {row['start'][:5]}–{row['end'][:5]}"]
    if row.get("week") is not None:
        parts.append(f"in week {row['week'] + 1}")
    parts += (f"{end} {_day(row[f'valid_{end}'])}" for end in ("from", "until") if row.get(f"valid_{end}"))
    return " ".join(parts)


def _day(text: str) -> str:
    return wording.day(date.fromisoformat(text))


def _option(option: dict[str, str]) -> str:
    days = Decimal(option.get("working_days", 0))
    each = f"a cycle of {cycle}" if (cycle := option.get("cycle_quantity")) else "a piece"
    times = [
        wording.working_days(days) if days else "",
        _time(option["duration_seconds"]) if Decimal(option["duration_seconds"]) or not days else "",
        f"{_time(option['per_piece_seconds'])} {each}" if Decimal(option["per_piece_seconds"]) else "",
    ]
    return f"{option['machine']} ({' + '.join(filter(None, times))})"


def _each(describe: Callable[[Any], str]) -> Callable[[list[Any]], Iterable[str]]:
    return lambda rows: map(describe, rows)


VALUES: dict[str, Callable[[Any], str]] = {
    "due": lambda text: wording.deadline(datetime.fromisoformat(text)),
    "release": _instant,
    "start": _instant,
    "at": _instant,
    "counted_at": _instant,
    "rota_start": _day,
    "promised": lambda text: wording.deadline(datetime.fromisoformat(text)),
    "status": lambda status: str(OrderStatus(status).label),
    "shortfall": lambda choice: str(Shortfall(choice).label),
    "objective": lambda objective: str(Objective(objective).label),
    "frozen_minutes": lambda minutes: _time(minutes * 60),
}
LISTS: dict[str, Callable[[list[Any]], Iterable[str]]] = {
    "after": _each(str),
    "shifts": _each(_shift),
    "parents": _each(str),
    "skills": _each(str),
    "absences": _each(_downtime),
    "holidays": _each(_holiday),
    "downtime": _each(_downtime),
    "changeovers": _each(lambda row: f"{row['from_family']} to {row['to_family']} {_time(row['duration_seconds'])}"),
    "overtime": _each(_overtime),
    "materials": _each(_material),
    "routes": _routes,
}
