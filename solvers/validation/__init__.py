"""The rules that relate one part of a problem to another. Each fault names its culprit."""

from itertools import chain

from solvers.errors import ProblemError
from solvers.model.parts import UncheckedProblem
from solvers.validation import clashes, combinations, pins, references, rules


def validate(problem: UncheckedProblem, *, max_operations: int) -> None:
    """Raise ProblemError with every fault of the first stage that has any. Each stage relies on those before it."""
    stages = (
        references.faults(problem),
        combinations.size_faults(problem, max_operations),
        pins.faults(problem),
        chain(combinations.faults(problem), rules.faults(problem)),
        clashes.faults(problem),
    )
    for stage in stages:
        if faults := list(stage):
            raise ProblemError(*faults)
