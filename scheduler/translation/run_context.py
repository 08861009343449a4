"""What a run remembers of its plant beyond the problem. It is stored, so its keys must keep their meaning."""

from typing import Any, NotRequired, TypedDict


class MachineNote(TypedDict):
    name: str
    calendar: str | None
    stops: list[list[int]]  # One-off downtime, in Unix seconds.


class OrderNote(TypedDict):
    quantity: int
    release: str | None  # ISO 8601, as it was before rounding to ticks.
    due: str | None


class Legend(TypedDict):
    machines: dict[str, MachineNote]
    calendars: dict[str, dict[str, Any]]  # Each is a `Timetable.dump`.
    step_numbers: dict[str, list[list[int]]]  # By job type, route and step.
    orders: dict[str, OrderNote]
    horizon: int | None  # The tick up to which calendars are in the problem's downtime; None if there are none.
    pins: NotRequired[list[dict[str, Any]]]  # The planner's own, where the problem has a frozen window as well.
