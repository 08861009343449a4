"""How something is made: job types, their routes and steps."""

import math
from collections.abc import Hashable
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import (
    Field,
    SerializerFunctionWrapHandler,
    StrictBool,
    model_serializer,
    model_validator,
)

from solvers.model.parts.base import EXACT, Exact, Part, Reason, exact
from solvers.model.values import Amount, Count, Instant, Label, Name, Share, Whole


class Flow(Part):
    """What a step takes of an item, or gives."""

    item: Name
    per_lot: Amount = Decimal(0)
    per_piece: Amount = Decimal(0)

    def quantity(self, pieces: int) -> Exact:
        return exact(EXACT.fma(self.per_piece, pieces, self.per_lot))


class Option(Part):
    machine: Name
    duration: Amount = Decimal(0)
    per_piece: Amount = Decimal(0)

    def ticks(self, pieces: int) -> int:
        """Working time for a lot of this many pieces, computed exactly and rounded up."""
        return math.ceil(EXACT.fma(self.per_piece, pieces, self.duration))


class Need(Part):
    """A share of a further machine, such as a crew or a tool, or of anyone who has a skill."""

    machine: Label = ""
    skill: Label = ""
    share: Share = Decimal(1)
    during: Literal["setup"] | None = None

    @property
    def setup_only(self) -> bool:
        return self.during == "setup"

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, value: object) -> object:
        if isinstance(value, str):
            value = {"machine": value}
        if isinstance(value, dict) and bool(value.get("machine")) != bool(value.get("skill")):
            return value
        raise ValueError("must be a machine's name, or an object with either machine or skill")

    @model_serializer(mode="wrap")
    def _to_name(self, dump: SerializerFunctionWrapHandler) -> Any:
        """One unit of a machine for the whole step is written as the bare name."""
        return self.machine if self.machine and self.share == 1 and not self.setup_only else dump(self)


class Step(Part):
    name: Label | None = None
    options: Annotated[tuple[Option, ...], Field(min_length=1)]
    needs: tuple[Need, ...] = ()
    changeover_needs: tuple[Need, ...] = ()
    pausable: StrictBool = True
    wait: Whole = 0
    max_wait: Whole | None = None
    after: tuple[Whole, ...] | None = None
    """None stands for the step before."""
    pieces: Whole | None = None
    earliest: Whole = 0
    takes: tuple[Flow, ...] = ()
    gives: tuple[Flow, ...] = ()
    lag: Whole = 0
    send_ahead: Count | None = None
    spread: Amount | None = None

    key: Instant | None = None
    number: Whole | None = None
    earliest_reason: Reason | None = None

    @property
    def crews(self) -> tuple[Need, ...]:
        """The needs that name a machine."""
        return self.needs and tuple(need for need in self.needs if need.machine)

    @property
    def crew_names(self) -> tuple[str, ...]:
        return tuple(need.machine for need in self.needs if need.machine) if self.needs else ()

    @property
    def skills(self) -> tuple[Need, ...]:
        """The needs that name a skill."""
        return self.needs and tuple(need for need in self.needs if need.skill)

    def pieces_of(self, lot_pieces: int) -> int:
        """How many pieces it treats of a lot of this size."""
        return lot_pieces if self.pieces is None else self.pieces

    def option_on(self, machine: str) -> Option | None:
        return next((option for option in self.options if option.machine == machine), None)


class Route(Part):
    name: Label | None = None
    any_order: StrictBool = False
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]

    position: Whole | None = None

    @property
    def forks(self) -> bool:
        """Whether a step says which others it waits for, so that steps may run side by side."""
        return any(step.after is not None for step in self.steps)

    @cached_property
    def memo(self) -> dict[Hashable, Any]:
        """What has been worked out from it. Problems that share the route, as after an edit, share this too."""
        return {}

    def steps_before(self, number: int) -> tuple[int, ...]:
        """The steps that this one waits for directly."""
        after = self.steps[number].after
        if after is not None:
            return tuple(dict.fromkeys(after))
        return () if self.any_order or number == 0 else (number - 1,)


class JobType(Part):
    name: Name
    family: Name | None = None
    routes: Annotated[tuple[Route, ...], Field(min_length=1)]

    key: Instant | None = None
    code: Label | None = None
    pieces_per_unit: Count = 1

    @property
    def setup_family(self) -> str:
        return self.family or self.name
