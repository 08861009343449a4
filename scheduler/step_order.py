"""Which steps of a route wait for which. A step is named by its number."""

from collections.abc import Sequence
from typing import Protocol


class NumberedStep(Protocol):
    @property
    def number(self) -> int: ...

    @property
    def after(self) -> Sequence[int] | None: ...


def steps_before(steps: Sequence[NumberedStep], *, any_order: bool) -> dict[int, tuple[int, ...]]:
    """The steps that each one waits for directly: those that it names, or else the one before it."""
    before: dict[int, tuple[int, ...]] = {}
    previous: tuple[int, ...] = ()
    for step in steps:
        before[step.number] = previous if step.after is None else tuple(step.after)
        previous = () if any_order else (step.number,)
    return before


def all_steps_before(steps: Sequence[NumberedStep], *, any_order: bool) -> dict[int, frozenset[int]]:
    """The steps that each one waits for, directly or through others."""
    earlier: dict[int, frozenset[int]] = {}
    for number, direct in steps_before(steps, any_order=any_order).items():
        earlier[number] = frozenset(direct).union(*(earlier[other] for other in direct))
    return earlier
