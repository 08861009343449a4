"""Problems and results as JSON documents."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from operator import itemgetter
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from solvers.collector import collector_paused
from solvers.errors import InputFault, ProblemError
from solvers.problem import MAX_OPERATIONS, Planned, Previous, Problem
from solvers.result import Forecast, Operation, Result, Stint

_MESSAGES = {
    "bool_type": "must be true or false",
    "extra_forbidden": "unknown key",
    "dict_type": "must be an object",
    "less_than_equal": "must be no larger than {le}",
    "string_pattern_mismatch": "must not contain a NUL character",
    "literal_error": "must be {expected}",
    "missing": "is missing",
    "model_type": "must be an object",
    "string_too_long": "must have at most {max_length} characters",
    "string_too_short": "must not be empty",
    "string_type": "must be text",
    "too_long": "must have at most {max_length} entries",
    "too_short": "must not be empty",
    "tuple_type": "must be a list",
    "value_error": "{error}",
    "greater_than_equal": "must be at least {ge}",
}
_ALWAYS_WRITTEN = ("status", "solver", "objective", "lower_bound", "makespan", "seconds", "operations")
_STINTS = ("stints", "changeover_stints")
_PLACE_AND_TIMES = tuple(key for key in Operation._fields if key not in Operation._field_defaults)
_place_and_times = itemgetter(*_PLACE_AND_TIMES)


@collector_paused()
def parse_problem(document: object, *, max_operations: int = MAX_OPERATIONS) -> Problem:
    """Raise ProblemError, with the place of every fault, unless the document is a valid problem."""
    try:
        return Problem.model_validate(document, by_name=False, context={"max_operations": max_operations})
    except ValidationError as error:
        raise _problem_error(document, error) from None


def parse_planned(result: object) -> tuple[Planned, ...]:
    """The operations of a result's document, as an earlier plan. Raises ProblemError with the place of every fault."""
    if not isinstance(result, dict) or "operations" not in result:
        raise ProblemError(InputFault("", "this is not a result: it has no operations"))
    rows = result["operations"]
    if not rows and result.get("status") in ("infeasible", "unknown"):
        raise ProblemError(InputFault("status", f"is {result['status']}, so the result holds no schedule"))
    document = {"operations": list(map(_planned_keys, rows)) if isinstance(rows, list) else rows}
    try:
        return Previous.model_validate(document).operations
    except ValidationError as error:
        raise _problem_error(document, error) from None


@collector_paused()
def dump_problem(problem: Problem) -> dict[str, Any]:
    """The document of a problem, without the keys that have their defaults."""
    return {"format": problem.format, **problem.model_dump(mode="json", exclude_defaults=True)}


@collector_paused()
def parse_result(document: Mapping[str, Any]) -> Result:
    """Read a document that `dump_result` wrote. Keys of later versions are passed over."""
    values = {field.name: document[field.name] for field in fields(Result) if field.name in document}
    values["operations"] = tuple(map(_parse_operation, document.get("operations", ())))
    values["forecast"] = {
        order: Forecast(entry.get("on_time"), entry["likely_finish"])
        for order, entry in document.get("forecast", {}).items()
    }
    values["history"] = tuple(tuple(point) for point in document.get("history", ()))
    values["firing_sequence"] = tuple(document.get("firing_sequence", ()))
    return Result(**values)


@collector_paused()
def dump_result(result: Result) -> dict[str, Any]:
    document = {field.name: getattr(result, field.name) for field in fields(Result)} | {
        "operations": list(map(_dump_operation, result.operations)),
        "forecast": {
            order: {key: value for key, value in entry._asdict().items() if value is not None}
            for order, entry in result.forecast.items()
        },
        "releases": dict(result.releases),
        "history": [list(point) for point in result.history],
        "statistics": dict(result.statistics),
        "firing_sequence": list(result.firing_sequence),
    }
    return {key: value for key, value in document.items() if key in _ALWAYS_WRITTEN or value not in (None, [], {})}


def _parse_operation(row: Mapping[str, Any]) -> Operation:
    values = _place_and_times(row)
    if len(row) > len(values):
        values += (*(_parse_stints(row.get(key, ())) for key in _STINTS), row.get("turn_lag", 0))
    return Operation(*values)


def _parse_stints(rows: Iterable[Mapping[str, Any]]) -> tuple[Stint, ...]:
    return tuple(Stint(row["from"], row["until"], tuple(row["people"])) for row in rows)


def _dump_operation(operation: Operation) -> dict[str, Any]:
    order, lot, route, step, machine, unit, start, end, leave, stints, changeover_stints, turn_lag = operation
    row = {
        "order": order,
        "lot": lot,
        "route": route,
        "step": step,
        "machine": machine,
        "unit": unit,
        "start": start,
        "end": end,
        "leave": leave,
    }
    if stints:
        row["stints"] = _dump_stints(stints)
    if changeover_stints:
        row["changeover_stints"] = _dump_stints(changeover_stints)
    if turn_lag:
        row["turn_lag"] = turn_lag
    return row


def _dump_stints(stints: Iterable[Stint]) -> list[dict[str, Any]]:
    return [{"from": start, "until": end, "people": list(people)} for start, end, people in stints]


def _planned_keys(row: object) -> object:
    if not isinstance(row, dict):
        return row
    planned = {key: value for key, value in row.items() if key in Planned.model_fields}
    match row.get("stints"):
        case [{"people": people}, *_]:
            planned["people"] = people
    return planned


def _problem_error(document: object, error: ValidationError) -> ProblemError:
    details = [entry for entry in error.errors(include_url=False) if not _is_echo(entry)]
    return ProblemError(*(InputFault(_place(document, entry["loc"]), _message(entry)) for entry in details))


def _is_echo(entry: ErrorDetails) -> bool:
    """pydantic also calls a list empty when all of its entries are faulty."""
    return entry["type"] == "too_short" and bool(entry["input"])


def _place(document: Any, location: tuple[int | str, ...]) -> str:
    """The path to a value, with the name of the machine, job type or order that it is in."""
    place = ""
    for depth, key in enumerate(location):
        place += f"[{key}]" if isinstance(key, int) else f".{key}"
        if depth == 1 and isinstance(key, int) and isinstance(section := document[location[0]], list | tuple):
            entry = section[key]
            name = entry.get("name", entry.get("order")) if isinstance(entry, dict) else None
            place += f" ({name[:100]!r})" if isinstance(name, str) else ""
    return place.removeprefix(".") or "problem"


def _message(entry: ErrorDetails) -> str:
    template = _MESSAGES.get(entry["type"])
    message = template.format(**entry.get("ctx", {})) if template else entry["msg"]
    if entry["type"] == "greater_than_equal":
        return f"{message}, not {entry['input']}"
    return message
