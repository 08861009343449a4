"""Which rows of a route are one step, and which steps run side by side."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise
from typing import Any

from scheduler.errors import Fault
from scheduler.imports.choices import SAME_STEP
from scheduler.imports.layouts import synonyms
from scheduler.imports.layouts.base import Line, Reading
from scheduler.imports.values.texts import fold

MOST_SIDE_BY_SIDE = 30  # Each step of the next stage waits for all of them.
SEQUENCE_ID = "sequence id, sequence id (operations)"  # In ERPNext, steps that share one run side by side.

Step = list[Line]
Stage = list[Step]
"""Steps that run side by side. Most stages have one."""


def grouped(lines: Iterable[Line], key: Callable[[Line], Hashable]) -> list[list[Line]]:
    """A line whose key is None stands alone."""
    groups = defaultdict(list)
    for line in lines:
        found = key(line)
        groups[found, id(line) if found is None else None].append(line)
    return list(groups.values())


def stages_of(lines: list[Line], reading: Reading) -> list[Stage]:
    """In the order in which they run."""
    if not any(line.has(["number"]) for line in lines):
        return [[step] for step in _unnumbered(lines)]
    message = "This is required, as the other steps have numbers."
    reading.faults += [Fault(message, "number", line.row) for line in lines if line.is_empty("number")]
    groups = grouped(lines, lambda line: line.values.get("number"))
    groups.sort(key=lambda group: group[0].values.get("number") or 0)
    return [stage for group in groups for stage in _split(group, reading, is_whole_route=len(groups) == 1)]


def _unnumbered(lines: list[Line]) -> list[Step]:
    steps: list[Step] = []
    for line in lines:
        if steps and "step_name" in line.merged:
            steps[-1].append(line)
        else:
            steps.append([line])
    return steps


def _split(group: list[Line], reading: Reading, *, is_whole_route: bool) -> list[Stage]:
    """What rows with one number are. Their names show it, or a merged cell, or the header, or else the user says."""
    if len(group) == 1:
        return [[group]]
    answer = reading.choices.same_step or reading.defaults.same_step
    steps = _by_name(group)
    if len(steps) > 1:
        way = _ask(group, answer, reading) if is_whole_route else answer or "side_by_side"
    elif group[0].has(["step_name"]) or all("number" in line.merged for line in group[1:]):
        way = "alternatives"
    else:
        steps = [[line] for line in group]
        way = answer or "alternatives"
        if reading.is_headed("number", f"{synonyms.SEQUENCE}, {SEQUENCE_ID}"):
            way = _ask(group, answer or "side_by_side" * reading.is_headed("number", SEQUENCE_ID), reading)
    if way == "alternatives":
        return [[group]]
    if way == "side_by_side" and len(steps) > MOST_SIDE_BY_SIDE:
        message = f"More than {MOST_SIDE_BY_SIDE} steps have this number, which is the limit for running side by side."
        reading.faults.append(Fault(message, "number", group[0].row))
        way = "in_turn"
    if not any(question.choice == "same_step" and not question.answer for question in reading.report.questions):
        reading.note(f"Rows with one number under {reading.headers['number']} are read as {SAME_STEP[way]}.")
    return [steps] if way == "side_by_side" else [[step] for step in steps]


def _by_name(group: list[Line]) -> list[Step]:
    """A row without a name is another machine for the step above it."""
    steps: dict[str, Step] = defaultdict(list)
    name = next((line.values["step_name"] for line in group if line.has(["step_name"])), "")
    for line in group:
        name = line.values.get("step_name") or name
        steps[fold(name)].append(line)
    return list(steps.values())


def _ask(group: list[Line], answer: str | None, reading: Reading) -> str:
    """Until there is an answer, the rows are read in the way that hides no other fault and adds none."""
    return reading.ask("same_step", "number", f"{group[0].values['number']:f}", answer or None) or "in_turn"


def distinct_numbers(numbers: list[Any]) -> list[Any]:
    """The ordered numbers of steps, told apart: 20, 20, 30 become 20, 21, 30, and 2, 2, 3 become 20, 21, 30 too."""
    if None in numbers:
        return numbers
    scale = 1
    while True:
        distinct = [numbers[0] * scale]
        for before, number in pairwise(numbers):
            distinct.append(distinct[-1] + 1 if number == before else number * scale)
        if all(before < number for before, number in pairwise(distinct)):
            return distinct
        scale *= 10
