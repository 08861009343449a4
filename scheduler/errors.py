"""What a service raises when it refuses. Every message is fit to show to a planner."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """One thing wrong with some input.

    `field` is a dotted path such as `routes.0.steps.1.options`, and empty for the record as a whole.
    `row` is the index in a bulk call (from 0), the row of an imported file (from 1), or None for a single record.
    """

    message: str
    field: str = ""
    row: int | None = None

    def __str__(self) -> str:
        place = ", ".join(filter(None, ["" if self.row is None else f"row {self.row}", self.field]))
        return f"{place}: {self.message}" if place else self.message


class Refusal(Exception):
    """A request that was understood and turned down. Nothing of it was stored."""


class Invalid(Refusal):
    """Bad input, with all of its faults."""

    SHOWN = 5

    def __init__(self, faults: Iterable[Fault] | str, *, field: str = "") -> None:
        self.faults = [Fault(faults, field)] if isinstance(faults, str) else list(faults)
        hidden = len(self.faults) - self.SHOWN
        super().__init__(" ".join(map(str, self.faults[: self.SHOWN])) + (f" And {hidden} more." if hidden > 0 else ""))


class Conflict(Refusal):
    """Good input that the present state of the plant does not allow."""


class Stale(Conflict):
    """The record has changed since the caller read it."""


class InUse(Conflict):
    """The record cannot be deleted; `uses` names what depends on it."""

    def __init__(self, subject: str, uses: list[str], *, total: int | None = None) -> None:
        self.uses = uses
        hidden = (total or len(uses)) - len(uses)
        super().__init__(f"{subject} is used by {', '.join(uses)}{f' and {hidden} more' if hidden else ''}.")


class BrokenPins(Conflict):
    """Pins that can no longer hold, each with its reason."""

    def __init__(self, reasons: list[str]) -> None:
        self.reasons = reasons
        super().__init__(" ".join(["Some pins can no longer hold.", *reasons]))


class Forbidden(Refusal):
    """The user's role does not allow this."""
