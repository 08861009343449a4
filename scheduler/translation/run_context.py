"""What a run remembers of its plant beyond the problem, in order to read its result in the plant's terms.

It is stored with the run, so its keys must keep their meaning, and a new key must be `NotRequired`.
"""

from typing import Any, NotRequired, TypedDict

Document = dict[str, Any]  # A problem, or a part of one, in its JSON form.


class MachineContext(TypedDict):
    name: str
    calendar: str | None
    stops: list[list[int]]  # One-off downtime, in Unix seconds.


class OrderContext(TypedDict):
    quantity: int
    release: str | None  # ISO 8601, as it was before rounding to ticks.
    due: str | None


class MoveContext(TypedDict):
    order: str
    lot: int
    step_number: int
    route: int
    machine: str
    start: str | None  # ISO 8601. None if only the machine is held.


class RunContext(TypedDict):
    machines: dict[str, MachineContext]
    calendars: dict[str, dict[str, Any]]  # Each is a `Timetable.dump`.
    step_numbers: dict[str, list[list[int]]]  # By job type, route and step.
    orders: dict[str, OrderContext]
    horizon: int | None  # The tick up to which calendars are in the problem's downtime; None if there are none.
    pins: NotRequired[list[Document]]  # The planner's own, where the problem has a frozen window as well.
    moves: NotRequired[list[MoveContext]]  # The operations that are held where a planner moved them.
