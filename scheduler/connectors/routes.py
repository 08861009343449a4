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
from scheduler.connectors.links import clean
from scheduler.connectors.machines import Machines
from scheduler.connectors.petrishop import Row

STEP_SPACING = 10
TIMES = ("duration_seconds", "per_piece_seconds", "working_days")


def pair_steps(
    steps: Sequence[Step], stored: list[Row], machines: Machines, usual: Sequence[Row] = ()
) -> list[Row | None]:
    """For each of the ERP's steps, ours: the one with its key, or else its name. The second "Drill" is the second.

    A step whose name is new was renamed if one of ours is left over in the same place, on one of the same machines.
    `usual` is the job type's route, which says which Drill is the second where an order's own has been reordered.
    """
    ours = [row for row in stored if _is_linked(row, machines)]
    rank = {row["key"]: place for place, row in enumerate(usual)}
    free = dict(sorted(enumerate(ours), key=lambda entry: rank.get(entry[1]["key"], len(rank))))
    places: list[int | None] = [None] * len(steps)
    oldest_first = sorted(enumerate(steps), key=lambda entry: entry[1].made_as)
    for field in ("key", "name"):
        for index, step in oldest_first:
            wanted = step.key if field == "key" else clean(step.name)
            place = next((place for place, row in free.items() if row[field] == wanted), None)
            if places[index] is None and place is not None:
                places[index] = place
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
    steps: Sequence[Step],
    stored: list[Row],
    machines: Machines,
    *,
    edited_at: datetime | None,
    new_seconds: Decimal,
    usual: Sequence[Row] = (),
) -> list[Row]:
    """The steps that the route should have. `edited_at` is when the stored ones were last saved."""
    merged: list[Row] = []
    for step, row in zip(steps, pair_steps(steps, stored, machines, usual), strict=True):
        options = _merge_options(step, row["options"] if row else [], machines, edited_at, new_seconds)
        merged.append({**(row or {"key": step.key, "number": None}), "name": clean(step.name), "options": options})
        merged[-1]["untimed"] = has_no_time(merged[-1])

    for index, row in enumerate(stored):
        if not _is_linked(row, machines):
            earlier = {step["number"] for step in stored[:index]}
            place = max((place + 1 for place, step in enumerate(merged) if step["number"] in earlier), default=0)
            merged.insert(place, row)
    return _numbered(merged, avoid={row["number"] for row in stored})


def with_times_of(model: list[Row], steps: list[Row]) -> list[Row]:
    """Each step with no time takes that of the model's step with its name: on the same machine, or else its first."""
    timed = {step["name"]: step for step in model if not has_no_time(step)}
    filled = []
    for step in steps:
        if has_no_time(step) and (like := timed.get(step["name"])):
            times = {option["machine"]: option for option in like["options"]}
            options = [times.get(code) or like["options"][0] | {"machine": code} for code in machines_of(step)]
            own = {name: step.get(name) for name in ("key", "number", "after", "components") if name in step}
            step = like | {"after": None, "components": [], "send_ahead": None} | own | {"options": options}
        filled.append(step)
    return filled


def machines_of(step: Row) -> list[str]:
    return [option["machine"] for option in step["options"]]


def has_no_time(step: Row) -> bool:
    times = [option.get(name) for option in step["options"] for name in TIMES]
    return not (any(times) or step.get("wait_seconds"))


def outline(steps: list[Row]) -> str:
    return ", ".join(f"{step['number']} {step['name']} on {' or '.join(machines_of(step))}" for step in steps)


def shape(steps: list[Row]) -> list[object]:
    """The part of a route that the ERP has a say in."""
    return [(step["key"], step["name"], machines_of(step), step.get("components", [])) for step in steps]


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
    """The floor knows a step by its number, so a new one goes into a gap while there is one."""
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
    if numbered and numbered[-1].get("send_ahead"):  # The ERP has dropped the step that it sent to.
        numbered[-1]["send_ahead"] = None
    return numbered
