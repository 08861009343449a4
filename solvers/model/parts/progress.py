"""What a replan starts from: pins, lots under way and the previous plan."""

from decimal import Decimal
from typing import Any, Literal

from pydantic import (
    SerializerFunctionWrapHandler,
    StrictBool,
    field_serializer,
    field_validator,
)

from solvers.model.parts.base import Part
from solvers.model.values import Amount, Count, Instant, Name, Whole


class Pin(Part):
    order: Name
    lot: Whole
    step: Whole
    route: Whole | None = None
    machine: Name | None = None
    unit: Whole | None = None
    start: Whole | None = None

    reason: Literal["pin", "move", "frozen"] = "pin"


class Running(Part):
    step: Whole
    machine: Name
    unit: Whole = 0
    remaining: Whole


class Started(Part):
    order: Name
    lot: Whole
    route: Whole = 0
    done: tuple[Whole, ...] = ()
    ready: Whole | None = None
    """Beside `on`, a `ready` of 0 says more than none: that the step's `wait` is over."""
    by: Whole | None = None
    on: tuple[Running, ...] = ()

    @property
    def has_window(self) -> bool:
        """Whether `ready` or `by` is given. They then replace the waits of a running step that has finished."""
        return self.ready is not None or self.by is not None

    @field_validator("on", mode="before", json_schema_input_type=Running | tuple[Running, ...] | None)
    @classmethod
    def _as_list(cls, on: object) -> object:
        return () if on is None else on if isinstance(on, list | tuple) else (on,)

    @field_serializer("on", mode="wrap")
    def _one_alone(self, on: tuple[Running, ...], dump: SerializerFunctionWrapHandler) -> Any:
        """A single running step is written without a list around it."""
        return dump(on)[0] if len(on) == 1 else dump(on)


class Planned(Part):
    """An operation of an earlier plan. Its start is negative if it was planned before tick 0."""

    order: Name
    lot: Whole
    route: Whole = 0
    step: Whole
    machine: Name
    unit: Whole = 0
    start: Instant
    people: tuple[Name, ...] = ()
    """Who began it."""
    turn_lag: Whole = 0


class Previous(Part):
    """An earlier plan to start from. It may name lots, steps and machines that no longer exist.

    A solver gives up at most `tolerance`, a share of the objective, to leave it undisturbed. Disturbing an operation
    costs more the sooner it was planned, and little beyond `horizon` ticks.
    """

    operations: tuple[Planned, ...]
    horizon: Count = 1440
    tolerance: Amount = Decimal("0.05")
    has_news: StrictBool | None = None
    """Whether anything has changed since that is worth disturbing it for. With None, the engine judges that."""
