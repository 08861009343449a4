"""Merges the ERP's steps into a route of ours.

The ERP says which steps there are, in what order, and where they may be done. All else is the planner's and is carried
over as it stands: times, waits, crews, the machines that they have struck off, and steps and options on machines that
the ERP does not know.
"""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from scheduler.connectors.erp import Step
from scheduler.connectors.links import NAME_LENGTH
from scheduler.connectors.machines import Machines
from scheduler.connectors.petrishop import Row

STEP_SPACING = 10
TIMES = ("duration_seconds", "per_piece_seconds", "working_days")


def pair_steps(steps: Sequence[Step], stored: list[Row], machines: Machines) -> list[Row | None]:
    """For each of the ERP's steps, ours. The second "Drill" there is the second one here.

    A step whose name is new was renamed if one of ours is left over in the same place, on one of the same machines.
    """
    ours = [row for row in stored if _is_linked(row, machines)]
    free = dict(enumerate(ours))
    places: list[int | None] = []
    for step in steps:
        place = next((place for place, row in free.items() if row["name"] == _name(step)), None)
        places.append(place)
        if place is not None:
            del free[place]

    # A new step that may be done anywhere must not take the times of one that was renamed beside it.
    fitting = [(index, step.usual) for index, step in enumerate(steps)]
    fitting += [(index, step.allowed) for index, step in enumerate(steps)]
    for index, work_centres in fitting:
        if places[index] is not None:
            continue
        earlier = [place for place in places[:index] if place is not None]
        place = earlier[-1] + 1 if earlier else 0
        if place in free and set(machines.of(work_centres)) & set(machines_of(free[place])):
            places[index] = place
            del free[place]
    return [None if place is None else ours[place] for place in places]


def merge_steps(
    steps: Sequence[Step], stored: list[Row], machines: Machines, *, edited_at: datetime | None, new_seconds: Decimal
) -> list[Row]:
    """The steps that the route should have. `edited_at` is when the stored ones were last saved."""
    merged: list[Row] = []
    for step, row in zip(steps, pair_steps(steps, stored, machines), strict=True):
        options = _merge_options(step, row["options"] if row else [], machines, edited_at, new_seconds)
        merged.append({**(row or {"number": None}), "name": _name(step), "options": options})

    for index, row in enumerate(stored):
        if not _is_linked(row, machines):
            earlier = {step["number"] for step in stored[:index]}
            place = max((place + 1 for place, step in enumerate(merged) if step["number"] in earlier), default=0)
            merged.insert(place, row)
    return _numbered(merged, avoid={row["number"] for row in stored})


def machines_of(step: Row) -> list[str]:
    return [option["machine"] for option in step["options"]]


def has_no_time(step: Row) -> bool:
    times = [option.get(name) for option in step["options"] for name in TIMES]
    return not (any(times) or step.get("wait_seconds"))


def outline(steps: list[Row]) -> str:
    return ", ".join(f"{step['number']} {step['name']} on {' or '.join(machines_of(step))}" for step in steps)


def shape(steps: list[Row]) -> list[tuple[str, list[str]]]:
    """The part of a route that the ERP has a say in."""
    return [(step["name"], machines_of(step)) for step in steps]


def _name(step: Step) -> str:
    return step.name[:NAME_LENGTH]


def _is_linked(step: Row, machines: Machines) -> bool:
    return any(code in machines.linked for code in machines_of(step))


def _merge_options(
    step: Step, stored: list[Row], machines: Machines, edited_at: datetime | None, new_seconds: Decimal
) -> list[Row]:
    """A machine that joins a step takes the times of the step's first one."""
    allowed = machines.of(step.allowed)
    kept = [option for option in stored if option["machine"] in allowed or option["machine"] not in machines.linked]
    present = [option["machine"] for option in kept]
    joining = [code for code in machines.of(step.usual) if code not in present]
    if edited_at and any(code in machines.linked for code in present):
        # The planner has seen the older ones, and left them out.
        joining = [code for code in joining if machines.changed_at[code] > edited_at]
    times = stored[0] if stored else {"duration_seconds": new_seconds}
    return kept + [{**times, "machine": code} for code in joining]


def _numbered(steps: list[Row], avoid: set[int]) -> list[Row]:
    """Reports and pins name a step by its number, so a new one goes into a gap while there is one."""
    numbers = [step["number"] for step in steps]
    for index, number in enumerate(numbers):
        if number is None:
            below = numbers[index - 1] if index else 0
            above = next((later for later in numbers[index:] if later is not None), None)
            numbers[index] = max([below, *avoid]) + STEP_SPACING if above is None else (below + above) // 2
    if any(earlier >= later for earlier, later in pairwise(numbers)):
        numbers = [STEP_SPACING * (index + 1) for index in range(len(steps))]

    numbered = []
    new_numbers: dict[int, int] = {}
    for step, number in zip(steps, numbers, strict=True):
        numbered.append({**step, "number": number})
        if step.get("after"):
            numbered[-1]["after"] = [new_numbers[old] for old in step["after"] if old in new_numbers] or None
        new_numbers[step["number"]] = number
    return numbered
