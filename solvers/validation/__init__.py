"""The rules that relate one part of a problem to another. Each fault names its culprit."""

from collections.abc import Iterable
from itertools import chain

from solvers.errors import InputFault, ProblemError
from solvers.model.parts import Part, UncheckedProblem
from solvers.validation import clashes, combinations, pins, references, rules


def validate(problem: UncheckedProblem, *, max_operations: int) -> None:
    """Raise ProblemError with every fault of the first stage that has any. Each stage relies on those before it."""
    _run(
        references.faults(problem),
        combinations.size_faults(problem, max_operations),
        pins.faults(problem),
        chain(combinations.faults(problem), rules.faults(problem)),
        clashes.faults(problem),
    )


def validate_changes(before: UncheckedProblem, after: UncheckedProblem, *, max_operations: int) -> None:
    """Like `validate`, for a problem that shares its unchanged parts with a valid one.

    Only the orders and job types that are new or changed are checked, and the pins. An index in a fault's place counts
    those alone.
    """
    job_types = {after.job_types[index].name for index in _changed(before.job_types, after.job_types)}
    orders = {after.orders[index].name for index in _changed(before.orders, after.orders)}
    touched = [order for order in after.orders if order.name in orders or order.job_type in job_types]
    job_types.update(order.job_type for order in touched)
    # An order that is waited for need only exist.
    waits = [
        tuple(name for name in order.after if name not in after.order_named or name in orders) for order in touched
    ]
    part = after.replace(
        orders=tuple(order.replace(after=names) for order, names in zip(touched, waits, strict=True)),
        job_types=tuple(job_type for job_type in after.job_types if job_type.name in job_types),
        started=tuple(started for started in after.started if started.order in orders),
        fixed=(),
    )
    if touched or job_types or after.machines is not before.machines:
        _run(references.faults(part), combinations.size_faults(part, max_operations), rules.faults(part))
    if after.permutation or after.repeat:
        _run(combinations.faults(after))
    _run(pins.faults(after), clashes.faults(after))


def _changed(before: tuple[Part, ...], after: tuple[Part, ...]) -> list[int]:
    if before is after:
        return []
    return [index for index, part in enumerate(after) if index >= len(before) or part is not before[index]]


def _run(*stages: Iterable[InputFault]) -> None:
    for stage in stages:
        if faults := list(stage):
            raise ProblemError(*faults)
