"""Reading a problem file of any format."""

import json
import re
from decimal import Decimal, InvalidOperation
from pathlib import PurePath
from typing import Any

from solvers.errors import InputFault, ProblemError
from solvers.formats.decoding import decode
from solvers.formats.documents import parse_planned, parse_problem
from solvers.formats.text import TEXT_FORMATS, read_text
from solvers.problem import MAX_OPERATIONS, Previous, Problem

__all__ = ["TEXT_FORMATS", "read_problem", "with_previous"]

MAX_DEPTH = 32
# An object on any line, so that JSON with something in front of it is refused as JSON.
_JSON_START = re.compile(r"\A\s*+\[|^[ \t]*+\{", re.MULTILINE)
_STRING_OR_BRACKET = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?|[\[\]{}]')


def read_problem(
    data: bytes,
    *,
    name: str = "",
    format: str | None = None,
    blocking: bool = False,
    max_operations: int = MAX_OPERATIONS,
) -> Problem:
    """Read JSON or a public text format. `name` is the file's; `blocking` takes the buffers off the machines."""
    # Only comments can hold letters in the text formats, so their code page does not matter.
    text = decode(data, errors="replace")
    if _JSON_START.search(text):
        document = _read_json(decode(data))
    else:
        document = {"name": PurePath(name).stem, **read_text(text, format, PurePath(name).suffix)}
    problem = parse_problem(document, max_operations=max_operations)
    if not blocking:
        return problem
    steps = [step for job_type in problem.job_types for route in job_type.routes for step in route.steps]
    needed = {name for step in steps for name in step.crew_names}
    machines = [machine | {"blocking": machine["name"] not in needed} for machine in document["machines"]]
    return parse_problem(document | {"machines": machines}, max_operations=max_operations)


def with_previous(problem: Problem, result_file: bytes) -> Problem:
    """The problem with a result's schedule as its earlier plan. Its own `horizon` and `tolerance` are kept."""
    operations = parse_planned(_read_json(decode(result_file)))
    previous = problem.previous or Previous(operations=())
    return problem.model_copy(update={"previous": previous.model_copy(update={"operations": operations})})


def _read_json(text: str) -> Any:
    _check_depth(text)
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ProblemError(InputFault(f"line {error.lineno}, column {error.colno}", f"not JSON: {error.msg}")) from None
    except (ValueError, InvalidOperation):
        raise ProblemError(InputFault("", "the file has a number with too many digits")) from None


def _check_depth(text: str) -> None:
    depth = 0
    for token in _STRING_OR_BRACKET.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_DEPTH:
            line = text.count("\n", 0, token.start()) + 1
            raise ProblemError(InputFault(f"line {line}", f"the JSON is nested more than {MAX_DEPTH} deep"))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            owner = f" of {entries['name']!r}" if "name" in entries else ""
            raise ProblemError(InputFault(f"key {key!r}{owner}", "is given twice"))
        entries[key] = value
    return entries
