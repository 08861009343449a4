"""How a solver describes itself: its parameters, and the problems that it takes."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal

from solvers.errors import InputFault, OptionsError, unknown
from solvers.model.features import Feature
from solvers.problem import Problem
from solvers.search.state import Search

_FLAGS = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
_LARGEST = 2**62


@dataclass(frozen=True)
class Parameter:
    """A setting of a solver or an analysis. Values come as text from a command or form, or as JSON."""

    name: str
    kind: Literal["integer", "number", "boolean", "text", "list"]
    """A `list` holds names, given as a JSON list or with commas between them."""
    help: str
    default: Any = None
    minimum: float | None = None
    choices: tuple[str, ...] = ()

    def parse(self, value: object) -> Any:
        """The value in its own type. Raises ValueError with what is expected."""
        if value is None or value == "":
            return self.default
        if self.kind == "list":
            return _names(value)
        if self.kind == "boolean":
            if str(value).lower() not in _FLAGS:
                raise ValueError("must be true or false")
            return _FLAGS[str(value).lower()]
        if self.kind == "text":
            return self._text(value)
        return self._number(value)

    def _text(self, value: object) -> str:
        if self.choices and value not in self.choices:
            raise ValueError(f"must be one of {', '.join(self.choices)}")
        if not isinstance(value, str):
            raise ValueError("must be text")
        return value

    def _number(self, value: object) -> float:
        whole = self.kind == "integer"
        try:
            number = float(str(value))
        except ValueError:
            number = math.nan
        if not abs(number) < _LARGEST or (whole and not number.is_integer()):
            raise ValueError("must be a whole number" if whole else "must be a number")
        if self.minimum is not None and number < self.minimum:
            raise ValueError(f"must be at least {self.minimum:g}")
        return int(number) if whole else number


def _names(value: object) -> tuple[str, ...]:
    if isinstance(value, str):
        return tuple(name.strip() for name in value.split(",") if name.strip())
    if isinstance(value, list | tuple) and all(isinstance(name, str) for name in value):
        return tuple(value)
    raise ValueError("must be a list of names")


def parse_parameters(declared: Iterable[Parameter], given: Mapping[str, object]) -> dict[str, Any]:
    """A value for every declared parameter. Raises OptionsError for each unknown or bad one."""
    named = {parameter.name: parameter for parameter in declared}
    offered = f"the parameters are {', '.join(named)}" if named else "there are none"
    faults = [InputFault("parameters", f"{unknown('parameter', n, named)}; {offered}") for n in given if n not in named]
    values = {}
    for name, parameter in named.items():
        try:
            values[name] = parameter.parse(given.get(name))
        except ValueError as error:
            faults.append(InputFault(f"parameters.{name}", str(error)))
    if faults:
        raise OptionsError(*faults)
    return values


ITERATIONS = Parameter(
    "iterations",
    "integer",
    "Stop after this many search steps. With one worker and a seed, the run is then repeatable.",
    minimum=1,
)


@dataclass(frozen=True, kw_only=True)
class Solver:
    """An entry of the catalog. Declaring a solver imports none of its code."""

    name: str
    summary: str
    module: str
    """Has `run(problem, search)`, and may have `prepare(problem)`, which compiles its kernels."""
    features: frozenset[Feature]
    """Everything that it models. A problem with any other feature is refused."""
    requires: frozenset[Feature] = frozenset()
    parameters: tuple[Parameter, ...] = ()
    starts_from: "Solver | None" = None
    """The solver that it calls for a first schedule."""

    def fits(self, features: frozenset[Feature]) -> bool:
        return self.requires <= features <= self.features

    @property
    def has_kernels(self) -> bool:
        return hasattr(import_module(self.module), "prepare") or self.starts_from is not None

    def prepare(self, problem: Problem) -> None:
        """Import its code, and load or compile the kernels that this problem needs."""
        if self.starts_from:
            self.starts_from.prepare(problem)
        if hasattr(import_module(self.module), "prepare"):
            import_module(self.module).prepare(problem)

    def run(self, problem: Problem, search: Search) -> None:
        import_module(self.module).run(problem, search)
