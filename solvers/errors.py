"""What the solvers raise. Every `InputError` is the caller's to mend, and says where."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple


class InputFault(NamedTuple):
    """One thing that is wrong. `place` is a path such as `orders[2] ('SO-3').due`, a line, or an option's name."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InputError(Exception):
    """Bad input, with every fault that was found."""

    SHOWN = 20

    def __init__(self, *faults: InputFault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        lines = [str(fault) for fault in self.faults[: self.SHOWN]]
        if len(self.faults) > self.SHOWN:
            lines.append(f"and {len(self.faults) - self.SHOWN} more")
        return "\n".join(lines)


class ProblemError(InputError):
    """The problem cannot be read, or breaks a rule of the format."""


class OptionsError(InputError):
    """The solver, a parameter or a limit is wrong, or the solver does not fit the problem."""


class VerificationError(Exception):
    """A result breaks a rule of its problem. Coming from `solve`, it is a fault in a solver."""


def unknown(kind: str, name: str, known: Iterable[str]) -> str:
    """The message for a name that refers to nothing, with the nearest name that does."""
    nearest = get_close_matches(name, list(known)[:2000], n=1)
    return f"unknown {kind} {name!r}" + (f" (did you mean {nearest[0]!r}?)" if nearest else "")
