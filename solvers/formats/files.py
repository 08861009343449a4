"""Reading a problem file of any format."""

import json
import re
from collections import Counter
from decimal import Decimal, InvalidOperation
from pathlib import PurePath
from typing import Any

import numpy as np

from solvers.collector import collector_paused
from solvers.errors import InputFault, ProblemError
from solvers.formats.decoding import decode
from solvers.formats.documents import parse_planned, parse_problem
from solvers.formats.text import TEXT_FORMATS, read_text
from solvers.problem import MAX_OPERATIONS, Previous, Problem
from solvers.validation.references import placed_steps

__all__ = ["TEXT_FORMATS", "read_problem", "with_previous"]

MAX_DEPTH = 32
# An object on any line, so that JSON with something in front of it is refused as JSON.
_JSON_START = re.compile(r"\A\s*+\[|^[ \t]*+\{", re.MULTILINE)
_STRING = re.compile(r'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"?')
_DEPTH_CHANGE = np.array([(chr(byte) in "[{") - (chr(byte) in "]}") for byte in range(256)], np.int8)


@collector_paused()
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
    needed = {name for _, step in placed_steps(problem) for name in step.crew_names}
    needed |= {machine.name for machine in problem.machines if machine.skills}
    machines = [machine | {"blocking": machine["name"] not in needed} for machine in document["machines"]]
    return parse_problem(document | {"machines": machines}, max_operations=max_operations)


def with_previous(problem: Problem, result_file: bytes) -> Problem:
    """The problem with a result's schedule as its earlier plan. Its own `horizon` and `tolerance` are kept."""
    operations = parse_planned(_read_json(decode(result_file)))
    previous = problem.previous or Previous(operations=())
    return problem.replace(previous=previous.replace(operations=operations))


def _read_json(text: str) -> Any:
    _check_depth(text)
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise ProblemError(InputFault(f"line {error.lineno}, column {error.colno}", f"not JSON: {error.msg}")) from None
    except (ValueError, InvalidOperation):
        raise ProblemError(InputFault("", "the file has a number with too many digits")) from None


def _check_depth(text: str) -> None:
    characters = np.frombuffer(_STRING.sub("", text).encode(), np.uint8)
    brackets = np.flatnonzero(_DEPTH_CHANGE[characters])
    too_deep = brackets[np.cumsum(_DEPTH_CHANGE[characters[brackets]]) > MAX_DEPTH]
    if len(too_deep):
        line = np.count_nonzero(characters[: too_deep[0]] == ord("\n")) + 1
        raise ProblemError(InputFault(f"line {line}", f"the JSON is nested more than {MAX_DEPTH} deep"))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        owner = f" of {entries['name']!r}" if "name" in entries else ""
        raise ProblemError(InputFault(f"key {key!r}{owner}", "is given twice"))
    return entries
