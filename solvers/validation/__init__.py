"""The rules that relate one part of a problem to another. Each fault names its culprit."""

from solvers.errors import ProblemError
from solvers.model.parts import UncheckedProblem
from solvers.validation import combinations, pins, references


def validate(problem: UncheckedProblem, *, max_operations: int) -> None:
    """Raise ProblemError with every fault of the first stage that has any. Each stage relies on those before it."""
    stages = (
        references.faults(problem),
        combinations.size_faults(problem, max_operations),
        combinations.faults(problem),
        pins.reference_faults(problem),
        pins.clashes(problem),
    )
    for stage in stages:
        if faults := list(stage):
            raise ProblemError(*faults)
