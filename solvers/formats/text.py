"""The public text formats: a line with the numbers of jobs and machines, then one line a job."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from solvers.errors import InputFault, ProblemError

MAX_MACHINES = 100_000
_COMMENT = re.compile(r"(#|//|%).*")
_WHOLE = re.compile(r"\+?[0-9]{1,18}(\.0*)?")

Steps = list[list[tuple[int, int]]]
"""For each step, its options as machine (from 0) and duration."""


class _Line(NamedTuple):
    number: int
    words: list[str]

    def error(self, message: str) -> ProblemError:
        return ProblemError(InputFault(f"line {self.number}", message))

    def numbers(self) -> list[int]:
        for word in self.words:
            if not _WHOLE.fullmatch(word):
                raise self.error(f"expected a whole number of 0 or more, not {word[:40]!r}")
        return [int(word.partition(".")[0]) for word in self.words]


def _job_shop(line: _Line, machines: int) -> Steps:
    numbers = line.numbers()
    if len(numbers) % 2:
        raise line.error(f"expected pairs of machine and duration, but the line has {len(numbers)} numbers")
    for machine in numbers[::2]:
        if machine >= machines:
            raise line.error(f"there is no machine {machine}; machines count from 0 to {machines - 1}")
    return [[option] for option in zip(numbers[::2], numbers[1::2], strict=True)]


def _flow_shop(line: _Line, machines: int) -> Steps:
    steps = _job_shop(line, machines)
    if [options[0][0] for options in steps] != list(range(machines)):
        raise line.error(f"a flow shop job visits machines 0 to {machines - 1} in that order")
    return steps


def _open_shop(line: _Line, machines: int) -> Steps:
    numbers = line.numbers()
    if len(numbers) != machines:
        raise line.error(f"expected {machines} durations, one for each machine, not {len(numbers)}")
    return [[option] for option in enumerate(numbers)]


def _flexible(line: _Line, machines: int) -> Steps:
    count, *numbers = line.numbers()
    steps: Steps = []
    at = 0
    while at < len(numbers):
        end = at + 1 + 2 * numbers[at]
        if end > len(numbers) or not numbers[at]:
            raise line.error(f"step {len(steps) + 1} does not have the {numbers[at]} options that it announces")
        for machine in numbers[at + 1 : end : 2]:
            if not 1 <= machine <= machines:
                raise line.error(f"there is no machine {machine}; machines count from 1 to {machines}")
        steps.append([(numbers[index] - 1, numbers[index + 1]) for index in range(at + 1, end, 2)])
        at = end
    if len(steps) != count or not count:
        raise line.error(f"the job announces {count} steps and has {len(steps)}")
    return steps


_READERS: dict[str, Callable[[_Line, int], Steps]] = {
    "jobshop": _job_shop,
    "flowshop": _flow_shop,
    "openshop": _open_shop,
    "fjsp": _flexible,
}
TEXT_FORMATS = tuple(_READERS)


def read_text(text: str, format: str | None, suffix: str = "") -> dict[str, Any]:
    """The problem document of a text file. Without a format, the content must fit exactly one."""
    if format and format not in _READERS:
        raise ProblemError(InputFault("format", f"must be one of {', '.join(TEXT_FORMATS)}"))
    header, *rows = _lines(text)
    jobs, machines = _Line(header.number, header.words[:2]).numbers()
    if not 1 <= machines <= MAX_MACHINES:
        raise header.error(f"the number of machines must be from 1 to {MAX_MACHINES:,}")
    if len(rows) != jobs:
        raise header.error(f"announces {jobs} jobs, one a line, but {len(rows)} lines follow")
    # Only the flexible format has a third number in its first line: the mean number of options.
    is_flexible = len(header.words) == 3 or suffix.lower() == ".fjs"
    format = format or ("fjsp" if is_flexible else _detect(rows, machines))
    return _document(format, machines, [_READERS[format](row, machines) for row in rows])


def _lines(text: str) -> list[_Line]:
    """The lines that hold data. Titles and rules above the first line of numbers are comments too."""
    lines = [_Line(n, _COMMENT.sub("", line).split()) for n, line in enumerate(text.split("\n"), start=1)]
    lines = [line for line in lines if line.words and set("".join(line.words)) - set("+-=*")]
    for index, line in enumerate(lines):
        if _WHOLE.fullmatch(line.words[0]):
            if len(line.words) not in (2, 3):
                raise line.error("expected the number of jobs and the number of machines")
            return lines[index:]
    raise ProblemError(InputFault("line 1", "expected JSON, or the number of jobs and the number of machines"))


def _detect(rows: list[_Line], machines: int) -> str:
    errors = {format: _errors(format, rows, machines) for format in TEXT_FORMATS}
    fitting = [format for format in TEXT_FORMATS if not errors[format]]
    if len(fitting) > 1:
        choices = " or ".join(f"--format {format}" for format in fitting)
        raise ProblemError(InputFault("format", f"the file reads as {' and as '.join(fitting)}; choose with {choices}"))
    if fitting:
        return fitting[0]
    nearest = min(TEXT_FORMATS, key=lambda format: len(errors[format]))
    raise ProblemError(*(InputFault(place, f"{message} (read as {nearest})") for place, message in errors[nearest]))


def _errors(format: str, rows: list[_Line], machines: int) -> list[InputFault]:
    faults: list[InputFault] = []
    for row in rows:
        try:
            _READERS[format](row, machines)
        except ProblemError as error:
            faults += error.faults
    return faults


def _document(format: str, machines: int, jobs: list[Steps]) -> dict[str, Any]:
    def route(steps: Steps) -> dict[str, Any]:
        options = [[{"machine": f"M{machine + 1}", "duration": ticks} for machine, ticks in step] for step in steps]
        return {"any_order": format == "openshop", "steps": [{"options": step} for step in options]}

    names = [f"J{number}" for number in range(1, len(jobs) + 1)]
    return {
        "permutation": format == "flowshop",
        "machines": [{"name": f"M{number}"} for number in range(1, machines + 1)],
        "job_types": [{"name": name, "routes": [route(steps)]} for name, steps in zip(names, jobs, strict=True)],
        "orders": [{"name": name, "job_type": name, "quantity": 1, "lot_size": 1} for name in names],
    }
