"""The small shops of the papers, as problem files. `docs/methods.md` names their sources and known values."""

from importlib.resources import files
from typing import NamedTuple

from solvers.errors import InputFault, ProblemError, unknown
from solvers.formats.files import read_problem
from solvers.problem import Problem


class Example(NamedTuple):
    name: str
    title: str
    summary: str


_EXAMPLES = (
    Example("flow-4x3", "Flow shop", "Four jobs pass three machines in one sequence."),
    Example("cyclic-3x3-buffered", "Cyclic line with buffers", "Three jobs on pallets go round three machines."),
    Example(
        "cyclic-3x3-blocking",
        "Cyclic line without buffers",
        "Three jobs on pallets go round three machines, and each stays on its machine until the next is free.",
    ),
    Example("periodic-3x3", "Periodic job shop", "Three jobs with a buffer slot each are made ten times over."),
    Example("fms-example", "Small cell", "Two parts cross four machines in opposite directions, and can deadlock."),
    Example("fms01", "Small cell with ten parts", "Five parts of each of two types share four machines and no buffer."),
    Example("two-robots", "Cell with two robots", "Two robots carry two parts between four machines."),
    Example("three-robots-2", "Cell with three robots", "Three robots carry six parts between four pairs of machines."),
)


def examples() -> tuple[Example, ...]:
    return _EXAMPLES


def load_example(name: str) -> Problem:
    names = [example.name for example in _EXAMPLES]
    if name not in names:
        raise ProblemError(InputFault("example", unknown("example", name, names)))
    return read_problem(files(__name__).joinpath(f"{name}.json").read_bytes(), name=name)
